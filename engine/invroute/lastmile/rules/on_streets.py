"""Judging barriers by the streets that a van would take.

A route of 150 stops has 22,350 possible legs, which are too many to ask the roads for. So a leg counts as straight
until an order uses it. Its line is then fetched, and the search runs again if that changes which legs cross.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.rules.breaches import Breaches, concerning
from invroute.lastmile.rules.keeping import BrokenRule
from invroute.lastmile.rules.rule import Rule
from invroute.routes.route import Route
from invroute.routes.streets import Leg, Lines, Streets, available_lines, legs_of

_MOST_SEARCHES = 12
_NEIGHBOURS = 6
_NOT_FOUND = "no order was found whose streets avoid it"


@dataclass(frozen=True, eq=False)
class RuledOrder:
    sequence: IntArray
    broken: tuple[BrokenRule, ...]
    concerning: Sequence[Breaches]


def order_on_streets(
    route: Route,
    times: FloatArray,
    streets: Streets,
    rules: Sequence[Rule],
    search: Callable[[Sequence[Breaches]], RuledOrder],
) -> RuledOrder:
    """What `search` finds, with each breach of a barrier counted on the lines of that very order.

    Only the lines that this call asks for are used, so the result does not depend on which maps were viewed before.
    """
    lines: Lines = {}

    def learn(legs: list[Leg]) -> list[Breaches]:
        lines.update(available_lines(streets, route, [leg for leg in legs if leg not in lines]))
        return concerning(rules, route, lines)

    tried = []
    order = search([])
    for _ in range(_MOST_SEARCHES):
        legs = legs_of(route, [order.sequence])
        judged = learn(legs)
        tried.append(_recounted(route, order, judged))
        if tried[-1].broken == order.broken:
            return tried[-1]
        order = search(learn(_replacements(route, times, legs, judged)))
    return min(tried, key=lambda order: _gravity(order, rules))


def _recounted(route: Route, order: RuledOrder, judged: Sequence[Breaches]) -> RuledOrder:
    reasons, tour = {rule.number: rule.reason for rule in order.broken}, route.to_tour(order.sequence)
    broken = (
        BrokenRule(rule.number, count, reasons.get(rule.number, _NOT_FOUND))
        for rule in judged
        if (count := rule.count(tour))
    )
    return RuledOrder(order.sequence, tuple(broken), judged)


def _replacements(route: Route, times: FloatArray, legs: list[Leg], judged: Sequence[Breaches]) -> list[Leg]:
    """The legs that a search is likely to try in place of those that cross, and that often take the same street."""
    barriers = [rule.legs for rule in judged if not rule.rule.is_area]
    found: list[Leg] = []
    for leg in legs:
        if any(crosses[tuple(route.tour_nodes(np.array(leg)))] for crosses in barriers):
            near = (np.argsort(times[stop] + times[:, stop], kind="stable")[:_NEIGHBOURS].tolist() for stop in leg)
            found += [each for start, end in product(*near) if start != end for each in ((start, end), (end, start))]
    return list(dict.fromkeys(found))


def _gravity(order: RuledOrder, rules: Sequence[Rule]) -> tuple[int, float]:
    prices = [(rules[broken.number - 1].minutes, broken.times) for broken in order.broken]
    return sum(times for price, times in prices if price is None), sum((price or 0) * times for price, times in prices)
