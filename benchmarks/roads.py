"""Times along real roads for 1,000 routes of 150 stops in Monaco, and the wait for another route on the map.

    python -m benchmarks.roads [--routes N] [--no-pages]

It needs the extra `roads`, and so Python 3.12 or newer: `make test-newest` leaves such a Python in .venv-newest. It
exits with 1 if a target is missed.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import Page, expect

from benchmarks.dashboard import MAP_DRAWN, waited
from benchmarks.full_size import run
from invroute.data.roads.extract import why_no_extracts
from tests.browser.driving import chromium, drawn_map, serve, settle, visit
from tests.data.roads.monaco import EXTRACT, build, routed, write_monaco

ROUTES, STOPS = 1_000, 150
MOST_SECONDS = 180
MOST_MEGABYTES = 1_000
MOST_RATIO = 1.25
"""Of the wait along the streets to the wait with straight lines. Medians of the same wait differ by about this much."""
_SHOWN_ROUTES = 60
_TURNS = 7


def time_imports(folder: Path, routes: int, url: str, server: psutil.Process) -> bool:
    log, met = write_monaco(folder, routes, STOPS), True
    for form, flags in {"no roads": [], "server": ["--roads", url], "extract": ["--roads", EXTRACT]}.items():
        cost = run(folder / form, "data", "import", log, *flags)
        if form == "server":
            cost |= {"server's CPU s": sum(server.cpu_times()[:2]), "server's MB": server.memory_info().rss / 1e6}
        cost["stored MB"] = sum(file.stat().st_size for file in (folder / form).glob("datasets/*/*")) / 1e6
        print(f"{routes:,} routes, {form}: " + ", ".join(f"{value:.1f} {name}" for name, value in cost.items()))
        met &= cost["wall s"] <= MOST_SECONDS and cost["peak MB"] + cost.get("server's MB", 0) <= MOST_MEGABYTES
    return met


def another_route(page: Page, place: int) -> float:
    page.get_by_role("combobox", name="Route").click()
    seconds = waited(page, MAP_DRAWN, page.get_by_role("option").nth(place).click)
    expect(page.get_by_text("The streets are on their way")).to_have_count(0)
    settle(page)
    return seconds


def time_maps(name: str, page: Page) -> bool:
    drawn_map(page)
    expect(page.get_by_text("comes closest to the drivers")).to_be_visible()  # The background work has ended.
    page.get_by_role("radio", name="Worst").click()
    settle(page)
    medians = {}
    for state in ("first seen", "seen before", "straight"):
        if state == "straight":
            page.get_by_text("Follow the streets").click()
            settle(page)
        shown = page.get_by_role("combobox", name="Route").input_value
        seconds = []
        for place in range(_TURNS):
            page.get_by_role("combobox", name="Route").click()
            is_shown = page.get_by_role("option").nth(place).inner_text() == shown()
            page.keyboard.press("Escape")
            if not is_shown:
                seconds.append(another_route(page, place))
        medians[state] = statistics.median(seconds)
    ratio = max(medians["first seen"], medians["seen before"]) / medians["straight"]
    waits = ", ".join(f"{state} {seconds:.2f} s" for state, seconds in medians.items())
    print(f"Another route, {name}: {waits}; ratio {ratio:.2f} (target {MOST_RATIO})", flush=True)
    return ratio <= MOST_RATIO


def time_pages(folder: Path, url: str) -> bool:
    home = folder / "pages"
    run(home, "data", "import", write_monaco(folder, _SHOWN_ROUTES, STOPS), "--roads", url)
    met = True
    with serve(home) as address, chromium() as browser:
        for name in ("monaco", "demo"):
            page = visit(browser, f"{address}/?data={name}")
            met &= time_maps(name, page)
            page.context.close()
    return met


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--routes", type=int, default=ROUTES)
    parser.add_argument("--no-pages", action="store_true")
    arguments = parser.parse_args()
    if reason := why_no_extracts():
        sys.exit(reason)
    with tempfile.TemporaryDirectory() as folder, routed(build(Path(folder))) as (url, server):
        met = time_imports(Path(folder), arguments.routes, url, psutil.Process(server.pid))
        met &= arguments.no_pages or time_pages(Path(folder), url)
    if not met:
        sys.exit("A target was missed.")


if __name__ == "__main__":
    main()
