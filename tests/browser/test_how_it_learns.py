import math
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from invroute.data.demo import demo_city
from invroute.lastmile import Settings
from invroute.teaching import depot_story
from invroute_dashboard.animation import standalone_html, story_payload
from tests.browser.driving import set_number, settle


def press(page, name):
    page.locator(".player").get_by_role("button", name=name, exact=True).click()


def drawn(page, selector):
    return page.locator(f".steps {selector}").evaluate_all("paths => paths.map(path => path.getAttribute('d')).sort()")


@pytest.fixture
def open_file(browser, tmp_path):
    """Opens HTML from disk with no network. The test fails if it throws, or asks for anything."""
    context = browser.new_context(offline=True)
    page, asked = context.new_page(), []
    context.on("request", lambda request: request.url.startswith(("file:", "blob:")) or asked.append(request.url))

    def open_html(html):
        (tmp_path / "player.html").write_text(html, encoding="utf-8")
        page.goto((tmp_path / "player.html").as_uri())
        return page

    yield open_html
    assert not asked and not page.page_errors()
    context.close()


def test_the_saved_file_steps_scrubs_pauses_and_resets(open_file):
    page = open_file(standalone_html())
    position, sentence = page.locator(".position"), page.locator(".sentence")
    first = drawn(page, ".leg.learner")
    assert len(drawn(page, ".changes .rises.change")) == len(drawn(page, ".changes .falls.change")) == 4
    expect(page.locator(".changes .change.rises").first).not_to_have_css("stroke-dasharray", "none")
    expect(page.locator(".changes .change.falls").first).to_have_css("stroke-dasharray", "none")

    press(page, "Step forward")
    expect(position).to_have_text("Step 2 of 3")
    assert drawn(page, ".leg.learner") != first
    page.get_by_role("slider").fill("2")
    expect(sentence).to_contain_text("After 2 updates")
    assert set(drawn(page, ".routes .leg")) == set(drawn(page, ".ghost .leg")) and not drawn(page, ".changes .change")
    expect(page.locator(".steps .weights path[style*='stroke-width: 5.6']").first).to_have_css("stroke-width", "5.6px")
    press(page, "Step back")
    page.keyboard.press("ArrowLeft")
    expect(position).to_have_text("Step 1 of 3")

    page.clock.install()
    press(page, "Play")
    page.clock.fast_forward(4100)
    press(page, "Pause")
    page.clock.fast_forward(60_000)
    expect(position).to_have_text("Step 2 of 3")
    press(page, "Reset")
    assert drawn(page, ".leg.learner") == first


def test_the_still_has_nine_panels_and_saves_with_its_colours(open_file):
    page = open_file(standalone_html())
    press(page, "Still")
    expect(page.locator(".still .panel")).to_have_count(9)
    with page.expect_download() as saving:
        press(page, "Save as SVG")
    picture = ElementTree.parse(saving.value.path())
    assert {path.get("stroke") for path in picture.iter() if path.get("class") == "change rises"} == {"rgb(214,52,57)"}


def test_a_users_ids_stay_text(open_file):
    odd = "</script><b id='bold'>R&D</b>"
    route = demo_city().train[0]
    route = replace(route, id=odd, depot=odd, zone_ids=tuple(zone and odd + zone for zone in route.zone_ids))
    page = open_file(standalone_html(story_payload(depot_story(demo_city().with_routes([route], []), odd, Settings()))))
    expect(page.locator(".goal .fact").first).to_have_text(odd)
    page.locator(".steps .node[data-node='1']").first.hover(force=True)
    expect(page.get_by_role("tooltip")).to_contain_text(f"Zone {odd}")
    expect(page.locator("#bold")).to_have_count(0)


def test_street_tiles_lie_where_the_zones_are(open_file):
    data = demo_city().with_routes(demo_city().train[:1], [])
    story = depot_story(data, data.depots[0], Settings(epochs=1))
    payload = story_payload(story)
    payload["map"]["tiles"] = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>#{z}/{x}/{y}"
    panel = open_file(standalone_html(payload)).locator(".steps .panel").first
    latitude, longitude = story.boards[0].points[1]
    tile = panel.locator("image").first
    expect(tile).not_to_have_attribute("visibility", "hidden")
    zoom, column, row = map(int, tile.get_attribute("href").split("#")[1].split("/"))
    left, top, width = (float(tile.get_attribute(name)) for name in ("x", "y", "width"))
    x = left + width * ((longitude + 180) / 360 * 2**zoom - column)
    y = top + width * ((1 - math.log(math.tan(math.radians(45 + latitude / 2))) / math.pi) / 2 * 2**zoom - row)
    shift = panel.locator("[data-node='1']").get_attribute("transform").removeprefix("translate(").removesuffix(")")
    assert [float(part) for part in shift.split(",")] == pytest.approx([x, y], abs=1)


def test_the_animation_advances_in_the_browser_and_downloads(dashboard, visit, open_file):
    page = visit(f"{dashboard}/how-it-learns")
    expect(page.locator(".position")).to_have_text("Step 1 of 3")
    page.locator(".player").evaluate("player => { window.firstPlayer = player; }")
    page.get_by_label("Speed").select_option("16")
    press(page, "Play")
    expect(page.locator(".position")).to_have_text("Step 3 of 3")

    # A rerun that leaves the scene alone leaves the player alone too.
    page.get_by_role("button", name="The paper's Figure 2").click()
    with page.expect_download() as saving:
        page.get_by_role("button", name="Download to play offline").click()
    settle(page)
    assert page.locator(".player").evaluate("player => player === window.firstPlayer")
    expect(open_file(saving.value.path().read_text(encoding="utf-8")).locator(".position")).to_have_text("Step 1 of 3")


def test_a_visitor_sets_the_scene_and_is_the_expert(dashboard, visit):
    page = visit(f"{dashboard}/how-it-learns?customers=7")
    expect(page.get_by_text("The customers need 7 in all")).to_be_visible()
    set_number(page, "Customers", 4)

    press(page, "Be the expert")
    for node in (1, 4, 3, 2):
        page.locator(f".sketch [data-node='{node}']").click()
    expect(page.locator(".warning")).to_contain_text("Customer 2 does not fit")
    for node in (0, 2):
        page.locator(f".sketch [data-node='{node}']").click()
    routes = page.get_by_role("textbox", name="Expert's routes")
    expect(routes).to_have_value("1 4 3 | 2")
    expect(page.locator(".goal")).to_contain_text("Your routes")
    page.locator(".player").press("End")
    expect(page.locator(".sentence")).to_contain_text("the learner's routes are the expert's")

    routes.fill("1 4 | 3")
    routes.press("Enter")
    expect(page.get_by_text("Nobody visits customer 2")).to_be_visible()


def test_a_depots_training_steps_on_its_map(dashboard, visit):
    page = visit(f"{dashboard}/how-it-learns?view=Whole+depot&depot=Westbank&epochs=1")
    expect(page.locator(".position")).to_have_text("Epoch 1, update 1 of 90")
    first = drawn(page, ".changes .change")
    assert drawn(page, ".scenery .river") and not drawn(page, ".weights path")
    page.locator(".player").press("End")
    expect(page.locator(".position")).to_have_text("Epoch 1, update 90 of 90")
    assert first != drawn(page, ".changes .change") != [] and drawn(page, ".weights path")
