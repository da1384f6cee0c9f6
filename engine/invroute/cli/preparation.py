"""What the model commands do first."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from invroute.data import open_dataset
from invroute.data.store import Store
from invroute.errors import InputError
from invroute.progress import Progress
from invroute.routes.dataset import Dataset
from invroute.solvers import warm_up


def prepare(source: str, depots: Sequence[str], progress: Progress, *, test_sequences: bool = True) -> Dataset:
    """Open the data and load the solver. The first time, that is an import and a compilation."""
    data = open_dataset(source, progress=progress, test_sequences=test_sequences)
    data = data.select(depots) if depots else data
    stage = "Loading the solver (compiled once, on first use)"
    progress(stage, 0, 1)
    warm_up()
    progress(stage, 1, 1)
    return data


def check_destination(path: Path, source: str, *inputs: str | Path | None) -> None:
    """Fail before the work, not after it. Nothing is written over DATA's own file, or over the other `inputs`."""
    if not path.absolute().parent.is_dir():
        raise InputError(f"{path} cannot be written: the folder {path.parent} does not exist. Create it first.")
    store = Store()
    if _is_among(path, (source, store.manifest(source).source if source in store else None)):
        raise InputError(f"{path} is the file that the routes come from. Give --out another name.")
    if _is_among(path, inputs):
        raise InputError(f"{path} is one of the files to read, and would be lost. Give --out another name.")


def _is_among(path: Path, files: Sequence[str | Path | None]) -> bool:
    for file in filter(None, files):
        with suppress(OSError):
            if path.samefile(file):
                return True
    return False
