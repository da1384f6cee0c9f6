"""Everything that a user can set about a last-mile model."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from invroute.errors import InputError, require_choice, require_number
from invroute.lastmile.rules.geojson import rules_from_geojson, rules_to_geojson
from invroute.lastmile.rules.rule import Rule, checked_rules
from invroute.learning import LearningSettings
from invroute.solvers import SOLVER_NAMES

STARTS = ("euclidean", "uniform")
DIFFERENCE_RULES = ("sum", "count")
PENALTY_FIELDS = ("area_penalty", "region_penalty", "difference_penalty")
MAX_PENALTY = 1000.0
MAX_SCALE = 100.0

ZONE_FIELDS = (*PENALTY_FIELDS, "difference_rule", "moves", "stop_solver")

MODEL_DEFAULTS: dict[str, Mapping[str, Any]] = {}
"""Each kind's own defaults, which `kinds.register` files here."""
_COMMON_DEFAULTS = asdict(LearningSettings()) | dict.fromkeys(PENALTY_FIELDS, 0.0)
_BY_MODEL: Any = object()


@dataclass(frozen=True)
class Move:
    """An analyst's own penalty on going straight from one zone to another.

    Args:
        depot: The depot at which it holds.
        origin: The zone that is left. The depot's own zone is `(depot)`.
        destination: The zone that is entered.
        penalty: What the move costs on top, in the unit of the model's costs. None forbids it.

    Raises:
        InputError: A name is not text, or the penalty is out of range.
    """

    depot: str
    origin: str
    destination: str
    penalty: float | None = None

    def __post_init__(self) -> None:
        if not all(isinstance(name, str) for name in (self.depot, self.origin, self.destination)):
            raise InputError("A move names its depot and its two zones as text.")
        if self.penalty is not None:
            require_number("A move's penalty", self.penalty, 0, MAX_PENALTY)


@dataclass(frozen=True, kw_only=True)
class Settings(LearningSettings):
    """A model and how to train it. Whatever is left out takes that model's default.

    The learner's settings, from `epochs` to `seed`, are described in `LearningSettings`.

    Args:
        model: The kind of model, such as `paper`, `general` or `features`.
        area_penalty: The cost of moving to another area.
        region_penalty: The cost of moving to another region.
        difference_penalty: The cost of each unit by which two zone ids differ.
        difference_rule: `sum` adds up the differences of two ids' parts, as the paper does. `count` counts the parts
            that are more than 1 apart, as its authors' code does.
        moves: Penalties on single moves between zones.
        scales: Pairs of a part of the cost and a factor on it, applied when predicting.
        habit: From 0 for the quickest tour to 1 for the model's own prediction. Training does not look at it.
        rules: Rules on the map that predictions keep. Training does not look at them either.
        start: The weights before training: `euclidean` or `uniform`.
        share: The share of each depot's training routes to learn from.
        solver: The solver for the tours through zones, or through stops in a model without zones.
        stop_solver: The solver for the stops within zones.
        time_limit: The seconds for one solve.

    Raises:
        InputError: A value is out of range or not one of its choices.
    """

    model: str = "paper"
    epochs: int = _BY_MODEL
    step_size: float = _BY_MODEL
    schedule: str = _BY_MODEL
    update: str = _BY_MODEL
    order: str = _BY_MODEL
    average: str = _BY_MODEL
    margin: float = _BY_MODEL
    nonnegative: bool = _BY_MODEL
    area_penalty: float = _BY_MODEL
    region_penalty: float = _BY_MODEL
    difference_penalty: float = _BY_MODEL
    difference_rule: str = "sum"
    moves: tuple[Move, ...] = ()
    scales: tuple[tuple[str, float], ...] = ()
    start: str = "euclidean"
    share: float = 1.0
    solver: str = "native"
    stop_solver: str = "native"
    time_limit: float = 10.0
    habit: float = 1.0
    rules: tuple[Rule, ...] = ()

    def __post_init__(self) -> None:
        require_choice("The model", self.model, MODEL_DEFAULTS)
        defaults = {**_COMMON_DEFAULTS, **MODEL_DEFAULTS[self.model]}
        left_out = [name for name in defaults if getattr(self, name) is _BY_MODEL]
        for name in left_out:
            object.__setattr__(self, name, defaults[name])
        # No field, so that it plays no part in comparing or saving settings.
        object.__setattr__(self, "_left_out", left_out)
        super().__post_init__()
        for name in PENALTY_FIELDS:
            require_number(f"The {name.replace('_', ' ')}", getattr(self, name), 0, MAX_PENALTY)
        require_choice("The difference rule", self.difference_rule, DIFFERENCE_RULES)
        require_choice("The start", self.start, STARTS)
        require_number("The share of the data", self.share, 0.001, 1)
        require_choice("The solver", self.solver, SOLVER_NAMES)
        require_choice("The stop solver", self.stop_solver, SOLVER_NAMES)
        require_number("The time limit", self.time_limit, 0.001, 86_400)
        require_number("The habit", self.habit, 0, 1)
        # Tuples keep settings hashable, whatever the caller passed.
        object.__setattr__(self, "moves", tuple(self.moves))
        object.__setattr__(self, "rules", checked_rules(self.rules))
        scales = dict(self.scales)
        if not all(isinstance(part, str) for part in scales):
            raise InputError("A scale names its part of the cost as text.")
        object.__setattr__(self, "scales", tuple(sorted(scales.items())))
        for part, factor in self.scales:
            require_number(f"The scale of {part!r}", factor, 0, MAX_SCALE)

    def but(self, **changes: Any) -> "Settings":
        """Returns a copy with these changes. If the model changes, the values that were left out follow it.

        Raises:
            InputError: A value is out of range or not one of its choices.
        """
        return replace(self, **dict.fromkeys(vars(self)["_left_out"], _BY_MODEL) | changes)

    def online(self) -> "Settings":
        """Returns these settings for continuing a model: one update on each new route, oldest first."""
        return self.but(epochs=1, order="given", average="last", patience=None, share=1.0)

    def departures(self) -> dict[str, Any]:
        """Returns the settings that differ from the model's defaults, by name."""
        defaults = Settings(model=self.model)
        names = (field.name for field in fields(self))
        return {name: getattr(self, name) for name in names if getattr(self, name) != getattr(defaults, name)}

    def to_json(self) -> dict[str, Any]:
        """Returns every setting as plain data."""
        return asdict(self) | {"rules": rules_to_geojson(self.rules)}

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "Settings":
        """Returns the settings that `to_json` gave `content`. A value that is its model's default counts as left out.

        Raises:
            InputError: A value is out of range or not one of its choices.
        """
        moves = [Move(**move) for move in content.get("moves", ())]
        rules = rules_from_geojson(content["rules"]) if "rules" in content else ()
        settings = cls(**{**content, "moves": moves, "rules": rules})
        return cls(model=settings.model, **settings.departures())
