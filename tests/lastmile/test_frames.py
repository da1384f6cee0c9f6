from dataclasses import replace

import pytest

from invroute import Settings, evaluate, predict, train
from invroute.lastmile import score_proposals


@pytest.fixture(scope="module")
def model(small_demo):
    return train(small_demo, Settings(epochs=0))


def test_predictions_as_a_frame(model, small_demo):
    predictions = predict(model, small_demo)
    orders = predictions.to_frame().sort_values("sequence").groupby("route_id")["stop_id"].agg(list).to_dict()
    assert orders == {name: prediction.stop_ids for name, prediction in predictions.items()}
    first = predictions[small_demo.test[0].id]
    assert first.to_frame()[["lat", "lng"]].to_numpy().tolist() == first.route.coordinates[first.sequence].tolist()


def test_clustered_zones_and_drawn_positions_stay_out_of_the_frame(model, small_demo):
    route = replace(small_demo.test[0], zone_ids=(None,) * len(small_demo.test[0].zone_ids))
    times = small_demo.travel_times(small_demo.test[0])
    data = replace(small_demo.with_routes((), [route]), schematic=True, travel_times=lambda route: times)
    [prediction] = predict(model, data).values()
    assert len(prediction.zone_ids) > 1
    assert prediction.to_frame()[["zone_id", "lat", "lng"]].isna().all(axis=None)


def test_an_evaluation_as_a_frame(model, small_demo):
    evaluation = evaluate(model, small_demo)
    frame = evaluation.to_frame()
    assert frame.set_index("route_id")["score"].to_dict() == evaluation.per_route
    for measure in ("order_agreement", "same_legs", "minutes", "driver_minutes"):
        assert frame[measure].mean() == pytest.approx(getattr(evaluation, measure))
    name, result = next(iter(evaluation.results.items()))
    scored = score_proposals(small_demo, {name: result.prediction.stop_ids}).to_frame()
    assert (len(scored), scored["invalid"].isna().sum(), scored["score"].count()) == (len(small_demo.test), 1, 1)
