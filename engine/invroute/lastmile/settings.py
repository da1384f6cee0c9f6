"""Everything that a user can set about a last-mile model."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from invroute.errors import InputError, require_choice, require_number
from invroute.learning import LearningSettings
from invroute.solvers import SOLVER_NAMES

STARTS = ("euclidean", "uniform")
DIFFERENCE_RULES = ("sum", "count")
PENALTY_FIELDS = ("area_penalty", "region_penalty", "difference_penalty")
MAX_PENALTY = 1000.0
MAX_SCALE = 100.0

_PAPER: dict[str, Any] = asdict(LearningSettings()) | dict.fromkeys(PENALTY_FIELDS, 1.0)
_MODEL_DEFAULTS: dict[str, dict[str, Any]] = {
    "paper": _PAPER,
    "general": _PAPER | dict.fromkeys(PENALTY_FIELDS, 0.0) | {"order": "sampled"},
    "features": _PAPER
    | dict.fromkeys(PENALTY_FIELDS, 0.0)
    | {"update": "adagrad", "step_size": 0.25, "schedule": "constant", "nonnegative": False},
}
MODELS = tuple(_MODEL_DEFAULTS)

_BY_MODEL: Any = object()


@dataclass(frozen=True)
class Move:
    """An analyst's own penalty on going straight from one zone to another. None forbids the move."""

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
    """A model and how to train it. Whatever is left out takes that model's default."""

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
    """The paper sums the differences of two ids' parts. Its authors' code counts the parts more than 1 apart."""
    moves: tuple[Move, ...] = ()
    scales: tuple[tuple[str, float], ...] = ()
    """Factors on named parts of the cost, applied when predicting."""
    start: str = "euclidean"
    share: float = 1.0
    """The share of each depot's training routes to learn from."""
    solver: str = "native"
    stop_solver: str = "native"
    time_limit: float = 10.0
    """Seconds for one solve."""

    def __post_init__(self) -> None:
        require_choice("The model", self.model, MODELS)
        for name, value in _MODEL_DEFAULTS[self.model].items():
            if getattr(self, name) is _BY_MODEL:
                object.__setattr__(self, name, value)
        super().__post_init__()
        for name in PENALTY_FIELDS:
            require_number(f"The {name.replace('_', ' ')}", getattr(self, name), 0, MAX_PENALTY)
        require_choice("The difference rule", self.difference_rule, DIFFERENCE_RULES)
        require_choice("The start", self.start, STARTS)
        require_number("The share of the data", self.share, 0.001, 1)
        require_choice("The solver", self.solver, SOLVER_NAMES)
        require_choice("The stop solver", self.stop_solver, SOLVER_NAMES)
        require_number("The time limit", self.time_limit, 0.001, 86_400)
        # Tuples keep settings hashable, whatever the caller passed.
        object.__setattr__(self, "moves", tuple(self.moves))
        scales = dict(self.scales)
        if not all(isinstance(part, str) for part in scales):
            raise InputError("A scale names its part of the cost as text.")
        object.__setattr__(self, "scales", tuple(sorted(scales.items())))
        for part, factor in self.scales:
            require_number(f"The scale of {part!r}", factor, 0, MAX_SCALE)

    def but(self, **changes: Any) -> "Settings":
        """A copy with these changes."""
        return replace(self, **changes)

    def online(self) -> "Settings":
        """These settings for continuing a model: one update on each new route, oldest first."""
        return self.but(epochs=1, order="given", average="last", patience=None, share=1.0)

    def departures(self) -> dict[str, Any]:
        """The settings that differ from the model's defaults."""
        defaults = Settings(model=self.model)
        names = (field.name for field in fields(self))
        return {name: getattr(self, name) for name in names if getattr(self, name) != getattr(defaults, name)}

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "Settings":
        return cls(**{**content, "moves": [Move(**move) for move in content.get("moves", ())]})
