"""Workbooks, map formats and folders: what is read, what is refused by name, and the limits."""

import json
import zipfile

import openpyxl
import pytest

from invroute.data.reading import limits
from tests.data.logs.helpers import CASES, clean, paths, paths_in, read, refusal

CLEAN = clean()
EXPECTED = paths_in(CLEAN)
LAUGHS = '<!DOCTYPE x [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;&a;&a;&a;&a;&a;">]>'
OUTSIDE = '<!DOCTYPE x [<!ENTITY b SYSTEM "secret.txt">]>'


def edited_zip(source, target, member, edit):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name).decode()) if name.endswith(member) else old.read(name))
    return target


def with_doctype(doctype):
    return lambda text: text.replace("?>", f"?>{doctype}", 1) if text.startswith("<?xml") else doctype + text


@pytest.fixture
def formulas(tmp_path):
    """A workbook whose zones are formulas, from a program that does not calculate them."""
    CLEAN.assign(zone_id='="Z"&1').to_excel(tmp_path / "log.xlsx", index=False)
    return tmp_path / "log.xlsx"


def test_a_formula_with_no_saved_value_is_named(formulas):
    assert "row 2, column zone_id: the cell is a formula with no saved value, as are 168 more" in refusal(formulas)
    assert "'zone_id' was not kept" in read(formulas, columns={"zone_id": ""}).said


@pytest.mark.parametrize(("value", "zone"), [("Z1", "Z1"), ("", None)])
def test_a_formula_with_a_saved_value_is_read(formulas, value, zone):
    def calculated(text):
        text = text.replace("><f>", ' t="str"><f>')
        return text.replace("<v />", f"<v>{value}</v>").replace("<v></v>", f"<v>{value}</v>")

    path = edited_zip(formulas, formulas.with_name("saved.xlsx"), "sheet1.xml", calculated)
    assert read(path).routes[0].zone_ids[1] == zone


def test_a_workbooks_own_clock_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["route", "arrival", "lat", "lng"])
    for row in CLEAN.itertuples():
        book.active.append([row.route_id, (8 + row.sequence / 4) / 24, row.lat, row.lng])
        book.active.cell(row.Index + 2, 2).number_format = "h:mm"
    book.save(tmp_path / "log.xlsx")
    assert paths(read(tmp_path / "log.xlsx")) == EXPECTED


@pytest.mark.parametrize("doctype", [LAUGHS, OUTSIDE], ids=["swelling", "outside"])
def test_xml_entities_are_refused(tmp_path, formulas, doctype):
    gpx = with_doctype(doctype)((CASES / "routes.gpx").read_text()).replace("R1A", "&b;")
    (tmp_path / "a.gpx").write_text(gpx)
    (tmp_path / "b.gpx").write_text(gpx, encoding="utf-16")
    edited_zip(CASES / "calc.ods", tmp_path / "c.ods", "content.xml", with_doctype(doctype))
    edited_zip(formulas, tmp_path / "d.xlsx", "sheet1.xml", with_doctype(doctype))
    for name in ("a.gpx", "b.gpx", "c.ods", "d.xlsx"):
        assert "defines XML entities" in refusal(tmp_path / name)


def test_an_ods_cannot_repeat_itself_past_the_limits(tmp_path):
    row = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="400"'

    def ending(rest):
        def edit(text):
            return text.replace("</table:table>", f"{row}{rest}</table:table-row></table:table>")

        return edited_zip(CASES / "calc.ods", tmp_path / "log.ods", "content.xml", edit)

    assert paths(read(ending("/>"))) == EXPECTED
    assert "10,000,000 cells" in refusal(ending(' office:value-type="float" office:value="1"/>'))


