"""One route that a driver drove before, reduced to its zones."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.zones.zoning import driver_order, zoning_of
from invroute.routes.route import Route

DOUBT = 0.5
"""Added to each count of past routes, so that one route is not taken for a rule."""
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


def key_of(route: Route) -> str:
    """Tells routes apart even when another day's file uses the same ids."""
    return hashlib.sha256(repr((route.id, day_of(route), zoning_of(route).labels)).encode()).hexdigest()[:16]


def day_of(route: Route) -> int:
    return route.date.toordinal() if route.date else 0
