"""Which firm rules a route can keep together, and why it cannot keep the others."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.rules.breaches import Breaches
from invroute.lastmile.rules.obstacles import plainly_impossible
from invroute.solvers import get_solver
from invroute.solvers.precedence import improve_order

_KICKS = 300
_PROOF_SECONDS = 10.0


@dataclass(frozen=True, eq=False)
class Finding:
    tour: IntArray | None
    """One that keeps the rules, if one was found."""
    certain: bool = True


def keepable(
    rules: Sequence[Breaches], seconds: FloatArray, start: IntArray
) -> tuple[list[Breaches], IntArray, dict[int, str]]:
    """The rules that hold together, a tour that keeps them, and by number why each other rule cannot hold.

    Where two rules exclude each other, the earlier one wins.
    """
    kept: list[Breaches] = []
    reasons = {}
    for rule in rules:
        found = find_tour([*kept, rule], seconds, start)
        if found.tour is None:
            reasons[rule.number] = _reason(rule, kept, seconds, start, found.certain)
        else:
            kept, start = [*kept, rule], found.tour
    return kept, start, reasons


def find_tour(rules: Sequence[Breaches], seconds: FloatArray, start: IntArray) -> Finding:
    """Any tour that keeps all of these rules. The cheap tests come first, and a full proof last."""
    if _keeps(rules, start):
        return Finding(start)
    if areas := [rule for rule in rules if rule.inside is not None]:
        found = _tour_of_areas(areas, start)
        if found.tour is None or _keeps(rules, found.tour):
            return found
        start = found.tour
    if plainly_impossible(rules):
        return Finding(None)
    # Travel times add up to less than one breach. They only give the search a slope to follow.
    return _fewest_breaches(rules, start, seconds / (2 * len(start) * seconds.max() + 1))


def _keeps(rules: Sequence[Breaches], tour: IntArray) -> bool:
    return not any(rule.count(tour) for rule in rules)


def _tour_of_areas(areas: Sequence[Breaches], start: IntArray) -> Finding:
    """Stops that lie in just the same areas can always be served in a row, so one of them stands for all."""
    memberships = np.array([rule.inside for rule in areas])[:, 1:]
    _, firsts, groups = np.unique(memberships, axis=1, return_index=True, return_inverse=True)
    nodes = np.append(0, firsts + 1)
    small = [Breaches(rule.rule, rule.number, rule.legs[np.ix_(nodes, nodes)]) for rule in areas]
    found = _fewest_breaches(small, np.arange(len(nodes)))
    if found.tour is None:
        return found
    ranks = np.argsort(found.tour)[np.append(0, groups.ravel() + 1)]
    return Finding(start[np.argsort(ranks[start], kind="stable")])


def _fewest_breaches(rules: Sequence[Breaches], start: IntArray, slope: FloatArray | float = 0.0) -> Finding:
    counts = np.array([rule.legs for rule in rules]).sum(axis=0).astype(np.float64)
    no_pairs = np.zeros_like(counts)
    if _keeps(rules, start := improve_order(counts + slope, no_pairs, [start], _KICKS)):
        return Finding(start)
    tour = get_solver().solve(counts + slope, start)
    if not tour.proven_optimal:
        if _keeps(rules, start := improve_order(counts, no_pairs, [tour.order], _KICKS)):
            return Finding(start)
        tour = get_solver("cpsat", time_limit=_PROOF_SECONDS).solve(counts, start)
    return Finding(tour.order) if _keeps(rules, tour.order) else Finding(None, tour.proven_optimal)


def _reason(rule: Breaches, kept: list[Breaches], seconds: FloatArray, start: IntArray, certain: bool) -> str:
    if not certain:
        return f"no order that keeps it was found in {_PROOF_SECONDS:.0f} seconds, though one may exist"
    rivals = kept
    for other in kept:
        without = [each for each in rivals if each is not other]
        if (found := find_tour([*without, rule], seconds, start)).tour is None and found.certain:
            rivals = without
    if not rivals:
        return "every order of the stops has a leg that crosses it"
    return f"no order keeps it together with {' and '.join(other.title for other in rivals)}"
