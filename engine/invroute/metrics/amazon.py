"""The score of Amazon's last-mile challenge. Lower is better."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel
from invroute.errors import InputError

GAP_COST = 1000.0


@dataclass(frozen=True)
class AmazonScore:
    """The score of one route, in its three parts.

    Args:
        sequence_deviation: SD, how often neighbours in the proposal lie far apart in the driver's order.
        edit_distance: ERP, the normalised travel time between the stops that the cheapest alignment pairs.
        edits: The number of positions at which that alignment differs.
    """

    sequence_deviation: float
    edit_distance: float
    edits: int

    @property
    def value(self) -> float:
        """The score itself: 0 for the driver's own order, and about 1 for a random one."""
        return self.sequence_deviation * self.edit_distance / self.edits if self.edits else 0.0


def amazon_score(
    actual: IntArray, proposed: IntArray, travel_times: FloatArray, *, has_depot: bool = True
) -> AmazonScore:
    """Score a proposed order of a route's stops against the driver's.

    Args:
        actual: The driver's sequence. It lists every row of `travel_times` once, without a return to the depot.
        proposed: The same stops in the proposed order.
        travel_times: The seconds from each stop to each other.
        has_depot: Whether both sequences start at a depot and return to it. Otherwise every stop is a drop-off.

    Returns:
        The score, as `value`, and its parts.

    Raises:
        InputError: A sequence skips or repeats a stop, or does not start at the depot.
    """
    actual, proposed, times = np.asarray(actual), np.asarray(proposed), np.asarray(travel_times, dtype=np.float64)
    stops = np.arange(len(times))
    if not (np.array_equal(np.sort(actual), stops) and np.array_equal(np.sort(proposed), stops)):
        raise InputError(f"To be scored, both sequences must list each of the {len(times)} stops exactly once.")
    if has_depot and actual[0] != proposed[0]:
        raise InputError("To be scored, both sequences must start at the depot.")
    normalised = (times - times.min()) / (times.std() or 1.0)
    positions = np.argsort(actual)[proposed]
    if not has_depot:
        return AmazonScore(_sequence_deviation(positions), *_align(actual, proposed, normalised))
    alignment = _align(np.append(actual, actual[0]), np.append(proposed, proposed[0]), normalised)
    return AmazonScore(_sequence_deviation(positions[1:]), *alignment)


def _sequence_deviation(positions: IntArray) -> float:
    """`positions` says where each proposed drop-off comes in the driver's order."""
    count = len(positions)
    if count < 2:
        return 0.0
    return 2 * float((np.abs(np.diff(positions)) - 1).sum()) / (count * (count - 1))


def _align(actual: IntArray, proposed: IntArray, costs: FloatArray) -> tuple[float, int]:
    # Gaps come in pairs, so they pay only when pairing stop with stop costs more than two of them.
    paired = float(costs[actual, proposed].sum())
    if paired < 2 * GAP_COST:
        return paired, int((actual != proposed).sum())
    return _align_with_gaps(actual.astype(np.int64), proposed.astype(np.int64), np.ascontiguousarray(costs))


@kernel
def _align_with_gaps(actual: IntArray, proposed: IntArray, costs: FloatArray) -> tuple[float, int]:
    """Edit distance over suffixes, one row at a time. Ties prefer pairing, then skipping the driver's stop."""
    size = len(proposed)
    edits = np.arange(size, -1, -1)
    distance = GAP_COST * edits
    for row in range(len(actual) - 1, -1, -1):
        later_distance, later_edits = distance.copy(), edits.copy()
        distance[size] += GAP_COST
        edits[size] += 1
        for column in range(size - 1, -1, -1):
            best = later_distance[column + 1] + costs[actual[row], proposed[column]]
            count = later_edits[column + 1] + (actual[row] != proposed[column])
            if later_distance[column] + GAP_COST < best:
                best, count = later_distance[column] + GAP_COST, later_edits[column] + 1
            if distance[column + 1] + GAP_COST < best:
                best, count = distance[column + 1] + GAP_COST, edits[column + 1] + 1
            distance[column], edits[column] = best, count
    return float(distance[0]), int(edits[0])
