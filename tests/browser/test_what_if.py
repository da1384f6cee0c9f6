import re

from playwright.sync_api import expect

from tests.browser.driving import choose, drawn_map, expand, final_figure, go_to, metric, serve, settle, slide


def save(page, name):
    page.get_by_role("textbox", name="Keep this run").fill(name)
    page.get_by_role("button", name="Save", exact=False).filter(has_text=re.compile(r"Save$")).click()
    expect(page.get_by_text(f"Saved “{name}”")).to_be_visible()


def test_move_a_penalty_save_runs_and_compare_them_after_a_restart(browser, visit, tmp_path):
    with serve(tmp_path) as address:
        page = visit(f"{address}/what-if?tab=Tuning")
        before = final_figure(page, "Validation score")
        save(page, "as it was")
        slide(page, "Id difference penalty", "Home")
        expect(metric(page, "Validation score")).not_to_have_text(before)
        expect(drawn_map(page).locator(".title")).to_have_text(["Before", "After"])
        expect(page).to_have_url(re.compile("try_difference_penalty=0"))
        save(page, "no id penalty")
    with serve(tmp_path) as address:
        page = visit(f"{address}/what-if?tab=Saved+runs")
        expect(page.get_by_text(re.compile("The difference (is real|could be chance)"))).to_have_count(2)
        expect(metric(page, "Validation score")).to_have_text(before)
        page.get_by_role("button", name="Delete").last.click()
        expect(page.get_by_role("dialog")).to_contain_text("no id penalty")
        assert len(list((tmp_path / "runs").iterdir())) == 2
        page.get_by_role("button", name="Delete it").click()
        expect(page.get_by_text("Choose two different runs")).to_be_visible()


def test_forbidding_a_move_changes_the_route(dashboard, visit):
    page = visit(f"{dashboard}/what-if?tab=Tuning")
    expand(page, "Penalise or forbid one move")
    page.get_by_role("button", name="Forbid").click()
    expect(page.get_by_role("button", name="forbidden")).to_be_visible()
    expect(drawn_map(page).locator(".title")).to_have_text(["Before", "After"])


def test_a_heat_map_sweep_and_using_its_best(dashboard, visit):
    page = visit(f"{dashboard}/what-if?tab=Sweep&epochs=0")
    choose(page, "Second setting", "Epochs")
    for label, values in (("Step size: values", "0.0005, 0.001"), ("Epochs: values", "0, 2")):
        page.get_by_role("textbox", name=label).fill(values)
        page.get_by_role("textbox", name=label).press("Control+Enter")
    expect(page.get_by_text("That is 4 trainings")).to_be_visible()
    page.get_by_role("button", name="Run the sweep").click()
    expect(page.locator(".heatmaplayer .heatmap-label")).to_have_count(4)
    page.get_by_role("button", name="Use the best").click()
    settle(page)
    test_score = final_figure(page, "Their test score")
    go_to(page, "Compare")
    expect(metric(page, "Depot mean")).to_have_text(test_score)
    expect(page).to_have_url(re.compile("epochs=2"))


def test_suggested_penalties_do_no_worse_on_validation_routes(dashboard, visit):
    page = visit(f"{dashboard}/what-if?tab=Tuning&epochs=1&area_penalty=0&region_penalty=0&difference_penalty=0")
    before = final_figure(page, "Validation score")
    page.get_by_role("button", name="Suggest penalties").click()
    page.get_by_role("button", name="Try these").click()
    expect(metric(page, "Validation score")).not_to_have_text(before)
    assert float(final_figure(page, "Validation score")) < float(before)


def test_scaling_a_group_of_features(dashboard, visit):
    page = visit(f"{dashboard}/what-if?tab=Try+a+change&model=features")
    before = final_figure(page, "Validation score")
    slide(page, "Zone ids", "End")
    expect(metric(page, "Validation score")).not_to_have_text(before)


def test_on_a_shared_server_runs_are_private_and_survive_a_reload(browser, visit, tmp_path):
    with serve(tmp_path, shared=True) as address:
        ann = visit(f"{address}/what-if?tab=Tuning")
        save(ann, "mine")
        bob = visit(f"{address}/what-if?tab=Saved+runs")
        expect(bob.get_by_text("No run is saved yet")).to_be_visible()
        ann.goto(f"{address}/what-if?tab=Saved+runs")
        settle(ann)
        expect(ann.get_by_text("Choose two different runs")).to_be_visible()


def test_a_link_to_the_sweep_holds_when_its_switch_loads_late(dashboard, visit):
    page, held = visit(f"{dashboard}/data"), []
    page.route("**/ButtonGroup*.js", lambda request: held.append(request))
    page.goto(f"{dashboard}/what-if?tab=Sweep&epochs=0")
    choose(page, "Second setting", "Epochs")
    assert held
    for request in held:
        request.continue_()
    expect(page.get_by_role("radio", name="Sweep")).to_be_checked()


def test_a_reload_keeps_the_linked_tool_and_then_the_chosen_one(dashboard, visit):
    page = visit(f"{dashboard}/what-if?tab=Sweep&epochs=0")
    for tool in ("Sweep", "Try a change", "Sweep"):
        switch = page.get_by_role("radio", name=tool)
        switch.click()
        expect(switch).to_be_checked()
        settle(page)
        page.reload()
        settle(page)
        expect(switch).to_be_checked()
