from playwright.sync_api import expect

from invroute import Settings
from invroute.teaching import depot_story
from invroute_dashboard.animation import standalone_html, story_payload
from tests.dashboard.test_any_model import shortened
from tests.small_routes import make_data, without_depot


def test_an_open_route_is_played_with_no_depot_and_no_way_back(browser, small_demo):
    data = make_data([without_depot(shortened(route)) for route in small_demo.train[:3]], [])
    story = depot_story(data, data.depots[0], Settings(model="places", epochs=1))
    with browser.new_context() as context:
        page = context.new_page()
        page.set_content(standalone_html(story_payload(story)))
        driver = page.get_by_role("img", name="The expert's routes")
        expect(driver.locator(".node circle")).to_have_count(19)
        expect(driver.locator(".leg")).to_have_count(18)
        expect(page.locator(".node rect")).to_have_count(0)
        driver.locator(".node circle").last.hover(force=True)
        expect(page.get_by_role("tooltip")).to_contain_text("Stop ")
