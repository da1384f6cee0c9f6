from dataclasses import replace

import numpy as np
import pytest

from invroute import Cancelled, InputError, Move, Settings, evaluate, open_dataset, predict, train
from invroute.lastmile import score_proposals
from invroute.lastmile.explanation import explain
from invroute.lastmile.model_file import model_bytes
from invroute.lastmile.training import share_of
from invroute.lastmile.zones.penalties import total_cost
from invroute.lastmile.zones.zoning import distances, zoning_of
from tests.small_routes import CORNERS, all_tours, habit_data, make_data, make_route

CROSSING = ("A-1.1A", "A-1.3A", "A-1.2A", "A-1.3B")
NO_PENALTIES = Settings(area_penalty=0, region_penalty=0, difference_penalty=0)


def test_a_habit_that_distance_does_not_explain_is_learned():
    data = habit_data(CROSSING)
    assert predict(train(data, NO_PENALTIES.but(epochs=0)), data)["r"].zone_ids != CROSSING
    evaluation = evaluate(train(data, NO_PENALTIES), data)
    assert evaluation.results["r"].prediction.zone_ids == CROSSING
    assert (evaluation.score, evaluation.zone_error) == (0, 0)


def test_the_zone_order_is_the_cheapest_of_all():
    data = habit_data(CROSSING)
    model, route = train(data), data.test[0]
    costs = total_cost(model.zone_costs(data, route))
    best = min(all_tours(5), key=lambda order: costs[order, np.roll(order, -1)].sum())
    assert predict(model, data)["r"].zone_ids == zoning_of(route).names(best)


def test_new_and_moved_zones_get_plain_distances():
    model = train(habit_data(CROSSING), NO_PENALTIES)
    route = make_route([*CROSSING, "B-9.1A"], places={**CORNERS, "A-1.3B": (0.01, 0.016), "B-9.1A": (0.0, 0.03)})
    parts = model.zone_costs(make_data([], [route]), route)
    assert parts["Distance"] == pytest.approx(distances(zoning_of(route).centres))
    assert parts["Learned change"][:4, :4].any()
    assert not parts["Learned change"][4:].any()
    assert not parts["Learned change"][:, 4:].any()


def test_a_depot_with_no_history_is_untrained_and_says_so():
    data = make_data(habit_data(CROSSING).train, [make_route(CROSSING, depot="new")])
    predictions = predict(train(data), data)
    assert "Depot new has no training routes" in predictions.notes[0]
    assert predictions["r"].stop_ids == predict(train(data, Settings(epochs=0)), data)["r"].stop_ids


def test_a_uniform_start_is_one_value():
    data = habit_data(CROSSING)
    assert np.ptp(train(data, Settings(start="uniform")).zone_costs(data, data.test[0])["Distance"]) == 0


def test_general_is_samd_without_penalties():
    assert Settings(model="general").to_json() == NO_PENALTIES.but(order="sampled").to_json() | {"model": "general"}


def test_threads_do_not_change_the_result_but_the_seed_does(small_demo):
    one, many = (train(small_demo, threads=threads) for threads in (1, 3))
    assert model_bytes(one) == model_bytes(many)
    assert evaluate(one, small_demo, threads=1).per_route == evaluate(many, small_demo, threads=3).per_route
    assert train(small_demo, Settings(seed=1)).losses != one.losses


def test_zones_stay_together(small_demo):
    for prediction in predict(train(small_demo), small_demo).values():
        zoning = zoning_of(prediction.route)
        assert sorted(prediction.sequence) == list(range(len(prediction.route.stop_ids)))
        assert np.count_nonzero(np.diff(zoning.of_stops[prediction.sequence])) == len(zoning.labels) - 1


def test_shares_are_nested(small_demo):
    quarter, half = (set(share_of(small_demo.train, Settings(share=share))) for share in (0.25, 0.5))
    assert (len(quarter), len(half)) == (8, 16)
    assert quarter < half


def test_patience_stops_early(small_demo):
    assert len(train(small_demo, Settings(epochs=100, patience=1)).losses) < 10


