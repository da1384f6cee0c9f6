"""The accuracy figures of docs/models.md and docs/studies.md, each with its interval.

    python benchmarks/accuracy.py ../shared/data/amazon [PART ...] [--winner FILE]

The parts `table` and `test` score test routes. `table` also reads lade/ and fleet/ from beside the Amazon folder. The
parts `groups`, `handicaps` and `stops` score validation routes, and never see a test route. By default all are run.
"""

import argparse
import hashlib
import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from invroute import Dataset, Evaluation, ImportOptions, Route, Settings, evaluate, open_dataset, train
from invroute.arrays import FloatArray
from invroute.lastmile import predict, score_proposals
from invroute.lastmile.costs import total_cost
from invroute.lastmile.evaluation import judge
from invroute.lastmile.feature_weights import Weights
from invroute.lastmile.features import GROUPS, STOP_GROUP, FeatureCosts, catalogue, examples, model
from invroute.lastmile.features.table import FeatureTable, feature_table
from invroute.lastmile.kinds import KINDS
from invroute.lastmile.prediction import shortest_tour
from invroute.metrics import mean_interval, paired_interval
from invroute.routes.geography import estimate_travel_times
from invroute.routes.splits import by_depot

FEATURES, PLACES = Settings(model="features"), Settings(model="places")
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
    evaluation: Evaluation | None = None

    @classmethod
    def of(cls, *evaluations: Evaluation) -> "Scores":
        results = {route: result for evaluation in evaluations for route, result in evaluation.results.items()}
        pooled = Evaluation(results, {route: result.score for route, result in results.items()})
        return cls(pooled.per_route, pooled)

    def __str__(self) -> str:
        interval = mean_interval(self.per_route.values())
        text = f"{interval.mean:.4f} ({interval.low:.4f} to {interval.high:.4f})"
        if self.evaluation is None:
            return text
        agreements = (result.order_agreement for result in self.evaluation.results.values())
        order = mean_interval(value for value in agreements if value is not None)
        return (
            f"{text}  order {order.mean:.3f} ({order.low:.3f} to {order.high:.3f})  "
            f"legs {self.evaluation.same_legs:.1%}  zone error {self.evaluation.zone_error:.1%} "
        )

    def minus(self, other: "Scores") -> str:
        gap = paired_interval(other.per_route, self.per_route)
        return f"{gap.mean:+.4f} ({gap.low:+.4f} to {gap.high:+.4f}){'' if gap.excludes_zero else ' noise':6}"


def score(data: Dataset, settings: Settings) -> Scores:
    return Scores.of(evaluate(train(data, settings), data))


def table(data: Dataset, folder: Path) -> None:
    """Every model on every data set."""
    distances = ImportOptions(times=str(folder / "fleet" / "distances_km.csv"), times_unit="km")
    cases: dict[str, tuple[Dataset, Callable[[Dataset, Settings], Scores]]] = {
        "Amazon, coordinates alone": (_without_zones(data), _with_estimated_times),
        "LaDe": (open_dataset(folder / "lade" / "routes.csv.xz"), score),
        "Fleet": (open_dataset(folder / "fleet" / "plans.csv", options=distances), score),
        "Amazon": (data, score),
    }
    for case, (routes, run) in cases.items():
        print(f"{case}: {len(routes.train)} training and {len(routes.test)} test routes", flush=True)
        rows = {"shortest": _shortest(routes, _blind(routes) if run is _with_estimated_times else routes)}
        rows |= {name: run(routes, Settings(model=name)) for name in KINDS}
        for name, scores in rows.items():
            print(f"  {name:10}{scores} minus places {scores.minus(rows['places'])}", flush=True)


def test(data: Dataset, winner: Path | None) -> None:
    """The zone models on Amazon's routes, before and after training, against the challenge's winner."""
    rows = {"winner": Scores(json.loads(winner.read_text()))} if winner else {}
    for name in ("general", "paper", "features"):
        rows[f"{name}, untrained"] = score(data, Settings(model=name, epochs=0))
        rows[name] = score(data, Settings(model=name))
    references = [name for name in ("paper", "winner") if name in rows]
    for name, scores in rows.items():
        print(f"{name:22}{scores}", *(f"minus {other} {scores.minus(rows[other])}" for other in references))
    for depot, routes in by_depot(data.test).items():
        means = {name: np.mean([rows[name].per_route[r.id] for r in routes]) for name in ("features", *references)}
        print(f"{depot:8}{len(routes):4} routes", *(f" {name} {mean:.4f}" for name, mean in means.items()), flush=True)


def groups(data: Dataset) -> None:
    """Trains the features model again with each group added in turn, and with each group left out."""
    tables: dict[str, FeatureTable] = {}
    added = [_score_groups(data, ORDER_OF_ADDING[: count + 1], tables) for count in range(len(ORDER_OF_ADDING))]
    for group, before, after in zip(ORDER_OF_ADDING, [None, *added[:-1]], added, strict=True):
        without = _score_groups(data, {*GROUPS, STOP_GROUP} - {group}, tables)
        gain = after.minus(before) if before else ""
        print(f"{group:17}added {after} {gain:34} left out {without.minus(added[-1])}", flush=True)


