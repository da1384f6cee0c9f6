"""From a file or folder into the store."""

import datetime
import hashlib
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from invroute.data.amazon.layout import Layout, find_layout, is_layout_file
from invroute.data.amazon.reader import read_challenge
from invroute.data.files.disk import atomic_file
from invroute.data.files.suffixes import table_files
from invroute.data.files.zips import is_zip, unpack
from invroute.data.reading.faults import FaultyData, renaming
from invroute.data.reading.limits import MAX_UNPACKED_BYTES
from invroute.data.reading.options import ImportOptions, are_stored_as
from invroute.data.reading.result import Reading
from invroute.data.roads.adding import ESTIMATED, with_roads
from invroute.data.roads.source import RoadSource
from invroute.data.store.archives import StoredTimes, write_routes, write_times
from invroute.data.store.datasets import Entry, Store
from invroute.errors import InputError
from invroute.progress import Progress
from invroute.routes.geography import metres_between
from invroute.routes.route import Route
from invroute.routes.splits import by_date, by_depot, split_latest
from invroute.routes.zone_ids import ZoneScheme
from invroute.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame

_ENOUGH_STARTS = 3
_SAME_DEPOT_METRES = 300


@dataclass(frozen=True)
class Source:
    """A file, a folder or a data frame, how to read it, and the state in which its files were found."""

    path: Path
    options: ImportOptions
    answers: bool
    """Whether to read the test routes' sequences, where those have files of their own."""
    layout: Layout | None
    input_stamps: list[Any]
    answer_stamps: list[Any]
    max_unpacked: int = MAX_UNPACKED_BYTES
    frame: "DataFrame | None" = field(default=None, repr=False, compare=False)
    roads: RoadSource | None = None

    @classmethod
    def at(cls, path: Path, options: ImportOptions, *, answers: bool = True) -> "Source":
        try:
            # A folder's own name tells its role, and a short path such as "." does not show it.
            layout = find_layout(path.resolve() if path.name in ("", "..") or path.parent == Path() else path)
            if layout is None:
                files = table_files(path, but=options.times)
                inputs = _stamps([*files, *([Path(options.times)] if options.times else [])])
                return cls(path, options, answers, None, inputs, _stamps(files if answers else []))
            if options.times or options.depot_at or options.row_order:
                raise InputError(
                    f"{path} is in the challenge's layout, which gives its own depots, order and travel times. "
                    "Leave out --times, --depot-at and --row-order."
                )
            layout = layout if answers else layout.without_answers()
            return cls(path, options, answers, layout, _stamps(layout.inputs()), _stamps(layout.answers()))
        except OSError as error:
            raise InputError(f"Cannot read {error.filename}: {error.strerror}. Check the path.") from error

    @classmethod
    def of_frame(cls, frame: "DataFrame", options: ImportOptions) -> "Source":
        """A frame has no files whose stamps could show a change, so it never counts as stored already."""
        stamps = [["frame", secrets.token_hex(8)]]
        return cls(Path("the data frame"), options, True, None, stamps, stamps, frame=frame)

    def has_inputs_of(self, entry: Entry) -> bool:
        return entry.input_stamps == self.input_stamps and are_stored_as(self.options, entry.options)

    def is_stored_as(self, entry: Entry) -> bool:
        return self.has_inputs_of(entry) and (not self.answers or entry.answer_stamps == self.answer_stamps)


def _stamps(paths: list[Path]) -> list[Any]:
    """The change time catches an edit that keeps the size and puts the modification time back."""
    return [[path.name, (stat := path.stat()).st_size, stat.st_mtime_ns, stat.st_ctime_ns] for path in paths]


