"""The figures of docs/plan.md, on real data and with the default settings."""

import json
import lzma
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from invroute import ImportOptions, evaluate_plans, open_dataset, plan
from invroute.problems import edge_routes, read_instance
from tests.fleet.logs import check_feasible, rounds_of

pytestmark = pytest.mark.slow


def test_a_companys_last_37_days(shared_data):
    folder = shared_data / "fleet"
    data = open_dataset(folder / "plans.csv", options=ImportOptions(times=folder / "distances_km.csv", times_unit="km"))
    facts = evaluate_plans(data).to_json()
    assert (facts["days"], facts["distance_unit"], facts["unplaced"]) == (37, "km", 0)
    assert facts["arc_difference"] <= 0.29 and facts["route_difference"] <= 0.165
    assert facts["arc_difference"] < facts["markov"]["arc_difference"] < facts["shortest"]["arc_difference"]


def test_parcels_go_to_the_couriers_who_had_them(shared_data):
    facts = evaluate_plans(open_dataset(shared_data / "lade" / "delivery_jl.parquet"), baselines=False).to_json()
    assert facts["orders"] > 5000 and facts["same_driver"] >= 0.94


def test_ortec_days_keep_every_window_and_beat_straight_lines(shared_data, tmp_path):
    instance = read_instance(next((shared_data / "vrptw").glob("ORTEC*")))
    given = instance.problem
    examples = json.loads(lzma.decompress((shared_data / "vrptw" / "examples_0.json.xz").read_bytes()))
    names = ["depot", *(f"S{number}" for number in range(1, 201))]
    seconds, tested, rows = pd.DataFrame(given.travel_times, names, names), examples["test"][:3], []
    seconds.to_csv(tmp_path / "times.csv")
    for day, example in enumerate([*examples["train"][:8], *tested]):
        midnight = pd.Timestamp(2025, 3, 3 + day)
        driven = [
            (f"{day}-{number}", place, stop)
            for number, route in enumerate(example["routes"])
            for place, stop in enumerate([0, *route])
        ]
        for route, place, stop in driven if day < 8 else [(None, None, stop) for stop in range(201)]:
            opens, closes = (midnight + pd.Timedelta(hours=6, seconds=at) for at in example["time_windows"][stop])
            lng, lat = (5, 52) + instance.coordinates[stop] * (1.6e-4, 1e-4)
            rows.append(
                {
                    "route_id": route,
                    "date": midnight.date(),
                    "sequence": place,
                    "stop_id": names[stop],
                    "lat": lat,
                    "lng": lng,
                }
                | {
                    "demand": given.demands[stop],
                    "capacity": given.capacity,
                    "service_seconds": given.service_times[stop],
                }
                | {"window_start": opens, "window_end": closes}
            )
    pd.DataFrame(rows).astype({"sequence": "Int64"}).to_csv(tmp_path / "log.csv", index=False)
    plans = plan(
        open_dataset(tmp_path / "log.csv", options=ImportOptions(times=tmp_path / "times.csv", times_unit="s"))
    )

    def missed(example, routes):
        theirs, ours = (
            {leg for route in own for leg in pairwise([0, *route, 0])} for own in (example["routes"], routes)
        )
        return len(theirs - ours) / len(theirs)

    learned, straight = [], []
    for example, made in zip(tested, plans, strict=True):
        windows = example["time_windows"]
        wanted = {
            names[stop]: {
                "demand": given.demands[stop],
                "service": given.service_times[stop],
                "window": windows[stop],
            }
            for stop in range(1, 201)
        }
        rounds = rounds_of(made)
        assert check_feasible(rounds, wanted, given.capacity, lambda a, b: seconds.loc[a, b], windows[0]) == set(wanted)
        learned.append(missed(example, [map(names.index, stops) for stops in rounds.values()]))
        problem = replace(given, time_windows=np.array(windows), iterations=2000)
        straight.append(missed(example, edge_routes(problem.solve(instance.distances))))
    print(f"Arc difference: learned {np.mean(learned):.1%}, straight lines {np.mean(straight):.1%}")
    assert np.mean(learned) < np.mean(straight)
