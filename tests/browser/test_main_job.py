import re

import pytest
from playwright.sync_api import expect

from invroute import Settings, evaluate, open_dataset, train
from tests.browser.driving import choose, drawn_map, go_to, metric, panel_colours, set_number


@pytest.mark.quick
def test_pick_a_depot_train_and_compare(dashboard, visit):
    page = visit(dashboard)
    expect(drawn_map(page)).to_contain_text("Synthetic city")

    city = open_dataset("demo")
    depot = city.select(city.depots[-1:])
    scores = {epochs: f"{evaluate(train(depot, Settings(epochs=epochs)), depot).score:.4f}" for epochs in (5, 0, 2)}
    assert scores[5] != scores[0] != scores[2]

    go_to(page, "Train")
    choose(page, "Depot", depot.depots[0])
    expect(metric(page, "Test score")).to_have_text(scores[5])
    for epochs in (0, 2):
        set_number(page, "Epochs", epochs)
        page.get_by_role("button", name="Train").click()
        expect(metric(page, "Epochs done")).to_have_text(f"{epochs} of {epochs}")
        expect(metric(page, "Test score")).to_have_text(scores[epochs])

    expect(drawn_map(page).locator(".frame")).to_be_in_viewport(ratio=0.5)
    page.get_by_role("button", name="Watch it learn").click()
    expect(page.locator(".position")).to_contain_text("Epoch 1, update 1 of")
    expect(page).to_have_url(re.compile(f"depot={depot.depots[0]}"))
    go_to(page, "Train")

    page.get_by_role("button", name="Compare with drivers").click()
    expect(metric(page, "Depot mean")).to_have_text(scores[2])
    maps = drawn_map(page)
    expect(maps.locator(".title")).to_have_text(["Driver", "Model"])
    for route_ink, zone_colour in panel_colours(maps):
        assert route_ink > 300
        assert zone_colour > 300
