"""A food wholesaler in the demo city, whose planner has habits that can be learned.

Each van has its districts, and drives them from the far end homewards. A few customers stay with a van from another
part of town, which calls last. Van 5 rests on two weekdays, when its neighbours share the centre. A full van
hands its last stop on.
"""

import datetime
import hashlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.data.demo.plan import AVENUE, COLUMNS, Plan, city_plan, to_degrees
from invroute.data.demo.streets import Addresses, CityStreets
from invroute.data.demo.territory import Territory
from invroute.data.demo.traffic import Traffic, road_seconds
from invroute.routes.dataset import Dataset
from invroute.routes.geography import estimate_travel_times
from invroute.routes.route import Route

DEPOT = "Wholesaler"
# Each van's districts as (row, column), in the order in which it drives them.
_ROUNDS = (
    ((4, 1), (4, 2), (3, 2)),
    ((4, 5), (4, 4), (3, 5)),
    ((1, 1), (2, 2), (1, 2), (1, 3)),
    ((1, 6), (1, 5), (2, 5), (1, 4)),
    ((3, 3), (3, 4), (2, 4)),
)
_STAND_INS = {(3, 3): 0, (3, 4): 1, (2, 4): 3}
_QUIET_WEEKDAYS = (0, 2)
_SITE = -900 - 1500j
_TRADES = ("Bakery", "Cafe", "Canteen", "Grocer", "Hotel", "Bistro")
_CUSTOMERS_A_DISTRICT = 5
_NEWCOMERS = 3
_LOYAL_SHARE, _WINDOW_SHARE, _SLIP = 0.05, 0.4, 0.25
_DAYS = 60
_FIRST_DAY = datetime.date(2024, 4, 8)
_CAPACITY = 60.0
_HOUR = 3600.0
_OPENS, _CLOSES = 6 * _HOUR, 14 * _HOUR


@dataclass(frozen=True, eq=False)
class _Customers:
    """Entry 0 of each is the depot's. The customers are numbered in the order in which the vans pass them."""

    names: tuple[str, ...]
    coordinates: FloatArray
    seconds: FloatArray
    vans: IntArray
    quiet_vans: IntArray
    """Each customer's van on the days when Van 5 rests."""
    loyal: BoolArray
    crates: FloatArray
    addresses: Addresses