@pytest.mark.parametrize("name", ["stops.geojson", "routes.gpx", "vroom_solution.json", "calc.ods", "legacy.xls"])
def test_limits_and_damage_in_every_format(tmp_path, monkeypatch, name):
    data = (CASES / name).read_bytes()
    (tmp_path / name).write_bytes(data[: len(data) // 2])
    assert str(tmp_path / name) in refusal(tmp_path / name)
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 100)
    assert "100 rows" in refusal(CASES / name)
    monkeypatch.setattr(limits, "MAX_DOCUMENT_BYTES", 1_000)
    assert "limit of 1 kB" in refusal(CASES / name)


def test_the_limits_hold_for_a_folder_as_a_whole(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 100)
    assert "100 rows" in refusal(CASES / "one_file_a_day")


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.kml", b"<kml/>", "a KML map, which invroute does not read. Convert it to GeoJSON or GPX"),
        ("a.xml", b'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"/>', "a KML map"),
        ("a.shp", b"\0\0'\n", "a shapefile"),
        ("a.xls", b"<html><table></table></html>", "a web page"),
        ("a.csv", b"%PDF-1.7", "a PDF document"),
        ("a.db", b"SQLite format 3\0", "an SQLite database"),
        ("a.json", b'{"vehicles": [], "jobs": []}', "a VROOM problem"),
        ("a.json", b'{"type": "FeatureCollection", "features": [1]}', "does not keep to that format"),
        ("a.json", b'{"type": "FeatureCollection", "crs": "EPSG:28992", "features": []}', "projected system"),
        ("a.gpx", b"<gpx><trk><trkseg>" + b'<trkpt lat="1" lon="2"/>' * 400 + b"</trkseg></trk></gpx>", "GPS track"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_refused_by_name(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    assert words in refusal(tmp_path / name)


def test_geojson_lines(tmp_path):
    features = [
        {"properties": {"name": name}, "geometry": {"type": "LineString", "coordinates": [*line, line[0]]}}
        for name, line in ((name, rows[["lng", "lat"]].to_numpy().tolist()) for name, rows in CLEAN.groupby("route_id"))
    ]
    (tmp_path / "log.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert paths(read(tmp_path / "log.geojson")) == EXPECTED


def test_a_zip_of_tables(tmp_path):
    with zipfile.ZipFile(tmp_path / "log.zip", "w") as archive:
        for path in (CASES / "three_tables").iterdir():
            archive.write(path, f"export/{path.name}")
    assert paths(read(tmp_path / "log.zip")) == EXPECTED


def test_files_named_after_their_dates_with_other_headings(tmp_path):
    for number, (date, rows) in enumerate(CLEAN.groupby("date")):
        rows = rows.assign(route_id=rows.route_id.str[-1]).drop(columns="date")
        rows.rename(columns={"lat": "Latitude"} if number % 2 else {}).to_csv(tmp_path / f"log_{date}.csv", index=False)
    (tmp_path / "README.txt").write_text("Our routes.")
    reading = read(tmp_path)
    assert (paths(reading), reading.routes[-1].id) == (EXPECTED, "B 2025-03-18")


def test_overlapping_exports_count_once(tmp_path):
    CLEAN[:120].assign(demand=1).to_csv(tmp_path / "a.csv", index=False)
    CLEAN[80:].assign(demand=1).to_csv(tmp_path / "b.csv", index=False)
    reading = read(tmp_path)
    assert (paths(reading), max(route.demands.max() for route in reading.routes)) == (EXPECTED, 1)


def test_a_database_dump_is_joined(tmp_path):
    stops = CLEAN[CLEAN.sequence > 0].assign(demand=3)
    visits = stops[["route_id", "stop_id", "sequence", "demand"]]
    tables = {
        "routes": stops[["route_id", "date"]].drop_duplicates().assign(depot_id=7).rename(columns={"route_id": "id"}),
        "depots": CLEAN[["lat", "lng"]][:1].assign(id=7),
        "stops": stops[["stop_id", "lat", "lng"]].drop_duplicates(),
        "visits": visits,
        "parcels": visits.loc[visits.index.repeat(2), ["route_id", "stop_id"]].assign(barcode=range(2 * len(visits))),
    }
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    reading = read(tmp_path)
    assert (paths(reading), reading.routes[0].demands[1]) == (EXPECTED, 3)
    tables["stops"].assign(lat="?").to_csv(tmp_path / "stops.csv", index=False)
    assert "stops.csv, row 2, column lat: '?' is not a coordinate" in refusal(tmp_path)


def test_the_actual_one_of_two_joined_sequences(tmp_path):
    CLEAN.drop(columns="sequence").to_csv(tmp_path / "stops.csv", index=False)
    orders = CLEAN[["route_id", "stop_id", "sequence"]]
    orders.to_csv(tmp_path / "actual.csv", index=False)
    orders.assign(sequence=(20 - orders.sequence) % 20).to_csv(tmp_path / "planned.csv", index=False)
    assert paths(read(tmp_path)) == EXPECTED


def test_tables_that_cannot_be_joined(tmp_path):
    CLEAN.drop(columns=["lat", "lng"]).to_csv(tmp_path / "visits.csv", index=False)
    CLEAN[["stop_id", "lat", "lng"]].to_csv(tmp_path / "places.csv", index=False)
    assert "cannot be joined" in refusal(tmp_path)
