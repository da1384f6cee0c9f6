from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import serve, settle

STUDY_MS = 400_000


def button(page, name):
    return page.get_by_role("button", name=name)


def charts(page):
    return page.get_by_test_id("stPlotlyChart")


def downloaded(page, label):
    settle(page)
    with page.expect_download() as download:
        page.get_by_test_id("stDownloadButton").filter(has_text=label).get_by_role("button").first.click()
    return download.value


def test_a_study_shows_a_picture_at_once_and_can_be_cancelled_resumed_and_exported(visit, dashboard, tmp_path):
    page = visit(f"{dashboard}/studies")
    expect(page.get_by_text("Before learning:")).to_be_visible()
    expect(page.get_by_text("The paper found")).to_be_visible()
    button(page, "Cancel").click()
    expect(page.get_by_text("The finished parts are kept")).to_be_visible()
    button(page, "Carry on").click()
    expect(page.get_by_text("even the true weights leave")).to_be_visible(timeout=STUDY_MS)
    expect(charts(page)).to_have_count(6)
    expect(page.get_by_text("not comparable")).to_be_visible()
    assert "Cutting plane" in Path(downloaded(page, "CSV").path()).read_text(encoding="utf-8-sig")
    downloaded(page, "Charts").save_as(tmp_path / "study.html")
    page.goto((tmp_path / "study.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(6)


def test_a_bad_instance_is_explained_and_the_papers_size_waits_to_be_asked(visit, dashboard):
    page = visit(f"{dashboard}/studies")
    page.get_by_text("Paper's size").click()
    expect(button(page, "Run the study")).to_be_visible()
    button(page, "Options").click()
    page.get_by_role("textbox", name="Instance").fill("absent.vrp")
    page.keyboard.press("Enter")
    expect(page.get_by_test_id("stAlert")).to_contain_text("absent.vrp cannot be read")


def test_a_shared_server_takes_no_paths_or_addresses(visit, tmp_path):
    with serve(tmp_path, shared=True) as address:
        page = visit(f"{address}/studies?study=Online+learning")
        expect(page.get_by_text("One update for each route")).to_be_visible(timeout=STUDY_MS)
        settle(page)
        expect(charts(page)).to_have_count(2)
        for absent in ("Options", "Paper's size", "Run again"):
            expect(page.get_by_text(absent)).to_have_count(0)