def test_a_progress_callback_cancels(small_demo):
    def progress(stage, done, total):
        if done > 5:
            raise Cancelled

    with pytest.raises(Cancelled):
        train(small_demo, Settings(epochs=10_000), progress=progress)


def test_online_learning_keeps_what_it_knew_and_adds_zones_and_depots():
    data = habit_data(CROSSING)
    model = train(data, NO_PENALTIES)
    far = {zone.replace("A-1", "B-2"): (lat + 0.1, lng) for zone, (lat, lng) in CORNERS.items()}
    habit = tuple(zone.replace("A-1", "B-2") for zone in CROSSING)
    new = [
        make_route(habit, name=f"{depot}{day}", day=day, depot=depot, places=far) for day in range(20) for depot in "DE"
    ]
    later = make_data(new, [*data.test, make_route(habit, name="far", places=far)])
    assert predict(model, later)["far"].zone_ids != habit
    continued = train(later, previous=model)
    predictions = predict(continued, later)
    assert (predictions["r"].zone_ids, predictions["far"].zone_ids) == (CROSSING, habit)
    assert (continued.costs.depots, len(continued.losses)) == ({"D", "E"}, 1)
    with pytest.raises(InputError, match="can only continue as such"):
        train(later, Settings(start="uniform"), previous=model)


@pytest.mark.parametrize("penalty", [None, 5.0])
def test_a_chosen_move_is_avoided_at_its_depot_only(penalty):
    data = habit_data(CROSSING)
    model = train(data, NO_PENALTIES)

    def order(depot):
        return predict(model.but(moves=[Move(depot, *CROSSING[:2], penalty)]), data)["r"].zone_ids

    assert order("elsewhere") == CROSSING
    assert ">".join(CROSSING[:2]) not in ">".join(order("D"))


def test_a_trained_model_refuses_what_needs_training():
    with pytest.raises(InputError, match="Train again"):
        train(habit_data(CROSSING)).but(epochs=2)


def test_the_explanation_prices_both_choices():
    data = habit_data(CROSSING)
    model = train(data, Settings(epochs=0))
    explanation = explain(model, data, predict(model, data)["r"])
    fork = next(fork for fork in explanation.forks if fork.origin == "A-1.1A")
    assert fork.driver_next == "A-1.3A"
    assert fork.costs.driver["Id difference penalty"] == 2
    assert fork.costs.driver["Distance"] == pytest.approx(np.hypot(0.01, 0.01))
    assert explanation.whole_route.main_part == "Id difference penalty"
    assert explanation.whole_route.total_extra == pytest.approx(sum(f.costs.total_extra for f in explanation.forks))


@pytest.mark.parametrize(
    ("proposal", "fault"),
    [
        ({}, "has no proposal"),
        ({"bad": ["depot", "s00", "s01", "s02"]}, "skips the stop 's03'"),
        ({"bad": ["depot", "s00", "s01", "s02", "s03", "s03"]}, "repeats"),
        ({"bad": ["s00", "depot", "s01", "s02", "s03"]}, "does not start at the depot"),
        ({"bad": ["depot", "s00", "s01", "s02", "s03", "x"]}, "not on the route"),
    ],
)
def test_invalid_proposals_are_charged_or_reported(proposal, fault):
    good, bad = make_route(CROSSING), make_route(CROSSING, name="bad")
    proposals = {"r": good.stop_ids, **proposal}
    reported = score_proposals(make_data([], [good, bad]), proposals)
    assert fault in reported.invalid["bad"]
    assert "leaves out 1 invalid" in reported.notes[0]
    charged = score_proposals(make_data([], [good, replace(bad, invalid_score=0.8)]), proposals)
    assert (charged.score, charged.routes) == (0.4, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "low", "high"),
    [(Settings(), 0.043, 0.047), (Settings(epochs=0), 0.053, 0.058), (Settings(model="general"), 0.059, 0.067)],
)
def test_scores_on_the_real_routes(shared_data, settings, low, high):
    data = open_dataset(shared_data / "amazon")
    evaluation = evaluate(train(data, settings), data)
    assert evaluation.routes == 305
    assert low <= evaluation.score <= high
