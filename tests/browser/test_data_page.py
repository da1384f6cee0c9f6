import csv

from playwright.sync_api import expect

from invroute.data import import_dataset
from invroute.data.store.datasets import Store
from tests.browser.driving import choose, drawn_map, go_to, metric, serve, settle
from tests.data.samples import HEADER, STOP_IDS, changed, stop_rows, write_table
from tests.data.server import public_server

HOSTILE = "=<b>*x*</b>"


def upload(page, path):
    page.locator("input[type=file]").set_input_files(path)
    expect(page.get_by_role("heading", name="How to read it")).to_be_visible()


def button(page, name):
    return page.get_by_role("button", name=name)


def test_from_an_uploaded_csv_to_a_downloaded_prediction(visit, tmp_path):
    rows = stop_rows(10)
    rows[7][5] = HOSTILE
    rows[-5:] = changed(rows[-5:], route_id=lambda _: HOSTILE, sequence=lambda _: "")
    with serve(tmp_path / "home") as address:
        page = visit(f"{address}/data")
        upload(page, write_table(tmp_path, [[*HEADER[:5], "North", *HEADER[6:]], *rows], "March.csv"))
        expect(page.get_by_text("There is no lat column")).to_be_visible()
        expect(button(page, "Add this data set")).to_be_disabled()
        choose(page, "Latitude", "North")
        expect(page.get_by_role("listitem").filter(has_text="March.csv, row 9, column North")).to_contain_text(HOSTILE)
        page.get_by_test_id("stCheckbox").get_by_text("Skip bad routes").click()
        expect(metric(page, "To predict")).to_have_text("1")
        drawn_map(page)
        button(page, "Add this data set").click()
        expect(page.get_by_text("9 routes · 1 skipped")).to_be_visible()
        button(page, "Predict 1 route").click()
        expect(page.locator(".maps[data-drawn] .title")).to_have_text("Model")
        settle(page)
        button(page, "Download routes").click()
        with page.expect_download() as download:
            button(page, "CSV").click()
        with download.value.path().open(encoding="utf-8-sig", newline="") as file:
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
        expect(page.get_by_text("None yet")).to_be_visible()
        assert Store(tmp_path / "home").names() == []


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
        owner.reload()
        expect(metric(owner, "Routes to learn from")).to_have_text("3")
        for wanted in ("private", path):
            other = visit(f"{address}/data?data={wanted}")
            expect(metric(other, "Routes to learn from")).to_have_text("270")
            expect(other.get_by_text("None yet")).to_be_visible()
            expect(button(other, "Accept the licence")).to_have_count(0)
        upload(other, write_table(tmp_path, b"PK cut off", "broken.zip"))
        expect(other.get_by_test_id("stAlert").filter(has_text="cut off")).to_contain_text("broken.zip is cut off")
        settle(other)
        assert "/" not in other.get_by_test_id("stAlert").filter(has_text="cut off").inner_text()
