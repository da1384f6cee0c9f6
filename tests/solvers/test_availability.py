import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from invroute.cli.solvers import solvers
from invroute.errors import InputError
from invroute.solvers import SOLVER_NAMES, SolverUnavailable, get_solver, solver_statuses
from tests.solvers.oracles import streets
from tests.support import need_module


@pytest.fixture
def no_extras(monkeypatch):
    for package in ("gurobipy", "elkai", "lkh"):
        monkeypatch.setitem(sys.modules, package, None)
    monkeypatch.delenv("INVROUTE_LKH", raising=False)


@pytest.mark.parametrize(("name", "cure"), [("gurobi", "pip install gurobipy"), ("lkh", "pip install elkai")])
def test_a_missing_solver_names_the_cure(no_extras, name, cure):
    with pytest.raises(SolverUnavailable, match=cure):
        get_solver(name)
    assert cure in CliRunner().invoke(solvers).output
    assert [status.name for status in solver_statuses() if status.available] == ["native", "cpsat", "ortools"]


def test_the_command_lists_every_solver():
    listed = json.loads(CliRunner().invoke(solvers, ["--json"]).output)["solvers"]
    assert tuple(entry["name"] for entry in listed) == SOLVER_NAMES


def test_listing_imports_no_solver():
    code = "import sys, invroute.solvers as s; s.solver_statuses(); print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"gurobipy", "ortools", "elkai", "lkh"} & set(imported)


def test_bad_settings():
    with pytest.raises(InputError, match="Choose one of: native, gurobi"):
        get_solver("concorde")
    with pytest.raises(InputError, match="time limit"):
        get_solver(time_limit=0)


def test_a_problem_beyond_gurobis_free_licence_goes_to_cpsat():
    need_module("gurobipy")
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as model:
        model.addVars(2001)
        try:
            model.optimize()
            expected = "gurobi"
        except gurobipy.GurobiError:
            expected = "cpsat"
    tour = get_solver("gurobi").solve(streets(48, 0))
    assert (tour.solver, tour.proven_optimal) == (expected, True)
    assert tour.cost == pytest.approx(get_solver().solve(streets(48, 0)).cost)
    assert get_solver("gurobi").solve(streets(20, 0)).solver == "gurobi"
