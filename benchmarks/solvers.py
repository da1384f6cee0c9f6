"""Every solver on the problems that training and prediction produce.

    python benchmarks/solvers.py ../shared/data/amazon [zones] [stops] [whole] [scoring] [threads] [scores]

Times are processor time on one thread, and in the worker process that it calls, except in `threads`. Without a part's
name, all parts run.
"""

import argparse
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data import open_dataset
from invroute.lastmile import Settings, evaluate, train
from invroute.lastmile.paper.training import DepotTrainer
from invroute.lastmile.solve_log import LoggedSolver
from invroute.lastmile.zones.penalties import total_cost
from invroute.lastmile.zones.zoning import zoning_of
from invroute.metrics import amazon_score
from invroute.parallel import thread_map
from invroute.routes.dataset import Dataset
from invroute.routes.splits import by_depot
from invroute.solvers import Tour, TourSolver, get_solver, order_stops, solver_statuses, warm_up
from invroute.solvers.lkh import LkhSolver
from invroute.solvers.workers import processor_seconds

OPTIMAL_WITHIN = 1e-4
# Far more than any solve needs, so that a busy machine cuts none short.
TIME_LIMIT = 300.0
# The other solvers take up to a second to order one route's stops.
STOP_SAMPLE = slice(None, None, 5)


class QuickLkh(LkhSolver):
    """Stop orders are easy, so an expert would cut LKH's usual trials, one for each node, short."""

    effort = "RUNS = 1\nMAX_TRIALS = 10\n"


class Recorder:
    """The native solver, keeping each problem that it is given."""

    name = "native"

    def __init__(self) -> None:
        self.problems: list[tuple[FloatArray, IntArray | None]] = []

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        self.problems.append((weights, start))
        return get_solver().solve(weights, start)


def zones(data: Dataset) -> None:
    """An epoch of training with each solver; then how often each finds the optimum that an exact peer proves."""
    solvers = _installed()
    epoch = dict.fromkeys(solvers, 0.0)
    recorder = Recorder()
    for routes in by_depot(data.train).values():
        for name in solvers:
            trainer = DepotTrainer(routes, data.zone_scheme, Settings(epochs=1), LoggedSolver(name, TIME_LIMIT))
            epoch[name] += _timed(partial(list, trainer.strides()))[1]
        list(DepotTrainer(routes, data.zone_scheme, Settings(), recorder).steps())
    print(f"An epoch of {len(data.train)} routes")
    for name, seconds in epoch.items():
        print(f"  {name:<9}{seconds:8.3f} s  {seconds / epoch['native']:6.1f} times native")

    model = train(data)
    predicted = [(total_cost(model.zone_costs(data, route, data.travel_times(route))), None) for route in data.test]
    for title, problems in (("Training", recorder.problems[::10]), ("Prediction", predicted)):
        print(f"{title}: {len(problems)} problems of {np.mean([len(weights) for weights, _ in problems]):.1f} nodes")
        runs = {name: _solve_all(solver.solve, problems) for name, solver in solvers.items()}
        optimum = np.array([tour.cost for tour in runs["cpsat"][0]])
        assert all(tour.proven_optimal for tour in runs["cpsat"][0]), "the optima are not all proven"
        for name, (tours, seconds) in runs.items():
            optimal = np.mean([tour.cost for tour in tours] <= optimum + OPTIMAL_WITHIN)
            print(f"  {name:<9}{1e3 * seconds:8.3f} ms a solve  {optimal:7.1%} optimal  {_outcomes(tours, name)}")


def stops(data: Dataset) -> None:
    """Ordering the stops along the predicted zone order."""
    model, problems = train(data), []
    for route in data.test[STOP_SAMPLE]:
        times = data.travel_times(route)
        zone_order = get_solver().solve(total_cost(model.zone_costs(data, route, times))).order
        problems.append((times, [zoning_of(route).stops_in(zone) for zone in zone_order[1:]]))
    solvers = _installed()
    if isinstance(lkh := solvers.get("lkh"), LkhSolver):
        solvers["lkh, 10 trials"] = QuickLkh(lkh.time_limit, lkh.executable)
    print(f"Stop orders of {len(problems)} routes")
    _compare({name: partial(order_stops, solver=solver) for name, solver in solvers.items()}, problems)


