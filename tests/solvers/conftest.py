import pytest

from invroute.solvers import SOLVER_NAMES, get_solver
from tests.support import need_module

OPTIONAL_PACKAGES = {"gurobi": "gurobipy", "lkh": "elkai"}


@pytest.fixture(params=SOLVER_NAMES)
def solver(request):
    if request.param in OPTIONAL_PACKAGES:
        need_module(OPTIONAL_PACKAGES[request.param])
    return get_solver(request.param)
