"""Local search for an order that pays for its legs, and for each pair of nodes by which of the two comes first.

A move cuts the order in three places, and swaps or reverses the two stretches between the cuts. Running sums over the
pair costs price it in constant time. Costs are rounded to whole numbers, so every gain is real and the search ends.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, inlined, kernel, subroutine
from invroute.errors import InputError
from invroute.solvers.matrix import require_finite, square_matrix, starting_order, tour_cost

_NEIGHBOURS = 5
_LONGEST_KICK = 25
_MODULUS = 2**31 - 1
# Counting work instead of watching the clock keeps the answer the same on every run. A unit takes about 2 ns.
_MOST_WORK = 600_000_000
_WORK_A_PRICE = 8
# Two neighbouring stretches A B become B A, with one of them reversed or neither, or are both reversed where they lie.
_SWAP, _SWAP_A_REVERSED, _SWAP_B_REVERSED, _REVERSE_BOTH = range(4)


def order_cost(legs: FloatArray, pairs: FloatArray, order: IntArray) -> float:
    """The legs of the closed tour, plus `pairs[i, j]` for each i that comes anywhere before j."""
    return tour_cost(legs, order) + pair_cost(pairs, order)


def pair_cost(pairs: FloatArray, order: IntArray) -> float:
    """The sum of `pairs[i, j]` over each i that comes anywhere before j. Node 0 is in no pair."""
    places = np.argsort(order)[1:]
    return float(pairs[1:, 1:].sum(where=places[:, None] < places))


def improve_order(legs: FloatArray, pairs: FloatArray, starts: Iterable[IntArray], kicks: int = 0) -> IntArray:
    """The order from node 0 with the lowest `order_cost` that a search from `starts` finds; never dearer than a start.

    Each start is improved until no move helps. The best is then shaken and improved again, `kicks` times.
    The same arguments give the same order.
    """
    legs, pairs = square_matrix(legs), square_matrix(pairs)
    if legs.shape != pairs.shape:
        raise InputError(f"The leg costs have the shape {legs.shape}, but the pair costs have {pairs.shape}.")
    require_finite(legs)
    require_finite(pairs)
    orders = [starting_order(start, len(legs)) for start in starts] or [starting_order(None, len(legs))]
    if len(legs) < 3:
        return orders[0]
    search = _search_for(legs, pairs)
    found = [(_improve(search, order, 0, _MOST_WORK), order) for order in orders]
    best = min(found, key=lambda result: result[0])[1]
    if kicks and len(legs) > 3:
        _improve(search, best, kicks, _MOST_WORK)
    return best


class _Search(NamedTuple):
    legs: IntArray
    turns: IntArray
    """How much dearer it gets when the column's node moves from after the row's node to before it."""
    nearest: IntArray
    tour: IntArray
    """The order, with node 0 at both ends."""
    places: IntArray
    crossings: IntArray
    """At [a, b], the sum of `turns` from the places before a to the places from a up to b."""
    reversals: IntArray
    """Running sums of what it costs to drive the legs, and to turn the pairs, the other way."""
    waiting: IntArray
    """1 for each node after which a cut may be worth trying."""
    spare: IntArray


def _search_for(legs: FloatArray, pairs: FloatArray) -> _Search:
    size = len(legs)
    legs, turns = legs.copy(), pairs.copy()
    np.fill_diagonal(legs, 0.0)
    np.fill_diagonal(turns, 0.0)
    turns = turns.T - turns
    turns[0] = turns[:, 0] = 0.0
    scale = 2.0**58 / max(float(np.abs(legs).max()) * size + float(np.abs(turns).sum()), 1e-200)
    closeness = np.minimum(legs, legs.T)
    np.fill_diagonal(closeness, np.inf)
    nearest = np.ascontiguousarray(np.argsort(closeness, kind="stable")[:, : min(_NEIGHBOURS, size - 1)])
    whole_legs, whole_turns = (np.rint(costs * scale).astype(np.int64, order="C") for costs in (legs, turns))
    tour, places, reversals, waiting, spare = np.zeros((5, size + 1), np.int64)
    crossings = np.zeros((size + 1, size + 1), np.int64)
    return _Search(whole_legs, whole_turns, nearest, tour, places, crossings, reversals, waiting, spare)


@kernel
def _improve(search: _Search, order: IntArray, kicks: int, work: int) -> int:
    """Improve `order` in place. Returns its cost in the search's own whole numbers, up to a constant."""
    n, tour, waiting = len(order), search.tour, search.waiting
    for place in range(n):
        tour[place] = order[place]
    _refresh(search, min(n, 1), n)  # A literal 1 would compile it a second time.
    best = 0
    for place in range(n):
        best += search.legs[tour[place], tour[place + 1]]
        for later in range(place + 1, n):
            best += max(-search.turns[tour[place], tour[later]], 0)

    random = 1
    for kick in range(kicks + 2):
        # Far moves are dear to look for, so only the last descent does.
        wide = kick == (kicks + 1)
        change, first, last = 0, n, 1
        if kick == 0 or wide:
            for node in range(n):
                waiting[node] = 1
        else:
            random = random * 48271 % _MODULUS
            first = 1 + random % (n - 2)
            random = random * 48271 % _MODULUS
            second = first + 1 + random % min(_LONGEST_KICK, n - first - 1)
            random = random * 48271 % _MODULUS
            last = second + 1 + random % min(_LONGEST_KICK, n - second)
            change, form = _price(search, first, second, last, False)
            work -= _move(search, first, second, last, form)

        node, idle = 0, 0
        while idle < n and work > 0:
            idle += 1
            if waiting[node]:
                waiting[node] = 0
                gain, i, j, k, form = _best_move(search, search.places[node] + 1, wide or n < 30)
                work -= _WORK_A_PRICE * (4 * _NEIGHBOURS**2 + 4 * n * wide)
                if gain < 0:
                    work -= _move(search, i, j, k, form)
                    change, first, last, idle = change + gain, min(first, i), max(last, k), 0
            node = node + 1 if node + 1 < n else 0

        for place in range(first, last):
            if change < 0:
                order[place] = tour[place]
            else:
                tour[place] = order[place]
        if change < 0:
            best += change
        elif first < last:
            work -= _refresh(search, first, last)
    return best


