"""Giving a data set roads, as it is imported or later, and taking them away again.

`Entry.roads` names the source, and keeps the facts that the roads changed as they were `before`. The answers lie
beside the data set's archives in `roads-KEY.sqlite`. Until all are there, that file waits among the downloads.
"""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from invroute.data.files.disk import writing_to
from invroute.data.roads.fetching import Coverage, fetch_tables, sample_of
from invroute.data.roads.road_file import DamagedRoads, RoadFile
from invroute.data.roads.source import RoadSource
from invroute.data.store.archives import StoredTimes
from invroute.data.store.datasets import DEMO, Entry, Store, without_roads
from invroute.errors import InputError
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.wording import counted

ESTIMATED = "Travel times are estimated from distance"
"""How the note starts that roads make untrue."""


def add_roads(
    name: str,
    roads: str | Path,
    *,
    profile: str = "car",
    afresh: bool = False,
    store: Store | None = None,
    progress: Progress = silent,
) -> Dataset:
    """Gives a stored data set travel times and lines along real streets. Times that its source gave are kept.

    Args:
        name: The stored data set's name.
        roads: The URL of an OSRM server, which is sent the stops' positions, or the path of an OpenStreetMap extract
            (.osm.pbf), which needs the extra `roads`.
        profile: "car", "bicycle" or "foot".
        afresh: Whether to ask again for what these roads have already answered, as after their map has changed.
        store: Where the data set is kept; by default, the user's own store.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.

    Returns:
        The data set with its roads. Its `notes` count the stops and pairs that fell back to estimates.

    Raises:
        InputError: The data set is missing or has no positions, the roads cannot be had, or most stops lie off them.
            The data set is then unchanged, and another call carries on from the times that did arrive.
    """
    store = store or Store()
    give_roads(store, name, RoadSource.named(roads, profile), progress, afresh=afresh)
    return store.load(name)


def give_roads(store: Store, name: str, source: RoadSource, progress: Progress, *, afresh: bool = False) -> None:
    if name == DEMO:
        raise InputError("The demo city is on no real map, and has streets of its own. Name one of your data sets.")
    store.entry(name)
    with store.writing(name, progress):
        entry, plain = without_roads(store.entry(name)), store.load(name, roads=False)
        store.commit(with_roads(store, entry, [*plain.train, *plain.test], source, progress, afresh=afresh))


def remove_roads(store: Store, name: str) -> None:
    """Returns the data set to its own or estimated times, and deletes all that any roads have answered for it."""
    store.entry(name)
    with store.writing(name):
        store.commit(without_roads(store.entry(name)))
        for folder in (store.folder(name), store.downloads(name)):
            for path in folder.glob("roads-*.sqlite*"):
                _discard(path)


def with_roads(
    store: Store, entry: Entry, routes: Sequence[Route], source: RoadSource, progress: Progress, *, afresh: bool = False
) -> Entry:
    """`entry` as it is with these roads, ready to commit. The caller holds `store.writing` for its name."""
    if entry.schematic:
        raise InputError(f"{entry.name} has no positions, only travel times, so it cannot be given roads.")
    given = StoredTimes(store.folder(entry.name) / entry.times_file)
    # A table of the user's own may be in kilometres, which must never be mixed with seconds.
    untimed = [] if entry.options.get("times") else [route for route in routes if route not in given]
    home = store.road_file(entry.name, source)
    waiting = store.downloads(entry.name) / home.name
    path = home if home.is_file() and not (afresh or waiting.is_file()) else waiting
    # Where the roads only draw lines, a sample still shows whether they are the right ones.
    asked = untimed or sample_of(routes)
    try:
        coverage = _fetch(asked, source, path, store.extracts, progress)
    except DamagedRoads:
        _discard(path := waiting)
        coverage = _fetch(asked, source, path, store.extracts, progress)
    with writing_to(home):
        path.replace(home)
        size = home.stat().st_size
    _discard(waiting)
    before = {"fingerprint": entry.fingerprint, "times_estimated": entry.times_estimated, "notes": entry.notes}
    if untimed:
        share = f" of {counted(len(untimed), 'route')} that had none" * (len(untimed) < len(routes))
        kept = [note for note in entry.notes if not note.startswith(ESTIMATED)]
        notes = [*kept, f"Travel times{share} follow the roads of {source.in_words}.", *coverage.notes()]
    else:
        notes = [*entry.notes, f"The data's own travel times are kept. Lines follow the roads of {source.in_words}."]
    content = f"{entry.fingerprint} {source.digest or source.address} {source.profile} {coverage.digest}"
    return replace(
        entry,
        fingerprint=hashlib.sha256(content.encode(errors="replace")).hexdigest()[:16],
        times_estimated=entry.times_estimated and not untimed,
        notes=notes,
        roads={"source": asdict(source), "gives_times": bool(untimed), "size": size, "before": before},
    )


def _fetch(routes: Sequence[Route], source: RoadSource, path: Path, extracts: Path, progress: Progress) -> Coverage:
    existed, file = path.is_file(), RoadFile(path, create=True)
    try:
        return fetch_tables(routes, source, file, extracts, progress)
    finally:
        is_empty = file.is_empty
        file.close()
        if is_empty and not existed:
            _discard(path)


def _discard(path: Path) -> None:
    with suppress(OSError):  # On Windows an open data set holds the file. The folder stays if it holds more.
        path.unlink(missing_ok=True)
        path.parent.rmdir()
