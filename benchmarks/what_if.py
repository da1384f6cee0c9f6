"""How soon What if answers on the largest depot, and the price of habit on all test routes.

python -m benchmarks.what_if [DATA] [--model NAME] [--browser | --curve]

By default it times the engine. `--browser` times the page in Chromium, from the action to the result on screen.
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from urllib.parse import urlencode

import numpy as np
import shapely

from benchmarks.dashboard import METRICS, waited
from invroute import Dataset, Prediction, Route, Rule, Settings, open_dataset, train
from invroute.lastmile.corrections.edits import reversed_between
from invroute.lastmile.evaluation import judge
from invroute.lastmile.rules.geojson import rules_to_geojson
from invroute.routes.splits import by_depot
from invroute.tuning.workbench import Workbench
from tests.browser.driving import chromium, drawn_map, serve, visit

ROUTE_SECONDS, DEPOT_SECONDS = 0.5, 3.0
HABITS = (0.7, 0.5, 0.3)
ROUTES = 8
MAP_TITLES = """() => [...document.querySelectorAll('[data-testid^=stBidiComponent]')]
  .map((host) => host.shadowRoot?.querySelector('.titles')?.textContent).join()"""
"""They hold the dial's setting and the route's minutes, and change when the map does."""


def rules_on(route: Route) -> list[Rule]:
    """Each kind of rule around the route's most central stop, about a third as wide as the route."""
    points = route.drop_offs[:, ::-1]
    middle, reach = points[np.abs(points - points.mean(axis=0)).sum(axis=1).argmin()], np.ptp(points, axis=0) / 6
    corners = np.array([middle - reach, middle + reach]) + 1e-4
    areas = [Rule(kind, shapely.box(*corners.ravel())) for kind in ("first", "last", "together")]
    return [*areas, Rule("barrier", shapely.LineString(corners))]


def report(name: str, seconds: Sequence[float], target: float, remark: str = "") -> bool:
    median = statistics.median(seconds)
    print(f"{name:32} median {median:5.2f} s, slowest {max(seconds):5.2f} s (target {target:g}){remark}", flush=True)
    return median <= target


def timed(name: str, actions: Sequence[Callable[[], object]], target: float) -> bool:
    clock, processor = [], []
    for action in actions:
        started = time.perf_counter(), time.process_time()
        action()
        clock.append(time.perf_counter() - started[0])
        processor.append(time.process_time() - started[1])
    return report(
        name, clock, target, f"; processor {statistics.median(processor):.3f} s, at most {max(processor):.2f}"
    )


def time_engine(data: Dataset, settings: Settings) -> bool:
    bench = Workbench(train(data, settings), data)
    warming, *routes = list(bench.routes.values())[: ROUTES + 1]
    bench.result(warming.id, 0.9, rules_on(warming))  # Loads the compiled kernels.
    bench.evaluate()  # As the page does when it opens.

    def edit(route: Route) -> None:
        sequence = bench.result(route.id).prediction.sequence
        judge(Prediction(route, reversed_between(route, sequence, route.visits(sequence))), data.travel_times(route))

    ruled = [partial(bench.result, route.id, 1.0, [rule]) for route in routes for rule in rules_on(route)]
    met = [
        timed("One route: the dial", [partial(bench.result, route.id, 0.6) for route in routes], ROUTE_SECONDS),
        timed("One route: a rule", ruled, ROUTE_SECONDS),
        timed("One route: an edit", [partial(edit, route) for route in routes], ROUTE_SECONDS),
        timed("The depot: the dial's first move", [partial(bench.evaluate, 0.8)], DEPOT_SECONDS),
        timed("The depot: its later moves", [partial(bench.evaluate, habit) for habit in HABITS], DEPOT_SECONDS),
        timed("The depot: a rule", [partial(bench.evaluate, 1.0, [x]) for x in rules_on(routes[0])], DEPOT_SECONDS),
    ]
    return all(met)


def time_page(source: str, data: Dataset, model: str) -> bool:
    route = data.test[0]
    rules = json.dumps(rules_to_geojson(rule.but(enabled=False) for rule in rules_on(route)))
    query = urlencode({"depot": route.depot, "route": route.id, "model": model, "try_rules": rules})
    met = []
    with (
        tempfile.TemporaryDirectory() as home,
        chromium() as browser,
        serve(home, "--data", source) as address,
    ):
        page = visit(browser, f"{address}/what-if?{query}", height=1400)
        drawn_map(page)
        page.get_by_text("than the quickest tours").wait_for()
        page.get_by_test_id("stProgress").wait_for(state="detached")
        dial = page.get_by_role("slider", name="Habit")
        for name, read, target in (("One route", MAP_TITLES, ROUTE_SECONDS), ("The depot", METRICS, DEPOT_SECONDS)):
            met.append(
                report(
                    f"{name}: the dial", [waited(page, read, partial(dial.press, "ArrowLeft")) for _ in HABITS], target
                )
            )
        dial.press("End")
        page.get_by_role("tab", name="Rules").click()
        switch = page.get_by_text("1 · Area", exact=True)
        met.append(report("One route: a rule", [waited(page, MAP_TITLES, switch.click)], ROUTE_SECONDS))
        met.append(
            report(
                "The depot: a rule",
                [waited(page, METRICS, page.get_by_text("4 · Barrier", exact=True).click)],
                DEPOT_SECONDS,
            )
        )
        page.get_by_role("tab", name="Teach").click()
        edit = page.get_by_role("button", name="Reverse between them")
        edit.wait_for()
        met.append(report("One route: an edit", [waited(page, METRICS, edit.click) for _ in HABITS], ROUTE_SECONDS))
    return all(met)


def show_curve(data: Dataset, settings: Settings) -> None:
    bench = Workbench(train(data, settings), data)
    for habit in (0, 0.2, 0.4, 0.5, 0.6, 0.8, 1):
        found = bench.evaluate(habit)
        likeness = f"order agreement {found.order_agreement:.2f}, score {found.score:.4f}"
        print(f"Habit {habit:<4}{found.minutes:7.1f} minutes, {likeness}", flush=True)
    print(f"The drivers of these {found.routes} routes take {found.driver_minutes:.1f} minutes.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", nargs="?", default="../shared/data/amazon")
    parser.add_argument("--model", default="features")
    parser.add_argument("--browser", action="store_true")
    parser.add_argument("--curve", action="store_true")
    arguments = parser.parse_args()
    data, settings = open_dataset(arguments.data), Settings(model=arguments.model)
    if arguments.curve:
        show_curve(data, settings)
        return
    depots = by_depot(data.train)
    data = data.select([max(depots, key=lambda depot: len(depots[depot]))])
    print(f"Depot {data.depots[0]}, {len(data.test)} test routes, the model {settings.model}.")
    if not (time_page(arguments.data, data, settings.model) if arguments.browser else time_engine(data, settings)):
        sys.exit("Missed a target.")


if __name__ == "__main__":
    main()
