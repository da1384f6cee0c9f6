import numpy as np

from invroute_dashboard.pages.train.figures import most_crowded
from tests.dashboard.visiting import finished, open_link, run

TOWN = np.array([(north, east) for north in range(10) for east in range(10)], dtype=float)


def test_a_map_opens_on_the_town_without_its_strays():
    assert len(most_crowded(np.vstack([TOWN, [(16, 0), (16, 1)]]), reach=7.1)) == len(TOWN)


def test_a_map_cuts_a_town_only_for_a_much_closer_view():
    assert len(most_crowded(TOWN, reach=4)) == len(TOWN)
    assert len(most_crowded(TOWN, reach=1.5)) == 9


def test_train_says_so_when_there_is_nothing_new_to_train(empty_store):
    def press_train():
        next(button for button in app.button if button.label == "Train").click()
        return [toast.value for toast in run(app).toast]

    app = open_link("train", epochs="1")
    assert "already trained" in press_train()[0]
    next(field for field in app.number_input if field.label == "Epochs").set_value(0)
    assert not press_train()
    assert {metric.label: metric.value for metric in finished(app).metric}["Epochs done"] == "0 of 0"
