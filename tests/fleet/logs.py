"""A small company's log as a user would have it, and a check of plans that shares no code with the planner."""

import datetime
import math
from itertools import pairwise

import numpy as np
import pandas as pd

from invroute import ImportOptions, PlanSettings, open_dataset

QUICK = PlanSettings(iterations=100, epochs=1)
FIRST_DAY = datetime.date(2025, 3, 3)
DAYS = 12
TOMORROW = str(FIRST_DAY + datetime.timedelta(DAYS))
VANS = ("North", "East", "West")
_RANDOM = np.random.default_rng(1)
PLACES = {"depot": (52.0, 5.0)} | {
    f"C{number:02d}": tuple(np.add((52.0, 5.0), _RANDOM.uniform(-0.04, 0.04, 2).round(5))) for number in range(18)
}
# The rounds cross the whole town, so that distance would never find them.
ROUNDS = {van: list(PLACES)[1 + place :: 3] for place, van in enumerate(VANS)}


def row(date, stop, vehicle=None, sequence=None, **more):
    lat, lng = PLACES.get(stop, (None, None))
    return {"date": str(date), "vehicle": vehicle, "sequence": sequence, "stop_id": stop, "lat": lat, "lng": lng} | more


def history(days=DAYS, *, depot=True, **columns):
    """Each van drives its round, of which each day lacks some stop."""
    rows = []
    for day in range(days):
        date = FIRST_DAY + datetime.timedelta(day)
        for van, stops in ROUNDS.items():
            served = ["depot"] * depot + [stop for place, stop in enumerate(stops) if place != day % 7]
            rows += [row(date, stop, van, place + (not depot), **columns) for place, stop in enumerate(served)]
    return rows


def orders(stops=None, **columns):
    return [row(TOMORROW, stop, **columns) for stop in stops or list(PLACES)[1:]]


def write(folder, rows, name="log.csv"):
    pd.DataFrame(rows).astype({"sequence": "Int64"}).to_csv(folder / name, index=False)
    return folder / name


def minutes(origin, destination):
    """City blocks, and slower uphill, so that no estimate could pass for them."""
    north, east = np.subtract(PLACES[destination], PLACES[origin])
    return round(150 * (abs(north) + abs(east)) + 60 * max(north, 0), 2)


def write_minutes(folder):
    pd.DataFrame({end: {start: minutes(start, end) for start in PLACES} for end in PLACES}).to_csv(folder / "times.csv")
    return folder / "times.csv"


def opened(folder, rows, *, times=False):
    options = ImportOptions(times=write_minutes(folder), times_unit="min") if times else None
    return open_dataset(write(folder, rows), options=options)


def rounds_of(made):
    return {route.driver: list(route.stop_ids[route.drop_off_rows]) for route in made.routes}


def check_feasible(rounds, wanted, capacity=math.inf, travel=minutes, hours=(0, math.inf)):
    """`wanted` gives each stop's demand, window and service in minutes. Returns the stops that are served."""
    served = [stop for stops in rounds.values() for stop in stops]
    assert len(served) == len(set(served)) and set(served) <= set(wanted)
    for name, stops in rounds.items():
        assert stops and sum(wanted[stop].get("demand", 0) for stop in stops) <= capacity + 1e-9, name
        now = hours[0]
        for origin, stop in pairwise(["depot", *stops]):
            opens, closes = wanted[stop].get("window", (0, math.inf))
            now = max(now + travel(origin, stop), opens)
            assert now <= closes + 1e-6, (name, stop)
            now += wanted[stop].get("service", 0)
        assert now + travel(stops[-1], "depot") <= hours[1] + 1e-6, name
    return set(served)
