"""One route's orders at any setting of the dial and under any rules."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.habit.dial import Preference
from invroute.lastmile.rules.breaches import Breaches, concerning
from invroute.lastmile.rules.keeping import BrokenRule, keep_rules
from invroute.lastmile.rules.on_streets import RuledOrder, order_on_streets
from invroute.lastmile.rules.rule import Rule
from invroute.routes.route import Route
from invroute.routes.streets import Streets
from invroute.solvers import get_solver
from invroute.solvers.matrix import tour_cost


def quickest_sequence(route: Route, times: FloatArray) -> IntArray:
    return route.from_tour(get_solver().solve(route.tour_matrix(times)).order)


class Alternatives:
    """Starts from a model's `predicted` sequence, and needs nothing else of the model. It remembers its searches."""

    def __init__(self, route: Route, times: FloatArray, predicted: IntArray, streets: Streets | None = None) -> None:
        self._streets = streets
        self._route, self._times, self._seconds = route, times, route.tour_matrix(times)
        self._predicted = route.to_tour(predicted)
        self._by_habit = {1.0: self._predicted}

    def order(self, habit: float, rules: Sequence[Rule] = ()) -> RuledOrder:
        """The sequence at this habit under the rules, with those that bear on the route and those that it breaks."""
        if self._streets and any(rule.enabled and not rule.is_area for rule in rules):
            return order_on_streets(self._route, self._times, self._streets, rules, partial(self._search, habit))
        return self._search(habit, concerning(rules, self._route))

    def minutes(self, sequence: IntArray) -> float:
        return self._route.total(sequence, self._times) / 60

    def _search(self, habit: float, rules: Sequence[Breaches]) -> RuledOrder:
        tour = self._tour(habit)
        broken: tuple[BrokenRule, ...] = ()
        if any(rule.count(tour) for rule in rules):
            tour, broken = keep_rules(tour, rules, self._preference(habit), self._seconds)
        return RuledOrder(self._route.from_tour(tour), broken, rules)

    def _tour(self, habit: float) -> IntArray:
        if habit not in self._by_habit:
            self._by_habit[habit] = self._between(habit) if habit else self._quickest()
        return self._by_habit[habit]

    def _quickest(self) -> IntArray:
        found = self._route.to_tour(quickest_sequence(self._route, self._times))
        # On a long route the solver proves nothing, so the prediction could be the quicker one.
        beaten = tour_cost(self._seconds, self._predicted) < tour_cost(self._seconds, found) * (1 - 1e-9)
        return self._predicted if beaten else found

    def _preference(self, habit: float) -> Preference:
        # The legs from and to the depot are long whatever the order, so they do not set the scale.
        visits = self._predicted[1:]
        leg_seconds = float(self._seconds[visits[:-1], visits[1:]].mean()) if len(visits) > 1 else 0.0
        return Preference.at(habit, self._seconds, self._predicted, leg_seconds or 1.0)

    def _between(self, habit: float) -> IntArray:
        quickest = self._tour(0.0)
        return self._preference(habit).improve([self._predicted, quickest, np.roll(quickest[::-1], 1)])
