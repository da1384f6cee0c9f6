"""The usual direction of travel, as arrows for a map."""

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.learned import Flow
from invroute.lastmile.places.history import History
from invroute.routes.geography import EARTH_RADIUS_METRES

MOST_ARROWS = 1_500
_LEGS_A_SQUARE = 2.0
_METRES_A_DEGREE = EARTH_RADIUS_METRES * np.pi / 180


def usual_flow(history: History) -> Flow | None:
    """One arrow for each square of a grid that routes passed through. None where no route went anywhere."""
    routes = [route.places for route in history.routes if len(route.places) > 1]
    if not routes:
        return None
    origin = routes[0][0]
    to_metres = _METRES_A_DEGREE * np.array([1.0, np.cos(np.radians(origin[0]))])
    paths = [((places - origin + 180) % 360 - 180) * to_metres for places in routes]
    points, headings = np.concatenate(paths), np.concatenate([_headings(path) for path in paths])
    lateness = np.concatenate([np.linspace(0, 1, len(path)) for path in paths])
    numbers = np.repeat(np.arange(len(paths)), [len(path) for path in paths])

    side = _LEGS_A_SQUARE * history.packed.leg_metres
    while (squares := np.unique(np.floor(points / side) @ (1, 1j), return_inverse=True)[1]).max() >= MOST_ARROWS:
        side *= 1.25
    # Each route has one vote in a square, however many stops it made there.
    _, visit, stops = np.unique(squares * len(paths) + numbers, return_inverse=True, return_counts=True)
    votes = 1 / stops[visit]
    counts = np.bincount(squares, votes)

    def mean(values: FloatArray) -> FloatArray:
        return np.column_stack([np.bincount(squares, votes * column) / counts for column in values.T])

    centres, heading = mean(points), mean(headings)
    agreement = np.hypot(*heading.T)
    reach = 0.4 * side * heading / np.maximum(agreement, 1e-9)[:, None]
    tails, heads = ((origin + ends / to_metres + 180) % 360 - 180 for ends in (centres - reach, centres + reach))
    return Flow(tails, heads, agreement.clip(0, 1), np.rint(counts).astype(int), mean(lateness[:, None])[:, 0], side)


def _headings(path: FloatArray) -> FloatArray:
    """Where the route is heading at each stop, judged over a few stops so that a cul-de-sac does not count."""
    stops, span = np.arange(len(path)), 1 + len(path) // 50
    steps = path[np.minimum(stops + span, len(path) - 1)] - path[np.maximum(stops - span, 0)]
    return steps / np.maximum(np.hypot(*steps.T), 1.0)[:, None]
