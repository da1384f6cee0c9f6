"""One route's orders at any setting of the dial and under any rules."""

from collections.abc import Sequence

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.habit.dial import Preference
from invroute.lastmile.rules.breaches import Breaches, breaches_of
from invroute.lastmile.rules.keeping import BrokenRule, keep_rules
from invroute.lastmile.rules.rule import Rule
from invroute.routes.route import Route
from invroute.solvers import get_solver
from invroute.solvers.matrix import tour_cost


def quickest_sequence(route: Route, times: FloatArray) -> IntArray:
    return route.from_tour(get_solver().solve(route.tour_matrix(times)).order)


class Alternatives:
    """Starts from a model's `predicted` sequence, and needs nothing else of the model. It remembers its searches."""

    def __init__(self, route: Route, times: FloatArray, predicted: IntArray) -> None:
        self._route, self._times, self._seconds = route, times, route.tour_matrix(times)
        self._predicted = route.to_tour(predicted)
        self._by_habit = {1.0: self._predicted}

    def order(self, habit: float, rules: Sequence[Breaches]) -> tuple[IntArray, tuple[BrokenRule, ...]]:
        """The sequence at this habit under the rules that `concerning` gave, and those that it breaks."""
        tour = self._tour(habit)
        broken: tuple[BrokenRule, ...] = ()
        if any(rule.count(tour) for rule in rules):
            tour, broken = keep_rules(tour, rules, self._preference(habit), self._seconds)
        return self._route.from_tour(tour), broken

    def concerning(self, rules: Sequence[Rule]) -> list[Breaches]:
        """The rules that are switched on and that bear on this route."""
        found = (breaches_of(rule, number, self._route) for number, rule in enumerate(rules, start=1) if rule.enabled)
        return [rule for rule in found if rule]

    def minutes(self, sequence: IntArray) -> float:
        return self._route.total(sequence, self._times) / 60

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