def write_entry(
    store: Store, name: str, source: Source, origin: str, earlier: Entry | None, progress: Progress
) -> None:
    """Imports `source` as `name`. The caller holds `store.writing(name)`."""
    folder, token = store.folder(name), secrets.token_hex(8)
    with read_source(source, folder / f"unpacked-{token}.tmp", progress) as reading:
        if earlier and source.has_inputs_of(earlier) and not earlier.skipped_routes and not source.options.times:
            times_file, times_digest = earlier.times_file, earlier.times_digest
        else:
            times_file = f"times-{token}.npz"
            with atomic_file(folder / times_file) as file:
                times_digest = write_times(file, reading.matrices, reading.times_by_stop)
    train, test, skipped = usable_routes(reading, source)
    routes, routes_file = [*train, *test], f"routes-{token}.npz"
    with atomic_file(folder / routes_file) as file:
        routes_digest = write_routes(file, routes)
    times = StoredTimes(folder / times_file)
    estimated = sum(route not in times for route in routes)
    notes = [*reading.notes, *route_notes(routes, skipped, source.options)]
    if estimated:
        notes.append(f"{ESTIMATED}{_share(estimated, routes)}, so scores are estimates too.")
    content = f"{routes_digest} {times_digest} {len(train)} {source.options.zone_template}"
    entry = Entry(
        name=name,
        fingerprint=hashlib.sha256(content.encode(errors="replace")).hexdigest()[:16],
        imported=datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        source=origin,
        options=asdict(source.options),
        input_stamps=source.input_stamps,
        answer_stamps=source.answer_stamps,
        routes_file=routes_file,
        times_file=times_file,
        times_digest=times_digest,
        size=store.size_of(name, routes_file, times_file),
        depots=sorted({route.depot for route in routes}),
        train_routes=len(train),
        test_routes=len(test),
        skipped_routes=skipped,
        times_estimated=estimated > 0 or reading.times_are_distances,
        zone_centres={},
        notes=notes,
        schematic=reading.schematic,
        times_are_distances=reading.times_are_distances,
        account=dict(reading.account.lines()),
    )
    if roads := source.roads or (earlier.road_source if earlier else None):
        entry = with_roads(store, entry, routes, roads, progress)
    store.commit(entry)


@contextmanager
def read_source(source: Source, scratch: Path, progress: Progress, *, times: bool = True) -> Iterator[Reading]:
    """A zip is unpacked into `scratch` for as long as the block lasts. Without `times`, its travel times are not."""
    if source.layout:
        yield read_challenge(source.layout, progress, source.max_unpacked)
    elif not is_zip(source.path):
        from invroute.data.logs.reader import read_log  # It loads pandas and Arrow, which most commands do not need.

        yield read_log(source.path, source.frame, source.options, progress, needs_order=source.answers)
    else:
        try:
            with renaming(scratch, str(source.path)):
                files = unpack(source.path, scratch, source.max_unpacked, progress, times=times)
                inside = files[0] if len(files) == 1 and not is_layout_file(files[0]) else scratch
                unpacked = Source.at(inside, source.options, answers=source.answers)
                with read_source(replace(unpacked, max_unpacked=source.max_unpacked), scratch, progress) as reading:
                    yield reading
            reading.faults[:] = [
                replace(f, file=f.file.replace(str(scratch), str(source.path))) for f in reading.faults
            ]
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def usable_routes(reading: Reading, source: Source) -> tuple[list[Route], list[Route], int]:
    """The training routes, the test routes, and how many were skipped."""
    bad: set[str] = set()
    if reading.faults:
        error = FaultyData(reading.faults)
        if not (source.options.skip_bad_routes and error.skippable):
            raise error
        bad = error.bad_routes
    train, test = ([route for route in routes if route.id not in bad] for routes in (reading.history, reading.test))
    if not train and not test:
        if bad:
            raise InputError(f"Every route in {source.path} is bad, so none is left. The first: {reading.faults[0]}")
        why = "".join(f"{sentence} " for sentence in reading.account.left_out)
        raise InputError(f"{source.path} holds no routes. {why}Check that it is the right file.")
    if reading.hold_out:
        train, latest = split_latest(train)
        test += latest
    return by_date(train), by_date(test), len(bad)


def _share(count: int, routes: list[Route]) -> str:
    return "" if count == len(routes) else f" for {counted(count, 'route')}"


def _typical_gap(routes: list[Route]) -> float:
    """Metres from a typical route's start to the middle of all starts."""
    starts = np.array([route.coordinates[0] for route in routes])
    return float(np.median(metres_between(starts, np.median(starts, axis=0)[None])))


def route_notes(routes: list[Route], skipped: int, options: ImportOptions) -> Iterator[str]:
    if skipped:
        yield f"Skipped {counted(skipped, 'bad route')}, as asked."
    if bare := sum(route.zones_clustered or not any(route.zone_ids) for route in routes):
        yield f"No zones were given{_share(bare, routes)}, so the models that need zones cluster the stops."
    for depot, own in by_depot(route for route in routes if route.has_depot).items():
        if len(own) >= _ENOUGH_STARTS and _typical_gap(own) > _SAME_DEPOT_METRES:
            yield (
                f"The routes of {depot!r} start at different places. If those are different depots, name them in a "
                "column called depot, so that each is learned by itself."
            )
    if options.zone_template is not None:
        scheme = ZoneScheme(options.zone_template)
        zone_ids = {zone for route in routes if not route.zones_clustered for zone in route.zone_ids if zone}
        if misfits := sorted(zone for zone in zone_ids if not scheme.fits(zone)):
            yield (
                f"The pattern {options.zone_template} does not fit {len(misfits):,} of the {len(zone_ids):,} zone ids, "
                f"such as {misfits[0]!r}. Each of those is alone in its area and region."
            )
