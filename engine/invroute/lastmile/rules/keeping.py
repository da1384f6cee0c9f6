"""Changing a tour so that it keeps the rules.

Everything here is in seconds and knows no model, so a price in minutes means the same for all of them. Stops move one
by one, which splits a zone wherever an area cuts through it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.habit.dial import Preference
from invroute.lastmile.rules.breaches import Breaches
from invroute.lastmile.rules.feasibility import keepable
from invroute.solvers.matrix import tour_cost


@dataclass(frozen=True)
class BrokenRule:
    """A rule that one route does not keep.

    Args:
        number: The rule's place among the rules, from 1.
        times: How often the route breaks it: by entering its area again, or by crossing its line.
        reason: Why, as a clause that can follow "because".
    """

    number: int
    times: int
    reason: str


def keep_rules(
    tour: IntArray, rules: Sequence[Breaches], preference: Preference, seconds: FloatArray
) -> tuple[IntArray, tuple[BrokenRule, ...]]:
    """The best tour under the rules, and those that it breaks. A tour that keeps them all comes back as it is."""
    firm = [rule for rule in rules if rule.rule.is_firm]
    priced = [rule for rule in rules if not rule.rule.is_firm]
    tiers = [firm]
    reasons: dict[int, str] = {}
    if any(rule.count(tour) for rule in firm):
        kept, witness, reasons = keepable(firm, seconds, tour)
        # A rule that cannot hold is still broken as seldom as the others allow.
        tiers = [[rule for rule in firm if rule.number in reasons], kept]
        tour = _best(preference, [], tiers, [tour, witness])

    if _paid(priced, tour):
        weighed = _best(preference, priced, tiers, [tour])
        tour = weighed if _is_bargain(weighed, tour, priced, seconds) else tour
    # That search sets a price against habit as well as minutes. So each rule that is still broken is now tried as a
    # firm one, and judged by minutes alone.
    for rule in sorted(priced, key=lambda rule: -_price(rule)):
        if _price(rule) and rule.count(tour):
            keeping = _best(preference, priced, [[rule], *tiers], [tour])
            reasons[rule.number] = _why_unpaid(rule, tour, keeping, seconds)
            tour = keeping if _is_bargain(keeping, tour, priced, seconds) else tour

    broken = (rule for rule in rules if rule.count(tour))
    return tour, tuple(
        BrokenRule(rule.number, rule.count(tour), reasons.get(rule.number) or _why_given_up(rule)) for rule in broken
    )


def _best(
    preference: Preference, priced: Sequence[Breaches], tiers: Sequence[Sequence[Breaches]], starts: Sequence[IntArray]
) -> IntArray:
    """One breach of a rule in a tier outweighs everything before that tier."""
    legs = preference.legs + sum(_price(rule) * rule.legs for rule in priced)
    for tier in filter(None, tiers):
        outweighing = legs.max(axis=1).sum() + preference.pairs.sum() + 1
        legs = legs + outweighing * np.sum([rule.legs for rule in tier], axis=0)
    return Preference(legs, preference.pairs).solve(starts)


def _price(rule: Breaches) -> float:
    return 60 * (rule.rule.minutes or 0.0)


def _paid(priced: Sequence[Breaches], tour: IntArray) -> float:
    return sum(_price(rule) * rule.count(tour) for rule in priced)


def _is_bargain(new: IntArray, old: IntArray, priced: Sequence[Breaches], seconds: FloatArray) -> bool:
    """Whether the new tour saves more in prices than it adds in driving."""
    return _paid(priced, old) - _paid(priced, new) > max(tour_cost(seconds, new) - tour_cost(seconds, old), 0)


def _why_unpaid(rule: Breaches, tour: IntArray, keeping: IntArray, seconds: FloatArray) -> str:
    if rule.count(keeping):
        return "no order was found that keeps it, and any firm rules as well"
    extra = tour_cost(seconds, keeping) - tour_cost(seconds, tour)
    return "keeping it would add more minutes than its price" if extra >= _price(rule) * rule.count(tour) else ""


def _why_given_up(rule: Breaches) -> str:
    return "keeping it would break another rule that has a price" if _price(rule) else "its price is 0"
