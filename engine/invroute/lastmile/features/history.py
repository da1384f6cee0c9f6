"""The routes that drivers drove before at one depot, reduced to their zones."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.features.precedents import Precedents
from invroute.lastmile.zones.zoning import driver_order, zoning_of
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme

_TRUST = {"Medium": 0.6, "Low": 0.3}
_DECIMALS = 5


@dataclass(frozen=True, eq=False)
class PastRoute:
    day: int
    """As `date.toordinal` counts, or 0 when unknown."""
    trust: float
    """Better-rated routes count for more."""
    zones: tuple[str, ...]
    """In the order driven."""
    centres: FloatArray

    @classmethod
    def of(cls, route: Route) -> "PastRoute":
        zoning, order = zoning_of(route), driver_order(route)
        trust = _TRUST.get(route.quality or "", 1.0)
        return cls(day_of(route), trust, zoning.names(order), zoning.centres[order[1:]].round(_DECIMALS))

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "PastRoute":
        day, trust, zones = int(content["day"]), float(content["trust"]), tuple(map(str, content["zones"]))
        centres = np.array(content["centres"], dtype=np.float64).reshape(len(zones), 2)
        if not (zones and 0 < trust <= 1 and 0 <= day < 2**31 and (abs(centres) <= 180).all()):
            raise ValueError("a past route has no zones, or an impossible day, trust or place")
        return cls(day, trust, zones, centres)


@dataclass(frozen=True, eq=False)
class History:
    scheme: ZoneScheme
    routes: Mapping[str, PastRoute] = field(default_factory=dict, repr=False)
    """By `key_of`."""

    def extended(self, routes: Iterable[Route]) -> "History":
        added = {key_of(route): PastRoute.of(route) for route in routes if len(route.stop_ids) > 1}
        return History(self.scheme, {**self.routes, **added})

    @cached_property
    def precedents(self) -> Precedents:
        return Precedents(self.routes, self.scheme)

    def to_json(self) -> dict[str, Any]:
        return {
            "zone_template": self.scheme.template,
            "routes": {key: vars(past) | {"centres": past.centres.tolist()} for key, past in self.routes.items()},
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "History":
        routes = {key: PastRoute.from_json(past) for key, past in content["routes"].items()}
        return cls(ZoneScheme(content["zone_template"]), routes)


def key_of(route: Route) -> str:
    """Tells routes apart even when another day's file uses the same ids."""
    return hashlib.sha256(repr((route.id, day_of(route), zoning_of(route).zones)).encode()).hexdigest()[:16]


def day_of(route: Route) -> int:
    return route.date.toordinal() if route.date else 0
