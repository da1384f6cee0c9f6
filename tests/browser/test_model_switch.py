import re

from playwright.sync_api import expect

from invroute.data import import_dataset
from invroute.tuning.model_choice import standing_labels, standings, verdict
from tests.browser.driving import choose, drawn_map, metric, serve, settle
from tests.dashboard.test_any_model import shortened, without_zones
from tests.dashboard.visiting import write_log


def test_a_log_opens_on_its_model_and_the_switch_agrees_with_the_table(visit, small_demo, tmp_path, monkeypatch):
    monkeypatch.setenv("INVROUTE_HOME", str(tmp_path / "home"))
    depot = small_demo.select(small_demo.depots[:1])
    routes = (without_zones(shortened(route)) for route in (*depot.train, *depot.test))
    rows = list(standings(import_dataset(write_log(tmp_path / "bare.csv", routes))))
    scores = {row.name: f"{row.evaluation.score:.4f}" for row in rows}
    assert scores["places"] != scores["paper"]

    with serve(tmp_path / "home") as address:
        page = visit(f"{address}/?data=bare")
        expect(page).to_have_url(re.compile("model=places"))
        expect(drawn_map(page).locator(".strip .zone")).to_have_count(19)
        expect(metric(page, "Depot mean")).to_have_text(scores["places"])
        expect(page.get_by_text(verdict(rows))).to_be_visible()
        table = page.locator(".st-key-standings tbody tr")
        expect(table).to_contain_text([scores[name] for name in standing_labels()])

        page.get_by_role("radio", name="Paper").click()
        expect(metric(page, "Depot mean")).to_have_text(scores["paper"])
        expect(table.filter(has_text="(shown)")).to_contain_text("Paper")
        settle(page)
        page.reload()
        expect(metric(page, "Depot mean")).to_have_text(scores["paper"])
        expect(page).to_have_url(re.compile("model=paper"))

        page.get_by_role("button", name="Use the places model").click()
        expect(page.get_by_role("radio", name="Places")).to_be_checked()
        choose(page, "Data set", "Demo city")
        expect(page.get_by_role("radio", name="Paper")).to_be_checked()
        expect(page).not_to_have_url(re.compile("model="))
