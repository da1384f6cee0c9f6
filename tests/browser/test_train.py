import re

from playwright.sync_api import expect

from tests.browser.driving import choose, drawn_map, final_figure, go_to, metric, set_number, settle

# Counts the test scores on show at the moment when a text appears.
WATCH_SCORES = """(text) => new MutationObserver(() => {
    const shown = document.body.textContent;
    if (shown.includes(text)) window.scoresShown ??= shown.split("Test score").length - 1;
}).observe(document.body, { subtree: true, childList: true, characterData: true })"""


def start_long_training(page, epochs):
    expect(metric(page, "Epochs done")).to_have_text("5 of 5")
    set_number(page, "Epochs", epochs)
    page.get_by_role("button", name="Train").click()
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()


def test_a_job_shows_live_curves_and_survives_a_click_elsewhere(dashboard, visit):
    page = visit(f"{dashboard}/train")
    start_long_training(page, 150)
    done = metric(page, "Epochs done").filter(has_text=re.compile(r"^[1-9]\d* of 150"))
    before = int(done.inner_text().split()[0])
    expect(page.locator(".js-plotly-plot .scatterlayer .point").first).to_be_visible()
    go_to(page, "Data")
    go_to(page, "Train")
    assert int(metric(page, "Epochs done").inner_text().split()[0]) > before
    expect(metric(page, "Epochs done")).to_have_text("150 of 150")
    drawn_map(page)
    expect(page).to_have_url(re.compile("epochs=150"))


def test_two_visitors_do_not_disturb_each_other(dashboard, visit):
    ann, bob = visit(f"{dashboard}/train"), visit(f"{dashboard}/train?depot=Westbank")
    bobs_score = final_figure(bob, "Test score")
    start_long_training(ann, 200)
    ann.get_by_role("button", name="Cancel").click()
    expect(metric(ann, "Epochs done")).to_have_text("5 of 5")
    expect(ann.get_by_role("spinbutton", name="Epochs")).to_have_value("200")
    go_to(bob, "Compare")
    expect(metric(bob, "Depot mean")).to_have_text(bobs_score)
    expect(bob).to_have_url(re.compile("depot=Westbank"))
    assert "epochs" not in bob.url
    expect(ann).to_have_url(re.compile("depot=Northgate"))


def test_a_preset_trains_the_features_model_for_every_page(dashboard, visit):
    page = visit(f"{dashboard}/train")
    choose(page, "Preset", "Learned features")
    learned = "A move's cost is a weighted sum of features"
    page.evaluate(WATCH_SCORES, learned)
    page.get_by_role("button", name="Train").click()
    expect(page.get_by_text(learned)).to_be_visible()
    settle(page)
    assert page.evaluate("scoresShown") == 1, "the live figures stayed beside the final ones"
    score = final_figure(page, "Test score")
    go_to(page, "Compare")
    expect(metric(page, "Depot mean")).to_have_text(score)
    page.get_by_role("radio", name="Worst").click()
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Travel time")


def test_a_number_counts_when_train_is_pressed_before_the_server_answers(dashboard, visit):
    page = visit(f"{dashboard}/data")
    held = None

    def slow_network(browser_side):
        server_side = browser_side.connect_to_server()
        server_side.on_message(lambda message: browser_side.send(message) if held is None else held.append(message))
        sockets.append(browser_side)

    sockets = []
    page.route_web_socket(re.compile("/stream"), slow_network)
    page.goto(f"{dashboard}/train")
    drawn_map(page)
    settle(page)

    held = []
    set_number(page, "Epochs", 3)
    assert held, "the server has cleared the preset, which the browser still shows and sends"
    page.get_by_role("button", name="Train").click()
    settle(page)
    while held:
        sockets[-1].send(held.pop(0))
    held = None
    expect(metric(page, "Epochs done")).to_have_text("3 of 3")
