"""The formats in which routes are handed back, chosen by a file's ending."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from invroute.data.export.csv_table import columns_csv
from invroute.data.export.geojson import Feature, collection_bytes, line_feature, stop_features
from invroute.data.export.gpx import gpx_bytes
from invroute.data.export.lines import fetch_lines
from invroute.data.export.workbook import workbook_bytes
from invroute.errors import InputError, require_choice
from invroute.progress import Progress
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.stop_table import stop_table

FORMATS = {".csv": "CSV", ".xlsx": "Excel", ".geojson": "GeoJSON", ".gpx": "GPX"}
_MAP_FORMATS = (".geojson", ".gpx")


def formats_for(data: Dataset) -> dict[str, str]:
    """Endings with their names. A map needs real positions."""
    return {ending: name for ending, name in FORMATS.items() if not (data.schematic and ending in _MAP_FORMATS)}


def ending_of(path: str | Path) -> str:
    return Path(path).suffix.lower()


def check_format(data: Dataset, ending: str) -> None:
    if ending in FORMATS and ending not in formats_for(data):
        raise InputError(
            f"{data.name} has no positions, only travel times, so its routes cannot be written as {FORMATS[ending]}. "
            "Write a .csv or .xlsx file."
        )


def prepare_lines(data: Dataset, routes: Sequence[Route], ending: str, progress: Progress) -> list[str]:
    """Fetches the streets that `routes_bytes` will follow, so as to show progress. Returns notes on any failure."""
    if data.streets is None or ending not in _MAP_FORMATS:
        return []
    return fetch_lines(
        data.streets, [(route, route.sequence) for route in routes if route.sequence is not None], progress
    )


def routes_bytes(data: Dataset, routes: Sequence[Route], ending: str, lines: Iterable[Feature] | None = None) -> bytes:
    """`routes`, which come from `data`, each in the order of its sequence. `lines` replace those of a GeoJSON file."""
    require_choice("The file's ending", ending, FORMATS)
    check_format(data, ending)
    if ending == ".gpx":
        return gpx_bytes(routes, data.streets)
    if ending == ".geojson":
        driven = (
            line_feature(route, route.sequence, data.streets, source="driver", synthetic=data.synthetic)
            for route in routes
            if route.sequence is not None
        )
        return collection_bytes(driven if lines is None else lines, stop_features(routes))
    table = stop_table(routes, schematic=data.schematic)
    return workbook_bytes(table) if ending == ".xlsx" else columns_csv(table)
