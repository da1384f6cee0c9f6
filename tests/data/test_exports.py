"""What the exported files hold, as other programs read them."""

import csv
import datetime
import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from invroute import Dataset, InputError, Prediction
from invroute.data.export.formats import formats_for, routes_bytes
from invroute.lastmile.proposals import predictions_bytes
from tests.data.detailed import detailed_routes

PLAIN, OPEN, TO_PREDICT = detailed_routes()
DATA = Dataset("mine", "", (PLAIN, OPEN), (TO_PREDICT,), travel_times=None)
PREDICTIONS = [Prediction(OPEN, np.array([1, 0, 2])), Prediction(TO_PREDICT, np.array([0, 3, 1, 2]))]
GPX = {"": "http://www.topografix.com/GPX/1/1"}


def csv_lines(content):
    return [",".join(row) for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))]


def test_an_exported_table_holds_everything_that_was_understood():
    assert csv_lines(routes_bytes(DATA, [PLAIN, OPEN, TO_PREDICT], ".csv")) == [
        "route_id,depot,date,stop_id,sequence,lat,lng,zone_id,type,"
        "driver,time,demand,capacity,window_start,window_end,service_seconds,Customer,Postcode,reason",
        "plain,North,,D,0,52.09,5.05,,Depot,,,,,,,,,,",
        "plain,North,,b,1,52.11,5.04,Z,Dropoff,,,,,,,,,,",
        "plain,North,,a,2,52.1,5.06,Z,Dropoff,,,,,,,,,,",
        "open,Süd,2024-03-10,c,1,52.12,5.07,,Dropoff,Zoë,2024-03-10 08:20:00,2.5,0,,,,Café,x,",
        "open,Süd,2024-03-10,007,2,52.1,5.06,,Dropoff,Zoë,2024-03-10 08:36:40.500000,1,0,,,,'=A1,01067,",
        "open,Süd,2024-03-10,NA,3,52.11,5.04,,Dropoff,Zoë,2024-03-11 01:00:00,,0,,,,,1e5,",
        "to predict,North,2024-03-11,D,,52.09,5.05,,Depot,,,,,,,,,,",
        "to predict,North,2024-03-11,e,,52.1,5.06,,Dropoff,,,4,,2024-03-11 00:00:00,2024-03-11 01:00:00,60,E,,",
        "to predict,North,2024-03-11,f,,52.11,5.04,,Dropoff,,,5,,,2024-03-11 02:00:00,90,F,,",
        "to predict,North,2024-03-11,g,,52.12,5.07,,Dropoff,,,6,,2024-03-11 00:01:40,2024-03-11 00:03:20,0,G,,",
        "to predict,North,2024-03-11,h,,,,,Dropoff,,,,,,,,H,,no position",
    ]


def test_a_prediction_has_its_own_order_and_not_the_drivers_times():
    rows = list(csv.DictReader(csv_lines(predictions_bytes(DATA, PREDICTIONS, ".csv"))))
    assert [f"{row['sequence']} {row['stop_id']} {row['Customer']}".strip() for row in rows] == [
        *["1 NA", "2 007 '=A1", "3 c Café"],
        *["0 D", "1 g G", "2 e E", "3 f F", "h H"],
    ]
    assert "time" not in rows[0]


def test_unused_columns_under_our_names_and_times_without_a_date():
    route = replace(OPEN, date=None, extras={"Sequence": ("1", "2", "3"), "Balance": ("-4.5", "-1+1", "+31")})
    rows = list(csv.DictReader(csv_lines(routes_bytes(DATA, [route], ".csv"))))
    assert [(row["sequence"], row["source_Sequence"], row["time"], row["Balance"]) for row in rows] == [
        ("1", "3", "08:20:00", "'+31"),
        ("2", "1", "08:36:40.5", "-4.5"),
        ("3", "2", "25:00:00", "'-1+1"),
    ]


def test_a_workbook_keeps_text_as_text_and_numbers_exact():
    route = replace(OPEN, coordinates=OPEN.coordinates + 1 / 7, extras={**OPEN.extras, "Note": ("#N/A", "a\x07", "")})
    headings, *rows = openpyxl.load_workbook(io.BytesIO(routes_bytes(DATA, [route], ".xlsx"))).active.rows
    cells = {heading.value: (cell.value, cell.data_type) for heading, cell in zip(headings, rows[1], strict=True)}
    texts = {"stop_id": "007", "Customer": "=A1", "Postcode": "01067", "Note": "#N/A"}
    assert {heading: cells[heading] for heading in texts} == {heading: (text, "s") for heading, text in texts.items()}
    assert (cells["lat"], cells["date"]) == ((52.1 + 1 / 7, "n"), (datetime.datetime(2024, 3, 10), "d"))


def test_geojson_closes_only_routes_with_a_depot():
    features = json.loads(predictions_bytes(DATA, PREDICTIONS, ".geojson"))["features"]
    assert [(line["properties"]["source"], line["geometry"]["coordinates"]) for line in features[:3]] == [
        ("driver", [[5.07, 52.12], [5.06, 52.1], [5.04, 52.11]]),
        ("model", [[5.04, 52.11], [5.06, 52.1], [5.07, 52.12]]),
        ("model", [[5.05, 52.09], [5.07, 52.12], [5.06, 52.1], [5.04, 52.11], [5.05, 52.09]]),
    ]
    assert [point["properties"]["stop_id"] for point in features[3:]] == ["NA", "007", "c", "D", "g", "e", "f", "h"]
    assert features[4]["properties"]["Customer"] == "=A1"
    assert (features[-1]["geometry"], features[-1]["properties"]["reason"]) == (None, "no position")


def test_gpx_closes_only_routes_with_a_depot():
    routes = ElementTree.fromstring(predictions_bytes(DATA, PREDICTIONS, ".gpx")).findall("rte", GPX)
    names = [[name.text for name in route.iterfind(".//name", GPX)] for route in routes]
    assert names == [["open", "NA", "007", "c"], ["to predict", "D", "g", "e", "f", "D"]]
    assert routes[0].find("rtept", GPX).attrib == {"lat": "52.11", "lon": "5.04"}
    assert routes[1].findtext("desc", namespaces=GPX) == "Unrouted: h (no position)"


def test_any_other_ending_is_the_challenges_json():
    assert json.loads(predictions_bytes(DATA, PREDICTIONS, ".txt")) == {
        "open": {"proposed": {"NA": 0, "007": 1, "c": 2}},
        "to predict": {"proposed": {"D": 0, "g": 1, "e": 2, "f": 3}, "unrouted": {"h": "no position"}},
    }


def test_a_schematic_drawing_is_not_passed_off_as_positions():
    data = replace(DATA, schematic=True)
    assert csv_lines(routes_bytes(data, [PLAIN], ".csv"))[1] == "plain,North,,D,0,,,,Depot"
    assert list(formats_for(data)) == [".csv", ".xlsx"]
    with pytest.raises(InputError, match="has no positions"):
        predictions_bytes(data, PREDICTIONS, ".gpx")


def test_a_data_set_as_a_frame():
    frame = DATA.to_frame()
    assert list(frame.columns) == csv_lines(routes_bytes(DATA, [PLAIN, OPEN, TO_PREDICT], ".csv"))[0].split(",")
    assert frame["sequence"].dropna().tolist() == [0, 1, 2, 1, 2, 3]
    assert frame["stop_id"][3:6].tolist() == ["c", "007", "NA"]
    assert (frame["time"][5] - frame["date"][5]).total_seconds() == 90000
