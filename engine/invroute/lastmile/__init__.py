"""Models that order one vehicle's stops. What they share is here, and each has a folder of its own."""

from invroute.lastmile.evaluation import Evaluation, RouteResult, evaluate, score_proposals
from invroute.lastmile.features.kind import FEATURES
from invroute.lastmile.kinds import register
from invroute.lastmile.model import Model
from invroute.lastmile.model_file import load_model, save_model
from invroute.lastmile.paper.kind import GENERAL, PAPER
from invroute.lastmile.prediction import Prediction, Predictions, predict
from invroute.lastmile.settings import Move, Settings
from invroute.lastmile.training import train, train_by_epoch

register(PAPER)
register(GENERAL)
register(FEATURES)

__all__ = [
    "Evaluation",
    "Model",
    "Move",
    "Prediction",
    "Predictions",
    "RouteResult",
    "Settings",
    "evaluate",
    "load_model",
    "predict",
    "save_model",
    "score_proposals",
    "train",
    "train_by_epoch",
]
