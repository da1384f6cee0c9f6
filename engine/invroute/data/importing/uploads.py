"""Files that arrive as bytes from a browser. No message about them shows a path on the server."""

import os
import tempfile
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from invroute.data.amazon.layout import is_layout_file
from invroute.data.files.disk import writing_to
from invroute.data.files.suffixes import tables_among
from invroute.data.files.zips import is_zip, unpack
from invroute.data.importing.source import Source, read_source, route_notes, usable_routes, write_entry
from invroute.data.reading.account import Account
from invroute.data.reading.faults import renaming
from invroute.data.reading.limits import (
    MAX_ALL_VISITORS_BYTES,
    MAX_UPLOAD_BYTES,
    MAX_UPLOAD_UNPACKED_BYTES,
    MAX_VISITOR_BYTES,
    MAX_VISITOR_DATASETS,
    MAX_ZIP_FILES,
    size_text,
)
from invroute.data.reading.options import ImportOptions
from invroute.data.store.datasets import Store, suggest_name
from invroute.data.tables.glimpse import Glimpse, glimpse
from invroute.errors import InputError
from invroute.progress import Progress, silent
from invroute.routes.route import Route


@dataclass(frozen=True)
class UploadedFile:
    name: str
    data: bytes = field(repr=False)


@dataclass(frozen=True)
class Preview:
    """What an import would store."""

    train: list[Route]
    test: list[Route]
    notes: list[str]
    account: Account
    schematic: bool


@dataclass(frozen=True)
class Upload:
    """The files of one data set. Several are read as the files of a folder are."""

    files: Sequence[UploadedFile]
    times: UploadedFile | None = None
    """A travel matrix. It takes the place of `ImportOptions.times`, so that no visitor can name a path."""
    times_unit: str | None = None

    @property
    def suggested_name(self) -> str:
        stems = [file.name.removesuffix(".gz").removesuffix(".xz").rsplit(".", 1)[0] for file in self.files]
        start = os.path.commonprefix(stems)  # noqa: RUF071 (these are words, not paths)
        return suggest_name(start.rstrip("_") or "routes")

    def glimpse(self, options: ImportOptions) -> Glimpse | None:
        """None for the challenge's files, which have no columns to assign."""
        with self._source(options) as source:
            if not is_zip(source.path):
                return None if source.layout else glimpse(source.path, source.options)
            folder = source.path.with_name("unpacked.tmp")
            files = unpack(source.path, folder, source.max_unpacked, silent, times=False)
            return None if not files or is_layout_file(files[0]) else glimpse(folder, source.options)

    def preview(self, options: ImportOptions, progress: Progress = silent) -> Preview:
        """Reads the files and stores nothing. The challenge's travel times are too large to be read for this."""
        with self._source(options) as source:
            with read_source(source, source.path.with_name("unpacked.tmp"), progress, times=False) as reading:
                if self.times:
                    deque(reading.matrices, maxlen=0)  # Going through them finds their faults.
            train, test, skipped = usable_routes(reading, source)
        notes = [*reading.notes, *route_notes([*train, *test], skipped, options)]
        return Preview(train, test, notes, reading.account, reading.schematic)

    def save(
        self,
        store: Store,
        name: str,
        options: ImportOptions,
        progress: Progress = silent,
        *,
        visitors: Path | None = None,
    ) -> str:
        """Stores the files as `name`, and returns that. On a shared server, `visitors` holds all their stores."""
        with renaming(store.home, "the store"), self._source(options) as source, store.writing(name, progress):
            if name in store:
                raise InputError(f"A data set is already stored as {name}. Choose another name, or delete that one.")
            if visitors:
                _check_quotas(store, visitors)
            write_entry(store, name, source, "", None, progress)
        return name

    @contextmanager
    def _source(self, options: ImportOptions) -> Iterator[Source]:
        self._check_size()
        with writing_to(Path(self.files[0].name)):
            scratch = tempfile.TemporaryDirectory(prefix="invroute-upload-", ignore_cleanup_errors=True)
        with scratch as name, ExitStack() as names:
            folder = Path(name, "upload")
            for hidden in (folder.parent, folder):
                names.enter_context(renaming(hidden, "the upload"))
            files = _paths(folder, self.files)
            times = _paths(Path(name, "matrix"), [self.times] if self.times else [])
            for path, file in sorted((files | times).items()):  # A path that starts another is replaced last.
                names.enter_context(renaming(path, file.name))
                with writing_to(path):
                    path.parent.mkdir(exist_ok=True)
                    path.write_bytes(file.data)
            options = replace(options, times=next(iter(times), None), times_unit=self.times_unit if times else None)
            source = Source.at(next(iter(files)) if len(files) == 1 else folder, options)
            if len(files) > 1 and not source.layout and (unread := files.keys() - set(tables_among(files))):
                raise InputError(
                    f"{min(unread)} cannot be read along with the other files. Remove it, or upload it alone."
                )
            yield replace(source, max_unpacked=MAX_UPLOAD_UNPACKED_BYTES)

    def _check_size(self) -> None:
        if len(self.files) > MAX_ZIP_FILES:
            raise InputError(f"The upload has more than the limit of {MAX_ZIP_FILES:,} files. Stack them in fewer.")
        files = [*self.files, *filter(None, [self.times])]
        if sum(len(file.data) for file in files) > MAX_UPLOAD_BYTES:
            raise InputError(
                f"{files[0].name if len(files) == 1 else 'The upload'} is larger than the limit of "
                f"{size_text(MAX_UPLOAD_BYTES)} for uploads. Zip it, or use `invroute data import`."
            )


def _paths(folder: Path, files: Sequence[UploadedFile]) -> dict[Path, UploadedFile]:
    """A safe path for each file. It stays close to the file's name, which may tell its day or its role."""
    paths: dict[Path, UploadedFile] = {}
    for number, file in enumerate(files, 1):
        name = suggest_name(file.name[-40:])
        while name.lower() in {path.name.lower() for path in paths}:
            name = f"copy{number}-{name}"
        paths[folder / name] = file
    return paths


def _bytes_in(store: Store) -> int:
    return sum(entry.size_with_roads for entry in store.listing().entries)


def _check_quotas(store: Store, visitors: Path) -> None:
    if len(store.names()) >= MAX_VISITOR_DATASETS or _bytes_in(store) >= MAX_VISITOR_BYTES:
        raise InputError(
            f"This server keeps up to {MAX_VISITOR_DATASETS} data sets or {size_text(MAX_VISITOR_BYTES)} for each "
            "visitor. Delete one of yours first."
        )
    # Anyone becomes a new visitor by clearing a cookie, so the limit for each does not protect the disk.
    if sum(_bytes_in(Store(home)) for home in visitors.glob("*/")) >= MAX_ALL_VISITORS_BYTES:
        raise InputError(
            f"This server's {size_text(MAX_ALL_VISITORS_BYTES)} for visitors' data sets are used up. "
            "Delete one of yours, or ask whoever runs it to make room."
        )