def whole(data: Dataset) -> None:
    """The shortest tour through all of a route's stops, which is beyond the native solver's exact search."""
    problems = [(data.travel_times(route),) for route in data.test[STOP_SAMPLE]]
    print(f"Shortest tours of {len(problems)} routes")
    _compare({name: solver.solve for name, solver in _installed().items() if name in ("native", "lkh")}, problems)


def scoring(data: Dataset) -> None:
    results = evaluate(train(data), data).results.values()
    cases = [(result.route.sequence, result.prediction.sequence, data.travel_times(result.route)) for result in results]
    print(f"Scoring: {1e3 * _solve_all(amazon_score, cases)[1]:.3f} ms a route")


def threads(data: Dataset) -> None:
    """Wall-clock time, so the machine must be idle."""
    model = train(data)
    tours = [data.travel_times(route) for route in data.test[:16]]
    tasks: dict[str, Callable[..., object]] = {
        "shortest tours": partial(thread_map, get_solver().solve, tours),
        "training the general model": partial(train, data, Settings(model="general", epochs=1)),
        "training": partial(train, data),
        "predicting and scoring": partial(evaluate, model, data),
    }
    for title, task in tasks.items():
        pairs = [[_timed(partial(task, threads=count), time.perf_counter)[1] for count in (1, 2)] for _ in range(5)]
        one, two = map(median, zip(*pairs, strict=True))
        print(f"Threads, {title}: {one:.2f} s on one, {two:.2f} s on two, {one / two:.2f} times")


def scores(data: Dataset) -> None:
    """The whole method with each solver for the zones, and the stops ordered first by native, then by that solver."""
    print(f"Mean score on {len(data.test)} routes")
    for name in _installed():
        model = train(data, Settings(solver=name, time_limit=TIME_LIMIT), threads=1)
        for stop_solver in dict.fromkeys(("native", name)):
            evaluation = evaluate(replace(model, settings=model.settings.but(stop_solver=stop_solver)), data, threads=1)
            print(f"  {name:<9}{stop_solver:<9}{evaluation.score:.4f}  {' '.join(evaluation.notes)}", flush=True)


def _installed() -> dict[str, TourSolver]:
    solvers = {
        status.name: get_solver(status.name, time_limit=TIME_LIMIT) for status in solver_statuses() if status.available
    }
    for solver in solvers.values():
        solver.solve(np.random.default_rng(0).random((6, 6)))
    return solvers


def _timed(task: Callable[[], Any], clock: Callable[[], float] = processor_seconds) -> tuple[Any, float]:
    began = clock()
    return task(), clock() - began


def _solve_all(solve: Callable[..., Any], problems: Sequence[Iterable[Any]]) -> tuple[list[Any], float]:
    answers, seconds = _timed(lambda: [solve(*problem) for problem in problems])
    return answers, seconds / len(problems)


def _compare(solves: dict[str, Callable[..., Tour]], problems: Sequence[Iterable[Any]]) -> None:
    runs = {name: _solve_all(solve, problems) for name, solve in solves.items()}
    yardstick = "lkh" if "lkh" in runs else "native"
    for name, (tours, seconds) in runs.items():
        excess = np.mean([tour.cost / other.cost - 1 for tour, other in zip(tours, runs[yardstick][0], strict=True)])
        print(
            f"  {name:<15}{1e3 * seconds:8.2f} ms a route  {seconds / runs['native'][1]:6.1f} times native  "
            f"{excess:+.3%} on {yardstick}'s travel time  {_outcomes(tours, name)}"
        )


def _outcomes(tours: Sequence[Tour], name: str) -> str:
    passed_on = sum(not name.startswith(tour.solver) for tour in tours)
    return f"{np.mean([tour.proven_optimal for tour in tours]):.1%} proven" + f", {passed_on} by cpsat" * bool(
        passed_on
    )


PARTS = {part.__name__: part for part in (zones, stops, whole, scoring, threads, scores)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data")
    parser.add_argument("parts", nargs="*", metavar="part")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}. Choose from: {', '.join(PARTS)}")
    data = open_dataset(arguments.data)
    warm_up()
    for part in arguments.parts or PARTS:
        PARTS[part](data)


if __name__ == "__main__":
    main()
