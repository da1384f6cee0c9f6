"""How much quicker this checkout is than a released commit. The two take turns, in the same Python environment.

python -m benchmarks.speed_up [--release COMMIT] [--data DATA] [PART...]

The parts are first-launch, later-launch, features, training and class. All of them run by default.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from benchmarks import classroom
from benchmarks.launch import launch
from tests.browser.driving import chromium

_CHECKOUT = Path(__file__).parents[1]
_TRAINING = """
import sys, time, numpy
from invroute import Settings, get_solver, open_dataset, train
from invroute.solvers import warm_up
data, settings = open_dataset(sys.argv[1]), Settings(solver=sys.argv[2])
warm_up()
get_solver(settings.solver).solve(numpy.random.default_rng(0).random((8, 8)))
started = time.perf_counter()
train(data, settings, threads=1)
print(time.perf_counter() - started)
"""
Figures = Mapping[str, float]


@dataclass(frozen=True)
class Version:
    """Some source code, with a store and compiled kernels of its own."""

    source: Path
    folder: Path

    def environment(self, kernels: str | None = None) -> dict[str, str]:
        return {
            "PYTHONPATH": os.pathsep.join(str(self.source / package) for package in ("engine", "dashboard")),
            "PYTHONDONTWRITEBYTECODE": "",
            "INVROUTE_HOME": self.home,
            "NUMBA_CACHE_DIR": kernels or str(self.folder / "kernels"),
        }

    @property
    def home(self) -> str:
        return str(self.folder / "store")

    def python(self, *arguments: str) -> str:
        command, environment = [sys.executable, *arguments], os.environ | self.environment()
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


def compare(
    title: str, versions: tuple[Version, Version], measure: Callable[[Version], Figures], turns: int
) -> tuple[Figures, Figures]:
    """Prints and returns the median seconds of the release and of the checkout."""
    runs = [[measure(version) for version in versions] for _ in range(turns)]
    old, new = ({name: statistics.median(run[side][name] for run in runs) for name in runs[0][side]} for side in (0, 1))
    print(f"{title}, median of {turns}")
    for name in new:
        ratios = [before[name] / after[name] for before, after in runs]
        spread = f"single turns {min(ratios):.2f} to {max(ratios):.2f}"
        print(f"  {name}: {old[name]:.2f} s, now {new[name]:.2f} s, {old[name] / new[name]:.2f} times ({spread})")
    sys.stdout.flush()
    return old, new


def _launches(
    title: str, versions: tuple[Version, Version], data: str, *, compiled: bool, turns: int, deck: bool = False
) -> None:
    def measure(version: Version) -> Figures:
        with tempfile.TemporaryDirectory() as empty, chromium() as browser:
            return launch(browser, version.home, data, version.environment(None if compiled else empty), deck=deck)

    for version in versions:  # Fills the store, and Python's and the solver's caches.
        version.python("-m", "invroute", "evaluate", data)
        version.python("-m", "compileall", "-q", *version.environment()["PYTHONPATH"].split(os.pathsep))
    compare(title, versions, measure, turns)


def first_launch(versions: tuple[Version, Version], data: str) -> None:
    _launches("The first launch, on the demo city (target 2 times)", versions, "demo", compiled=False, turns=3)


def later_launch(versions: tuple[Version, Version], data: str) -> None:
    for name, source in (("demo city", "demo"), ("real routes", data)):
        _launches(f"A later launch, on the {name} (target 1.5 times)", versions, source, compiled=True, turns=5)
    _launches("The same, with deck.gl forced onto emulated WebGL", versions, data, compiled=True, turns=3, deck=True)


def features(versions: tuple[Version, Version], data: str) -> None:
    command = ("-m", "invroute", "evaluate", data, "--model", "features", "--json")
    scores = [json.loads(version.python(*command))["score"] for version in versions]

    def seconds(version: Version, threads: str) -> float:
        started = time.perf_counter()
        version.python(*command, "--threads", threads)
        return time.perf_counter() - started

    def measure(version: Version) -> Figures:
        return {"one thread": seconds(version, "1"), "two threads": seconds(version, "2")}

    compare("evaluate --model features, the whole process (target 2.5 times)", versions, measure, 3)
    print(f"  score: {scores[0]:.5f}, now {scores[1]:.5f}")


def training(versions: tuple[Version, Version], data: str) -> None:
    def measure(version: Version, solver: str = "native") -> Figures:
        return {solver: float(version.python("-c", _TRAINING, data, solver))}

    old, new = compare("Training the paper's model on one thread, with its set-up", versions, measure, 5)
    # The quicker of the two, so that a slower way of calling LKH cannot pass for a gain.
    lkh = min(measure(version, "lkh")["lkh"] for version in versions)
    print(
        f"  LKH takes {lkh:.1f} s: {lkh / old['native']:.1f} times as long, now {lkh / new['native']:.1f} (target 35)"
    )


def class_of_30(versions: tuple[Version, Version], data: str) -> None:
    def measure(version: Version) -> Figures:
        waits, _ = classroom.hold_class(classroom.training_lesson, environment=version.environment())
        return {name: statistics.median(seconds) for name, seconds in waits.items()}

    # Compare trains every model in the background, and compiling them is no part of a class.
    for version, model in ((versions[0], "features"), (versions[1], "features"), (versions[1], "places")):
        version.python("-m", "invroute", "evaluate", "demo", "--depot", "Northgate", "--model", model)
    compare("The median wait in a class of 30 (target 2 times, for training)", versions, measure, 1)


PARTS = {
    "first-launch": first_launch,
    "later-launch": later_launch,
    "features": features,
    "training": training,
    "class": class_of_30,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--release", default="4cb91d6")
    parser.add_argument("--data", default="../shared/data/amazon")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"There is no part {min(unknown)}.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", _CHECKOUT, folder / "source"], check=True)
        subprocess.run(["git", "checkout", "--quiet", arguments.release], cwd=folder / "source", check=True)
        versions = Version(folder / "source", folder / "release"), Version(_CHECKOUT, folder / "checkout")
        for part in arguments.parts:
            PARTS[part](versions, arguments.data)


if __name__ == "__main__":
    main()
