"""LKH as a program. No package ships one, so a stand-in reads LKH's files and hands them to the LKH inside elkai."""

import os
import sys

import pytest

from invroute.solvers import SolverUnavailable, get_solver, lkh
from tests.solvers.oracles import assert_is_tour, cheapest, streets
from tests.support import need_module

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in is a script with a #! line")

STAND_IN = """
import sys
from pathlib import Path
from elkai import _elkai

settings = dict(line.split(" = ") for line in Path(sys.argv[1]).read_text().splitlines())
problem, destination = Path(settings.pop("PROBLEM_FILE")), Path(settings.pop("TOUR_FILE"))
parameters = "".join(f"{key} = {value}\\n" for key, value in settings.items())
tour = _elkai.solve_problem(parameters + "PROBLEM_FILE = :stdin:\\n", problem.read_text())
lines = ["NAME : best", "COMMENT : Length = 1", "COMMENT : Found by LKH", "TYPE : TOUR", f"DIMENSION : {len(tour)}"]
destination.write_text("\\n".join([*lines, "TOUR_SECTION", *map(str, tour), "-1", "EOF", ""]))
Path(__file__).with_name("ran").touch()
"""


@pytest.fixture
def program(tmp_path, monkeypatch):
    need_module("lkh")
    need_module("elkai")
    monkeypatch.delenv("INVROUTE_LKH", raising=False)

    def write(source):
        path = tmp_path / "LKH"
        path.write_text(f"#!{sys.executable}\n{source}")
        path.chmod(0o755)
        return path

    return write


@pytest.mark.parametrize("found_by", ["argument", "variable", "path"])
def test_the_executable_is_found_and_run(program, monkeypatch, found_by):
    path = program(STAND_IN)
    if found_by == "variable":
        monkeypatch.setenv("INVROUTE_LKH", str(path))
    if found_by == "path":
        monkeypatch.setenv("PATH", str(path.parent))
    weights = streets(8, 0)
    tour = get_solver("lkh", lkh_executable=str(path) if found_by == "argument" else None).solve(weights)
    assert tour.cost == pytest.approx(cheapest(weights))
    assert path.with_name("ran").exists()


def test_a_hanging_executable_is_stopped(program, monkeypatch):
    monkeypatch.setattr(lkh, "_GRACE_SECONDS", 0.1)
    solver = get_solver("lkh", time_limit=0.1, lkh_executable=str(program("import time; time.sleep(3600)")))
    assert_is_tour(solver.solve(streets(8, 0)), streets(8, 0))


def test_a_failing_executable_is_quoted(program):
    solver = get_solver("lkh", lkh_executable=str(program("raise SystemExit('Unknown keyword')")))
    with pytest.raises(SolverUnavailable, match="wrote no tour, and said: Unknown keyword"):
        solver.solve(streets(8, 0))


def test_a_wrong_path(tmp_path):
    with pytest.raises(SolverUnavailable, match=r"no LKH executable at .*absent"):
        get_solver("lkh", lkh_executable=str(tmp_path / "absent"))
