"""How long the places model takes to train and to predict, and whether it meets its targets.

    python benchmarks/places.py ../shared/data/amazon

The long route joins the stops of several real routes. The long history repeats one depot's routes on earlier days.
"""

import argparse
import datetime
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from statistics import median
from typing import TypeVar

import numpy as np

from invroute import Dataset, Model, Route, Settings, open_dataset, predict, train
from invroute.lastmile.model_file import model_bytes
from invroute.routes.geography import estimate_travel_times
from invroute.routes.splits import by_depot

PLACES = Settings(model="places")
USUAL_STOPS, MANY_STOPS, HISTORY_FACTOR = 150, 1_500, 10
Result = TypeVar("Result")


@dataclass(frozen=True)
class Timing:
    seconds: float
    processor: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s ({self.processor:.3f} s of processor time)"


def timed(work: Callable[[], Result]) -> tuple[Result, Timing]:
    wall, processor = time.perf_counter(), time.process_time()
    result = work()
    return result, Timing(time.perf_counter() - wall, time.process_time() - processor)


def one_prediction(model: Model, data: Dataset, routes: list[Route]) -> Timing:
    """The median over these routes."""
    timings = [timed(partial(predict, model, data.with_routes((), [route])))[1] for route in routes]
    return Timing(median(each.seconds for each in timings), median(each.processor for each in timings))


def long_route(data: Dataset) -> Dataset:
    first = data.test[0]
    places = np.concatenate([first.coordinates[:1], *(route.drop_offs for route in data.test)])[: MANY_STOPS + 1]
    route = Route("long", first.depot, first.date, tuple(map(str, range(len(places)))), places, (None,) * len(places))
    times = estimate_travel_times(places)
    return replace(data.with_routes((), [route]), travel_times=lambda route: times)


def long_history(data: Dataset) -> Dataset:
    originals = {
        replace(route, id=f"{route.id} {copy}", date=route.date and route.date - datetime.timedelta(28 * copy)): route
        for copy in range(HISTORY_FACTOR)
        for route in data.train
    }
    longer = data.with_routes(originals, data.test)
    return replace(longer, travel_times=lambda route: data.travel_times(originals.get(route, route)))


def report(label: str, figure: object, value: float, target: float) -> bool:
    print(f"{label:50}{figure}; the target is {target:g}{'' if value <= target else ', MISSED'}", flush=True)
    return value <= target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data")
    data = open_dataset(parser.parse_args().data)
    few = data.with_routes(data.train[:3], data.test[:1])
    predict(train(few, PLACES), few)  # Compiles the kernels, or loads them.

    model, training = timed(partial(train, data, PLACES))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    usual = sorted(data.test, key=lambda route: abs(route.drop_off_count - USUAL_STOPS))[:21]
    prediction = one_prediction(model, data, usual)
    depot = data.select([max(by_depot(data.train).items(), key=lambda entry: len(entry[1]))[0]])
    long = long_route(depot)
    long_prediction = one_prediction(model, long, list(long.test))
    met = [
        report(f"Train on {len(data.train)} routes", training, training.seconds, 30),
        report("Peak memory by then", f"{peak:.0f} MB", peak, 1000),
        report(f"Predict {USUAL_STOPS} stops", prediction, prediction.seconds, 0.1),
        report(f"Predict {long.test[0].drop_off_count} stops", long_prediction, long_prediction.seconds, 10),
    ]

    longer, some = long_history(depot), list(depot.test[:21])
    (plain, short), (grown, tenfold) = (timed(partial(train, part, PLACES)) for part in (depot, longer))
    ratios = {
        "Train": tenfold.processor / short.processor,
        "Predict": one_prediction(grown, longer, some).processor / one_prediction(plain, depot, some).processor,
    }
    for task, ratio in ratios.items():
        label = f"{task} with {len(longer.train)} past routes against {len(depot.train)}"
        met.append(report(label, f"{ratio:.1f} times the processor time", ratio, HISTORY_FACTOR))
    print(f"The model file holds {len(model_bytes(model)) / 1e6:.1f} MB.")
    if not all(met):
        sys.exit("Missed a target.")


if __name__ == "__main__":
    main()