@subroutine
def _best_move(search: _Search, cut: int, wide: bool) -> tuple[int, int, int, int, int]:
    """The best move with a cut before this place: its change in cost, its three cuts and its form."""
    tour, places, nearest = search.tour, search.places, search.nearest
    n, near = len(tour) - 1, 2 * nearest.shape[1]
    best = (0, 0, 0, 0, 0)
    for one in range(near + n * wide):
        other = _beside(places, nearest[tour[cut - 1], one // 2], one, n) if one < near else one - near + 1
        if other == cut:
            continue
        low, high = min(cut, other), max(cut, other)
        # A third cut at the second makes a plain reversal. A far move shifts one stop, or a stretch at either end.
        for two in range(-1, near if one < near else 3):
            if two < 0:
                third = high
            elif one < near:
                third = _beside(places, nearest[tour[other - 1 + one % 2], two // 2], two, n)
            else:
                third = (min(cut + 1, n), 1, n)[two]
            if two >= 0 and (third - low) * (third - high) == 0:
                continue
            i, j, k = min(low, third), min(max(low, third), high), max(high, third)
            change, form = _price(search, i, j, k, True)
            if change < best[0]:
                best = (change, i, j, k, form)
    return best


@inlined
def _beside(places: IntArray, node: int, side: int, n: int) -> int:
    """The cut just before this node, or just after it."""
    return places[node] + side % 2 or n


@subroutine
def _price(search: _Search, i: int, j: int, k: int, any_form: bool) -> tuple[int, int]:
    """The change in cost from rearranging A = [i, j) and B = [j, k), and the form. With B empty, A is reversed."""
    legs, tour, crossings, reversals = search.legs, search.tour, search.crossings, search.reversals
    before, a_first, a_last = at(tour[at(i - 1)]), at(tour[at(i)]), at(tour[at(j - 1)])
    b_first, b_last, after = at(tour[at(j)]), at(tour[at(k - 1)]), at(tour[at(k)])
    up_to_a, up_to_b = crossings[at(i), at(j)], crossings[at(j), at(k)]
    turn_a = reversals[at(j)] - reversals[at(i)] - up_to_a - legs[a_first, before] + legs[before, a_first]
    cut = legs[before, a_first] + legs[a_last, b_first]
    if j == k:
        return legs[before, a_last] + legs[a_first, after] + turn_a - cut, _REVERSE_BOTH
    turn_b = reversals[at(k)] - reversals[at(j)] - up_to_b - legs[b_first, a_last] + legs[a_last, b_first]
    cut += legs[b_last, after]
    swap = up_to_a + up_to_b - crossings[at(i), at(k)]
    best, form = swap + legs[before, b_first] + legs[b_last, a_first] + legs[a_last, after], _SWAP
    if any_form:
        change = swap + turn_a + legs[before, b_first] + legs[b_last, a_last] + legs[a_first, after]
        if change < best:
            best, form = change, _SWAP_A_REVERSED
        change = swap + turn_b + legs[before, b_last] + legs[b_first, a_first] + legs[a_last, after]
        if change < best:
            best, form = change, _SWAP_B_REVERSED
        change = turn_a + turn_b + legs[before, a_last] + legs[a_first, b_last] + legs[b_first, after]
        if change < best:
            best, form = change, _REVERSE_BOTH
    return best - cut, form


@subroutine
def _move(search: _Search, i: int, j: int, k: int, form: int) -> int:
    """Make the move, and wake the nodes beside its cuts. Returns the work done."""
    tour, spare = search.tour, search.spare
    for cut in (i, j, k):
        search.waiting[tour[cut - 1]] = search.waiting[tour[cut]] = 1
    a_start, b_start = (i, j) if form == _REVERSE_BOTH else (i + k - j, i)
    for step in range(j - i):
        spare[a_start + step] = tour[j - 1 - step if form % 2 else i + step]
    for step in range(k - j):
        spare[b_start + step] = tour[k - 1 - step if form >= _SWAP_B_REVERSED else j + step]
    for place in range(i, k):
        tour[place] = spare[place]
    return _refresh(search, i, k)


@subroutine
def _refresh(search: _Search, i: int, k: int) -> int:
    """Bring the running sums up to date after the places from i up to k changed. Returns the work done."""
    tour, crossings, n = search.tour, search.crossings, len(search.tour) - 1
    for a in range(1, k):
        row, above, turns = crossings[a], crossings[a - 1], search.turns[tour[a - 1]]
        begin = max(a, i)
        total = row[begin] - above[begin]
        for b in range(begin, k if a <= i else n):
            total += turns[at(tour[at(b)])]
            row[at(b + 1)] = above[at(b + 1)] + total
    for place in range(i, n):
        tail, head = tour[place - 1], tour[place]
        search.places[head] = place
        backwards = search.legs[head, tail] - search.legs[tail, head]
        search.reversals[place + 1] = search.reversals[place] + crossings[place, place + 1] + backwards
    return (k - i) * (n - (k - i) // 2)
