"""What is wrong with a table is said with its file, row, column and cure."""

import io

import pandas as pd
import pytest

from invroute.data.reading import limits
from tests.data.samples import HEADER, as_text, changed, read, refusal, stop_rows, write_table

ROWS = stop_rows()
CLEAN = as_text([HEADER, *ROWS])


def edited(*edits):
    """Each edit is a row, as a spreadsheet numbers it, with a column and its new value."""
    table = [HEADER, *map(list, ROWS)]
    for row, column, value in edits:
        table[row - 1][HEADER.index(column)] = value
    return table


def swapped(rows):
    return [[*row[:5], row[6], row[5], row[7]] for row in rows]


IN_BOSTON = changed(ROWS, lng=lambda lng: round(lng + 51, 5))
IN_EUROPE = changed(ROWS, lng=lambda lng: round(lng + 130, 5))
FAULTS = {
    "all swapped": ([HEADER, *swapped(ROWS)], "row 2, column lat: the latitude is -122.3: the coordinates look swap"),
    "all swapped, yet in range": ([HEADER, *swapped(IN_BOSTON)], "look swapped in every row. Swap the headings"),
    "a route swapped": (
        [HEADER, *IN_EUROPE[:15], *swapped(IN_EUROPE[15:])],
        "row 17, column lat: the coordinates look",
    ),
    "a stop swapped": ([HEADER, *IN_EUROPE[:19], *swapped(IN_EUROPE[19:])], "row 21, column lat: the coordinates 7.7"),
    "lost sign": (edited((4, "lng", 122.3)), "row 4, column lng: 47.3"),
    "not found": (edited((4, "lat", 0), (4, "lng", 0)), "row 4, column lat: the place is 0, 0"),
    "off the globe": (edited((4, "lat", 4730)), "is not on the globe. Give degrees"),
    "not a number": (edited((9, "lng", "nan")), "row 9, column lng: 'nan' is not a coordinate. Give decimal degrees"),
    "repeated position": (edited((5, "sequence", 2)), "row 5, column sequence: in route 'R1', position 2 is repeated"),
    "missing position": (edited((5, "sequence", "")), "row 5, column sequence: in route 'R1', the position is missing"),
    "position in words": (edited((5, "sequence", "last")), "row 5, column sequence: 'last' is not a position"),
    "repeated stop": (edited((5, "stop_id", "NA")), "row 5, column stop_id: in route 'R1', stop 'NA' is repeated"),
    "two depots": (edited((5, "depot", "Nord")), "row 5, column depot: route 'R1' has the depot 'Nord' here"),
    "two dates": (edited((5, "date", "2024-04-10")), "row 5, column date: in route 'R1', the date is 2024-04-10"),
    "no such date": (edited((5, "date", "2024-02-30")), "row 5, column date: '2024-02-30' is not a date"),
    "half a date": (edited((5, "date", "March 2024")), "row 5, column date: 'March 2024' is not a date"),
    "mixed dates": (edited((2, "date", "13/03/2024"), (7, "date", "03/14/2024")), "in row 7 has the month first"),
    "no route": (edited((5, "route_id", "")), "row 5, column route_id: the route is missing"),
    "long id": (edited((5, "stop_id", "x" * 201)), "row 5, column stop_id: the stop_id is 'xxx"),
    "lone depot": ([HEADER, *ROWS[:16]], "row 17, column route_id: route 'R4' has no drop-off"),
    "bare decimal commas": (CLEAN.replace("47.3,", "47,3,").replace("3,\n", "3,x\n"), "row 2: the row has more cells"),
    "no column": (CLEAN.replace("lng", "ost"), "row 1: there is no lng column among 'route_id', 'depot'"),
    "column twice": (CLEAN.replace("zone_id", "LAT"), "row 1: 'lat' and 'LAT' could each be lat"),
    "no header": (ROWS, "row 1: the table has no header"),
    "cut off": (CLEAN[:-12], "row 21: the file ends after 7 of this row's 8 cells, so it is cut off"),
    "open quote": (CLEAN.replace("NA", '"NA', 1), "row 3: a quotation mark opens a cell"),
    "cut character": (CLEAN.encode("utf-16")[:-5], "ends in the middle of a character"),
    "empty": ("", "is empty"),
    "header only": ([HEADER], "holds no routes"),
    "picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not a table"),
    "old workbook": (b"\xd0\xcf\x11\xe0" + bytes(100), "is cut off or damaged, or is no xls workbook"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_named(tmp_path, fault):
    content, words = FAULTS[fault]
    path = write_table(tmp_path, content)
    message = refusal(path)
    assert str(path) in message
    assert words in message
    assert not list(tmp_path.glob("store/datasets/*"))


def test_dates_that_read_both_ways_need_their_order(tmp_path):
    path = write_table(tmp_path, [HEADER, *changed(ROWS, date=lambda text: f"0{int(text[-1]) + 1}/06/2024")])
    assert "row 2, column date: '01/06/2024' reads both as 1 June 2024 and as 6 January 2024" in refusal(path)
    assert "reads both" in refusal(path, skip_bad_routes=True)
    assert str(read(path, date_order="day-first").test[0].date) == "2024-06-04"
    assert str(read(path, date_order="month-first").test[0].date) == "2024-04-06"


def test_assigning_the_columns_vouches_for_polar_routes(tmp_path):
    path = write_table(tmp_path, [HEADER, *changed(IN_EUROPE, lat=lambda lat: lat + 31)])
    assert "swapped" in refusal(path)
    assert len(read(path, columns={"lat": "lat"}).train) == 3


def test_faults_come_together_and_skipping_is_asked_for_and_counted(tmp_path):
    path = write_table(tmp_path, edited((10, "lat", "?"), (3, "sequence", 3), (4, "lng", "")))
    lines = refusal(path).splitlines()
    assert lines[0] == "Found 3 problems:"
    assert [line.split(", ")[1] for line in lines[1:4]] == ["row 4", "row 5", "row 10"]
    assert "leave out the 2 bad routes" in lines[4]
    data = read(path, skip_bad_routes=True)
    assert ([route.id for route in (*data.train, *data.test)], data.skipped_routes) == (["R3", "R4"], 2)
    assert "Skipped 2 bad routes" in data.notes[0]
    assert refusal(path).splitlines() == lines


def test_skipping_drops_only_the_bad_day_of_a_repeated_id(tmp_path):
    table = [HEADER, *changed(edited((4, "lat", "?"))[1:], route_id=lambda route: "Van")]
    data = read(write_table(tmp_path, table), skip_bad_routes=True)
    assert [route.id for route in data.train] == ["Van 2024-03-11", "Van 2024-03-12"]


@pytest.mark.parametrize("kind", ["xlsx", "parquet"])
def test_a_cut_off_binary_table(tmp_path, kind):
    file, frame = io.BytesIO(), pd.DataFrame(ROWS, columns=HEADER)
    (frame.to_excel if kind == "xlsx" else frame.to_parquet)(file)
    assert "cut off or damaged" in refusal(write_table(tmp_path, file.getvalue()[:-200], f"routes.{kind}"))


@pytest.mark.parametrize(("stops", "zoned", "words"), [(2001, False, "2,001 stops"), (502, True, "501 zones")])
def test_limits_on_a_route(tmp_path, stops, zoned, words):
    rows = [["R", "", "", "", n, 47 + n / 1e5, 8, f"Z{n}" * zoned] for n in range(stops)]
    assert words in refusal(write_table(tmp_path, [HEADER, *rows]))
    assert len(read(write_table(tmp_path, [HEADER, *changed(rows[:-1], zone_id=lambda zone: zone or "Z")])).train) == 1


def test_limits_on_a_table(tmp_path, monkeypatch):
    assert "500 columns" in refusal(write_table(tmp_path, [HEADER + ["x"] * limits.MAX_TABLE_COLUMNS, *ROWS]))
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 10)
    assert "10 rows" in refusal(write_table(tmp_path, CLEAN))
    monkeypatch.setattr(limits, "MAX_TABLE_BYTES", 100)
    assert "100 bytes" in refusal(write_table(tmp_path, CLEAN))
