import numpy as np
import pytest

from invroute import Settings
from invroute.data.demo import demo_city
from invroute.lastmile.paper.training import DepotTrainer
from invroute.lastmile.solve_log import LoggedSolver


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"model": "general"},
        {"step_size": 0.5, "margin": 0.01, "average": "last"},
        {"step_size": 0.5, "nonnegative": False, "order": "sampled"},
        {"time_limit": 0.001},  # So few pivots that many solves go unproven, and take the ordinary step.
    ],
)
def test_strides_learn_exactly_what_single_steps_do(changes):
    data, settings = demo_city(), Settings(epochs=2, **changes)
    routes = data.select(data.depots[:1]).train
    solvers = [LoggedSolver("native", settings.time_limit) for _ in range(2)]
    stepping, striding = (DepotTrainer(routes, data.zone_scheme, settings, solver) for solver in solvers)
    steps, strides = list(stepping.steps()), list(striding.strides())

    assert sum(count for count, _ in strides) == len(steps) > len(strides)
    assert np.array_equal(striding.learner.weights, stepping.learner.weights)
    assert striding.learner.losses == pytest.approx(stepping.learner.losses, rel=1e-12)
    assert solvers[0].notes("Training") == solvers[1].notes("Training")
    assert bool(solvers[0].notes("Training")) == ("time_limit" in changes)
