"""Keeps finished tasks' results, so that an interrupted run can carry on."""

import hashlib
import json
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from invroute.data.files.disk import write_atomically
from invroute.tasks.task import Task

PART_VERSION = 1


class Parts:
    """Finished tasks' results on disk. `identity` must change whenever the shared data does."""

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder = folder / _digest(identity)

    def finished(self, tasks: Sequence[Task]) -> dict[int, Any]:
        """The results kept for these tasks, by place. A damaged part counts as not done."""
        results = {}
        for place, task in enumerate(tasks):
            try:
                part = json.loads(self._path(task).read_bytes())
                if part["version"] == PART_VERSION:
                    results[place] = part["result"]
            except (OSError, ValueError, KeyError, TypeError):
                continue
        return results

    def keep(self, task: Task, result: Any) -> Any:
        """Stores a result, and returns it as a resumed run would read it."""
        text = json.dumps({"version": PART_VERSION, "result": result})
        write_atomically(self._path(task), text.encode())
        return json.loads(text)["result"]

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _path(self, task: Task) -> Path:
        return self._folder / f"{_digest(f'{task.work.__module__}.{task.work.__name__}{task.arguments!r}')}.json"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]
