import numpy as np
import pytest

from invroute import Settings
from invroute.data.demo import demo_city
from invroute.lastmile.features.training import FeatureTrainer
from invroute.lastmile.fitting import TrainingRun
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


@pytest.mark.parametrize("changes", [{}, {"nonnegative": True, "average": "last"}, {"time_limit": 0.001}])
def test_the_features_model_learns_the_same_by_epochs_as_by_single_steps(small_demo, changes):
    data, settings = small_demo.select(small_demo.depots[:1]), Settings(model="features", epochs=2, **changes)
    stepping, striding = (
        FeatureTrainer(TrainingRun(data, settings, LoggedSolver("native", settings.time_limit))) for _ in range(2)
    )
    start = stepping.costs()
    assert len(list(stepping.steps())) == 2 * len(data.train)
    assert list(striding.epochs()) == pytest.approx(stepping.learner.losses, rel=1e-4)
    for part in ("zone_weights", "stop_weights"):
        before, stepped, strode = (getattr(costs, part).values for costs in (start, stepping.costs(), striding.costs()))
        assert np.abs(stepped - before).max() > 0.01
        assert strode == pytest.approx(stepped, abs=1e-4)
