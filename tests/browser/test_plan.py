import re
import zipfile

from playwright.sync_api import expect

from tests.browser.driving import drawn_map, expand, final_figure, metric, serve, settle
from tests.fleet.logs import history, orders, write


def test_tomorrows_orders_become_a_sheet_for_each_van_on_a_phone(dashboard, visit, tmp_path):
    page = visit(f"{dashboard}/plan", width=400)
    expect(drawn_map(page).locator(".title")).to_have_text(["Planner", "Learned", "Shortest"])
    page.get_by_text("New orders").click()
    expect(page.get_by_text("1 order could not be placed")).to_be_visible()

    expand(page, "Upload orders")
    with page.expect_download() as example:
        page.get_by_role("button", name="An example file").click()
    example.value.save_as(tmp_path / "orders.csv")
    count = len((tmp_path / "orders.csv").read_text(encoding="utf-8").splitlines()) - 1
    page.locator("input[type=file]").set_input_files(tmp_path / "orders.csv")
    expect(metric(page, "Orders placed")).to_have_text(f"{count} of {count}")
    settle(page)

    with page.expect_download() as sheets:
        page.get_by_role("button", name="A sheet for each vehicle").click()
    with zipfile.ZipFile(sheets.value.path()) as archive:
        assert len(archive.namelist()) == int(final_figure(page, "Vehicles"))
        assert all("Van" in name for name in archive.namelist())
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_a_log_with_open_orders_leads_from_its_upload_to_their_plan(visit, tmp_path):
    rows = [row | {"depot": "Alpha"} for row in history(3)] + [row | {"depot": "Beta"} for row in history(7) + orders()]
    with serve(tmp_path / "home") as address:
        page = visit(f"{address}/data")
        page.locator("input[type=file]").set_input_files(write(tmp_path, rows))
        page.get_by_role("button", name="Add this data set").click()
        page.get_by_role("button", name="Plan the open orders").click()
        expect(metric(page, "Orders placed")).to_have_text("18 of 18")
        expect(page).to_have_url(re.compile("depot=Beta"))
