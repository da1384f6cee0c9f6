"""Files that arrive as bytes from a browser. No message about them shows a path on the server."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from invroute.data.amazon.layout import is_layout_file
from invroute.data.files.disk import writing_to
from invroute.data.files.zips import is_zip
from invroute.data.importing.source import Source, read_source, route_notes, usable_routes, write_entry
from invroute.data.reading.faults import renaming
from invroute.data.reading.limits import (
    MAX_ALL_VISITORS_BYTES,
    MAX_UPLOAD_BYTES,
    MAX_UPLOAD_UNPACKED_BYTES,
    MAX_VISITOR_BYTES,
    MAX_VISITOR_DATASETS,
    size_text,
)
from invroute.data.reading.options import ImportOptions
from invroute.data.store.datasets import Store, suggest_name
from invroute.data.tables.glimpse import Glimpse, glimpse
from invroute.errors import InputError
from invroute.progress import Progress, silent
from invroute.routes.route import Route


@dataclass(frozen=True)
class Upload:
    filename: str
    data: bytes = field(repr=False)

    @property
    def suggested_name(self) -> str:
        return suggest_name(self.filename.removesuffix(".gz").removesuffix(".xz").rsplit(".", 1)[0])

    def glimpse(self, options: ImportOptions) -> Glimpse | None:
        """None for the challenge's files, which have no columns to assign."""
        with self._source(options) as source:
            if is_zip(source.path) or is_layout_file(source.path):
                return None
            return glimpse(source.path, options)

    def preview(
        self, options: ImportOptions, progress: Progress = silent
    ) -> tuple[list[Route], list[Route], list[str]]:
        """The training routes, test routes and notes of an import, before zones are clustered and travel times read."""
        with self._source(options) as source:
            with read_source(source, source.path.with_name("unpacked.tmp"), progress, times=False) as reading:
                pass
            train, test, skipped = usable_routes(reading, source)
        return train, test, [*reading.notes, *route_notes([*train, *test], skipped, options)]

    def save(
        self,
        store: Store,
        name: str,
        options: ImportOptions,
        progress: Progress = silent,
        *,
        visitors: Path | None = None,
    ) -> str:
        """Stores the file as `name`, and returns that. On a shared server, `visitors` holds all their stores."""
        with renaming(store.home, "the store"), self._source(options) as source, store.writing(name, progress):
            if name in store:
                raise InputError(f"A data set is already stored as {name}. Choose another name, or delete that one.")
            if visitors:
                _check_quotas(store, visitors)
            write_entry(store, name, source, "", None, progress)
        return name

    @contextmanager
    def _source(self, options: ImportOptions) -> Iterator[Source]:
        if len(self.data) > MAX_UPLOAD_BYTES:
            raise InputError(
                f"{self.filename} is larger than the limit of {size_text(MAX_UPLOAD_BYTES)} for uploads. "
                "Zip it, or use `invroute data import`."
            )
        with writing_to(Path(self.filename)):
            scratch = tempfile.TemporaryDirectory(prefix="invroute-upload-", ignore_cleanup_errors=True)
        with scratch as folder:
            path = Path(folder, suggest_name(self.filename[-40:]))
            with renaming(Path(folder), "the upload"), renaming(path, self.filename):
                with writing_to(path):
                    path.write_bytes(self.data)
                yield replace(Source.at(path, options), max_unpacked=MAX_UPLOAD_UNPACKED_BYTES)


def _bytes_in(store: Store) -> int:
    return sum(entry.size for entry in store.listing().entries)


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
