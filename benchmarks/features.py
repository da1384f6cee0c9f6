"""How long the features model takes to train and to predict, and whether it meets its targets.

    python benchmarks/features.py ../shared/data/amazon [--large]

`--large` repeats the longest routes on later days, to 6,000 training routes of one depot, and reports peak memory.
"""

import argparse
import datetime
import resource
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from invroute import Dataset, Route, Settings, evaluate, open_dataset, predict, train
from invroute.lastmile.model_file import model_bytes
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.splits import by_depot
from invroute.solvers import warm_up

FEATURES = Settings(model="features")
TRAINING_TARGET_SECONDS = 30
PREDICTION_TARGET_SECONDS = 0.05
LARGE_TRAINING, LARGE_TEST, LONGEST = 6_000, 600, 30


@contextmanager
def timed(label: str, routes: int) -> Iterator[list[float]]:
    """Prints the time taken, and leaves the wall-clock seconds in the list."""
    seconds: list[float] = []
    wall, processor = time.perf_counter(), time.process_time()
    yield seconds
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    seconds.append(wall)
    print(f"{label:44}{wall:6.1f} s, {1000 * wall / routes:5.1f} ms a route ({processor:.1f} s of processor time)")


def speed(data: Dataset) -> bool:
    with timed(f"Train on {len(data.train)} routes", len(data.train)) as training:
        model = train(data, FEATURES)
    with timed(f"Predict {len(data.test)} routes on one thread", len(data.test)) as prediction:
        predict(model, data, threads=1)
    with timed("Predict and score them on all threads", len(data.test)):
        evaluate(model, data)
    depot, routes = max(by_depot(data.train).items(), key=lambda entry: len(entry[1]))
    with timed(f"Train on {depot} alone, {len(routes)} routes", len(routes)):
        train(data.select([depot]), FEATURES)
    print(f"The model file holds {len(model_bytes(model)) / 1e6:.1f} MB.")
    return training[0] <= TRAINING_TARGET_SECONDS and prediction[0] / len(data.test) <= PREDICTION_TARGET_SECONDS


def large(data: Dataset) -> None:
    longest = sorted(data.train, key=lambda route: -len(zoning_of(route).labels))[:LONGEST]
    originals: dict[Route, Route] = {}
    for number in range(LARGE_TRAINING + LARGE_TEST):
        route, day = longest[number % len(longest)], datetime.date(2020, 1, 1) + datetime.timedelta(number // LONGEST)
        originals[replace(route, id=f"copy {number}", depot="one", date=day)] = route
    copies = list(originals)
    many = replace(data, travel_times=lambda route: data.travel_times(originals[route]))
    many = many.with_routes(copies[:LARGE_TRAINING], copies[LARGE_TRAINING:])
    zones = [len(zoning_of(route).labels) - 1 for route in longest]
    with timed(f"Train on {LARGE_TRAINING} routes of {min(zones)} to {max(zones)} zones", LARGE_TRAINING):
        model = train(many, FEATURES)
    with timed(f"Predict and score {LARGE_TEST} such routes", LARGE_TEST):
        evaluate(model, many)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"Peak memory {peak / 1e6:.0f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data")
    parser.add_argument("--large", action="store_true")
    arguments = parser.parse_args()
    data = open_dataset(arguments.data)
    warm_up()
    if arguments.large:
        large(data)
    elif not speed(data):
        sys.exit(f"Missed a target: {TRAINING_TARGET_SECONDS} s to train, {PREDICTION_TARGET_SECONDS} s a route.")


if __name__ == "__main__":
    main()
