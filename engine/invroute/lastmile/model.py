"""A trained model: learned costs and the settings that go with them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.lastmile.costs import LearnedCosts, RouteCosts
from invroute.lastmile.kinds import Kind, kind_of
from invroute.lastmile.settings import PENALTY_FIELDS, Settings
from invroute.lastmile.suitability import poor_fit_notes
from invroute.lastmile.zones.clustering import with_zones
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme
from invroute.wording import counted

PREDICTION_FIELDS = (
    *PENALTY_FIELDS,
    *("difference_rule", "moves", "scales", "solver", "stop_solver", "time_limit", "habit", "rules"),
)
"""The settings that can change without training again."""


@dataclass(frozen=True, eq=False)
class Model:
    """What `train` returns, and what `predict`, `evaluate` and `save_model` take.

    Args:
        settings: How it was trained, and how it predicts.
        costs: What it learned. Their type depends on the kind of model.
        losses: The mean training loss of each epoch.
        notes: What the user should know about how training went.
        zone_scheme: How zone ids nested in the training data.
        zone_centres: Where the training data had no zones, the centres by depot around which its stops were grouped.
        learned_from: A digest of each route that it learned from.
        corrected: The same for each route on which it was corrected. `evaluate` leaves those out.
    """

    settings: Settings
    costs: LearnedCosts = field(repr=False)
    losses: tuple[float, ...] = ()
    notes: tuple[str, ...] = ()
    zone_scheme: ZoneScheme = field(default_factory=ZoneScheme, repr=False)
    zone_centres: Mapping[str, FloatArray] = field(default_factory=dict, repr=False)
    learned_from: frozenset[str] = field(default=frozenset(), repr=False)
    corrected: frozenset[str] = field(default=frozenset(), repr=False)

    @property
    def kind(self) -> Kind:
        """The record of its kind: the label, the unit of its costs, and the settings that apply."""
        return kind_of(self.settings)

    def adapt(self, data: Dataset) -> Dataset:
        """Returns `data` with its zones formed and nested as they were in training."""
        data = with_zones(data, self.zone_centres) if self.kind.orders_zones else data
        return data if data.zone_scheme == self.zone_scheme else replace(data, zone_scheme=self.zone_scheme)

    def but(self, **changes: Any) -> "Model":
        """Returns the same learned weights under other penalties, scales, solvers, `habit` or `rules`.

        Raises:
            InputError: A value is out of range, or its setting can only change by training again.
        """
        if fixed := sorted(set(changes).difference(PREDICTION_FIELDS)):
            raise InputError(f"{fixed[0]} cannot change on a trained model. Train again with the new value.")
        return replace(self, settings=self.settings.but(**changes))

    def route_costs(self, data: Dataset, route: Route, times: FloatArray | None = None) -> RouteCosts:
        """Returns the costs of `route`, whose `price(sequence)` gives what any order costs in named parts.

        `route` is one of `data`, after `adapt`. Its travel `times` are loaded from `data` unless given.

        Raises:
            InputError: The settings scale a part that this model does not have.
        """
        times = data.travel_times(route) if times is None else times
        return self.costs.route_costs(data, route, times, self.settings).adjusted(self.settings)

    def zone_costs(self, data: Dataset, route: Route, times: FloatArray | None = None) -> dict[str, FloatArray]:
        """Returns the matrices of `route_costs` by name: the cost of each move between zones, or between stops."""
        return self.route_costs(data, route, times).parts

    def without_corrected(self, data: Dataset) -> Dataset:
        """Returns `data` without the test routes on which this model was corrected, and with a note on them."""
        fair = [route for route in data.test if not self.corrected or route_digest(route) not in self.corrected]
        if not (left_out := len(data.test) - len(fair)):
            return data
        if not fair:
            raise InputError(f"The model was corrected on every test route of {data.name}. Score it on other routes.")
        note = f"Not scored: {counted(left_out, 'route')} on which the model was corrected."
        return replace(data.with_routes(data.train, fair), notes=(*data.notes, note))

    def cautions(self, data: Dataset) -> list[str]:
        """Returns what a user should know before trusting this model on the test routes of `data`."""
        cautions = [*self.costs.notes(data), *poor_fit_notes(self.kind, data)]
        if seen := sum(route_digest(route) in self.learned_from for route in data.test):
            which = f"{seen:,} of these {counted(len(data.test), 'route')}" if len(data.test) > 1 else "this route"
            cautions.append(
                f"The model learned from {which}, so it will look closer to the drivers here than it is on new routes. "
                "For a fair score, train it without them."
            )
        if idle := [name.replace("_", " ") for name in self.settings.departures() if not self.kind.applies(name)]:
            cautions.append(f"These settings have no effect on the model {self.kind.name}: {', '.join(idle)}.")
        return cautions


def route_digest(route: Route) -> str:
    """Knows a route again by its day and its places, whatever another file calls it and its stops."""
    places = np.sort(route.drop_offs.round(6), axis=0)
    return hashlib.sha256(str(route.date or route.id).encode(errors="replace") + places.tobytes()).hexdigest()[:12]
