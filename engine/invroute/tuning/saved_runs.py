"""Named runs, one JSON file each in the store's `runs` folder."""

import datetime
import hashlib
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from invroute.data.files.disk import write_atomically, writing_to
from invroute.data.files.documents import document_bytes, read_document
from invroute.data.store.datasets import Store
from invroute.errors import InputError
from invroute.lastmile import Model, Settings
from invroute.lastmile.model_file import model_from_json, model_to_json
from invroute.routes.dataset import Dataset
from invroute.tuning.repeat_command import command_for
from invroute.tuning.trials import Trial, minutes_by_route

FORMAT = 2
MAX_NAME_LENGTH = 80


@dataclass(frozen=True, eq=False)
class SavedRun:
    name: str
    saved: datetime.datetime
    data: str
    fingerprint: str
    """Of the depot's routes. Two runs are comparable when theirs agree."""
    depot: str
    trained_with: Settings
    model: Model
    validation: dict[str, float]
    test: dict[str, float]
    """Empty where no test route had a driver's sequence."""
    validation_minutes: dict[str, float]
    test_minutes: dict[str, float]
    """Each predicted route's. Both are empty in a run of format 1."""
    times_estimated: bool

    @property
    def validation_score(self) -> float:
        return fmean(self.validation.values())

    @property
    def test_score(self) -> float | None:
        return fmean(self.test.values()) if self.test else None

    @property
    def command(self) -> str:
        return command_for(self.data, self.depot, self.trained_with, self.model)


class SavedRuns:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._folder = store.home / "runs"

    def save(self, name: str, data: Dataset, trial: Trial) -> None:
        """Keep a trial on one depot. An existing run is never overwritten."""
        name = name.strip()
        if not 0 < len(name) <= MAX_NAME_LENGTH:
            raise InputError(f"A run needs a name of 1 to {MAX_NAME_LENGTH} characters.")
        content = {
            "name": name,
            "saved": datetime.datetime.now(datetime.UTC).isoformat(),
            "data": data.name,
            "fingerprint": data.fingerprint,
            "depot": data.depots[0],
            "trained_with": trial.trained_with.to_json(),
            "model": model_to_json(trial.model),
            "validation": trial.validation.per_route,
            "test": trial.test.per_route if trial.test else {},
            "validation_minutes": minutes_by_route(trial.validation),
            "times_estimated": data.times_estimated,
            "test_minutes": minutes_by_route(trial.test) if trial.test else {},
        }
        with self._store.lock("saved runs"):
            if self._path(name).exists():
                raise InputError(f"A run is already called {name!r}. Choose another name, or delete that run first.")
            write_atomically(self._path(name), document_bytes("run", FORMAT, content))

    def files(self) -> list[Path]:
        return sorted(self._folder.glob("*.json"))

    def load(self) -> tuple[list[SavedRun], list[str]]:
        """The runs, oldest first, and a message for each file that could not be read."""
        runs, problems = [], []
        for path in self.files():
            try:
                runs.append(read_document(path, "run", FORMAT, _parse))
            except InputError as error:
                problems.append(str(error).replace(str(path), f"runs/{path.name}"))
        return sorted(runs, key=lambda run: run.saved), problems

    def remove(self, name: str) -> None:
        with writing_to(self._folder):
            self._path(name).unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        # Any text can be a name, and none of it reaches the file system.
        return self._folder / f"{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:20]}.json"


def _parse(content: dict[str, Any]) -> SavedRun:
    if not content["validation"]:
        raise ValueError("it has no scores")
    return SavedRun(
        str(content["name"]),
        datetime.datetime.fromisoformat(content["saved"]).astimezone(datetime.UTC),
        str(content["data"]),
        str(content["fingerprint"]),
        str(content["depot"]),
        Settings.from_json(content["trained_with"]),
        model_from_json(content["model"]),
        _by_route(content["validation"]),
        _by_route(content["test"]),
        _by_route(content.get("validation_minutes", {})),
        _by_route(content.get("test_minutes", {})),
        bool(content.get("times_estimated")),
    )


def _by_route(figures: dict[str, Any]) -> dict[str, float]:
    return {route: float(figure) for route, figure in figures.items()}
