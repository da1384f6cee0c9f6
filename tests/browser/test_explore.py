import csv
import re

from playwright.sync_api import expect

from invroute.data.demo import demo_city
from invroute.lastmile.zones.hierarchy import finishing, route_habits
from tests.browser.driving import choose, click_first_row, drawn_map, metric, settle


def test_filters_narrow_the_figures_the_map_and_the_table(dashboard, visit):
    data = demo_city().select(["Westbank"])
    routes = data.train + data.test
    page = visit(f"{dashboard}/explore?depot=Westbank")
    whole = drawn_map(page).get_attribute("data-drawn")
    expect(metric(page, "Routes")).to_have_text("120")
    share = finishing(route_habits(routes, data.zone_scheme), "area").share
    expect(page.get_by_text(f"{share:.0%} of areas")).to_be_visible()

    page.get_by_role("radio", name="Routes").click()
    expect(drawn_map(page)).to_contain_text("zone by zone")
    choose(page, "Day", "Tue 4 Jun 2024")
    expect(metric(page, "Routes")).to_have_text("4")
    expect(drawn_map(page)).to_contain_text("stop by stop")
    expect(drawn_map(page)).not_to_have_attribute("data-drawn", whole)
    settle(page)
    with page.expect_download() as saving:
        page.get_by_role("button", name="Routes as CSV").click()
    rows = csv.DictReader(saving.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert [row["Route"] for row in rows] == [route.id for route in routes[4:8]]


def test_a_click_picks_a_day_and_then_a_route(dashboard, visit):
    page = visit(f"{dashboard}/explore", height=1400)
    expect(page.locator(".maps[data-drawn]")).to_have_count(2)
    bar = page.locator(".st-key-days .bars .point").first
    bar.hover(force=True)  # Forced, as Plotly's own layer takes the pointer.
    expect(page.locator(".st-key-days .hoverlayer")).to_contain_text("Mon 3 Jun 2024")
    bar.click(force=True)
    expect(metric(page, "Routes")).to_have_text("4")
    settle(page)
    click_first_row(page.get_by_test_id("stDataFrame"))
    expect(page).to_have_url(re.compile(r"route=Northgate-\d+"))
    expect(drawn_map(page).locator(".legend")).to_contain_text("Northgate-")


def click_where(page, maps, tooltip):
    """Sweeps the mouse outwards from the map's middle row until that tooltip shows, and clicks."""
    box = maps.locator(".frame").bounding_box()
    for y in sorted(range(50, int(box["height"]) - 20, 12), key=lambda y: abs(y - box["height"] / 2)):
        for x in range(20, int(box["width"]) - 20, 12):
            page.mouse.move(box["x"] + x, box["y"] + y)
            if tooltip in maps.locator(".tooltip").text_content():
                page.wait_for_timeout(300)  # The tooltip may still be the last spot's.
                if tooltip in maps.locator(".tooltip").text_content():
                    return page.mouse.click(box["x"] + x, box["y"] + y)
    raise AssertionError(f"nothing on the map has the tooltip {tooltip}")


def test_clicks_on_the_maps_pick_a_route_and_a_depot(dashboard, visit):
    page = visit(f"{dashboard}/explore?show=Routes")
    maps = page.locator(".maps[data-drawn]")
    expect(maps).to_have_count(2)
    click_where(page, maps.first, "Quality")
    expect(page).to_have_url(re.compile(r"route=Northgate-\d+"))
    click_where(page, maps.last, "Westbank")
    expect(page).to_have_url(re.compile("depot=Westbank"))
