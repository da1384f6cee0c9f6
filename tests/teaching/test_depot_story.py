import pytest

from invroute.data.demo import demo_city
from invroute.errors import InputError
from invroute.lastmile import Settings, train
from invroute.teaching import depot, depot_story


@pytest.fixture(scope="module")
def data():
    westbank = demo_city().select(["Westbank"])
    return westbank.with_routes(westbank.train[:12], westbank.test)


def moves(trips):
    return set(zip([0, *trips[0]], [*trips[0], 0], strict=True))


def test_the_frames_add_up_to_the_model_that_training_returns(data):
    settings = Settings(epochs=2, average="last")
    story = depot_story(data, "Westbank", settings)
    assert len(story.frames) == 24 and "synthetic" in story.title
    total = {}
    for frame in story.frames:
        board = story.boards[frame.board]
        for a, b, value in frame.weights:
            assert value == pytest.approx(total[board.labels[a], board.labels[b]], abs=1)
        assert {(a, b) for a, b, g, _ in frame.changes if g > 0} == moves(board.expert) - moves(frame.rival)
        assert {(a, b) for a, b, g, _ in frame.changes if g < 0} == moves(frame.rival) - moves(board.expert)
        for a, b, _, amount in frame.changes:
            edge = board.labels[a], board.labels[b]
            total[edge] = total.get(edge, 0) + amount

    weights = train(data, settings).costs.by_depot["Westbank"]
    names = [zone.replace("(depot)", "Depot") for zone in weights.zones]
    learned = {
        (names[pair // len(names)], names[pair % len(names)]): change * 1e5
        for pair, change in zip(weights.pairs, weights.changes, strict=True)
    }
    assert {edge: value for edge, value in total.items() if abs(value) > 0.5} == pytest.approx(learned, abs=0.5)


def test_following_a_route_shows_it_once_an_epoch(data):
    story = depot_story(data, "Westbank", Settings(epochs=3), follow=data.train[4].id)
    assert [board.name for board in story.boards] == [data.train[4].id]
    assert [frame.title.split(",")[0] for frame in story.frames] == ["Epoch 1", "Epoch 2", "Epoch 3"]


def test_long_training_is_thinned_and_says_so(data, monkeypatch):
    monkeypatch.setattr(depot, "MAX_FRAMES", 10)
    story = depot_story(data, "Westbank", Settings(epochs=2))
    assert len(story.frames) == 8 and "one update in 3" in story.title


def test_nothing_to_show_is_explained(data):
    with pytest.raises(InputError, match="Add epochs"):
        depot_story(data, "Westbank", Settings(epochs=0))
    with pytest.raises(InputError, match="no training routes"):
        depot_story(data.with_routes((), data.test), "Westbank", Settings())


def test_the_features_model_shows_its_own_training(data):
    settings = Settings(model="features", epochs=1)
    story = depot_story(data, "Westbank", settings)
    assert sum(frame.loss for frame in story.frames) / 12 == pytest.approx(train(data, settings).losses[0])
    assert not story.in_metres and not story.frames[0].weights and story.frames[-1].weights
