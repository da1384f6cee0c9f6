"""The model that the pages show: the chosen settings, trained on the chosen depot."""

from functools import partial

from invroute.data import open_dataset
from invroute.data.store.datasets import DEMO
from invroute.lastmile import Settings
from invroute.lastmile.kinds import kind_of
from invroute.lastmile.memory import Memory
from invroute.lastmile.suitability import opening_model
from invroute.routes.dataset import Dataset
from invroute.tuning.learning_curve import LearningCurve, follow_training
from invroute_dashboard import background, state
from invroute_dashboard.hosting import HOST
from invroute_dashboard.jobs import Job

SLOT = "training"
_MEMORY = Memory()


def ensure_training() -> Job[LearningCurve]:
    """Training is seeded, so the choices decide the result, and a link shows everyone the same."""
    data, settings = state.depot_data(), state.choices().settings
    return background.ensure(SLOT, (data.fingerprint, settings), partial(_train, data, settings))


def train_ahead() -> Job[LearningCurve]:
    """Start the training that a first visit will ask for."""
    whole = HOST.opened or open_dataset(DEMO)
    settings = Settings(model=opening_model(whole))
    data = state.part_of(whole, state.first_depot(whole), kind_of(settings).orders_zones)
    return background.start_ahead(SLOT, (data.fingerprint, settings), partial(_train, data, settings))


def _train(data: Dataset, settings: Settings, job: Job[LearningCurve]) -> LearningCurve:
    # In a class, other visitors' work fills the cores, and more threads would only queue for the GIL.
    for curve in follow_training(data, settings, job.report, memory=_MEMORY, threads=1 if HOST.shared else None):
        job.partial = curve
    return job.partial
