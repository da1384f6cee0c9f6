"""What the user can say about a source that the source does not say itself."""

import codecs
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from invroute.errors import InputError, require_choice
from invroute.routes.zone_ids import ZoneScheme

COLUMN_LABELS = {
    "route_id": "route",
    "driver": "driver or vehicle",
    "date": "date",
    "sequence": "sequence",
    "time": "time of the visit",
    "lat": "latitude",
    "lng": "longitude",
    "location": "position in one cell",
    "stop_id": "stop",
    "zone_id": "zone",
    "depot": "depot's name",
    "depot_lat": "depot's latitude",
    "depot_lng": "depot's longitude",
    "depot_location": "depot's position in one cell",
    "depot_flag": "flag on the depot's rows",
    "type": "type of stop",
    "status": "outcome of the visit",
    "demand": "demand",
    "capacity": "capacity",
    "window_start": "start of the time window",
    "window_end": "end of the time window",
    "window": "time window in one cell",
    "service_time": "service time",
}
"""Each column that a reader understands, with what to call it in a sentence."""
COLUMNS = tuple(COLUMN_LABELS)
TIMES_UNITS = ("s", "min", "km")
DATE_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class ImportOptions:
    """What to tell a reader about a source, where the source does not say it itself.

    Args:
        columns: Our column, such as "time", to the table's heading, for those that are not found by name.
            An empty heading says that the table has no such column.
        date_order: "day-first" or "month-first", for dates that read both ways.
        encoding: For a text table that is neither UTF-8, UTF-16 nor Western European.
        sheet: The sheet of a workbook that holds the stops.
        zone_template: How zone ids nest, such as "{region}-{area}-{zone}".
        skip_bad_routes: Whether to leave out the routes that have a fault, and count them, rather than refuse.
        row_order: Whether the rows of each route are listed in the order in which they were driven.
        depot_at: The depot's latitude and longitude, for a table that does not hold them.
        times: A table of travel times or distances by stop id, square or as from-to rows.
        times_unit: "s", "min" or "km". Without it, the unit is the one that the file names, or else seconds.

    Raises:
        InputError: If a value is not one of those allowed.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    zone_template: str | None = None
    skip_bad_routes: bool = False
    row_order: bool = False
    depot_at: tuple[float, float] | None = None
    times: str | Path | None = None
    times_unit: str | None = None

    def __post_init__(self) -> None:
        for column in self.columns:
            require_choice("A column to assign", column, COLUMNS)
        if self.date_order is not None:
            require_choice("The date order", self.date_order, DATE_ORDERS)
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError) as error:
                raise InputError(f"There is no encoding {self.encoding!r}. Give one such as cp1250.") from error
        ZoneScheme(self.zone_template)
        if self.row_order and self.columns.get("sequence"):
            raise InputError("The order cannot come both from the rows and from a sequence column. Choose one.")
        if self.depot_at is not None:
            object.__setattr__(self, "depot_at", _place(self.depot_at))
        if self.times is not None:  # Kept as absolute text, since the store saves it as JSON and reads it elsewhere.
            object.__setattr__(self, "times", os.path.abspath(os.path.expanduser(self.times)))  # noqa: PTH100, PTH111
        if self.times_unit is not None:
            require_choice("The unit of the travel times", self.times_unit, TIMES_UNITS)
            if self.times is None:
                raise InputError("A unit of travel times was given, but no file of them. Give one with --times.")


def are_stored_as(options: ImportOptions, stored: Mapping[str, Any]) -> bool:
    """Whether a data set's `stored` options say the same. Those stored before a field existed have its default."""
    try:
        return ImportOptions(**stored) == replace(options, columns=dict(options.columns))
    except (InputError, TypeError):
        return False


def _place(value: Any) -> tuple[float, float]:
    cure = "Give its latitude and longitude in degrees, such as 52.09,5.05."
    try:
        lat, lng = map(float, value.split(",") if isinstance(value, str) else value)
    except (TypeError, ValueError) as error:
        raise InputError(f"The depot cannot be at {value!r}. {cure}") from error
    if not (abs(lat) <= 90 and abs(lng) <= 180):
        raise InputError(f"The depot cannot be at {lat:g}, {lng:g}, which is not on the globe. {cure}")
    return lat, lng
