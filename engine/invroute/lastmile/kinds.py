"""One record for each kind of model. Pages and commands ask the record, and never test for a kind."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from invroute.lastmile.costs import LearnedCosts
from invroute.lastmile.fitting import Epochs, MeanScore, Trainer, TrainingRun
from invroute.lastmile.nodes import Nodes, stop_nodes
from invroute.lastmile.settings import MODEL_DEFAULTS, ZONE_FIELDS, Settings
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.route import Route

ALL_SETTINGS = frozenset(setting.name for setting in fields(Settings))
STOP_SETTINGS = ALL_SETTINGS.difference(ZONE_FIELDS, ["start"])
"""The settings that can mean something to a model without zones."""


@dataclass(frozen=True)
class Unit:
    """What a model's costs are counted in."""

    name: str = ""
    metres: float | None = None
    """The distance that a cost of 1 amounts to, where costs are distances."""


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str
    """As in `--model`, in URLs and in saved files."""
    label: str
    summary: str
    """One sentence that follows the label: what the model learns."""
    trainer: Callable[[TrainingRun], Trainer]
    """Sets the learner up. A kind with a `fit` of its own is only asked for one depot at a time."""
    load: Callable[[Mapping[str, Any]], LearnedCosts]
    """The reverse of the costs' `to_json`. Kinds that share it can continue each other's models."""
    fit: Callable[[TrainingRun, MeanScore], Epochs] | None = None
    """A quicker way to train than following the trainer's steps."""
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """Where its default settings differ from the learner's. Penalties are 0 unless named here."""
    settings: frozenset[str] = STOP_SETTINGS
    """The names of the settings that apply to it."""
    unit: Unit = Unit()
    orders_zones: bool = False
    """Whether its nodes are zones, which are clustered where the data has none. Otherwise they are single stops."""
    scalable_parts: tuple[str, ...] = ()
    """The parts of its cost that are worth a slider each."""

    @property
    def noun(self) -> str:
        """What it puts in order: "zone" or "stop"."""
        return "zone" if self.orders_zones else "stop"

    def nodes(self, route: Route) -> Nodes:
        return zoning_of(route) if self.orders_zones else stop_nodes(route)

    def applies(self, setting: str) -> bool:
        return setting in self.settings


KINDS: dict[str, Kind] = {}
"""Every kind by name, in the order in which pages offer them."""


def register(kind: Kind) -> None:
    """Make a kind known to the settings, the commands and the dashboard."""
    KINDS[kind.name] = kind
    MODEL_DEFAULTS[kind.name] = kind.defaults


def kind_of(settings: Settings) -> Kind:
    return KINDS[settings.model]
