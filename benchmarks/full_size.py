"""Import, evaluation and pages on generated data of the challenge's full size, beside a tenth of it.

    python -m benchmarks.full_size [--no-pages]

It needs 3.2 GB in the temporary folder, and removes them afterwards. It exits with 1 if a target is missed.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from itertools import product
from pathlib import Path

from benchmarks.full_size_data import generate

SHARES = {"tenth": 0.1, "full": 1.0}
PAGES = ("Compare", "Explore", "Train", "What if", "Data")
MOST_SECONDS = 180
MOST_MEGABYTES = 1_000
MOST_GROWTH = 12
"""In CPU time, for ten times the data."""
MOST_PAGE_RATIO = 1.5
_VISITS = 7
_DRAWING_SECONDS = 2
"""The last page goes on drawing its map after its script has ended."""


def run(home: Path, *arguments: object) -> dict[str, float]:
    """One whole `invroute` process."""
    command = [sys.executable, "-c", "from invroute.cli import main; main()", *map(str, arguments)]
    started = time.perf_counter()
    process = subprocess.Popen(command, env={**os.environ, "INVROUTE_HOME": str(home)}, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"invroute {arguments[0]} failed.")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return {"wall s": time.perf_counter() - started, "CPU s": usage.ru_utime + usage.ru_stime, "peak MB": megabytes}


def time_pages(home: Path) -> dict[str, dict[str, float]]:
    """On the largest depot: the first visit, which trains, then the median of later visits to each page."""

    from playwright.sync_api import expect

    from tests.browser import driving

    seconds: dict[str, dict[str, list[float]]] = {size: {} for size in SHARES}
    with driving.chromium() as browser, ExitStack() as servers:
        pages = {}
        for size in SHARES:
            address = servers.enter_context(driving.serve(home, "--data", size))
            started = time.perf_counter()
            pages[size] = driving.visit(browser, f"{address}/?depot=D01")
            driving.drawn_map(pages[size])
            seconds[size]["first visit s"] = [time.perf_counter() - started]
            expect(driving.metric(pages[size], "Shortest tour")).not_to_have_text("…")
        # The sizes take turns, so that a slow minute on the machine falls on both.
        for title, size in product((*PAGES[1:], PAGES[0]) * _VISITS, SHARES):
            time.sleep(_DRAWING_SECONDS)
            started = time.perf_counter()
            driving.go_to(pages[size], title)
            seconds[size].setdefault(f"{title} s", []).append(time.perf_counter() - started)
    return {size: {f"page {name}": statistics.median(own) for name, own in seconds[size].items()} for size in SHARES}


def measure(folder: Path, *, pages: bool) -> dict[str, dict[str, float]]:
    home, figures = folder / "home", {}
    run(home, "evaluate", "demo", "--epochs", 1)  # Compiles the solver.
    for size, share in SHARES.items():
        figures[size] = {"JSON MB": generate(folder / size, share) / 1e6}
        for command in (("data", "import", folder / size), ("evaluate", size)):
            stage = "import" if command[0] == "data" else "evaluate"
            figures[size] |= {f"{stage} {name}": value for name, value in run(home, *command).items()}
        figures[size]["store MB"] = sum(path.stat().st_size for path in (home / "datasets" / size).iterdir()) / 1e6
        shutil.rmtree(folder / size)
        print(size, figures[size], file=sys.stderr)
    for size, own in (time_pages(home) if pages else {}).items():
        figures[size] |= own
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-pages", action="store_true", help="Leave out the part that needs Chromium.")
    pages = not parser.parse_args().no_pages
    with tempfile.TemporaryDirectory() as folder:
        tenth, full = measure(Path(folder), pages=pages).values()
    print(f"{'':22}{'tenth':>10}{'full':>10}{'ratio':>8}")
    for name in full:
        print(f"{name:22}{tenth[name]:10.1f}{full[name]:10.1f}{full[name] / tenth[name]:8.1f}")
    most = {"import wall s": MOST_SECONDS, "evaluate wall s": MOST_SECONDS, "import peak MB": MOST_MEGABYTES}
    most |= {name: MOST_GROWTH * tenth[name] for name in ("import CPU s", "evaluate CPU s")}
    most |= {f"page {title} s": MOST_PAGE_RATIO * tenth[f"page {title} s"] for title in PAGES if pages}
    if missed := [f"{name} is over {limit:.1f}" for name, limit in most.items() if full[name] > limit]:
        sys.exit(f"Missed: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
