"""One depot's past routes, as the places that each visited in order."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from invroute.arrays import FloatArray, IntArray
from invroute.routes.geography import on_globe
from invroute.routes.route import Route

_DECIMALS = 5
_TRUST = {"Medium": 0.6, "Low": 0.3}
_USUAL_LEG_METRES = 150.0


@dataclass(frozen=True, eq=False)
class PastRoute:
    key: str
    day: int
    """As `date.toordinal` counts, or 0 when unknown."""
    driver: str
    """A digest of the driver's name, or empty when unknown."""
    trust: float
    """Better-rated routes count for more."""
    places: FloatArray
    """The drop-offs' latitudes and longitudes, in the order driven."""
    zones: tuple[str, ...]
    """Each drop-off's zone, or empty."""

    @classmethod
    def of(cls, route: Route) -> "PastRoute":
        assert route.sequence is not None, "training routes have a driver's sequence"
        visits = route.visits(route.sequence)
        zones = own_zones(route)
        return cls(
            key_of(route),
            day_of(route),
            driver_of(route),
            _TRUST.get(route.quality or "", 1.0),
            route.coordinates[visits].round(_DECIMALS),
            tuple(zones[stop] for stop in visits.tolist()),
        )

    def to_json(self) -> dict[str, Any]:
        facts = {"key": self.key, "day": self.day, "driver": self.driver, "trust": self.trust}
        return facts | {"places": self.places.tolist(), "zones": self.zones if any(self.zones) else []}

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "PastRoute":
        day, trust, places = int(content["day"]), float(content["trust"]), np.array(content["places"], np.float64)
        if places.ndim != 2 or places.shape[1] != 2 or not (abs(places) <= (90, 180)).all():
            raise ValueError("a past route has no stops, or one that is not on the globe")
        zones = tuple(map(str, content["zones"])) or ("",) * len(places)
        if not (len(zones) == len(places) and 0 < trust <= 1 and 0 <= day < 2**31):
            raise ValueError("a past route has an impossible day or trust, or not one zone for each stop")
        return cls(str(content["key"]), day, str(content["driver"]), trust, places, zones)


class Packed(NamedTuple):
    """A history laid end to end, as a kernel can read it."""

    points: FloatArray
    """Every stop, `on_globe`."""
    zones: IntArray
    """A number for each stop's zone, from `zone_numbers`."""
    zone_numbers: dict[str, int]
    starts: IntArray
    """Where each route begins, and where the last one ends."""
    keys: NDArray[np.str_]
    days: IntArray
    drivers: NDArray[np.str_]
    trust: FloatArray
    leg_metres: float
    """The depot's usual leg, which is the yardstick for what lies near."""


@dataclass(frozen=True, eq=False)
class History:
    routes: tuple[PastRoute, ...] = ()
    """Oldest first."""

    def extended(self, driven: Iterable[Route]) -> "History":
        """With these routes too. One that is already here is not counted twice."""
        added = (PastRoute.of(route) for route in driven if route.drop_off_count)
        by_key = {route.key: route for route in (*self.routes, *added)}
        return History(tuple(sorted(by_key.values(), key=lambda route: (route.day, route.key))))

    @cached_property
    def packed(self) -> Packed:
        """For a history with at least one route."""
        points = on_globe(np.concatenate([route.places for route in self.routes]))
        starts = np.cumsum([0, *(len(route.places) for route in self.routes)], dtype=np.int64)
        legs = np.delete(np.linalg.norm(np.diff(points, axis=0), axis=1), starts[1:-1] - 1)
        legs = legs[legs > 2]  # Parcels for one address say nothing of how far apart addresses lie.
        numbers = {"": 0}
        zones = [numbers.setdefault(zone, len(numbers)) for route in self.routes for zone in route.zones]
        facts = (
            np.array([getattr(route, fact) for route in self.routes]) for fact in ("key", "day", "driver", "trust")
        )
        keys, days, drivers, trust = facts
        leg_metres = float(np.median(legs)) if len(legs) else _USUAL_LEG_METRES
        return Packed(points, np.array(zones), numbers, starts, keys, days, drivers, trust, leg_metres)

    def to_json(self) -> list[dict[str, Any]]:
        return [route.to_json() for route in self.routes]

    @classmethod
    def from_json(cls, content: Sequence[Mapping[str, Any]]) -> "History":
        return cls(tuple(map(PastRoute.from_json, content)))


def own_zones(route: Route) -> tuple[str, ...]:
    """Each stop's zone as the source gave it, or empty. Zones that another model clustered are no evidence."""
    return tuple("" if route.zones_clustered else zone or "" for zone in route.zone_ids)


def key_of(route: Route) -> str:
    """Tells routes apart even when another day's file uses the same ids."""
    places = np.sort(route.drop_offs.round(_DECIMALS), axis=0)
    return _digest(f"{route.id}\n{day_of(route)}\n{places.tolist()}")


def day_of(route: Route) -> int:
    return route.date.toordinal() if route.date else 0


def driver_of(route: Route) -> str:
    return _digest(route.driver) if route.driver else ""


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