@lru_cache(maxsize=1)
def demo_wholesaler() -> Dataset:
    """Twelve weeks of a synthetic wholesaler's daily plans in the demo city, and the orders for the next day.

    Returns:
        A data set for `plan` and `evaluate_plans`, with five named vans, demands, capacities and time windows.
    """
    random = np.random.default_rng([0, 2])
    customers = _customers(city_plan(0), random)
    count = len(customers.names)
    appetite = random.beta(2.0, 1.4, (5, count))
    appetite[list(_QUIET_WEEKDAYS)] *= 0.75
    newcomers = random.choice(np.arange(1, count), _NEWCOMERS, replace=False)
    appetite[:, 0] = appetite[:, newcomers] = 0.0

    dates = [_FIRST_DAY + datetime.timedelta(weeks=day // 5, days=day % 5) for day in range(_DAYS + 2)]
    trips = []
    for date in dates[:-1]:
        demands = (random.random(count) < appetite[date.weekday()]) * (1.0 + random.poisson(customers.crates))
        trips += [(date, van, stops, demands) for van, stops in _plan_day(customers, date, demands, random).items()]
    windows = _windows(customers, [(stops, demands) for _, _, stops, demands in trips], random)
    history = [_route(customers, windows, *trip) for trip in trips]

    demands = (random.random(count) < appetite[dates[-1].weekday()]) * (1.0 + random.poisson(customers.crates))
    demands[newcomers] = 3.0, 4.0, _CAPACITY + 12  # The last is too large for any van, to show what happens then.
    orders = _route(customers, windows, dates[-1], None, np.flatnonzero(demands).tolist(), demands)
    numbers = {name: number for number, name in enumerate(customers.names)}

    def travel_times(route: Route) -> FloatArray:
        stops = [numbers.get(name, 0) for name in route.stop_ids]
        if np.allclose(customers.coordinates[stops], route.coordinates, rtol=0, atol=1e-5):
            return customers.seconds[np.ix_(stops, stops)]
        return estimate_travel_times(route.coordinates)

    content = hashlib.sha256(customers.seconds.tobytes() + repr([trip[:3] for trip in trips]).encode())
    fingerprint, streets = content.hexdigest()[:16], CityStreets({DEPOT: customers.addresses})
    return Dataset("demo", fingerprint, tuple(history), (orders,), travel_times, synthetic=True, streets=streets)


def _customers(plan: Plan, random: np.random.Generator) -> _Customers:
    midpoints, chosen, vans, quiet_vans = plan.midpoints, [], [-1], [-1]
    for van, cells in enumerate(_ROUNDS):
        centres = [*(plan.districts[row * COLUMNS + column].centre for row, column in cells), _SITE]
        for place, (row, column) in enumerate(cells):
            streets = np.flatnonzero(plan.road_district == row * COLUMNS + column)
            own = random.choice(streets, _CUSTOMERS_A_DISTRICT, replace=False)
            chosen.append(own[np.argsort((midpoints[own] / (centres[place + 1] - centres[place])).real)])
            vans += [van] * len(own)
            quiet_vans += [_STAND_INS.get((row, column), van)] * len(own)
    roads, usual, quiet = np.concatenate(chosen), np.array(vans), np.array(quiet_vans)
    loyal = random.random(len(usual)) < _LOYAL_SHARE
    usual[loyal] = quiet[loyal] = (quiet[loyal] + 2) % 4

    avenues = np.unique(plan.roads[plan.road_district == AVENUE])
    junction = int(avenues[np.argmin(abs(plan.junctions[avenues] - _SITE))])
    streets_known = Territory(DEPOT, junction, (), (roads,), midpoints[roads])
    traffic = Traffic(plan, road_seconds(plan, np.random.default_rng([0, 1])), streets_known)
    names = [f"{random.choice(_TRADES)} {number}" for number in random.permutation(len(roads)) + 1]
    return _Customers(
        ("Warehouse", *names),
        to_degrees(np.append(plan.junctions[junction], midpoints[roads])),
        traffic.between(roads, np.full(len(roads), 0.5)),
        usual,
        quiet,
        loyal,
        random.gamma(4.0, 0.75, len(usual)),
        Addresses.of(traffic, plan.junctions[junction], midpoints[roads], roads, np.full(len(roads), 0.5)),
    )


def _plan_day(
    customers: _Customers, date: datetime.date, demands: FloatArray, random: np.random.Generator
) -> dict[int, list[int]]:
    vans = customers.quiet_vans if date.weekday() in _QUIET_WEEKDAYS else customers.vans
    rounds = {
        van: np.flatnonzero((vans == van) & (demands > 0)).tolist() for van in np.unique(vans[demands > 0]).tolist()
    }
    for stops in rounds.values():
        stops.sort(key=lambda stop: bool(customers.loyal[stop]))
        while (
            demands[stops].sum() > _CAPACITY
            and (emptiest := min(rounds.values(), key=lambda other: demands[other].sum())) is not stops
        ):
            if demands[[*emptiest, stops[-1]]].sum() > _CAPACITY:
                break
            emptiest.append(stops.pop())
        if len(stops) > 2 and random.random() < _SLIP:
            place = int(random.integers(len(stops) - 1))
            stops[place : place + 2] = stops[place + 1], stops[place]
    return rounds


def _service(demands: FloatArray) -> FloatArray:
    return np.where(demands > 0, 300.0 + 60.0 * demands, 0.0)


def _windows(
    customers: _Customers, trips: list[tuple[list[int], FloatArray]], random: np.random.Generator
) -> FloatArray:
    """Some customers insist on the hours in which they have always been served."""
    earliest, latest = np.full((2, len(customers.names)), np.nan)
    for stops, demands in trips:
        path = [0, *stops]
        arrivals = _OPENS + np.cumsum(_service(demands)[path[:-1]] + customers.seconds[path[:-1], stops])
        earliest[stops], latest[stops] = np.fmin(earliest[stops], arrivals), np.fmax(latest[stops], arrivals)
    windows = np.column_stack([np.floor(earliest / 1800), np.ceil(latest / 1800)]) * 1800
    windows[random.random(len(windows)) > _WINDOW_SHARE] = np.nan
    windows[0] = _OPENS, _CLOSES
    return windows


def _route(
    customers: _Customers,
    windows: FloatArray,
    date: datetime.date,
    van: int | None,
    stops: list[int],
    demands: FloatArray,
) -> Route:
    listed = [0, *sorted(stops, key=customers.names.__getitem__)]
    name = None if van is None else f"Van {van + 1}"
    return Route(
        id=f"{name or 'orders'} {date}",
        depot=DEPOT,
        date=date,
        stop_ids=tuple(customers.names[stop] for stop in listed),
        coordinates=customers.coordinates[listed],
        zone_ids=(None,) * len(listed),
        sequence=None if van is None else np.array([listed.index(stop) for stop in [0, *stops]]),
        driver=name,
        capacity=_CAPACITY,
        demands=demands[listed],
        service_seconds=_service(demands)[listed],
        windows=windows[listed],
    )
