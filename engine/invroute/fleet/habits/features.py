"""What a leg's cost is made of. Each feature is a matrix between today's nodes, and comes with its first weight."""

from collections.abc import Iterator

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.fleet.habits.likeness import day_weights
from invroute.fleet.habits.precedents import Precedents
from invroute.fleet.travel import Travel
from invroute.routes.day import Day

Feature = tuple[float, np.ndarray]
"""The weight that it has before any day is seen, and its value on each leg."""

_BROAD = 0.4
"""Flattens the likeness of past days, so that many of them have a say."""


def leg_features(
    day: Day, travel: Travel, same: Precedents, nearby: Precedents, likeness: FloatArray
) -> Iterator[Feature]:
    """One at a time, since a large day's features would not fit in memory together."""
    at_depot = np.zeros((day.nodes, day.nodes), dtype=bool)
    at_depot[0] = at_depot[:, 0] = True
    yield 2.0, np.ones_like(at_depot)
    yield 0.0, at_depot
    yield from _geography(day, travel, at_depot)
    yield from _clock(day, travel)
    for weights in (day_weights(likeness), day_weights(_BROAD * likeness)):
        shares = same.shares(weights)
        yield -1.0, shares.follows
        yield -1.0, np.sqrt(shares.follows)
        yield 0.0, shares.follows.T
        yield -1.0, shares.together
    yield 0.0, shares.evidence == 0
    yield from _neighbourhood(nearby, day_weights(-nearby.past.ages / 30), at_depot)


def ranks(lengths: FloatArray) -> IntArray:
    """For each leg, how many legs from the same node are shorter. Legs of equal length share a rank."""
    return np.array([np.searchsorted(np.sort(row), row) for row in lengths])


def _geography(day: Day, travel: Travel, at_depot: np.ndarray) -> Iterator[Feature]:
    lengths = travel.lengths / (travel.lengths[1:, 1:].mean() or 1.0)
    yield 2.0, np.minimum(lengths, 100.0)
    yield 0.0, np.minimum(lengths, 100.0) * at_depot
    yield 0.0, np.log(lengths + 0.02) * ~at_depot
    yield 0.0, np.log1p(ranks(lengths)) * ~at_depot
    yield 0.0, np.log1p(ranks(lengths.T)).T * ~at_depot
    yield 0.0, (lengths == 0) & ~at_depot
    zones = np.array(["", *(zone or "" for zone in day.orders.zone_ids[day.orders.drop_off_rows])])
    codes = np.unique(zones, return_inverse=True)[1]
    yield 0.0, (codes[:, None] == codes) & (codes > 0)


def _clock(day: Day, travel: Travel) -> Iterator[Feature]:
    """Without these, the fit would blame distance or habit for the legs that the windows rule out."""
    opens, closes = day.windows.T
    trip = day.service_seconds[:, None] + travel.seconds
    yield 0.0, opens[:, None] + trip > closes
    waits = np.maximum(opens - closes[:, None] - trip, 0.0)
    waits[0] = 0.0
    yield 0.0, np.log1p(waits / 1800)


def _neighbourhood(nearby: Precedents, weights: FloatArray, at_depot: np.ndarray) -> Iterator[Feature]:
    shares = nearby.shares(weights)
    # A share from one faint match says little.
    trust = shares.evidence / (shares.evidence + 0.02)
    yield -0.5, np.sqrt(shares.follows) * trust
    yield 0.0, np.sqrt(shares.follows.T) * trust
    yield -1.0, shares.together * trust
    yield 0.0, trust * ~at_depot
    progress = nearby.progress(weights)
    onward = (
        np.where(np.arange(len(progress)), progress, 1.0) - np.where(np.arange(len(progress)), progress, 0.0)[:, None]
    )
    yield 0.0, np.maximum(-onward, 0.0)
    yield 0.0, onward * at_depot
