"""Learn how expert drivers route, by inverse optimisation.

docs/reference.md lists the public API: the names here, those in `invroute.problems`, and a few more.
"""

from invroute.data import ImportOptions, open_dataset
from invroute.errors import Cancelled, InputError, InvrouteError
from invroute.fleet import DayPlan, PlanEvaluation, PlanSettings, evaluate_plans, plan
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
from invroute.tuning.model_choice import ModelChoice, choose_model

__all__ = [
    "Cancelled",
    "CuttingPlane",
    "Dataset",
    "DayPlan",
    "Evaluation",
    "Example",
    "ImportOptions",
    "InputError",
    "InvrouteError",
    "Learner",
    "LearningSettings",
    "Model",
    "ModelChoice",
    "Move",
    "PlanEvaluation",
    "PlanSettings",
    "Prediction",
    "Problem",
    "Route",
    "Rule",
    "Settings",
    "Step",
    "amazon_score",
    "choose_model",
    "evaluate",
    "evaluate_plans",
    "get_solver",
    "learn",
    "load_model",
    "load_rules",
    "open_dataset",
    "plan",
    "predict",
    "save_model",
    "save_rules",
    "teach",
    "train",
    "zone_error",
]
