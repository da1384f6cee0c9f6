"""Tables as people save them give the same data as clean ones."""

import csv
import datetime
import gzip
import io
import random
import zipfile

import openpyxl
import pandas as pd
import pytest

from invroute.data.export.csv_table import table_csv
from invroute.data.tables.template import template_csv
from tests.data.samples import HEADER, STOP_IDS, as_text, changed, driven, only, read, refusal, stop_rows, write_table

ROWS = stop_rows()
CLEAN = as_text([HEADER, *ROWS])


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read(write_table(tmp_path_factory.mktemp("clean"), CLEAN))


def dated(spelling):
    return [HEADER, *changed(ROWS, date=lambda text: spelling(datetime.date.fromisoformat(text)))]


def with_closing_rows(stop_id=None):
    return [HEADER, *ROWS, *([*row[:3], stop_id or row[3], 5, *row[5:]] for row in ROWS[::5])]


def comma(number):
    return str(number).replace(".", ",")


def test_a_clean_table(clean):
    assert ([route.id for route in clean.train], [route.id for route in clean.test]) == (["R1", "R2", "R3"], ["R4"])
    route = clean.train[0]
    assert (route.depot, route.date) == ("Süd", datetime.date(2024, 3, 10))
    assert route.stop_ids == ("DP", "007", "B2", "Café", "NA")
    assert driven(route) == list(STOP_IDS)
    assert route.coordinates[route.sequence].tolist() == [row[5:7] for row in ROWS[:5]]
    assert route.zone_ids == (None, "A-1.2B", "A-1.3B", "A-1.2B", "A-1.1B")
    assert clean.times_estimated
    assert "estimated" in clean.notes[0]


SAVED_AS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "gzip": gzip.compress(CLEAN.encode()),
    "tabs": as_text([HEADER, *ROWS], "\t", "\r\n"),
    "old Mac line ends": as_text([HEADER, *ROWS], newline="\r"),
    "all quoted": as_text([HEADER, *ROWS], quoting=csv.QUOTE_ALL).replace('",', '" , '),
    "semicolons": as_text([HEADER, *changed(ROWS, lat=comma, lng=comma)], ";"),
    "separator line": "sep=;\n" + as_text([HEADER, *ROWS], ";"),
    "quoted decimal commas": [HEADER, *changed(ROWS, lat=comma, lng=comma)],
    "title": [["Routes; March, by depot and date"], [], ["Depot", "Süd"], HEADER, *ROWS],
    "empty rows": [[], HEADER, [""] * 8, *ROWS[:7], [], *ROWS[7:], [" "], []],
    "header again": [HEADER, *ROWS[:10], HEADER, *ROWS[10:]],
    "units and total": [HEADER, ["", "", "", "", "", "deg", "deg"], *ROWS, ["Total", "", "", "", 40]],
    "no last line end": CLEAN.rstrip(),
    "shuffled": [HEADER, *random.Random(0).sample(ROWS, len(ROWS))],
    "columns reversed and more": [["note", *HEADER[::-1]], *(["", *row[::-1]] for row in ROWS)],
    "synonyms": [[" Route ID", "Station", "DATE ", "Stop", "Seq", "Latitude (°)", "lon", "Zone"], *ROWS],
    "untidy zones": [HEADER, *changed(ROWS, zone_id=lambda zone: f" {zone.lower().replace('-', ' - ')}\xa0")],
    "depot in two cases": [HEADER, [ROWS[0][0], "SÜD", *ROWS[0][2:]], *ROWS[1:]],
    "from 1": [HEADER, *changed(ROWS, sequence=lambda position: position + 1)],
    "as floats": [HEADER, *changed(ROWS, sequence=float)],
    "grouped digits": [HEADER, *changed(ROWS, sequence=lambda position: f"{position * 500:,}")],
    "compass points": [HEADER, *changed(ROWS, lat=lambda lat: f"{lat}° N", lng=lambda lng: f"{-lng}W")],
    "closing rows": with_closing_rows(),
    "closing rows with another id": with_closing_rows("END"),
    "day first": dated(lambda date: f"{date:%d/%m/%Y}"),
    "month first": dated(lambda date: f"{date.month}/{date.day}/{date:%y} 8:00 AM"),
    "month names": dated(lambda date: f"{date:%A, %d %B %Y}"),
    "compact dates": dated(lambda date: f"{date:%Y%m%d}"),
    "timestamps": dated(lambda date: f"{date}T23:30:00-08:00"),
    "serial dates": dated(lambda date: (date - datetime.date(1899, 12, 30)).days),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_saved_another_way(tmp_path, clean, form):
    assert read(write_table(tmp_path, SAVED_AS[form])).fingerprint == clean.fingerprint


def test_the_fingerprint_follows_the_content(tmp_path, clean):
    assert read(write_table(tmp_path, CLEAN.replace("A-1.3B", "A-1.4B", 1))).fingerprint != clean.fingerprint


def test_parquet_and_a_zipped_table(tmp_path, clean):
    frame = pd.DataFrame(ROWS, columns=HEADER).astype({"date": "datetime64[s]", "sequence": float, "depot": "category"})
    frame.to_parquet(tmp_path / "routes.parquet")
    with zipfile.ZipFile(tmp_path / "routes.zip", "w") as archive:
        archive.writestr("export/routes.csv", CLEAN)
        archive.writestr("README.txt", "Our routes.")
    assert (
        read(tmp_path / "routes.parquet").fingerprint == read(tmp_path / "routes.zip").fingerprint == clean.fingerprint
    )


