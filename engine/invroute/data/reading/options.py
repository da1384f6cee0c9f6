"""What the user can say about a source that the source does not say itself."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field

from invroute.errors import InputError, require_choice
from invroute.routes.zone_ids import ZoneScheme

COLUMNS = ("route_id", "depot", "date", "stop_id", "sequence", "lat", "lng", "zone_id", "type")
DATE_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class ImportOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    """Our column -> the table's heading, for those that are not found by name. An empty heading means none."""
    date_order: str | None = None
    """For dates that read both ways."""
    encoding: str | None = None
    """For a text table that is neither UTF-8, UTF-16 nor Western European."""
    sheet: str | None = None
    zone_template: str | None = None
    """How zone ids nest: see `ZoneScheme`."""
    skip_bad_routes: bool = False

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
