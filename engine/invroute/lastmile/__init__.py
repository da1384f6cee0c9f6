"""Models that order one vehicle's stops. What they share is here, and each has a folder of its own."""

from invroute.lastmile.corrections.learning import Lesson, teach
from invroute.lastmile.evaluation import Evaluation, RouteResult, evaluate, score_proposals
from invroute.lastmile.features.kind import FEATURES
from invroute.lastmile.kinds import register
from invroute.lastmile.model import Model
from invroute.lastmile.model_file import load_model, save_model
from invroute.lastmile.paper.kind import GENERAL, PAPER
from invroute.lastmile.places.kind import PLACES
from invroute.lastmile.prediction import Prediction, Predictions, predict
from invroute.lastmile.rules.geojson import load_rules, save_rules
from invroute.lastmile.rules.rule import Rule
from invroute.lastmile.settings import Move, Settings
from invroute.lastmile.training import train, train_by_epoch

register(PAPER)
register(GENERAL)
register(FEATURES)
register(PLACES)

__all__ = [
    "Evaluation",
    "Lesson",
    "Model",
    "Move",
    "Prediction",
    "Predictions",
    "RouteResult",
    "Rule",
    "Settings",
    "evaluate",
    "load_model",
    "load_rules",
    "predict",
    "save_model",
    "save_rules",
    "score_proposals",
    "teach",
    "train",
    "train_by_epoch",
]
