"""Each model's score with its interval, and what each group of features adds.

    python benchmarks/accuracy.py ../shared/data/amazon [PART ...] [--winner FILE]

The parts are test, validation, groups, handicaps and unzoned; by default, all. Only `test` reads the test routes. The
others cut each depot's training routes into quarters by date, and predict each later quarter from those before.
"""

import argparse
import hashlib
import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from invroute import Dataset, Evaluation, Model, Route, Settings, evaluate, open_dataset, train
from invroute.lastmile import predict, score_proposals
from invroute.lastmile.evaluation import evaluate_shortest_tours
from invroute.lastmile.feature_weights import Weights
from invroute.lastmile.features import GROUPS, STOP_GROUP, FeatureCosts, catalogue, examples, model
from invroute.lastmile.features.table import FeatureTable, feature_table
from invroute.lastmile.zones.clustering import with_zones
from invroute.metrics import mean_interval, paired_interval
from invroute.routes.geography import estimate_travel_times
from invroute.routes.splits import by_depot

FEATURES = Settings(model="features")
MODELS = {
    "general, untrained": Settings(model="general", epochs=0),
    "general": Settings(model="general"),
    "paper, untrained": Settings(epochs=0),
    "paper": Settings(),
    "features, untrained": FEATURES.but(epochs=0),
    "features": FEATURES,
}
ORDER_OF_ADDING = (
    catalogue.TRAVEL,
    catalogue.LAYOUT,
    catalogue.ENDS,
    catalogue.IDS,
    catalogue.HABITS,
    catalogue.DIRECTION,
    catalogue.SNAKE,
    STOP_GROUP,
)


@dataclass(frozen=True)
class Scores:
    per_route: dict[str, float]
    zone_error: float | None = None

    @classmethod
    def of(cls, evaluations: Sequence[Evaluation]) -> "Scores":
        results = {route: result for evaluation in evaluations for route, result in evaluation.results.items()}
        pooled = Evaluation(results, {route: result.score for route, result in results.items()})
        return cls(pooled.per_route, pooled.zone_error)

    def __str__(self) -> str:
        interval = mean_interval(self.per_route.values())
        zone_error = "" if self.zone_error is None else f"{self.zone_error:.1%}"
        return f"{interval.mean:.4f} ({interval.low:.4f} to {interval.high:.4f})  zone error {zone_error:6}"

    def minus(self, other: "Scores") -> str:
        gap = paired_interval(other.per_route, self.per_route)
        return f"{gap.mean:+.4f} ({gap.low:+.4f} to {gap.high:+.4f}){'' if gap.excludes_zero else ' noise':6}"


def folds(data: Dataset) -> list[Dataset]:
    def between(start: float, end: float) -> list[Route]:
        depots = by_depot(data.train).values()
        return [route for routes in depots for route in routes[round(start * len(routes)) : round(end * len(routes))]]

    return [data.with_routes(between(0, start), between(start, end)) for start, end in pairwise((0.25, 0.5, 0.75, 1))]


def score(splits: Sequence[Dataset], settings: Settings) -> Scores:
    return Scores.of([evaluate(train(split, settings), split) for split in splits])


def test(data: Dataset, winner: Path | None) -> None:
    rows = {name: score([data], settings) for name, settings in MODELS.items()}
    rows["features, one depot at a time"] = score([data.select([depot]) for depot in data.depots], FEATURES)
    if winner:
        rows["winner"] = Scores(json.loads(winner.read_text()))
    references = [name for name in ("paper", "winner") if name in rows]
    for name, scores in rows.items():
        print(f"{name:30}{scores}", *(f"minus {other} {scores.minus(rows[other])}" for other in references))
    for depot, routes in by_depot(data.test).items():
        means = {name: np.mean([rows[name].per_route[r.id] for r in routes]) for name in ("features", *references)}
        print(f"{depot:8}{len(routes):4} routes", *(f" {name} {mean:.4f}" for name, mean in means.items()))


def validation(data: Dataset) -> None:
    rows = {name: score(folds(data), settings) for name, settings in MODELS.items()}
    for name, scores in rows.items():
        print(f"{name:30}{scores} minus paper {scores.minus(rows['paper'])}")


def groups(data: Dataset) -> None:
    """Trains again with each group added in turn, and with each group left out."""
    splits, everything = folds(data), {*GROUPS, STOP_GROUP}
    tables: dict[tuple[Route, int], FeatureTable] = {}
    added = [_score_groups(splits, ORDER_OF_ADDING[: count + 1], tables) for count in range(len(ORDER_OF_ADDING))]
    for group, before, after in zip(ORDER_OF_ADDING, [None, *added[:-1]], added, strict=True):
        without = _score_groups(splits, everything - {group}, tables)
        gain = after.minus(before) if before else ""
        print(f"{group:17}added {after} {gain:34} left out {without.minus(added[-1])}", flush=True)


