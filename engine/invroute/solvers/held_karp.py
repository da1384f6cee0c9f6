"""The cheapest ways through consecutive small groups of stops, by Held and Karp's recursion over subsets."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, kernel

LARGEST_SMALL_GROUP = 12


@kernel
def cross_small_groups(
    costs: FloatArray, stops: IntArray, bounds: IntArray, totals: FloatArray, trails: IntArray
) -> None:
    """Extend the cheapest partial tours from the first group of `stops` through each of the others.

    Group g is `stops[bounds[g]:bounds[g + 1]]`. For a stop s, `totals[s]` becomes the least cost of a tour so far that
    ends its group at s, and `trails[s]` the stop before the group followed by the way through it.
    """
    largest = 1
    for group in range(1, len(bounds) - 1):
        largest = max(largest, bounds[group + 1] - bounds[group])
    # reach[visited, j]: the least cost of visiting that subset of the group and then moving to its j-th stop.
    reach = np.empty((1 << largest, LARGEST_SMALL_GROUP))
    local = np.empty((LARGEST_SMALL_GROUP, LARGEST_SMALL_GROUP))
    integers = np.empty((2, LARGEST_SMALL_GROUP + 1), np.int64)
    sources, inside = integers[0], integers[1]
    for group in range(1, len(bounds) - 1):
        first, size = bounds[group], bounds[group + 1] - bounds[group]
        for j in range(size):
            stop = stops[first + j]
            reach[0, j] = np.inf
            for index in range(bounds[group - 1], first):
                arrival = totals[stops[index]] + costs[stops[index], stop]
                if arrival < reach[0, j]:
                    reach[0, j], sources[j] = arrival, stops[index]
            for i in range(size):
                local[i, j] = costs[stops[first + i], stop]

        everything = (1 << size) - 1
        for visited in range(1, everything):
            # Those visited come first in `inside`, the others last.
            count, others = 0, size
            for i in range(size):
                member = visited >> i & 1
                inside[at(count)] = inside[at(others - 1)] = i
                count, others = count + member, others - 1 + member
            for index in range(count, size):
                j, least = at(inside[at(index)]), np.inf
                for position in range(count):
                    last = inside[position]
                    least = min(least, reach[at(visited ^ 1 << last), at(last)] + local[at(last), j])
                reach[at(visited), j] = least

        for final in range(size):
            stop, visited, j = stops[first + final], everything ^ 1 << final, final
            totals[stop] = reach[visited, j]
            for place in range(size, 0, -1):
                trails[stop, place] = stops[first + j]
                chosen, least = j, np.inf
                for i in range(size):
                    if visited >> i & 1 and reach[visited ^ 1 << i, i] + local[i, j] < least:
                        chosen, least = i, reach[visited ^ 1 << i, i] + local[i, j]
                visited, j = visited & ~(1 << chosen), chosen
            trails[stop, 0] = sources[j]
