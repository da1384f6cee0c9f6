"""Iterated 3-opt search, for tours too large or too hard to solve exactly."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, kernel, subroutine
from invroute.solvers.scaled import ScaledSolver

_NEIGHBOURS = 8
_KICKS_PER_NODE = 20
_LONGEST_KICK = 50
_MODULUS = 2**31 - 1
# Two neighbouring stretches A B become B A, or B and A reversed, or A reversed and B reversed.
_SWAP, _SWAP_REVERSED, _REVERSE_BOTH = range(3)


class LocalSearch(ScaledSolver):
    name = "native"
    largest_cost = 2.0**36
    """Sums of whole numbers this large are exact, so a gain is never a rounding error and the search must end."""

    def search(self, costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
        size = len(costs)
        np.rint(costs, out=costs)
        np.fill_diagonal(costs, np.inf)
        count = min(_NEIGHBOURS, size - 1)
        nearest = np.array([np.argsort(row, kind="stable")[:count] for row in costs], dtype=np.int64)
        # Counting moves instead of watching the clock keeps the answer the same on every run.
        seconds_a_move = 2e-6 + size * 3e-8
        order = start.copy()
        iterate(costs, nearest, order, _KICKS_PER_NODE * size, int(self.time_limit / seconds_a_move))
        return order, False


@kernel
def iterate(costs: FloatArray, nearest: IntArray, order: IntArray, kicks: int, moves: int) -> None:
    """Improve `order` in place: descend, kick the tour, descend again, and go on from there unless it is much worse."""
    n = len(order)
    tour, kept, skew = np.empty(2 * n, np.int64), np.empty(2 * n, np.int64), np.empty(2 * n)
    places, moved = np.empty(n, np.int64), np.empty(n, np.int64)
    pending, waiting = np.empty(n, np.int64), np.empty(n, np.int64)
    for place in range(n):
        moved[place] = pending[place] = order[place]
        waiting[place] = 1
    count, random = n, 1
    cost = _adopt(costs, moved, tour, places, skew)
    best = kept_cost = np.inf
    for kick in range(kicks + 1):
        while count > 0 and moves > 0:
            count -= 1
            node = pending[count]
            waiting[node] = 0
            first = places[node] + 1
            second, third, form = _improving_move(costs, nearest, tour, places, skew, first)
            if second < 0:
                continue
            moves -= 1
            for cut in (first, second, third):
                count = _wake(tour, cut, pending, waiting, count)
            end = _copy(tour, third, first + n, False, moved, 0)
            if form == _REVERSE_BOTH:
                end = _copy(tour, first, second, True, moved, end)
                _copy(tour, second, third, True, moved, end)
            else:
                end = _copy(tour, second, third, False, moved, end)
                _copy(tour, first, second, form == _SWAP_REVERSED, moved, end)
            cost = _adopt(costs, moved, tour, places, skew)

        if cost < best:
            best = cost
            _copy(tour, 0, n, False, order, 0)
        if moves == 0:
            return
        # Early on, a tour may be worse by up to one mean edge.
        if cost <= kept_cost + best / n * (1 - kick / (kicks + 1)) * (random % 64) / 64:
            kept_cost = cost
            _copy(tour, 0, n, False, kept, 0)
            _copy(tour, 0, n, False, kept, n)

        # Three short stretches change places, which no single 3-opt move undoes.
        longest = min(_LONGEST_KICK, (n - 1) // 3)
        random = random * 48271 % _MODULUS
        first = 1 + random % n
        random = random * 48271 % _MODULUS
        second = first + 1 + random % longest
        third = second + 1 + (random >> 10) % longest
        fourth = third + 1 + (random >> 20) % longest
        end = 0
        for begin, stop in ((fourth, first + n), (third, fourth), (second, third), (first, second)):
            end = _copy(kept, begin, stop, False, moved, end)
            count = _wake(kept, begin, pending, waiting, count)
        cost = _adopt(costs, moved, tour, places, skew)


@subroutine
def _improving_move(
    costs: FloatArray, nearest: IntArray, tour: IntArray, places: IntArray, skew: FloatArray, first: int
) -> tuple[int, int, int]:
    """A cheaper way to join the stretches tour[first:second] and tour[second:third]; `second` is -1 without one."""
    n = len(costs)
    before, head = tour[first - 1], tour[first]
    for rank in range(nearest.shape[1]):
        near = nearest[before, rank]
        gain = costs[before, head] - costs[before, near]
        if gain <= 0:
            break
        second = places[near] + (n if places[near] < first else 0)
        tail = tour[second - 1]
        gain_ahead = gain + costs[tail, near]
        # `near` starts the second stretch, which moves in front of the first.
        for index in range(nearest.shape[1]):
            after = nearest[tail, index]
            if costs[tail, after] >= gain_ahead:
                break
            third = places[after] + (n if places[after] < first else 0)
            last = tour[third - 1]
            if third > second and gain_ahead + costs[last, after] > costs[tail, after] + costs[last, head]:
                return second, third, _SWAP
        gain_ahead -= skew[second - 1] - skew[first]
        # Or `near` ends the first stretch, which is reversed.
        following = tour[second + 1]
        gain_back = gain + costs[near, following] - (skew[second] - skew[first])
        if gain_back > costs[head, following]:
            return second + 1, second + 1, _REVERSE_BOTH
        for index in range(nearest.shape[1]):
            other = nearest[head, index]
            step = costs[head, other]
            if step >= gain_ahead and step >= gain_back:
                break
            third = places[other] + (n if places[other] < first else 0)
            if third <= second:
                continue
            last, after = tour[third - 1], tour[third + 1]
            if gain_ahead + costs[last, other] > step + costs[last, tail]:
                return second, third, _SWAP_REVERSED
            reversal = skew[third] - skew[second + 1]
            if other != before and gain_back + costs[other, after] > step + reversal + costs[following, after]:
                return second + 1, third + 1, _REVERSE_BOTH
    return -1, -1, _SWAP


@subroutine
def _adopt(costs: FloatArray, order: IntArray, tour: IntArray, places: IntArray, skew: FloatArray) -> float:
    """Lay `order` out twice in `tour`, so that no stretch wraps round, and return its cost.

    `skew` sums what each edge would cost more if reversed, which prices any reversal with one subtraction.
    """
    n = len(costs)
    cost = total = 0.0
    previous = at(order[n - 1])
    for place in range(n):
        node = at(order[place])
        tour[place] = tour[at(place + n)] = node
        places[node] = place
        cost += costs[previous, node]
        total += costs[node, previous] - costs[previous, node]
        skew[place] = total
        previous = node
    for place in range(n):
        skew[at(place + n)] = skew[place] + total
    return cost


@subroutine
def _copy(source: IntArray, begin: int, stop: int, backwards: bool, target: IntArray, end: int) -> int:
    for step in range(stop - begin):
        target[at(end + step)] = source[at(stop - 1 - step if backwards else begin + step)]
    return end + stop - begin


@subroutine
def _wake(tour: IntArray, cut: int, pending: IntArray, waiting: IntArray, count: int) -> int:
    """Only the nodes beside a changed edge are looked at again."""
    for node in (tour[cut - 1], tour[cut]):
        if not waiting[node]:
            waiting[node], pending[count] = 1, node
            count += 1
    return count
