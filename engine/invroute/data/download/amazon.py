"""The full data of Amazon's last-mile challenge, from its public server into the store."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from invroute.data.amazon.layout import APPLY, BUILD, SCORE
from invroute.data.download.entries import downloaded_entry, require_free_name
from invroute.data.files.disk import WriteError
from invroute.data.importing.source import Source, write_entry
from invroute.data.reading.faults import FaultyData
from invroute.data.reading.limits import MEGABYTE, size_text
from invroute.data.reading.options import ImportOptions
from invroute.data.store.datasets import Store, without_roads
from invroute.errors import InputError
from invroute.progress import Progress, silent

NAME = "amazon-full"
URL = "https://amazon-last-mile-challenges.s3.us-west-2.amazonaws.com/almrrc2021/"
LICENCE_URL = "https://creativecommons.org/licenses/by-nc/4.0/"
CREDIT = (
    "The 2021 Amazon Last Mile Routing Research Challenge data set, by Merchán, Arora, Pachon, Konduri, Winkenbach, "
    "Parks and Noszek (doi:10.1287/trsc.2022.1173)."
)
LICENCE = "Its licence is CC BY-NC 4.0: for non-commercial use only, and with credit to its authors."


@dataclass(frozen=True)
class _File:
    path: str
    megabytes: float
    """Roughly. The server's own figure counts once it is known."""
    optional: bool = False


_TRAINING, _EVALUATION = "almrrc2021-data-training", "almrrc2021-data-evaluation"
_ROUTES = (
    _File(f"{_TRAINING}/{BUILD}/route_data.json", 79),
    _File(f"{_TRAINING}/{BUILD}/actual_sequences.json", 10),
    _File(f"{_TRAINING}/{BUILD}/invalid_sequence_scores.json", 0.4, optional=True),
    _File(f"{_EVALUATION}/{APPLY}/eval_route_data.json", 38),
    _File(f"{_EVALUATION}/{SCORE}/eval_actual_sequences.json", 5),
    _File(f"{_EVALUATION}/{SCORE}/eval_invalid_sequence_scores.json", 0.2, optional=True),
)
_TIMES = (
    _File(f"{_TRAINING}/{BUILD}/travel_times.json", 1_800),
    _File(f"{_EVALUATION}/{APPLY}/eval_travel_times.json", 843),
)
ROUTES_SIZE, TIMES_SIZE = (size_text(sum(file.megabytes for file in files) * MEGABYTE) for files in (_ROUTES, _TIMES))
SIZE = (
    f"The routes ({ROUTES_SIZE}) come first and can be used at once, with estimated travel times. "
    f"The real travel times ({TIMES_SIZE}) follow."
)


def download_state(store: Store) -> str:
    """How much is usable: "nothing", "routes" or "all"."""
    entry = downloaded_entry(store, NAME)
    return "nothing" if entry is None else "routes" if without_roads(entry).times_estimated else "all"


def download(
    store: Store,
    progress: Progress = silent,
    *,
    url: str | None = None,
    routes_only: bool = False,
    skip_bad_routes: bool = False,
) -> None:
    """Fetches what is still missing and stores it as `NAME`. `url`, or else INVROUTE_DATA_URL, names a mirror."""
    url = (url or os.environ.get("INVROUTE_DATA_URL") or URL).rstrip("/") + "/"
    folder, options = store.downloads(NAME), ImportOptions(skip_bad_routes=skip_bad_routes)
    with store.lock(f"{NAME} download", progress):
        if download_state(store) == "nothing":
            require_free_name(store, NAME)
            _fetch_all(url, _ROUTES, folder, progress, "Downloading routes")
            _import(store, folder, options, url, progress)
        if download_state(store) == "routes" and not routes_only:
            _fetch_all(url, _ROUTES + _TIMES, folder, progress, "Downloading travel times")
            _import(store, folder, options, url, progress)
        if download_state(store) == "all":
            shutil.rmtree(folder, ignore_errors=True)


def _fetch_all(url: str, files: tuple[_File, ...], folder: Path, progress: Progress, stage: str) -> None:
    from invroute.data.download.resumable import NotOnServer, fetch

    sizes = {file: int(file.megabytes * MEGABYTE) for file in files}
    done = 0
    for file in files:

        def report(held: int, total: int, file: _File = file, done: int = done) -> None:
            sizes[file] = max(held, total or sizes[file])
            progress(stage, done + held, sum(sizes.values()))

        try:
            fetch(url + file.path, folder / file.path, report)
            sizes[file] = (folder / file.path).stat().st_size
        except NotOnServer:
            if not file.optional:
                raise
            sizes[file] = 0
        done += sizes[file]
    progress(stage, done, done)


def _import(store: Store, folder: Path, options: ImportOptions, url: str, progress: Progress) -> None:
    try:
        with store.writing(NAME, progress):
            require_free_name(store, NAME)
            write_entry(store, NAME, Source.at(folder, options), url, None, progress)
    except (FaultyData, WriteError):
        raise
    except InputError as error:
        for file in _ROUTES + _TIMES:  # A file that arrived garbled must not pass for done the next time.
            if str(folder / file.path) in str(error):
                (folder / file.path).unlink()
        raise
