"""Small scattered routes, and a trained model of every kind."""

import datetime
from contextlib import contextmanager
from functools import cache

import numpy as np

from invroute import Route, Settings, train
from invroute.lastmile.kinds import KINDS
from tests.small_routes import make_data, without_depot
from tests.toy_model import COMPASS, registered

KIND_NAMES = [*KINDS, COMPASS.name]
CORNER, SIDE = np.array((45.0, 7.0)), 0.02


def scattered(seed, stops, *, has_depot=True):
    """Stops in a square, with a zone for each quarter. The driver goes from west to east."""
    spots = np.random.default_rng(seed).random((stops + 1, 2))
    spots[0] = (0.5, -0.1)
    route = Route(
        f"r{seed}",
        "D",
        datetime.date(2024, 1, 1) + datetime.timedelta(seed % 300),
        tuple(f"s{stop:03d}" for stop in range(stops + 1)),
        CORNER + SIDE * spots,
        (None, *(f"A-1.{1 + (north > 0.5)}{'AB'[int(east > 0.5)]}" for north, east in spots[1:].tolist())),
        np.argsort(spots[:, 1]),
    )
    return route if has_depot else without_depot(route)


@cache
def _trained(kind, has_depot):
    history = [scattered(seed, 8, has_depot=has_depot) for seed in range(6)]
    return train(make_data(history, []), Settings(model=kind, epochs=1), threads=1)


@contextmanager
def model_of(kind, has_depot=True):
    with registered():
        yield _trained(kind, has_depot)


def on_map(*points):
    """Points of the unit square, given as (east, north), as longitudes and latitudes."""
    return (CORNER[::-1] + SIDE * np.array(points)).tolist()