def test_a_workbook_is_read_as_it_shows(tmp_path, clean):
    book = openpyxl.Workbook()
    book.active.append(["Nothing but a cover"])
    sheet = book.create_sheet("Stops")
    for row in [["March"], HEADER, *changed(ROWS, date=datetime.date.fromisoformat)]:
        sheet.append(row)
    sheet["D5"].value, sheet["D5"].number_format = 7, "000"
    book.save(tmp_path / "routes.xlsx")
    assert read(tmp_path / "routes.xlsx").fingerprint == clean.fingerprint
    book.copy_worksheet(sheet)
    book.save(tmp_path / "routes.xlsx")
    assert "several sheets hold stops: 'Stops', 'Stops Copy'" in refusal(tmp_path / "routes.xlsx")
    assert read(tmp_path / "routes.xlsx", sheet="Stops Copy").fingerprint == clean.fingerprint


def test_other_code_pages_are_named_or_given(tmp_path):
    path = write_table(tmp_path, CLEAN.replace("Süd", "Северный склад").replace("é", "e").encode("cp1251"))
    assert read(path).depots == ("Северный склад",)
    assert "cp1251" in read(path).notes[0]
    path = write_table(tmp_path, CLEAN.replace("Süd", "Plzeň").encode("cp1250"))
    assert read(path, encoding="cp1250").depots == ("Plzeň",)


def test_columns_can_be_assigned(tmp_path, clean):
    path = write_table(tmp_path, [["Van", *HEADER[1:4], "Nr", "North", "East", "zone_id"], *ROWS])
    columns = {"route_id": "van", "sequence": "Nr", "lat": "North", "lng": "East"}
    assert read(path, columns=columns).fingerprint == clean.fingerprint
    assert not any(read(path, columns=columns | {"zone_id": ""}).train[0].zone_ids)


def test_four_columns_are_enough_and_their_made_up_ids_hide_the_order(tmp_path):
    columns = ("route_id", "sequence", "lat", "lng")
    forwards = read(write_table(tmp_path, only(ROWS, *columns))).train[0]
    reversed_rows = changed(ROWS, sequence=lambda position: -position % 5)
    backwards = read(write_table(tmp_path, only(reversed_rows, *columns))).train[0]
    assert forwards.coordinates[forwards.sequence].tolist() == [row[5:7] for row in ROWS[:5]]
    assert (forwards.stop_ids, forwards.zone_ids) == (backwards.stop_ids, backwards.zone_ids)
    assert driven(forwards)[1:] == driven(backwards)[:0:-1]


def test_a_type_column_names_the_depot(tmp_path):
    table = [[*HEADER, "Type"], *([*row, "Station" if row[3] == "007" else "Dropoff"] for row in ROWS)]
    assert driven(read(write_table(tmp_path, table)).train[0]) == ["007", "Café", "B2", "DP", "NA"]


def test_a_last_drop_off_may_share_the_depots_place(tmp_path):
    table = [[*row, "type" if row is HEADER else "Dropoff" if row[4] else "Depot"] for row in with_closing_rows("Z")]
    assert driven(read(write_table(tmp_path, table)).train[0]) == [*STOP_IDS, "Z"]


def test_routes_with_no_sequence_are_to_be_predicted(tmp_path):
    new = changed(stop_rows(6)[20:], sequence=lambda position: "")
    data = read(write_table(tmp_path, [HEADER, *ROWS, *new[4::-1], *new[6:]]))
    assert [(route.id, route.sequence is None) for route in data.test] == [("R4", False), ("R5", True), ("R6", True)]
    assert [route.coordinates[0].tolist() for route in data.test] == [[47.3, -122.3]] * 3
    assert [len(route.stop_ids) for route in data.test] == [5] * 3
    assert any("The depot had no row in 1 route" in note for note in data.notes)


def test_predicting_needs_no_sequence_column(tmp_path):
    path = write_table(tmp_path, only(ROWS[::-1], "route_id", "lat", "lng"))
    data = read(path, test_sequences=False)
    assert [route.coordinates[0].tolist() for route in data.test] == [[47.3, -122.3]] * 4
    assert "there is no sequence column" in refusal(path)


def test_a_route_id_that_comes_back_each_day(tmp_path):
    data = read(write_table(tmp_path, [HEADER, *changed(ROWS, route_id=lambda route: "Van 1")]))
    assert [route.id for route in data.train] == [f"Van 1 2024-03-{day}" for day in (10, 11, 12)]


def test_the_template_trains_and_has_routes_to_predict(tmp_path):
    data = read(write_table(tmp_path, template_csv()))
    assert (len(data.train), [route.sequence is None for route in data.test]) == (8, [False, False, True, True])


def test_exported_text_is_never_a_formula_and_reads_back(tmp_path):
    ids = ["=1+1", "+cmd", "-2+3", "@SUM(A1)", "'=x"]
    rows = changed(ROWS, stop_id=dict(zip(STOP_IDS, ids, strict=True)).get)
    exported = table_csv(dict(zip(HEADER, row, strict=True)) for row in rows)
    cells = list(csv.reader(io.StringIO(exported.decode("utf-8-sig"))))
    assert [row[3] for row in cells[1:6]] == [f"'{stop_id}" for stop_id in ids]
    assert cells[1][6] == "-122.3"
    assert table_csv(pd.DataFrame(rows, columns=HEADER)) == exported
    assert driven(read(write_table(tmp_path, exported)).train[0]) == ids


def test_routes_of_one_depot_that_start_far_apart_are_pointed_out(tmp_path, clean):
    assert not any("start at different places" in note for note in clean.notes)
    rows = [[*row[:5], row[5] + 0.01 * (place // 5), *row[6:]] for place, row in enumerate(ROWS)]
    notes = read(write_table(tmp_path, [HEADER, *rows])).notes
    assert any("start at different places" in note for note in notes)
