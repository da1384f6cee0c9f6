"""Tiny hand-made routes, on which the right answer can be worked out."""

import datetime
import itertools
import json
from dataclasses import replace

import numpy as np

from invroute import Dataset, Route

CORNERS = {"A-1.1A": (0.01, 0.0), "A-1.2A": (0.02, 0.0), "A-1.3A": (0.02, 0.01), "A-1.3B": (0.01, 0.01)}


def make_route(zones, *, name="r", depot="D", day=1, places=CORNERS):
    """The driver serves one stop in each of `zones`, in that order. A place may be a point instead of a zone."""
    points = [places[zone] if isinstance(zone, str) else zone for zone in zones]
    return Route(
        id=name,
        depot=depot,
        date=datetime.date(2024, 1, 1) + datetime.timedelta(day),
        stop_ids=("depot", *(f"s{stop:02d}" for stop in range(len(zones)))),
        coordinates=np.add([(0.0, 0.0), *points], (45.0, 7.0)),
        zone_ids=(None, *(zone if isinstance(zone, str) else None for zone in zones)),
        sequence=np.arange(len(zones) + 1),
    )


def straight_times(route):
    return 1e4 * np.linalg.norm(route.coordinates[:, None] - route.coordinates, axis=-1)


def make_data(train, test):
    return Dataset("small", "small", (), (), straight_times).with_routes(train, test)


def habit_data(habit, count=8):
    """Every driver, in training and in the one test route, follows `habit`."""
    return make_data([make_route(habit, name=f"t{day}", day=day) for day in range(count)], [make_route(habit, day=99)])


CUSTOMERS = np.random.default_rng(0).uniform(0.005, 0.05, (14, 2))


def make_round(day, customers=CUSTOMERS, **fields):
    """Nine of the customers, served in their fixed order, which is far from the shortest. It has no zones."""
    served = np.sort(np.random.default_rng(day).choice(len(customers), 9, replace=False))
    return replace(make_route(customers[served], name=f"day {day}", day=day), **fields)


def round_data(days=20, tested=4):
    routes = [make_round(day) for day in range(days + tested)]
    return make_data(routes[:days], routes[days:])


def all_tours(size):
    return [np.array([0, *rest]) for rest in itertools.permutations(range(1, size))]


def write_challenge(folder, data):
    """The data as the challenge's files."""

    def route_data(routes):
        return {
            route.id: {
                "station_code": route.depot,
                "date_YYYY_MM_DD": str(route.date),
                "stops": {
                    stop: {"lat": lat, "lng": lng, "type": "Dropoff" if place else "Station", "zone_id": zone}
                    for place, (stop, (lat, lng), zone) in enumerate(
                        zip(route.stop_ids, route.coordinates.tolist(), route.zone_ids, strict=True)
                    )
                },
            }
            for route in routes
        }

    def sequences(routes):
        return {r.id: {"actual": {r.stop_ids[stop]: at for at, stop in enumerate(r.sequence)}} for r in routes}

    def times(routes):
        return {
            r.id: {
                stop: dict(zip(r.stop_ids, row, strict=True))
                for stop, row in zip(r.stop_ids, data.travel_times(r).round(1).tolist(), strict=True)
            }
            for r in routes
        }

    for name, content in {
        "model_build_inputs/route_data.json": route_data(data.train),
        "model_build_inputs/actual_sequences.json": sequences(data.train),
        "model_build_inputs/travel_times.json": times(data.train),
        "model_apply_inputs/new_route_data.json": route_data(data.test),
        "model_apply_inputs/new_travel_times.json": times(data.test),
        "model_score_inputs/new_actual_sequences.json": sequences(data.test),
    }.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(json.dumps(content))
    return folder


def without_depot(route):
    """The same drop-offs as an open route."""
    return replace(
        route,
        has_depot=False,
        stop_ids=route.stop_ids[1:],
        coordinates=route.coordinates[1:],
        zone_ids=route.zone_ids[1:],
        sequence=route.sequence[1:] - 1,
    )
