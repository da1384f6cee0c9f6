"""Opening whatever the user calls DATA: a folder, a file, a DataFrame, a stored data set's name, or `demo`."""

import hashlib
import os
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from invroute.data.files.disk import unpacked_name
from invroute.data.importing.source import Source, write_entry
from invroute.data.reading.options import ImportOptions, are_stored_as
from invroute.data.roads.source import RoadSource
from invroute.data.store.datasets import DEMO, DamagedData, Entry, Store, suggest_name
from invroute.errors import InputError
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset

if TYPE_CHECKING:
    from pandas import DataFrame

_FRAME_NAME = "frame"


def open_dataset(
    source: "str | Path | DataFrame",
    *,
    store: Store | None = None,
    progress: Progress = silent,
    options: ImportOptions | None = None,
    test_sequences: bool = True,
) -> Dataset:
    """Opens a data set, importing it first if it is new to the store or its files have changed.

    Args:
        source: A file or folder, the name of a stored data set, "demo", or a pandas DataFrame with one row for each
            stop or parcel. A DataFrame is read as a table is, and is not stored.
        store: Where imported data sets are kept; by default, the user's own store.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.
        options: How to read the source. A stored name keeps the options that it was imported with.
        test_sequences: With False, the test routes come without their drivers' sequences, whose files are not read.

    Returns:
        The data set. Its `account` and `notes` say how the source was read.

    Raises:
        InputError: The source is missing, faulty or ambiguous. The message names the place and the cure.
    """
    store = store or Store()
    if not isinstance(source, str | os.PathLike):
        dataset = _open_frame(source, options or ImportOptions(), test_sequences, progress)
    elif source == DEMO:
        from invroute.data.demo import demo_city

        dataset = demo_city()
    elif isinstance(source, str) and source in store and not _is_data(Path(source)):
        dataset = _open_stored(store, source, test_sequences, progress)
    else:
        found = Source.at(_existing(source, store), options or ImportOptions(), answers=test_sequences)
        dataset = _open_source(store, found, progress)
    if test_sequences:
        return dataset
    blind = tuple(route.blind() for route in dataset.test)
    return replace(dataset, test=blind, fingerprint=_digest(f"{dataset.fingerprint} blind")[:16])


def import_dataset(
    path: str | Path,
    *,
    name: str | None = None,
    store: Store | None = None,
    progress: Progress = silent,
    options: ImportOptions | None = None,
    overwrite: bool = False,
    roads: str | Path | None = None,
    road_profile: str = "car",
) -> Dataset:
    """Reads a file or folder afresh, and stores it under a name that every command and the dashboard can open.

    Args:
        path: A log of stops, a folder or zip of such logs, or a folder or zip in the challenge's layout.
        name: What to call it; by default, a free name like the file's.
        store: Where to keep it; by default, the user's own store.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.
        options: How to read the source.
        overwrite: Whether to replace a data set of that name that came from another source.
        roads: The URL of an OSRM server or the path of an .osm.pbf extract, as for `add_roads`.
        road_profile: "car", "bicycle" or "foot".

    Returns:
        The stored data set. Its `account` and `notes` say how the source was read.

    Raises:
        InputError: The source is missing, faulty or ambiguous, the name is taken, the roads cannot be had, or the
            store cannot be written. What was stored before is then unchanged.
    """
    store = store or Store()
    source = Source.at(_existing(path, store), options or ImportOptions())
    if roads is not None:
        source = replace(source, roads=RoadSource.named(roads, road_profile))
    origin = str(source.path.resolve())
    for candidate in [name] if name is not None else _candidate_names(source):
        with store.writing(candidate, progress):
            holder = _manifest(store, candidate)
            if overwrite or candidate not in store or (holder and holder.source == origin):
                write_entry(store, candidate, source, origin, None, progress)
                return store.load(candidate)
    raise InputError(f"A data set is already stored as {candidate}. Choose another name, or remove that one first.")


