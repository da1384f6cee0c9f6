"""The loops that NumPy cannot do quickly. They compile when the places model first runs."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, kernel

ADJACENT_STOPS, NEAR_STOPS, STRETCH_STOPS = 2.0, 6.0, 25.0
"""The gaps in a past route at which two stops no longer count as adjacent, near, or in the same stretch."""
BOTH, ADJACENT, NEAR, STRETCH, ONWARD, BEFORE = range(6)


@kernel
def match(today: FloatArray, past: FloatArray, starts: IntArray, routes: IntArray, found: FloatArray) -> None:
    """For each of these past `routes` and each of today's points, fill four layers of `found`.

    They are the nearest stop's place in the route and the metres to it, then the same for the nearest point on that
    stop's two legs, whose place is a fraction.
    """
    for row in range(len(routes)):
        begin, end = starts[routes[row]], starts[routes[row] + 1]
        for point in range(len(today)):
            x, y, z = today[point, 0], today[point, 1], today[point, 2]
            least, nearest = np.inf, begin
            for stop in range(begin, end):
                squared = (x - past[at(stop), 0]) ** 2 + (y - past[at(stop), 1]) ** 2 + (z - past[at(stop), 2]) ** 2
                if squared < least:
                    least, nearest = squared, stop
            aside, shift = least, 0.0
            for other in range(max(nearest - 1, begin), min(nearest + 2, end)):
                along, length = 0.0, 1e-9
                for axis in range(3):
                    leg = past[other, axis] - past[nearest, axis]
                    along += leg * (today[point, axis] - past[nearest, axis])
                    length += leg * leg
                if along > 0 and least - along * along / length < aside:
                    aside, shift = least - along * along / length, (other - nearest) * along / length
            found[0, row, point], found[1, row, point] = nearest - begin, np.sqrt(least)
            found[2, row, point], found[3, row, point] = nearest - begin + shift, np.sqrt(max(aside, 0.0))


@kernel
def tally(weights: FloatArray, places: FloatArray, counts: FloatArray) -> None:
    """Add up how the past routes, one a row, placed each pair of today's stops. All arrays are float32."""
    zero, one, two = np.float32(0), np.float32(1), np.float32(2)
    near_slope, stretch_slope = np.float32(1 / NEAR_STOPS), np.float32(1 / STRETCH_STOPS)
    for i in range(weights.shape[1]):
        both, adjacent, near = counts[BOTH, i], counts[ADJACENT, i], counts[NEAR, i]
        stretch, onward, before = counts[STRETCH, i], counts[ONWARD, i], counts[BEFORE, i]
        for row in range(len(weights)):
            weight, place, other_weights, other_places = weights[row, i], places[row, i], weights[row], places[row]
            if weight == 0:
                continue
            for j in range(len(both)):
                shared, gap = weight * other_weights[j], other_places[j] - place
                order = min(max(two * gap, -one), one)
                nearness = shared * max(zero, one - abs(gap) * near_slope)
                both[j] += shared
                adjacent[j] += shared * max(zero, min(one, np.float32(ADJACENT_STOPS) - abs(gap)))
                near[j] += nearness
                stretch[j] += shared * max(zero, one - abs(gap) * stretch_slope)
                onward[j] += nearness * order
                before[j] += shared * order


@kernel
def widest_gaps(lengths: FloatArray, gaps: FloatArray, reach: FloatArray, joined: IntArray) -> None:
    """Fill `gaps` with the longest hop on the way of shortest hops between each two stops, by Prim's algorithm.

    `gaps` starts as zeros, `reach` as the first row of `lengths`, and `joined` as the stops' numbers.
    """
    for count in range(1, len(lengths)):
        best = count
        for place in range(count, len(lengths)):
            if reach[joined[place]] < reach[joined[best]]:
                best = place
        joined[count], joined[best] = joined[best], joined[count]
        stop = joined[count]
        # In Prim's order, the gap between two stops is the longest hop that joined any stop from one to the other.
        widest = reach[stop]
        for place in range(count - 1, -1, -1):
            gaps[stop, joined[place]] = gaps[joined[place], stop] = widest
            widest = max(widest, reach[joined[place]])
        for other in joined[count + 1 :]:
            reach[other] = min(reach[other], lengths[stop, other])
