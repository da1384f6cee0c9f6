"""The very first launch, when nothing is compiled yet."""

import pytest
from playwright.sync_api import expect

from invroute import Settings, evaluate, open_dataset, train
from tests.browser.driving import drawn_map, metric, serve, visit

pytestmark = pytest.mark.slow


def test_a_driver_is_shown_until_the_solver_is_compiled_and_then_the_usual_result(browser, tmp_path):
    with serve(tmp_path / "home", environment={"NUMBA_CACHE_DIR": str(tmp_path / "compiled")}) as address:
        page = visit(browser, address)
        expect(page.get_by_text("Meanwhile, here is a route that a driver took")).to_be_visible()
        expect(page.locator(".maps[data-shown]")).to_be_visible()

        depot = open_dataset("demo").select(["Northgate"])
        expect(metric(page, "Depot mean")).to_have_text(f"{evaluate(train(depot, Settings()), depot).score:.4f}")
        expect(page.get_by_text("Meanwhile")).to_have_count(0)
        drawn_map(page)
        page.context.close()
