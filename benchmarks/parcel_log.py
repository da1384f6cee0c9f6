"""Importing a generated log of a million parcels, as CSV and as Parquet.

    python -m benchmarks.parcel_log [--rows N]

The log has a courier and a time but no route, sequence or depot, one row a parcel, shuffled rows, failed visits,
missing positions, and five more columns to carry along. It exits with 1 if a target is missed or a stop is miscounted.
"""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.full_size import run

MOST_SECONDS = 60
MOST_MEGABYTES = 1_000
_PARCELS_A_DAY = 25
_DAYS = 200


def generate(folder: Path, rows: int) -> tuple[int, int]:
    """Writes parcels.csv and parcels.parquet, and returns how many routes and stops they hold."""
    import pandas as pd

    rng = np.random.default_rng(0)
    route, place = np.divmod(np.arange(rows), _PARCELS_A_DAY)
    courier, day = np.divmod(route, _DAYS)
    stop = np.cumsum((place < 2) | (rng.random(rows) < 0.8)) - 1
    points = (rng.random((stop[-1] + 1, 2)) / 20)[stop] + np.column_stack(
        [52 + courier % 20 / 50, 5 + courier % 7 / 50]
    )
    time = np.datetime64("2025-01-01T08:00:00") + day * 86_400 + place * 900 + rng.integers(0, 800, rows)
    failed, lost = ((place > 1) & (rng.random(rows) < share) for share in (0.02, 0.005))
    log = pd.DataFrame(
        {
            "Tracking Number": [f"NL{number:012}" for number in rng.permutation(rows)],
            "Region": [f"Region {number % 8}" for number in courier],
            "Courier ID": courier,
            "Latitude": np.where(lost, np.nan, points[:, 0].round(7)),
            "Longitude": points[:, 1].round(7),
            "Zone": (points[:, 0] * 100).astype(int) * 1000 + (points[:, 1] * 100).astype(int),
            "Accepted At": time - rng.integers(3_600, 86_400, rows),
            "Delivered At": time,
            "Status": np.where(failed, "Not at home", "Delivered"),
            "Weight (kg)": rng.integers(1, 300, rows) / 10,
            "Address": [f"Street {number % 5_000} {number % 199}" for number in stop],
            "Scan Lat": (points[:, 0] + rng.normal(0, 1e-4, rows)).round(6),
            "Scan Lng": (points[:, 1] + rng.normal(0, 1e-4, rows)).round(6),
            "Service": rng.choice(["Standard", "Express", "Evening"], rows),
        }
    ).sample(frac=1, random_state=0)
    log.to_csv(folder / "parcels.csv", index=False)
    log.to_parquet(folder / "parcels.parquet", index=False)
    return int(route[-1]) + 1, len(np.unique(stop[~failed & ~lost]))


def count(home: Path, name: str) -> tuple[int, int]:
    from invroute.data.store.datasets import Store

    data = Store(home).load(name)
    routes = (*data.train, *data.test)
    return len(routes), sum(route.drop_off_count for route in routes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows // _PARCELS_A_DAY * _PARCELS_A_DAY
    missed = False
    # A child's peak memory starts at its parent's, so this process must stay small.
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(1, max_tasks_per_child=1) as helper:
        folder, home = Path(scratch), Path(scratch, "store")
        expected = helper.submit(generate, folder, rows).result()
        print(f"{rows:,} parcels at {expected[1]:,} stops of {expected[0]:,} routes")
        for kind in ("csv", "parquet"):
            path = folder / f"parcels.{kind}"
            used = run(home, "data", "import", path, "--name", kind)
            is_right = helper.submit(count, home, kind).result() == expected
            is_met = is_right and used["wall s"] <= MOST_SECONDS and used["peak MB"] <= MOST_MEGABYTES
            figures = ", ".join(f"{value:,.0f} {name}" for name, value in used.items())
            verdict = "met" if is_met else "MISSED" if is_right else "MISCOUNTED"
            print(f"{kind}, {path.stat().st_size / 1e6:,.0f} MB: {figures}: {verdict}", flush=True)
            missed |= not is_met
    sys.exit(missed)


if __name__ == "__main__":
    main()
