"""The sizes beyond which input is refused. All lie well above real use."""

MEGABYTE = 1_000_000
GIGABYTE = 1_000 * MEGABYTE

MAX_STOPS = 2_000
"""In one route, depot included. The challenge's routes have under 250."""
MAX_ORDERS = 5_000
"""To plan for one depot on one day."""
MAX_ZONES = 500
"""In one route. The challenge's routes have under 50."""
MAX_ID_LENGTH = 200
MAX_SECONDS = 10_000_000
"""For one travel time."""
MAX_JSON_DEPTH = 64
MAX_JSON_BYTES = 500 * MEGABYTE
"""For a JSON file that is read whole, once unpacked."""
MAX_ROUTE_BYTES = 200 * MEGABYTE
"""For one route's entry in a JSON file that is streamed."""
MAX_TABLE_BYTES = 500 * MEGABYTE
"""For a table, once unpacked, and for all the tables of a folder together."""
MAX_TABLE_ROWS = 3_000_000
MAX_TABLE_COLUMNS = 500
MAX_TABLE_CELLS = 100_000_000
MAX_DOCUMENT_BYTES = 100 * MEGABYTE
"""For GeoJSON, VROOM's JSON, GPX, xls and ods, once unpacked. Their parsers hold many times the file in memory."""
MAX_DOCUMENT_CELLS = 10_000_000
"""For an ods workbook, in which a few bytes can repeat a cell without end."""
MAX_MATRIX_STOPS = 5_000
"""In a square matrix of travel times, and in any matrix that has to stand in for positions."""
MAX_FOLDER_FILES = 10_000
MAX_UNPACKED_BYTES = 20 * GIGABYTE
"""For a zip, or one streamed .gz or .xz file."""
MAX_ZIP_FILES = 1_000
MAX_UPLOAD_BYTES = 200 * MEGABYTE
MAX_UPLOAD_UNPACKED_BYTES = 2 * GIGABYTE
MAX_VISITOR_DATASETS = 10
MAX_VISITOR_BYTES = 200 * MEGABYTE
"""On a shared server, a visitor who holds this much can add no more."""
MAX_ALL_VISITORS_BYTES = 10 * GIGABYTE


def size_text(size: float) -> str:
    for unit, name in ((GIGABYTE, "GB"), (MEGABYTE, "MB"), (1_000, "kB")):
        if size >= unit:
            return f"{size / unit:.{0 if size >= 10 * unit else 1}f} {name}".replace(".0 ", " ")
    return f"{size:.0f} bytes"
