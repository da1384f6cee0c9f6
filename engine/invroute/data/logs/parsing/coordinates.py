"""The latitude and longitude of each row, from two columns or from one."""

import re

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.logs.log import Log
from invroute.data.tables.headings import key
from invroute.data.tables.numbers import numbers, places
from invroute.data.tables.values import parse_degrees

_LARGEST_GRID_METRES = 11_000_000
"""Smaller numbers may be the northings and eastings of a national grid."""


def read_places(log: Log, prefix: str) -> FloatArray:
    """The latitude and longitude of each row, or NaN. With the `prefix` "depot_", those of its depot."""
    if f"{prefix}location" in log.columns:
        heading = log.columns[f"{prefix}location"]
        longitude_first = bool(re.search("(lng|lon|long|longitude)(lat)|xy$", key(heading.replace("(", ""))))
        found = places(log.texts(f"{prefix}location"), longitude_first=longitude_first)
        if (
            not longitude_first
            and "lat" not in key(heading)
            and any(text.startswith("[") for text in log.table.sample(heading))
        ):
            log.notes.append(
                f"The pairs in {heading!r} were read with the latitude first. If the longitude comes first, as it "
                "does in GeoJSON, call the column lng_lat."
            )
    else:
        lat = numbers(log.texts(f"{prefix}lat"), lambda text: parse_degrees(text, "NS"))
        found = np.column_stack([lat, numbers(log.texts(f"{prefix}lng"), lambda text: parse_degrees(text, "EW"))])
        found = _in_degrees(log, f"{prefix}lat", found)
    return np.where(np.isnan(found).any(axis=1, keepdims=True), np.nan, found)


def _in_degrees(log: Log, column: str, found: FloatArray) -> FloatArray:
    """Trackers and databases keep degrees as whole millionths or ten-millionths."""
    heading = key(log.columns.get(column, ""))
    if "lat" not in heading or not (np.abs(found) > _LARGEST_GRID_METRES).any() or (found % 1 > 0).any():
        return found
    usual = np.nanmedian(np.abs(found[(np.abs(found) > _LARGEST_GRID_METRES).any(axis=1)]), axis=0)
    parts = 10**7 if "e7" in heading or (usual > [90e6, 180e6]).any() else 10**6
    log.notes.append(f"The whole numbers in {log.heading(column)} and its longitude were divided by {parts:,}.")
    return found / parts


def decimal_mark(log: Log) -> str:
    heading = log.columns.get("lat") or log.columns.get("location")
    cells = " ".join(log.table.sample(heading)) if heading else ""
    return next((mark for mark in ".," if mark in cells), "")
