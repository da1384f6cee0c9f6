"""Setting the kinds of model against each other and against the baselines, and choosing one on validation routes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from invroute.lastmile import Evaluation, Settings, evaluate, train
from invroute.lastmile.evaluation import evaluate_shortest_tours
from invroute.lastmile.kinds import KINDS
from invroute.lastmile.suitability import likely_model
from invroute.metrics import paired_interval
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset
from invroute.routes.splits import by_date
from invroute.wording import counted

AUTO = "auto"
SHORTEST, UNTRAINED = "shortest", "untrained"
FEWEST_ROUTES = 8
"""With fewer routes than this, no difference can be told from chance."""
_MOST_VALIDATION_ROUTES = 400


@dataclass(frozen=True, eq=False)
class Standing:
    """One row of the table of models."""

    name: str
    """A kind's name, `SHORTEST` or `UNTRAINED`."""
    label: str
    evaluation: Evaluation

    @property
    def is_baseline(self) -> bool:
        return self.name in (SHORTEST, UNTRAINED)


@dataclass(frozen=True)
class ModelChoice:
    """What `choose_model` returns.

    Args:
        settings: The settings of the chosen model, ready for `train`. Their `model` is its name.
        reason: Which model was chosen and why, in sentences.
        scores: The mean validation score of each model by name, and of the shortest tour as `shortest`. It is empty if
            there were too few routes to compare them.
    """

    settings: Settings
    reason: str
    scores: dict[str, float] = field(default_factory=dict)


def choose_model(
    data: Dataset, *, threads: int | None = None, progress: Progress = silent, **settings: Any
) -> ModelChoice:
    """Train every kind of model, and pick the one with the best score on validation routes, as `--model auto` does.

    Args:
        data: The routes. Each depot's latest quarter of training routes validates, and test routes play no part.
        threads: How many threads to use, which changes no result; by default, one for each core.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.
        **settings: Fields of `Settings` for every model, such as `epochs`. The others keep each model's defaults.

    Returns:
        The choice. Give its `settings` to `train`, which then learns from all the training routes.

    Raises:
        InputError: A setting is out of range, or a solver is not installed.
    """
    validation = data.for_validation()
    routes = by_date(route for route in validation.test if route.drop_off_count > 2)
    if len(routes) < FEWEST_ROUTES:
        name = likely_model(data)
        reason = (
            f"Chose the {name} model, which usually suits routes like these. Comparing the models takes "
            f"{FEWEST_ROUTES} validation routes of three stops or more, and this data has {len(routes)}."
        )
        return ModelChoice(Settings(**settings, model=name), reason)

    validation = validation.with_routes(validation.train, routes[:: -(-len(routes) // _MOST_VALIDATION_ROUTES)])
    # What a user changes after training is no part of a model's merit, and one model's parts are not another's.
    fair = {name: value for name, value in settings.items() if name not in ("scales", "habit", "rules")}
    rows = [_shortest(validation, threads, progress), *_models(validation, fair, threads, progress)]
    best, *others = _ranked(rows)
    listed = ", ".join(f"{row.name} {row.evaluation.score:.4f}" for row in others)
    reason = (
        f"Chose the {best.name} model. It scores {best.evaluation.score:.4f} on "
        f"{counted(best.evaluation.routes, 'validation route')}, where lower is better, against {listed} and "
        f"{rows[0].evaluation.score:.4f} for the shortest tour. {verdict(rows)}"
    )
    scores = {row.name: row.evaluation.score for row in rows}
    return ModelChoice(Settings(**settings, model=best.name), reason, scores)


def standing_labels() -> dict[str, str]:
    """The label of each row that `standings` will yield, by name, in the order of a table."""
    baselines = {UNTRAINED: f"{KINDS[Settings().model].label}, untrained", SHORTEST: "Shortest tour"}
    return {name: kind.label for name, kind in KINDS.items()} | baselines


def standings(data: Dataset, *, threads: int | None = None, progress: Progress = silent) -> Iterator[Standing]:
    """Both baselines, then every model at its defaults, on the test routes. Each row comes as soon as it is known."""
    yield _shortest(data, threads, progress)
    yield _trained(UNTRAINED, data, Settings(epochs=0), threads, progress)
    yield from _models(data, {}, threads, progress)


def verdict(rows: Sequence[Standing]) -> str:
    """Which model is closest to the drivers, and whether that is more than noise. Empty until there is a comparison."""
    shortest, models = next((row for row in rows if row.name == SHORTEST), None), _ranked(rows)
    if shortest is None or not models:
        return ""
    if (count := shortest.evaluation.routes) < FEWEST_ROUTES:
        return f"With only {counted(count, 'route')} to score, no difference between the models can be told from noise."
    best, winners = models[0], [row for row in models if _beats(row, shortest)]
    if not winners:
        return "No model beats the shortest tour beyond noise."
    if best not in winners:
        return (
            f"The {best.name} model has the best score, but only {_named(winners)} "
            f"{'beats' if len(winners) == 1 else 'beat'} the shortest tour beyond noise."
        )
    gain = 1 - best.evaluation.score / shortest.evaluation.score
    lead = f"The {best.name} model comes closest to the drivers, with a score {gain:.0%} below the shortest tour's."
    if level := [row for row in models[1:] if not _beats(best, row)]:
        return f"{lead} Its lead over {_named(level)} is within noise."
    return f"{lead} Its lead over every other model is beyond noise." if models[1:] else lead


def _shortest(data: Dataset, threads: int | None, progress: Progress) -> Standing:
    label = standing_labels()[SHORTEST]
    return Standing(SHORTEST, label, evaluate_shortest_tours(data, threads=threads, progress=_about(label, progress)))


def _models(data: Dataset, settings: Mapping[str, Any], threads: int | None, progress: Progress) -> Iterator[Standing]:
    for name in KINDS:
        yield _trained(name, data, Settings(**settings, model=name), threads, progress)


def _trained(name: str, data: Dataset, settings: Settings, threads: int | None, progress: Progress) -> Standing:
    label = standing_labels()[name]
    model = train(data, settings, threads=threads, progress=_about(label, progress))
    return Standing(name, label, evaluate(model, data, threads=threads, progress=_about(label, progress)))


def _about(label: str, progress: Progress) -> Progress:
    return lambda stage, done, total: progress(f"{label}: {stage.lower()}", done, total)


def _ranked(rows: Sequence[Standing]) -> list[Standing]:
    """The models, best first. The score cannot tell a route from its reverse, so order agreement breaks a tie."""
    models = (row for row in rows if not row.is_baseline)
    return sorted(models, key=lambda row: (row.evaluation.score, -(row.evaluation.order_agreement or 0.0)))


def _beats(row: Standing, other: Standing) -> bool:
    gap = paired_interval(other.evaluation.per_route, row.evaluation.per_route)
    return gap.excludes_zero and gap.mean < 0


def _named(rows: Sequence[Standing]) -> str:
    *most, last = (row.name for row in rows)
    return f"the {', '.join(most)} and {last} models" if most else f"the {last} model"