def handicaps(data: Dataset) -> None:
    """The same routes with less to go on. Scores always use the real travel times."""
    cases = {
        "everything": score,
        "one depot at a time": _each_depot_alone,
        "estimated travel times": _with_estimated_times,
        "ids with no pattern": _with_scrambled_ids,
        "a depot with no history": _each_depot_unseen,
    }
    for case, run in cases.items():
        rows = {name: run(data, Settings(model=name)) for name in ("paper", "features", "places")}
        for name, scores in rows.items():
            print(f"{case:26}{name:10}{scores} minus features {scores.minus(rows['features'])}", flush=True)


def stops(data: Dataset) -> None:
    """Whether the leg costs of the places model order the stops within the features model's zones better."""
    features, places, own_costs = train(data, FEATURES), train(data, PLACES), FeatureCosts.stop_costs
    plain = Scores.of(evaluate(features, data))
    print(f"{'its own costs':22}{plain}")
    for name, own_share in (("the places model's", 0.0), ("the sum of both", 2.0)):

        def mixed(costs: FeatureCosts, route: Route, times: FloatArray, share: float = own_share) -> FloatArray:
            return total_cost(places.route_costs(data, route, times).parts) + share * own_costs(costs, route, times)

        with patch.object(FeatureCosts, "stop_costs", mixed):
            scores = Scores.of(evaluate(features, data))
        print(f"{name:22}{scores} minus its own {scores.minus(plain)}", flush=True)


def _each_depot_alone(data: Dataset, settings: Settings) -> Scores:
    return Scores.of(*(evaluate(train(part, settings), part) for part in (data.select([name]) for name in data.depots)))


def _each_depot_unseen(data: Dataset, settings: Settings) -> Scores:
    halves = [data.select(data.depots[start::2]) for start in (0, 1)]
    return Scores.of(*(evaluate(train(seen, settings), unseen) for seen, unseen in (halves, halves[::-1])))


def _shortest(data: Dataset, seen: Dataset) -> Scores:
    """The shortest tours by the travel times of `seen`, scored with those of `data`."""
    tours = (shortest_tour(route, seen.travel_times(route)) for route in data.test)
    results = {tour.route.id: judge(tour, data.travel_times(tour.route)) for tour in tours}
    return Scores.of(Evaluation(results, {}))


def _blind(data: Dataset) -> Dataset:
    return replace(data, travel_times=lambda route: estimate_travel_times(route.coordinates), times_estimated=True)


def _with_estimated_times(data: Dataset, settings: Settings) -> Scores:
    blind = _blind(data)
    predictions = predict(train(blind, settings), blind)
    return Scores.of(score_proposals(data, {route: found.stop_ids for route, found in predictions.items()}))


def _with_scrambled_ids(data: Dataset, settings: Settings) -> Scores:
    return score(_rezoned(data, lambda zone: hashlib.sha256(zone.encode()).hexdigest()[:12]), settings)


def _without_zones(data: Dataset) -> Dataset:
    return _rezoned(data, lambda zone: None)


def _rezoned(data: Dataset, rename: Callable[[str], str | None]) -> Dataset:
    def changed(routes: Sequence[Route]) -> list[Route]:
        return [replace(route, zone_ids=tuple(zone and rename(zone) for zone in route.zone_ids)) for route in routes]

    return data.with_routes(changed(data.train), changed(data.test))


def _score_groups(data: Dataset, kept: Collection[str], tables: dict[str, FeatureTable]) -> Scores:
    """Trains and predicts with the other groups' features set to 0. `tables` saves working them out each time."""
    mask = np.array([feature.group in kept for feature in catalogue.ZONE_FEATURES], dtype=np.float32)
    moves, properties = len(catalogue.MOVE_FEATURES), len(catalogue.ZONE_PROPERTIES)

    def masked_table(route: Route, times: Any, history: Any) -> FeatureTable:
        if route.id not in tables:
            tables[route.id] = feature_table(route, times, history)
        return FeatureTable(tables[route.id].moves * mask[:moves], tables[route.id].properties * mask[-properties:])

    with patch.object(examples, "feature_table", masked_table), patch.object(model, "feature_table", masked_table):
        fitted = train(data, FEATURES)
        assert isinstance(fitted.costs, FeatureCosts)
        plain_times = replace(fitted.costs, stop_weights=Weights.untrained(catalogue.STOP_FEATURES))
        return Scores.of(evaluate(fitted if STOP_GROUP in kept else replace(fitted, costs=plain_times), data))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data")
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--winner", type=Path, help="the winner's score on each test route, as JSON")
    arguments = parser.parse_args()
    parts: dict[str, Callable[[Dataset], None]] = {
        "table": lambda data: table(data, Path(arguments.data).parent),
        "test": lambda data: test(data, arguments.winner),
        "groups": lambda data: groups(data.for_validation()),
        "handicaps": lambda data: handicaps(data.for_validation()),
        "stops": lambda data: stops(data.for_validation()),
    }
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"there is no part {min(unknown)!r}; choose from {', '.join(parts)}")
    data = open_dataset(arguments.data)
    for name in arguments.parts or parts:
        print(f"\n{name}", flush=True)
        parts[name](data)


if __name__ == "__main__":
    main()
