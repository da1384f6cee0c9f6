"""How long `invroute plan` takes, as a whole process that starts from a table it has never seen.

    python -m benchmarks.plan

It plans one day after the 149 real days of ../shared/data/fleet, and 1,000 generated orders after 150 generated days:
once with 30 named vans, capacities and windows, and once with no names and no capacities. Run it on two cores. It exits
with 1 if a target is missed.
"""

import datetime
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.full_size import run
from tests.support import SHARED_DATA

MOST_SECONDS = {"a real day": 15, "1,000 orders, named vans": 60, "1,000 orders, no names": 60}
MOST_MEGABYTES = 1_000
_ORDERS, _CUSTOMERS, _VANS, _DAYS = 1000, 2500, 30, 150


def real_log(folder: Path) -> list[object]:
    """The last day's stops are ordered again a week later."""
    log = pd.read_csv(SHARED_DATA / "fleet" / "plans.csv", dtype=str)
    last = log[(log.date == log.date.max()) & (log.stop_id != "depot")]
    date = str(datetime.date.fromisoformat(log.date.max()) + datetime.timedelta(7))
    pd.concat([log, last.assign(date=date, vehicle=None, sequence=None)]).to_csv(folder / "real.csv", index=False)
    return [folder / "real.csv", "--times", SHARED_DATA / "fleet" / "distances_km.csv", "--times-unit", "km"]


def large_log(folder: Path, *, named: bool) -> list[object]:
    """Each van has a slice of the town, and drives out along one side of it and back along the other."""
    random = np.random.default_rng(0)
    turn, reach = random.uniform(0, _VANS, _CUSTOMERS), np.sqrt(random.uniform(0.01, 1, _CUSTOMERS))
    angle = 2 * np.pi * turn / _VANS
    customers = pd.DataFrame(
        {
            "stop_id": [f"C{number}" for number in range(_CUSTOMERS)],
            "lat": (52 + 0.09 * reach * np.sin(angle)).round(6),
            "lng": (5 + 0.15 * reach * np.cos(angle)).round(6),
            "van": turn.astype(int),
            "place": np.where(turn % 1 < 0.5, reach, 3 - reach),
        }
    )
    if named:
        morning = (customers.place < 1) & (random.random(_CUSTOMERS) < 0.4)
        customers = customers.assign(window_start="08:00", window_end=np.where(morning, "11:30", "17:00"))
    days = []
    for day in range(_DAYS + 1):
        date = datetime.date(2025, 1, 1) + datetime.timedelta(day)
        stops = customers.sample(_ORDERS, random_state=day).sort_values(["van", "place"])
        if named:
            stops = stops.assign(demand=random.integers(1, 6, _ORDERS), capacity=125, service_minutes=4)
        if day < _DAYS:
            stops["sequence"] = stops.groupby("van").cumcount() + 1
            stops["vehicle" if named else "route_id"] = ("Van " if named else f"{date} ") + stops.van.astype(str)
        days.append(stops.drop(columns=["van", "place"]).assign(date=date, depot_lat=52.0, depot_lng=5.0))
    pd.concat(days).astype({"sequence": "Int64"}).to_csv(folder / "large.csv", index=False)
    return [folder / "large.csv"]


def main() -> None:
    logs = (real_log, lambda folder: large_log(folder, named=True), lambda folder: large_log(folder, named=False))
    missed = False
    for (case, most_seconds), write in zip(MOST_SECONDS.items(), logs, strict=True):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            steps = [run(folder / "home", "data", "import", *write(folder), "--name", "log")]
            steps.append(run(folder / "home", "plan", "log", "--out", folder / "plan.csv"))
            plan = pd.read_csv(folder / "plan.csv").query("type == 'Dropoff'")
        wall, cpu = (sum(step[figure] for step in steps) for figure in ("wall s", "CPU s"))
        megabytes = max(step["peak MB"] for step in steps)
        met = wall <= most_seconds and megabytes <= MOST_MEGABYTES and plan.vehicle.notna().all()
        missed |= not met
        print(
            f"{case}: {wall:.1f} s with the import ({cpu:.1f} s of CPU), {megabytes:.0f} MB; {plan.vehicle.count()} of "
            f"{len(plan)} orders on {plan.vehicle.nunique()} vehicles. {'Met' if met else 'MISSED'}.",
            flush=True,
        )
    sys.exit(missed)


if __name__ == "__main__":
    main()
