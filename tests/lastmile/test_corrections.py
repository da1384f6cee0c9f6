from itertools import pairwise

import numpy as np
import pytest

from invroute import InputError, evaluate, load_model, predict, save_model, teach
from invroute.lastmile.corrections.edits import moved, reversed_between
from invroute.lastmile.corrections.learning import moves_missed
from invroute.lastmile.model_file import model_bytes
from tests.lastmile.every_kind import KIND_NAMES, model_of, scattered
from tests.small_routes import make_data


def test_stops_move_and_stretches_reverse_with_or_without_a_depot():
    closed, opened, sequence = scattered(0, 5), scattered(0, 6, has_depot=False), np.array([0, 3, 1, 4, 2, 5])
    zone = np.array([2, 3])
    assert moved(closed, sequence, zone, 5).tolist() == [0, 1, 4, 5, 3, 2]
    assert moved(closed, sequence, zone, None).tolist() == [0, 3, 2, 1, 4, 5]
    assert moved(opened, sequence, zone, None).tolist() == [3, 2, 0, 1, 4, 5]
    assert reversed_between(closed, sequence, zone).tolist() == [0, 2, 4, 1, 3, 5]
    assert reversed_between(opened, sequence, np.array([0, 1])).tolist() == [1, 3, 0, 4, 2, 5]
    with pytest.raises(InputError, match="depot"):
        reversed_between(closed, sequence, np.array([0, 1]))
    with pytest.raises(InputError, match="cannot follow itself"):
        moved(closed, sequence, zone, 3)


def backwards(prediction):
    route = prediction.route
    sequence = reversed_between(route, prediction.sequence, route.visits(prediction.sequence))
    return sequence, [route.stop_ids[stop] for stop in sequence]


def moves(nodes, sequence):
    order = nodes.visit_order(sequence).tolist()
    return {(nodes.labels[a], nodes.labels[b]) for a, b in pairwise([*order, 0])}


@pytest.mark.parametrize("has_depot", [True, False])
@pytest.mark.parametrize("kind", KIND_NAMES)
def test_a_model_learns_to_drive_a_route_the_other_way(kind, has_depot):
    route = scattered(50, 9, has_depot=has_depot)
    data = make_data([], [route])
    with model_of(kind, has_depot) as model:
        stored, before = model_bytes(model), predict(model, data)[route.id]
        corrected, stop_ids = backwards(before)
        lesson = teach(model, data, route.id, stop_ids)
        after, nodes = predict(lesson.model, data)[route.id], model.kind.nodes(route)
        assert model_bytes(model) == stored and lesson.model.settings == model.settings
    assert after.stop_ids == lesson.prediction.stop_ids
    assert moves_missed(nodes, corrected, after.sequence) == lesson.missed_after
    # The compass has two weights, and a closed tour heads north about as long either way round.
    assert lesson.missed_after < lesson.missed_before or (kind, has_depot) == ("compass", True)
    labels = lesson.nodes.labels
    green, red = ({(labels[a], labels[b]) for a, b in np.argwhere(sign * lesson.subgradient > 0)} for sign in (1, -1))
    yours, its = moves(nodes, corrected), moves(nodes, before.sequence)
    assert (green, red) == (yours - its, its - yours)


def test_a_corrected_route_no_longer_counts_as_a_test_route_even_after_saving(tmp_path):
    data = make_data([], [scattered(50, 9), scattered(51, 9)])
    with model_of("paper") as model:
        lesson = teach(model, data, "r50", backwards(predict(model, data)["r50"])[1], updates=1)
        assert lesson.updates == 1 and evaluate(model, data).routes == 2
    save_model(lesson.model, tmp_path / "model.json")
    taught = load_model(tmp_path / "model.json")
    evaluation = evaluate(taught, data)
    assert list(evaluation.per_route) == ["r51"] and len(predict(taught, data)) == 2
    assert "Not scored: 1 route on which the model was corrected." in evaluation.notes
    with pytest.raises(InputError, match="corrected on every test route"):
        evaluate(taught, make_data([], data.test[:1]))


def test_a_correction_that_teaches_nothing_or_is_no_order_says_so():
    data = make_data([], [scattered(50, 9)])
    with model_of("paper") as model:
        stops = predict(model, data)["r50"].stop_ids
        lesson = teach(model, data, "r50", stops)
        assert lesson.updates == 0 and "already predicts" in lesson.in_words()
        for faulty in (stops[:-1], stops[::-1], [*stops[:-1], "other"], [*stops[:-1], stops[1]]):
            with pytest.raises(InputError, match="each of its 10 stops once, starting with its depot"):
                teach(model, data, "r50", faulty)
        with pytest.raises(InputError, match="no route 'r1'"):
            teach(model, data, "r1", stops)
