"""Every study by name, and running one."""

from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from invroute.data.store.datasets import Store
from invroute.errors import require_choice
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset
from invroute.studies.last_mile import LAST_MILE
from invroute.studies.scenario import SIZES, load_scenario
from invroute.studies.study import SIZE_NAMES, Runner, StudyResult
from invroute.studies.time_windows import TIME_WINDOWS
from invroute.tasks.cluster import portable
from invroute.tasks.parts import Parts
from invroute.tasks.running import run_tasks
from invroute.tasks.task import Task

STUDIES = {study.name: study for study in (TIME_WINDOWS, *LAST_MILE)}


class _Unfinished(Exception):
    pass


class StudyRun:
    """One study at one size on some data, whose finished parts are kept in the store.

    `data` is a data set for the last-mile studies. For time windows it is a path, or None for the built-in instance.
    """

    def __init__(self, name: str, data: Dataset | Path | None, size: str = "quick", store: Store | None = None) -> None:
        require_choice("The study", name, STUDIES)
        require_choice("The size", size, SIZE_NAMES)
        self.study, self.size = STUDIES[name], size
        if self.study.on_routes != isinstance(data, Dataset):
            raise TypeError(f"The study {name} takes {'a Dataset' if self.study.on_routes else 'a path or None'}.")
        self._data = data if isinstance(data, Dataset) else load_scenario(data, SIZES[size])
        self.key = f"{version('invroute')} {name} {size} {self._data.fingerprint}"
        """The same for runs that give the same result."""
        self.folder = (store or Store()).home / "studies"
        self._parts = Parts(self.folder, self.key)

    def run(
        self, *, workers: int | None = None, scheduler: str | None = None, progress: Progress = silent
    ) -> StudyResult:
        """Runs whatever is not finished yet."""
        workers = 1 if workers is None and self.study.timed else workers

        def run_all(tasks: Sequence[Task], shared: Any, stage: str) -> list[Any]:
            if scheduler is not None and isinstance(shared, Dataset):
                shared = portable(shared, training_times=False)
            return run_tasks(
                tasks, shared, workers=workers, scheduler=scheduler, parts=self._parts, progress=progress, stage=stage
            )

        return self._result(run_all)

    def finished(self) -> StudyResult | None:
        """The result, if no part is left to run."""

        def look_up(tasks: Sequence[Task], shared: Any, stage: str) -> list[Any]:
            results = self._parts.finished(tasks)
            if len(results) < len(tasks):
                raise _Unfinished
            return list(results.values())

        try:
            return self._result(look_up)
        except _Unfinished:
            return None

    def forget(self) -> None:
        """Drops the finished parts, so that the next run starts afresh."""
        self._parts.clear()

    def _result(self, run: Runner) -> StudyResult:
        return StudyResult(self.study, self.size, self.study.measure(self._data, self.size, run), self._data.synthetic)
