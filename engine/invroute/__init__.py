"""Learn how expert drivers route, by inverse optimisation.

docs/reference.md lists the public API: the names here, those in `invroute.problems`, and a few more.
"""

from invroute.data import ImportOptions, open_dataset
from invroute.errors import Cancelled, InputError, InvrouteError
from invroute.lastmile import (
    Evaluation,
    Model,
    Move,
    Prediction,
    Rule,
    Settings,
    evaluate,
    load_model,
    load_rules,
    predict,
    save_model,
    save_rules,
    teach,
    train,
)
from invroute.learning import CuttingPlane, Example, Learner, LearningSettings, Problem, Step, learn
from invroute.metrics import amazon_score, zone_error
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers import get_solver

__all__ = [
    "Cancelled",
    "CuttingPlane",
    "Dataset",
    "Evaluation",
    "Example",
    "ImportOptions",
    "InputError",
    "InvrouteError",
    "Learner",
    "LearningSettings",
    "Model",
    "Move",
    "Prediction",
    "Problem",
    "Route",
    "Rule",
    "Settings",
    "Step",
    "amazon_score",
    "evaluate",
    "get_solver",
    "learn",
    "load_model",
    "load_rules",
    "open_dataset",
    "predict",
    "save_model",
    "save_rules",
    "teach",
    "train",
    "zone_error",
]
