import csv
import re

import pandas as pd
from playwright.sync_api import expect

from invroute.data import import_dataset
from invroute.data.download import lade
from invroute.data.store.datasets import Store
from invroute.lastmile.proposals import read_proposals
from tests.browser.driving import choose, drawn_map, expand, go_to, metric, serve, settle
from tests.data.samples import HEADER, STOP_IDS, changed, driven, only, stop_rows, write_table
from tests.data.server import public_server

HOSTILE = "=<b>*x*</b>"


def upload(page, path):
    page.locator("input[type=file]").set_input_files(path)
    expect(page.get_by_role("heading", name="Correct the reading")).to_be_visible()


def button(page, name):
    return page.get_by_role("button", name=name)


def downloaded(page, label):
    with page.expect_download() as download:
        button(page, label).click()
    return download.value


def reading(page, topic):
    return page.get_by_role("listitem").filter(has_text=f"{topic}:")


def test_from_an_uploaded_csv_to_a_downloaded_prediction(visit, tmp_path):
    rows = stop_rows(10)
    rows[7][2] = HOSTILE
    rows[-5:] = changed(rows[-5:], route_id=lambda _: HOSTILE, sequence=lambda _: "")
    with serve(tmp_path / "home") as address:
        page = visit(f"{address}/data")
        upload(page, write_table(tmp_path, [[*HEADER[:5], "North", *HEADER[6:]], *rows], "March.csv"))
        expect(page.get_by_text("There is no lat column")).to_be_visible()
        expect(button(page, "Add this data set")).to_be_disabled()
        choose(page, "Latitude", "North")
        expect(page.get_by_role("listitem").filter(has_text="March.csv, row 9, column date")).to_contain_text(HOSTILE)
        page.get_by_test_id("stCheckbox").get_by_text("Skip bad routes").click()
        expect(metric(page, "To predict")).to_have_text("1")
        drawn_map(page)
        button(page, "Add this data set").click()
        expect(page.get_by_text("9 routes · 1 skipped")).to_be_visible()
        expect(page.get_by_text("Every page now shows it")).to_be_visible()
        button(page, "Predict 1 route").click()
        expect(page.locator(".maps[data-drawn] .title")).to_have_text("Model")
        settle(page)
        button(page, "Download routes").click()
        with downloaded(page, "CSV").path().open(encoding="utf-8-sig", newline="") as file:
            predicted = list(csv.DictReader(file))
        assert [(row["route_id"], row["sequence"]) for row in predicted] == [(f"'{HOSTILE}", str(n)) for n in range(5)]
        assert (predicted[0]["stop_id"], {row["stop_id"] for row in predicted}) == ("DP", set(STOP_IDS))
        go_to(page, "Compare")
        expect(metric(page, "estimated score")).to_be_visible()

        go_to(page, "Data")
        button(page, "Delete").click()
        button(page, "Keep it").click()
        expect(page.get_by_role("dialog")).to_be_hidden()
        assert Store(tmp_path / "home").names() == ["March"]
        button(page, "Delete").click()
        button(page, "Delete for good").click()
        expect(page.get_by_text("None yet. What you add")).to_be_visible()
        assert Store(tmp_path / "home").names() == []


def test_a_real_log_from_upload_to_a_downloaded_prediction(visit, tmp_path, shared_data):
    log = shared_data / "lade" / "delivery_jl.parquet"
    with serve(tmp_path / "home") as address:
        page = visit(f"{address}/data")
        upload(page, log)
        expect(reading(page, "Routes")).to_contain_text("courier_id")
        expect(reading(page, "Order")).to_contain_text("delivery_time")
        expect(metric(page, "Depots")).to_have_text("4")
        drawn_map(page)
        assert Store(tmp_path / "home").names() == []
        button(page, "Add this data set").click()
        button(page, re.compile(r"Predict \d+ test routes")).click()
        expect(page.locator(".maps[data-drawn] .title")).to_have_text("Model")
        settle(page)
        button(page, "Download routes").click()
        for label in ("CSV", "Excel", "GeoJSON", "GPX", "Challenge format"):
            download = downloaded(page, label)
            download.save_as(tmp_path / "out" / download.suggested_filename)
    orders = [read_proposals(path) for path in (tmp_path / "out").iterdir()]
    assert orders == [orders[0]] * 5
    test = Store(tmp_path / "home").load("delivery_jl").test
    assert {name: sorted(stops) for name, stops in orders[0].items()} == {r.id: sorted(r.stop_ids) for r in test}
    plan = pd.read_csv(tmp_path / "out" / "delivery_jl-predicted.csv", dtype=str)
    assert (set(plan["type"]), set(plan["city"])) == ({"Dropoff"}, {"Jilin"})
    assert set(plan["driver"]) <= set(pd.read_parquet(log)["courier_id"].astype(str))


