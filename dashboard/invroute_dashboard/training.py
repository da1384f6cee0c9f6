"""The model that the pages show: the chosen settings, trained on the chosen depot."""

from invroute.studies.learning_curve import LearningCurve, follow_training
from invroute_dashboard import background, state
from invroute_dashboard.jobs import Job

SLOT = "training"


def ensure_training() -> Job[LearningCurve]:
    """Training is seeded, so the choices decide the result, and a link shows everyone the same."""
    data, settings = state.depot_data(), state.choices().settings

    def work(job: Job[LearningCurve]) -> LearningCurve:
        for curve in follow_training(data, settings, job.report):
            job.partial = curve
        return job.partial

    return background.ensure(SLOT, (data.fingerprint, settings), work)
