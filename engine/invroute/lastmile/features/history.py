"""The routes that drivers drove before at one depot, reduced to their zones."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from invroute.lastmile.features.past_route import PastRoute, key_of
from invroute.lastmile.features.precedents import Precedents
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme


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
