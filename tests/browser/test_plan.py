import zipfile

from playwright.sync_api import expect

from tests.browser.driving import drawn_map, metric, settle


def test_tomorrows_orders_become_a_sheet_for_each_van_on_a_phone(dashboard, visit, tmp_path):
    page = visit(f"{dashboard}/plan", width=400)
    expect(drawn_map(page).locator(".title")).to_have_text(["Planner", "Learned", "Shortest"])
    page.get_by_text("New orders").click()
    expect(page.get_by_text("1 order could not be placed")).to_be_visible()

    page.get_by_text("Upload orders").click()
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
        assert len(archive.namelist()) == int(metric(page, "Vehicles").inner_text())
        assert all("Van" in name for name in archive.namelist())
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
