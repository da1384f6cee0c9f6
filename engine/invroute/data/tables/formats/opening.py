"""Telling a file's format by its content, and refusing by name the formats that are not read."""

import io
import json
import re
from pathlib import Path

from invroute.data.files.disk import read_bytes, unpacked_name
from invroute.data.files.json_files import read_json
from invroute.data.files.suffixes import FOREIGN_SUFFIXES
from invroute.data.reading import limits
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.cells import check_bytes, table_of_records
from invroute.data.tables.formats.columnar import parquet_table
from invroute.data.tables.formats.geojson import geojson_table
from invroute.data.tables.formats.gpx import gpx_table
from invroute.data.tables.formats.sheets import is_workbook
from invroute.data.tables.formats.text import text_table
from invroute.data.tables.formats.vroom import is_vroom_solution, vroom_table
from invroute.data.tables.formats.workbooks import workbook_table
from invroute.data.tables.formats.xml_safety import checked_root
from invroute.data.tables.table import Table
from invroute.errors import InputError
from invroute.progress import Progress

_FOREIGN_STARTS = {
    b"%PDF": ("a PDF document", "CSV or xlsx"),
    b"SQLite format 3": ("an SQLite database or a GeoPackage", "CSV or GeoJSON"),
    b"\x00\x00\x27\x0a": FOREIGN_SUFFIXES[".shp"],
    b"ARROW1": ("an Arrow (Feather) file", "Parquet"),
    b"Obj\x01": ("an Avro file", "Parquet"),
    b"\x89HDF": ("an HDF5 file", "CSV or Parquet"),
    b"7z\xbc\xaf": ("a 7z archive", "a zip"),
    b"Rar!\x1a": ("a RAR archive", "a zip"),
    b"BZh91AY": ("a bzip2 file", "a zip or a .gz file"),
    b"\x28\xb5\x2f\xfd": ("a Zstandard file", "a zip or a .gz file"),
    b"{\\rtf": ("an RTF document", "CSV or xlsx"),
}
_FOREIGN_ROOTS = {
    "kml": FOREIGN_SUFFIXES[".kml"],
    "trainingcenterdatabase": FOREIGN_SUFFIXES[".tcx"],
    "osm": FOREIGN_SUFFIXES[".pbf"],
    "html": ("a web page (HTML)", "CSV or xlsx"),
    "table": ("a web page (HTML)", "CSV or xlsx"),
    "workbook": ("an Excel 2003 XML workbook", "xlsx"),
}
_JSON_START = re.compile(r'\{\s*["}]|\[\s*[\[{\]]')


class ForeignFormat(InputError):
    """The file is in a format that is known, and not read."""


def _foreign(path: Path, what: str, instead: str) -> ForeignFormat:
    return ForeignFormat(f"{path} is {what}, which invroute does not read. Convert it to {instead}.")


def open_table(path: Path, options: ImportOptions, progress: Progress, *, ask: bool = True) -> Table:
    """Without `ask`, a workbook's likeliest sheet is taken even if others hold stops too."""
    suffix = Path(unpacked_name(path)).suffix
    if suffix in FOREIGN_SUFFIXES:
        raise _foreign(path, *FOREIGN_SUFFIXES[suffix])
    data = read_bytes(path, limits.MAX_TABLE_BYTES)
    if is_workbook(data):
        return workbook_table(path, data, options, progress, ask=ask)
    if data.startswith(b"PAR1"):
        return parquet_table(path, data)
    for signature, foreign in _FOREIGN_STARTS.items():
        if data.startswith(signature):
            raise _foreign(path, *foreign)
    start = data[:1000].decode(json.detect_encoding(data), errors="ignore").lstrip()
    if suffix in (".json", ".geojson") or _JSON_START.match(start):
        return _json_table(path)
    if start.startswith("<"):
        root = "html" if re.match("<(!doctype )?html", start, re.IGNORECASE) else checked_root(path, io.BytesIO(data))
        if root == "gpx":
            check_bytes(path, len(data), limits.MAX_DOCUMENT_BYTES)
            return gpx_table(path, data)
        if root:
            raise _foreign(path, *_FOREIGN_ROOTS.get(root, ("an XML document other than GPX", "CSV or GPX")))
    if suffix == ".gpx":
        raise InputError(f"{path} is cut off or damaged, or is no GPX file. Export it again.")
    return text_table(path, data, options, progress)


def _json_table(path: Path) -> Table:
    document = read_json(path, limit=limits.MAX_DOCUMENT_BYTES)
    if isinstance(document, list) and document and all(isinstance(record, dict) for record in document):
        return table_of_records(path, document)
    if isinstance(document, dict):
        kind = "GeoJSON" if document.get("type") in ("FeatureCollection", "Feature") else "a VROOM solution"
        try:
            if kind == "GeoJSON":
                return geojson_table(path, document)
            if is_vroom_solution(document):
                return vroom_table(path, document)
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise InputError(f"{path} starts as {kind}, but does not keep to that format. Export it again.") from error
        if document.get("type") == "Topology":
            raise _foreign(path, *FOREIGN_SUFFIXES[".topojson"])
        if "vehicles" in document and {"jobs", "shipments"} & document.keys():
            raise _foreign(path, "a VROOM problem and not its solution", "a table of orders, or solve it first")
    raise _foreign(
        path,
        "JSON that is neither GeoJSON, a VROOM solution nor a list of rows",
        "CSV. If it is one of the challenge's files, call it route_data.json, or give its folder",
    )
