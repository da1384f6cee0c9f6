"""Reading a log without the store, and the clean case as a data frame to reshape."""

from pathlib import Path

import pandas as pd
import pytest

from invroute.data import ImportOptions
from invroute.data.importing.source import Source, read_source, usable_routes
from invroute.errors import InputError
from invroute.progress import silent

CASES = Path(__file__).with_name("cases")


def read(source, *, answers=True, **options):
    """A path or a frame. The result's `routes` are all of them, by date and id."""
    options = ImportOptions(**options)
    found = (
        Source.at(source, options, answers=answers) if isinstance(source, Path) else Source.of_frame(source, options)
    )
    with read_source(found, found.path.with_name("unpacked"), silent) as reading:
        pass
    train, test, _ = usable_routes(reading, found)
    reading.routes = sorted([*train, *test], key=lambda route: (str(route.date), route.id))
    reading.said = " ".join(reading.notes)
    return reading


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        read(source, **options)
    return str(caught.value)


def clean():
    """12 routes of vans A and B on 6 days, each from the depot at sequence 0."""
    return pd.read_csv(CASES / "clean.csv", dtype={"zone_id": object})


def timed(frame, start="08:00", minutes=7):
    """The same log as a driver's, with a time in place of the route, the date and the sequence."""
    time = pd.to_datetime(frame.date + " " + start) + pd.to_timedelta(frame.sequence * minutes, unit="min")
    return frame.assign(driver=frame.route_id.str[-1], time=time).drop(columns=["route_id", "date", "sequence"])


def paths(reading):
    """For each driven route, whether it has a depot and its places in order. Ids play no part."""
    return sorted((r.has_depot, r.coordinates[r.sequence].tolist()) for r in reading.routes if r.sequence is not None)


def paths_in(frame, has_depot=True):
    routes = frame.sort_values("sequence").groupby("route_id")
    return sorted((has_depot, rows[["lat", "lng"]].to_numpy().tolist()) for _, rows in routes)
