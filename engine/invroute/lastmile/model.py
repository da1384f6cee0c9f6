"""A trained model: learned costs and the settings that go with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.lastmile.costs import CostModel
from invroute.lastmile.settings import PENALTY_FIELDS, Settings
from invroute.lastmile.zones.clustering import with_zones
from invroute.lastmile.zones.penalties import with_chosen_moves
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme

PREDICTION_FIELDS = (*PENALTY_FIELDS, "difference_rule", "moves", "scales", "solver", "stop_solver", "time_limit")
"""The settings that can change without training again."""


@dataclass(frozen=True, eq=False)
class Model:
    settings: Settings
    costs: CostModel = field(repr=False)
    losses: tuple[float, ...] = ()
    """The mean training loss of each epoch."""
    notes: tuple[str, ...] = ()
    """What the user should know about how training went."""
    zone_scheme: ZoneScheme = field(default_factory=ZoneScheme, repr=False)
    zone_centres: Mapping[str, FloatArray] = field(default_factory=dict, repr=False)
    """Where the training data had no zones: the centres, by depot, around which its stops were grouped."""

    def adapt(self, data: Dataset) -> Dataset:
        """The data with its zones formed and nested as they were in training."""
        data = with_zones(data, self.zone_centres)
        return data if data.zone_scheme == self.zone_scheme else replace(data, zone_scheme=self.zone_scheme)

    def but(self, **changes: Any) -> "Model":
        """The same learned weights under other penalties, scales or solvers."""
        if fixed := sorted(set(changes).difference(PREDICTION_FIELDS)):
            raise InputError(f"{fixed[0]} cannot change on a trained model. Train again with the new value.")
        return replace(self, settings=self.settings.but(**changes))

    def zone_costs(self, data: Dataset, route: Route, times: FloatArray | None = None) -> dict[str, FloatArray]:
        """The cost of each move between the route's zones, in named parts."""
        parts = self.costs.zone_costs(data, route, data.travel_times(route) if times is None else times, self.settings)
        for name, factor in self.settings.scales:
            if name not in parts:
                raise InputError(f"This model has no cost named {name!r} to scale. It has: {', '.join(parts)}.")
            parts[name] = factor * parts[name]
        return with_chosen_moves(parts, route.depot, zoning_of(route).zones, self.settings)