def test_several_files_with_row_order_a_depot_and_a_matrix(visit, tmp_path):
    rows = [row for row in stop_rows(8) if row[4]]
    columns = ("route_id", "date", "stop_id", "lat", "lng")
    weeks = [write_table(tmp_path, only(rows[at : at + 16], *columns), f"week-{at}.csv") for at in (0, 16)]
    with serve(tmp_path / "home") as address:
        page = visit(f"{address}/data")
        upload(page, weeks)
        expect(page.get_by_text("as they were driven, say so below")).to_be_visible()
        page.get_by_test_id("stCheckbox").get_by_text("the rows are in the driven order").click()
        expect(metric(page, "Routes to learn from")).to_have_text("6")
        for place in ("north", "47.3, -122.3"):
            page.get_by_role("textbox", name="Depot's position").fill(place)
            page.keyboard.press("Enter")
            expect(page.get_by_text("The depot cannot be at")).to_have_count(int(place == "north"))
        expect(reading(page, "Depot")).to_contain_text("47.3")
        expand(page, "Your own travel times")
        stops = ("depot", *STOP_IDS[1:])
        matrix = write_table(tmp_path, [["", *stops], *([a, *(2 * (a != b) for b in stops)] for a in stops)], "m.csv")
        page.locator("input[type=file]").last.set_input_files(matrix)
        expect(page.get_by_text("m.csv").first).to_be_visible()
        settle(page)
        choose(page, "Its unit", "Minutes")
        button(page, "Add this data set").click()
        expect(button(page, "Delete")).to_be_visible()
    data = Store(tmp_path / "home").load("week")
    assert driven(data.train[0]) == list(stops)
    assert (data.times_estimated, data.travel_times(data.train[0])[0].tolist()) == (False, [0, 120, 120, 120, 120])


def test_the_couriers_routes_are_one_click_away(visit, tmp_path, shared_data):
    with public_server(tmp_path / "served") as server:
        server.files[f"/{lade.FILE}"] = (shared_data / "lade" / "delivery_jl.parquet").read_bytes()
        with serve(tmp_path / "home", environment={"INVROUTE_DATA_URL": server.url}) as address:
            page = visit(f"{address}/data")
            expect(page.get_by_text("Its authors allow its use for research")).to_be_visible()
            assert not server.requests
            button(page, "Accept the terms and download").click()
            expect(page.get_by_text("Stored as lade")).to_be_visible()
            expect(metric(page, "Depots")).to_have_text("4")


def test_the_download_button_beside_a_damaged_data_set(visit, tmp_path):
    store = Store(tmp_path / "home")
    import_dataset(write_table(tmp_path, [HEADER, *stop_rows()]), store=store)
    (store.folder("routes") / "dataset.json").write_text("{")
    with public_server(tmp_path / "served") as server:
        server.mishaps["travel_times.json"] = ["stall"]
        with serve(store.home, environment={"INVROUTE_DATA_URL": server.url}) as address:
            page = visit(f"{address}/data?data=routes")
            expect(page.get_by_text("The data set routes is damaged")).to_have_count(2)
            expect(page.get_by_text("CC BY-NC 4.0")).to_be_visible()
            assert not server.requests
            button(page, "Accept the licence and download").click()
            button(page, "Open the routes now").click()
            expect(metric(page, "Routes to learn from")).to_have_text("4")
            server.closing.set()
            expect(page.get_by_text("Stored as amazon-full")).to_be_visible()
            assert not store.entry("amazon-full").times_estimated


def test_visitors_of_a_shared_server_are_kept_apart(visit, tmp_path):
    path = write_table(tmp_path, [HEADER, *stop_rows()], "private.csv")
    with serve(tmp_path / "home", shared=True) as address:
        owner = visit(f"{address}/data")
        upload(owner, path)
        button(owner, "Add this data set").click()
        expect(button(owner, "Delete")).to_be_visible()
        expect(owner).to_have_url(re.compile("data=private"))
        owner.reload()
        expect(metric(owner, "Routes to learn from")).to_have_text("3")
        for wanted in ("private", path):
            other = visit(f"{address}/data?data={wanted}")
            expect(metric(other, "Routes to learn from")).to_have_text("270")
            expect(other.get_by_text("None yet. What you add")).to_be_visible()
            expect(button(other, "Accept the licence")).to_have_count(0)
        upload(other, write_table(tmp_path, b"PK cut off", "broken.zip"))
        expect(other.get_by_test_id("stAlert").filter(has_text="cut off")).to_contain_text("broken.zip is cut off")
        settle(other)
        assert "/" not in other.get_by_test_id("stAlert").filter(has_text="cut off").inner_text()