def handicaps(data: Dataset) -> None:
    """The same routes with less to go on. Scores always use the real travel times."""
    splits = folds(data)
    full = score(splits, FEATURES)

    def report(name: str, run: Callable[[Dataset, Settings], Sequence[Evaluation]]) -> None:
        features, paper = (
            Scores.of([evaluation for split in splits for evaluation in run(split, settings)])
            for settings in (FEATURES, Settings())
        )
        print(f"{name:26}{features} minus full {features.minus(full)} minus paper {features.minus(paper)}", flush=True)

    report("one depot at a time", _each_depot_alone)
    report("estimated travel times", _with_estimated_times)
    report("ids with no pattern", _with_scrambled_ids)
    report("a depot with no history", _each_depot_unseen)


def unzoned(data: Dataset) -> None:
    """With the zones taken away, and clustered from each fold's training routes."""
    bare = data.with_routes((replace(route, zone_ids=(None,) * len(route.zone_ids)) for route in data.train), ())
    splits = [with_zones(fold) for fold in folds(bare)]
    shortest = Scores.of([evaluate_shortest_tours(split) for split in splits])
    print(f"{'shortest tour':16}{shortest}")
    for name in ("paper", "features"):
        scores = score(splits, MODELS[name])
        print(f"{name:16}{scores} minus shortest {scores.minus(shortest)}", flush=True)


def _each_depot_alone(data: Dataset, settings: Settings) -> list[Evaluation]:
    return [evaluate(train(part, settings), part) for part in (data.select([depot]) for depot in data.depots)]


def _each_depot_unseen(data: Dataset, settings: Settings) -> list[Evaluation]:
    halves = [data.select(data.depots[start::2]) for start in (0, 1)]
    return [evaluate(train(seen, settings), unseen) for seen, unseen in (halves, halves[::-1])]


def _with_estimated_times(data: Dataset, settings: Settings) -> list[Evaluation]:
    blind = replace(data, travel_times=lambda route: estimate_travel_times(route.coordinates), times_estimated=True)
    predictions = predict(train(blind, settings), blind)
    return [score_proposals(data, {route: prediction.stop_ids for route, prediction in predictions.items()})]


def _with_scrambled_ids(data: Dataset, settings: Settings) -> list[Evaluation]:
    def scrambled(route: Route) -> Route:
        zones = (zone and hashlib.sha256(zone.encode()).hexdigest()[:12] for zone in route.zone_ids)
        return replace(route, zone_ids=tuple(zones))

    data = data.with_routes(map(scrambled, data.train), map(scrambled, data.test))
    return [evaluate(train(data, settings), data)]


def _score_groups(
    splits: Sequence[Dataset], kept: Collection[str], tables: dict[tuple[Route, int], FeatureTable]
) -> Scores:
    """Trains and predicts with the other groups' features set to 0. `tables` saves working them out each time."""
    mask = np.array([feature.group in kept for feature in catalogue.ZONE_FEATURES], dtype=np.float32)
    moves, properties = len(catalogue.MOVE_FEATURES), len(catalogue.ZONE_PROPERTIES)

    def masked_table(route: Route, times: Any, history: Any) -> FeatureTable:
        if (key := (route, len(history.routes))) not in tables:
            tables[key] = feature_table(route, times, history)
        return FeatureTable(tables[key].moves * mask[:moves], tables[key].properties * mask[-properties:])

    def trained(split: Dataset) -> Model:
        fitted = train(split, FEATURES)
        assert isinstance(fitted.costs, FeatureCosts)
        plain_times = replace(fitted.costs, stop_weights=Weights.untrained(catalogue.STOP_FEATURES))
        return fitted if STOP_GROUP in kept else replace(fitted, costs=plain_times)

    with patch.object(examples, "feature_table", masked_table), patch.object(model, "feature_table", masked_table):
        return Scores.of([evaluate(trained(split), split) for split in splits])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data")
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--winner", type=Path, help="the winner's score on each test route, as JSON")
    arguments = parser.parse_args()
    parts: dict[str, Callable[[Dataset], None]] = {
        "test": lambda data: test(data, arguments.winner),
        "validation": validation,
        "groups": groups,
        "handicaps": handicaps,
        "unzoned": unzoned,
    }
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"there is no part {min(unknown)!r}; choose from {', '.join(parts)}")
    data = open_dataset(arguments.data)
    for name in arguments.parts or parts:
        print(f"\n{name}", flush=True)
        parts[name](data)


if __name__ == "__main__":
    main()
