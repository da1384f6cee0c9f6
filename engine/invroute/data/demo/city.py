"""The demo city's routes as a data set."""

import datetime
import hashlib
import itertools
import string
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data.demo import drivers
from invroute.data.demo.plan import Places, Plan, city_plan, to_degrees
from invroute.data.demo.streets import Addresses, CityStreets
from invroute.data.demo.territory import Territory, territories
from invroute.data.demo.traffic import Traffic, road_seconds
from invroute.errors import require_number
from invroute.routes.dataset import Dataset
from invroute.routes.geography import estimate_travel_times
from invroute.routes.route import Route
from invroute.routes.splits import split_latest

_ROUTES_A_DEPOT = 120
_ROUTES_A_DAY = 4
_FIRST_DAY = datetime.date(2024, 6, 3)
_FEWEST_STOPS, _MOST_STOPS = 100, 160
_MATRICES_KEPT = 128
"""Enough for the test routes, which every training scores after each epoch."""
_NO_ZONE_ID = 0.01
_FORGOTTEN_PARCEL = 0.45
_KERB = 9.0
_STOP_IDS = np.array(["".join(pair) for pair in itertools.product(string.ascii_uppercase, repeat=2)])


@dataclass(frozen=True, eq=False)
class _Day:
    """One route's drop-offs, grouped by visit to a zone."""

    zones: IntArray
    roads: IntArray
    shares: FloatArray
    """How far along its road each stop lies."""
    visits: IntArray
    onward: Places
    quality: str


def demo_city(seed: int = 0) -> Dataset:
    """Three depots of 120 synthetic routes each, whose drivers have habits that can be learned.

    Args:
        seed: Chooses the streets, the territories and the routes. 0 gives the data set that is called `demo`.

    Returns:
        A synthetic data set with travel times along its own streets. Each depot's latest quarter of routes tests.

    Raises:
        InputError: The seed is not a whole number from 0 to 2**32 - 1.
    """
    require_number("The seed", seed, 0, 2**32 - 1, whole=True)
    return _generate(int(seed))


@lru_cache(maxsize=2)
def _generate(seed: int) -> Dataset:
    plan = city_plan(seed)
    random = np.random.default_rng([seed, 1])
    seconds = road_seconds(plan, random)
    content = hashlib.sha256(seconds.tobytes())
    routes = []
    addresses: dict[str, tuple[Traffic, IntArray, FloatArray]] = {}
    by_depot = {}
    for territory in territories(plan, random):
        traffic = Traffic(plan, seconds, territory)
        demand = random.gamma(5.0, size=len(territory.zone_ids))
        days = [_day(territory, demand, random) for _ in range(_ROUTES_A_DEPOT)]
        for number, (day, driven) in enumerate(zip(days, _drive(plan, days), strict=True)):
            # Stops are listed in random order, or their ids would give the driver's away.
            listed = random.permutation(driven)
            route = _route(plan, territory, number, day, listed, driven, random)
            routes.append(route)
            addresses[route.id] = traffic, day.roads[listed], day.shares[listed]
            content.update(route.coordinates[route.sequence].tobytes() + repr(route.zone_ids).encode())
        roads, shares = np.concatenate([day.roads for day in days]), np.concatenate([day.shares for day in days])
        by_depot[territory.depot] = Addresses.of(
            traffic, plan.junctions[territory.junction], _houses(plan, roads, shares), roads, shares
        )

    @lru_cache(maxsize=_MATRICES_KEPT)
    def driven_times(route_id: str) -> FloatArray:
        traffic, roads, shares = addresses[route_id]
        return traffic.between(roads, shares)

    def travel_times(route: Route) -> FloatArray:
        return driven_times(route.id).copy() if route.id in addresses else estimate_travel_times(route.coordinates)

    train, test = split_latest(routes)
    fingerprint, streets = content.hexdigest()[:16], CityStreets(by_depot)
    return Dataset("demo", fingerprint, tuple(train), tuple(test), travel_times, synthetic=True, streets=streets)


def _day(territory: Territory, demand: FloatArray, random: np.random.Generator) -> _Day:
    order, slips = drivers.zone_order(len(territory.zone_ids), random)
    count = int(random.integers(_FEWEST_STOPS, _MOST_STOPS))
    sizes = (1 + random.multinomial(count - len(order), demand[order] / demand[order].sum())).tolist()
    if random.random() < _FORGOTTEN_PARCEL:
        place = int(random.integers(len(order) - 2))
        order.insert(place + 2, order[place])
        sizes.insert(place + 2, 1)
        slips += 1
    visits = np.repeat(np.arange(len(order)), sizes)
    choices = [territory.zone_roads[zone] for zone in order]
    counts = np.array([len(roads) for roads in choices])
    roads = np.concatenate(choices)[(counts.cumsum() - counts)[visits] + random.integers(counts[visits])]
    onward = np.gradient(territory.zone_centres[order]) + 1e-6
    shares = random.uniform(0.1, 0.9, len(visits))
    return _Day(np.array(order)[visits], roads, shares, visits, onward[visits], drivers.quality(slips))


def _drive(plan: Plan, days: list[_Day]) -> list[IntArray]:
    """Each day's stops in the order driven."""
    roads = np.concatenate([day.roads for day in days])
    starts = np.cumsum([0, *(len(day.roads) for day in days[:-1])])
    order = drivers.stop_order(
        _houses(plan, roads, np.concatenate([day.shares for day in days])),
        np.array([district.heading for district in plan.districts])[plan.road_district[roads]],
        np.concatenate([day.visits + start for day, start in zip(days, starts, strict=True)]),
        np.concatenate([day.onward for day in days]),
    )
    return [part - start for part, start in zip(np.split(order, starts[1:]), starts, strict=True)]


def _houses(plan: Plan, roads: IntArray, shares: FloatArray) -> Places:
    start, end = plan.junctions[plan.roads[roads]].T
    side = np.where(np.floor(shares * 100) % 2, 1j, -1j)
    return start + (end - start) * (shares + side * _KERB / abs(end - start))


def _route(
    plan: Plan,
    territory: Territory,
    number: int,
    day: _Day,
    listed: IntArray,
    driven: IntArray,
    random: np.random.Generator,
) -> Route:
    depot_id, *stop_ids = random.choice(_STOP_IDS, len(listed) + 1, replace=False).tolist()
    places = np.append(plan.junctions[territory.junction], _houses(plan, day.roads[listed], day.shares[listed]))
    known = (random.random(len(listed)) > _NO_ZONE_ID).tolist()
    zones = day.zones[listed].tolist()
    return Route(
        id=f"{territory.depot}-{number + 1:03d}",
        depot=territory.depot,
        date=_FIRST_DAY + datetime.timedelta(days=number // _ROUTES_A_DAY),
        stop_ids=(depot_id, *sorted(stop_ids)),
        coordinates=to_degrees(places),
        zone_ids=(None, *(territory.zone_ids[zone] if has else None for zone, has in zip(zones, known, strict=True))),
        sequence=np.append(0, 1 + np.argsort(listed)[driven]),
        quality=day.quality,
    )
