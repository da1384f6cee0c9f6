import pytest
from playwright.sync_api import expect

from tests.browser.driving import finish

MAP_SCRIPT = "**/invroute/scripts/maps/map.js"
HEIGHTS = "places => places.map(place => place.offsetHeight)"


@pytest.mark.parametrize("path", ["/", "/explore", "/what-if", "/data"])
def test_the_page_does_not_move_when_its_maps_arrive(path, dashboard, visit):
    page, held = visit(f"{dashboard}/how-it-learns"), []
    page.route(MAP_SCRIPT, lambda request: held.append(request))
    with page.expect_request(MAP_SCRIPT):
        page.goto(dashboard + path)
    places = page.get_by_test_id("stElementContainer").filter(has=page.locator("[data-testid^=stBidiComponent]"))
    expect(places.first).to_be_attached()
    finish(page)
    before = places.evaluate_all(HEIGHTS)
    expect(page.locator(".maps")).to_have_count(0)

    for request in held:
        request.continue_()
    expect(page.locator(".maps[data-shown]")).to_have_count(len(before))
    assert places.evaluate_all(HEIGHTS) == before
