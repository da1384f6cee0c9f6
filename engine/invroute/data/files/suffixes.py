"""The endings of the files that hold tables, and which of a folder's files to read."""

from collections.abc import Iterable
from pathlib import Path

from invroute.data.files.disk import unpacked_name
from invroute.data.reading.limits import MAX_FOLDER_FILES
from invroute.errors import InputError

TABLE_SUFFIXES = (
    *(".csv", ".tsv", ".tab", ".txt"),
    *(".xlsx", ".xlsm", ".xls", ".ods"),
    *(".parquet", ".pq", ".geojson", ".json", ".gpx"),
)
FOREIGN_SUFFIXES = {
    ".kml": ("a KML map", "GeoJSON or GPX"),
    ".kmz": ("a KMZ map", "GeoJSON or GPX"),
    ".shp": ("a shapefile", "GeoJSON"),
    ".dbf": ("a dBase table", "CSV"),
    ".gpkg": ("a GeoPackage", "GeoJSON"),
    ".topojson": ("a TopoJSON map", "GeoJSON"),
    ".tcx": ("a TCX track", "GPX"),
    ".fit": ("a FIT track", "GPX"),
    ".xlsb": ("a binary Excel workbook (xlsb)", "xlsx"),
    ".numbers": ("an Apple Numbers document", "xlsx or CSV"),
    ".docx": ("a Word document", "CSV or xlsx"),
    ".jsonl": ("a JSON Lines file", "CSV or Parquet"),
    ".ndjson": ("a JSON Lines file", "CSV or Parquet"),
    ".pkl": ("a Python pickle", "CSV or Parquet"),
    ".pickle": ("a Python pickle", "CSV or Parquet"),
    ".mdb": ("an Access database", "CSV"),
    ".accdb": ("an Access database", "CSV"),
    ".pbf": ("an OpenStreetMap extract", "a table of stops"),
}
"""Formats that are refused by name: what each is, and what to convert it to."""

_SEARCH_DEPTH = 3


def tables_among(files: Iterable[Path]) -> list[Path]:
    """The files to read. A .txt file beside other tables is taken for a read-me."""
    known = (*TABLE_SUFFIXES, *FOREIGN_SUFFIXES)
    tables = sorted(file for file in files if unpacked_name(file).endswith(known) and not file.name.startswith("~$"))
    return [file for file in tables if not unpacked_name(file).endswith(".txt")] or tables


def table_files(source: Path, *, but: str | Path | None = None) -> list[Path]:
    """A file itself, or a folder's tables without the file `but`. A folder with none is searched further down."""
    if not source.is_dir():
        return [source]
    folders = [source]
    for _ in range(_SEARCH_DEPTH + 1):
        children = [child for folder in folders for child in folder.iterdir() if not child.name.startswith(".")]
        files = tables_among(child for child in children if child.is_file())
        files = [file for file in files if but is None or file.resolve() != Path(but).resolve()]
        if len(files) > MAX_FOLDER_FILES:
            raise InputError(f"{source} holds more than the limit of {MAX_FOLDER_FILES:,} tables. Join some of them.")
        if files:
            return files
        folders = [child for child in children if child.is_dir() and child.name != "__MACOSX"]
    raise InputError(
        f"{source} holds no route_data.json and no table. Give a table of stops, a folder of tables, or a folder in "
        "the challenge's layout (model_build_inputs, model_apply_inputs)."
    )