def _open_frame(frame: "DataFrame", options: ImportOptions, answers: bool, progress: Progress) -> Dataset:
    """Goes through a store of its own, so that a frame gives just what its file would, and leaves nothing behind."""
    from pandas import DataFrame

    if not isinstance(frame, DataFrame):
        raise InputError(
            f"A {type(frame).__name__} cannot be opened. Give a path, a stored name or a pandas DataFrame."
        )
    with tempfile.TemporaryDirectory(prefix="invroute-frame-", ignore_cleanup_errors=True) as home:
        store = Store(home)
        with store.writing(_FRAME_NAME, progress):
            write_entry(
                store, _FRAME_NAME, replace(Source.of_frame(frame, options), answers=answers), "", None, progress
            )
        dataset = store.load(_FRAME_NAME)
        store.remove(_FRAME_NAME)
    return dataset


def _open_source(store: Store, source: Source, progress: Progress) -> Dataset:
    origin = str(source.path.resolve())

    def is_this(entry: Entry) -> bool:
        # Tables of format 1 may have been misread. They stay as they are under their names, and the file is read anew.
        is_current = entry.format > 1 or source.layout is not None
        return is_current and entry.source == origin and are_stored_as(source.options, entry.options)

    known = [entry for entry in store.listing().entries if is_this(entry)]
    for entry in known:
        if source.is_stored_as(entry):
            with suppress(DamagedData):
                return store.load(entry.name)
    for name in [*(entry.name for entry in known), *_candidate_names(source)]:
        with store.writing(name, progress):
            holder = _manifest(store, name)
            if name not in store or (holder and is_this(holder)):
                return _refresh(store, name, source, progress)
    raise InputError(f"The store has no free name for {source.path}. Remove the data set {name}, and try again.")


def _open_stored(store: Store, name: str, answers: bool, progress: Progress) -> Dataset:
    """The stored copy stands in when its source has gone, or has changed for the worse."""
    entry = store.entry(name)
    if not entry.source or not os.path.exists(entry.source):  # noqa: PTH110 (this one never raises)
        return store.load(name)
    try:
        source = Source.at(Path(entry.source), ImportOptions(**entry.options), answers=answers)
        if source.is_stored_as(entry) or _has_lost_files(source, entry):
            return store.load(name)
        with store.writing(name, progress):
            return _refresh(store, name, source, progress)
    except (InputError, TypeError):
        dataset = store.load(name)
        note = f"This is the copy of {entry.imported[:10]}. Its source has changed since, and could not be imported."
        return replace(dataset, notes=(*dataset.notes, note))


def _has_lost_files(source: Source, entry: Entry) -> bool:
    """Deleting gigabytes of JSON after an import must not cost the stored copy its travel times."""
    answers_lost = source.answers and len(source.answer_stamps) < len(entry.answer_stamps)
    return answers_lost or len(source.input_stamps) < len(entry.input_stamps)


def _refresh(store: Store, name: str, source: Source, progress: Progress) -> Dataset:
    """Called with the lock held, so the wait for it may have let another process do the work."""
    earlier = None
    with suppress(DamagedData):
        if name in store:
            dataset, earlier = store.load(name), store.entry(name)
            if source.is_stored_as(earlier):
                return dataset
    write_entry(store, name, source, str(source.path.resolve()), earlier, progress)
    return store.load(name)


def _manifest(store: Store, name: str) -> Entry | None:
    with suppress(InputError):
        return store.manifest(name)
    return None


def _candidate_names(source: Source) -> list[str]:
    path = source.path.resolve()
    stem = path.name if path.is_dir() else Path(path.name[: len(unpacked_name(path))]).stem
    name, tag = suggest_name(stem), _digest(f"{path} {source.options}")
    return [name, f"{name}-{tag[:6]}", f"{name}-{tag[:12]}"]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _is_data(path: Path) -> bool:
    """Whether a word that names a stored data set is also data in the working folder, which then comes first."""
    try:
        return bool(Source.at(path, ImportOptions()).layout or path.suffix)
    except InputError:
        return False


def _existing(source: str | os.PathLike[str], store: Store) -> Path:
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (this one never raises)
    if not str(source) or not os.path.exists(path):  # noqa: PTH110
        names = ", ".join([DEMO, *store.names()[:10]])
        raise InputError(
            f"There is no file, folder or stored data set {str(source)!r}. Give a path, or one of: {names}."
        )
    return path
