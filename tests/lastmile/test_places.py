"""The places model learns each thing that it claims to, and its costs add up."""

import datetime
import json
from dataclasses import replace

import numpy as np
import pytest

from invroute import InputError, Settings, evaluate, load_model, predict, save_model, train
from invroute.lastmile.evaluation import evaluate_shortest_tours
from invroute.lastmile.explanation import explain
from invroute.lastmile.model_file import model_bytes
from invroute.lastmile.places.catalogue import DIRECTION, FEATURES, MOVES
from invroute.lastmile.places.example import OrderExample
from invroute.lastmile.places.kernels import widest_gaps
from invroute.lastmile.places.table import FeatureTable, route_features
from invroute.lastmile.zones.clustering import with_zones
from invroute.solvers.precedence import order_cost
from invroute.teaching import depot, depot_story
from tests.small_routes import CUSTOMERS, all_tours, make_data, make_round, make_route, round_data, without_depot

PLACES = Settings(model="places")


@pytest.fixture(scope="module")
def rounds():
    return round_data()


@pytest.fixture(scope="module")
def model(rounds):
    return train(rounds, PLACES)


def agreement(routes, tested=4):
    data = make_data(routes[:-tested], routes[-tested:])
    return evaluate(train(data, PLACES), data).order_agreement


def backwards(route):
    return replace(route, sequence=np.append(0, route.sequence[:0:-1]))


def test_recurring_customers_are_served_in_their_usual_order(model, rounds):
    assert evaluate(model, rounds).order_agreement > 0.95
    assert evaluate_shortest_tours(rounds).order_agreement < 0.5


def test_an_address_never_seen_takes_after_its_neighbours(model, rounds):
    next_door = [make_round(day, CUSTOMERS + 0.0006) for day in range(30, 34)]
    assert evaluate(model, make_data([], next_door)).order_agreement > 0.9


@pytest.mark.parametrize("size", [0.02, 30])
def test_a_walk_and_a_cross_country_round_are_learned_alike(size):
    assert agreement([make_round(day, CUSTOMERS * size) for day in range(24)]) > 0.95


def test_two_drivers_keep_their_own_directions():
    routes = [backwards(make_round(day, driver="Bo")) if day % 2 else make_round(day, driver="Al") for day in range(28)]
    assert agreement(routes) > 0.9
    assert agreement([replace(route, driver=None, date=None) for route in routes]) < 0.5


def test_a_weekday_keeps_its_own_direction():
    routes = [make_round(week * 7 + day) for week in range(14) for day in (0, 3)]
    assert agreement([backwards(route) if route.date.weekday() else route for route in routes]) > 0.9


def test_a_new_habit_wins_over_a_longer_old_one():
    routes = [make_round(day) for day in range(0, 60, 2)] + [backwards(make_round(day)) for day in range(60, 96, 2)]
    assert agreement(routes) > 0.9


def test_time_windows_order_customers_that_have_no_usual_order():
    def booked(day):
        route = make_round(day, np.random.default_rng(day).permutation(CUSTOMERS))
        return replace(route, windows=3600.0 * (np.arange(10)[:, None] + (7, 8)))

    assert agreement([booked(day) for day in range(24)]) > 0.95


def test_real_travel_times_count_where_distance_misleads():
    routes = [make_route(np.random.default_rng(day).uniform(0.01, 0.05, (8, 2)), name=str(day)) for day in range(24)]

    def one_way_streets(route):
        return np.where(np.roll(np.eye(9), 1, axis=1), 60.0, 400.0) * (1 - np.eye(9))

    data = replace(make_data(routes[:20], routes[20:]), travel_times=one_way_streets)
    assert evaluate(train(data, PLACES), data).same_legs == 1


def test_the_sources_zones_count_and_clustered_ones_do_not(model, rounds):
    assert model_bytes(train(with_zones(rounds), PLACES)) == model_bytes(model)
    zoned = make_round(40, zone_ids=(None, *"AAABBBCCC"))
    same, other = (
        model.route_costs(rounds, route).parts["Clusters and zones"]
        for route in (zoned, replace(zoned, zones_clustered=True))
    )
    assert same[1, 2] < other[1, 2] and same[1, 4] == other[1, 4]


def test_the_untrained_model_drives_a_short_tour_and_remembers_nothing(rounds):
    untrained = train(rounds, PLACES.but(epochs=0))
    assert evaluate(untrained, rounds).minutes < 1.1 * evaluate_shortest_tours(rounds).minutes
    assert json.loads(model_bytes(untrained))["costs"]["histories"] == {"D": []}
    assert not untrained.costs.learned("D").weights


def test_a_depot_with_no_history_gets_the_shared_weights_and_a_note(model):
    data = make_data([], [make_round(50, depot="New")])
    assert "Depot New has no training routes, so it gets the other depots' weights" in predict(model, data).notes[0]
    assert not model.route_costs(data, data.test[0]).parts[MOVES].any()


def test_a_training_route_is_left_out_of_its_own_history():
    data = make_data([make_round(0)], [])
    costs = train(data, PLACES).route_costs(data, data.train[0])
    assert not costs.parts[MOVES].any() and not costs.pair_parts[DIRECTION].any()


@pytest.mark.parametrize("route", [make_round(40, demands=np.arange(10.0)), without_depot(make_round(40))])
def test_training_and_predicting_price_an_order_alike(model, rounds, route):
    route, times, _ = route.in_place_order(rounds.travel_times(route))
    table = FeatureTable.of(route_features(route, times, model.costs.histories["D"], rounds.zone_scheme))
    weights, tour = model.costs.weights.values, route.to_tour(route.sequence)
    cost = order_cost(table.leg_costs(weights), table.pair_costs(weights), tour)
    assert table.totals(tour) @ weights == pytest.approx(cost, rel=1e-4)
    priced = model.route_costs(rounds, route).price(route.sequence)
    assert sum(priced.values()) == pytest.approx(cost, abs=1)  # Training rounds the features.


def test_the_prediction_is_the_cheapest_order_and_the_learner_lowers_its_loss(model, rounds):
    route = make_route(CUSTOMERS[[3, 9, 1, 12, 6, 0]], day=40)
    costs, data = model.route_costs(rounds, route), make_data([], [route])
    cheapest = min(sum(costs.price(order).values()) for order in all_tours(7))
    assert sum(costs.price(predict(model, data)["r"].sequence).values()) == pytest.approx(cheapest)

    found = route_features(route, data.travel_times(route), model.costs.histories["D"], data.zone_scheme)
    example, weights = OrderExample.of(FeatureTable.of(found), route.sequence), model.costs.weights.values
    rival, loss = example.challenge(weights)
    assert 0 <= example.challenge(weights - 1e-3 * example.subgradient(rival)[1])[1] < loss


def test_scales_reach_legs_and_pairs(model, rounds):
    route = rounds.test[0]
    plain = model.route_costs(rounds, route).price(route.sequence)
    assert tuple(plain) == model.kind.scalable_parts and all(plain.values())
    for part in plain:
        scaled = model.but(scales={part: 3}).route_costs(rounds, route).price(route.sequence)
        assert scaled == pytest.approx(plain | {part: 3 * plain[part]})
    forgetful = model.but(scales={MOVES: 0, DIRECTION: 0})
    assert evaluate(forgetful, rounds).minutes < 0.8 * evaluate(model, rounds).minutes
    with pytest.raises(InputError, match=r"no cost named 'Snake order'.*Usual direction"):
        predict(model.but(scales={"Snake order": 2}), rounds)


def test_it_explains_a_driver_who_goes_the_other_way(model):
    data = make_data([], [backwards(make_round(40))])
    explanation = explain(model, data, predict(model, data)["day 40"])
    assert explanation.reverses_driver and len(explanation.forks) == 10
    assert explanation.whole_route.main_part in (MOVES, DIRECTION) and explanation.whole_route.extra[DIRECTION] > 0
    for part, extra in explanation.whole_route.extra.items():
        assert sum(fork.costs.extra[part] for fork in explanation.forks) == pytest.approx(extra, abs=1e-6)


def test_it_says_what_it_learned_in_words_and_arrows():
    street = [(0.01, 0.001 * house) for house in range(12)]
    learned = train(make_data([make_route(street, name=str(day), day=day) for day in range(4)], []), PLACES)
    learned = learned.costs.learned("D")
    labels = [weight.label for weight in learned.weights]
    assert "Served in this order, at these addresses" in labels and not any("driver" in label for label in labels)
    assert len({feature.label for feature in FEATURES}) == len({feature.key for feature in FEATURES}) == len(FEATURES)
    flow = learned.flow
    assert (flow.heads[:, 1] > flow.tails[:, 1]).all() and flow.heads[:, 0] == pytest.approx(45.01)
    assert (flow.routes == 4).all() and flow.agreement == pytest.approx(1)
    assert (np.diff(flow.lateness[np.argsort(flow.tails[:, 1])]) > 0).all()


def test_a_saved_model_continues_with_new_routes_and_counts_none_twice(model, rounds, tmp_path):
    save_model(model, tmp_path / "model.json")
    later = [backwards(make_round(day)) for day in range(40, 60)]
    data = make_data([*rounds.train[-2:], *later[:16]], later[16:])
    continued = train(data, previous=load_model(tmp_path / "model.json"))
    assert len(continued.costs.histories["D"].routes) == 36 and len(continued.losses) == 1
    assert evaluate(model, data).order_agreement < -0.9 and evaluate(continued, data).order_agreement > 0.9


def test_the_file_names_no_stop_route_or_driver_and_holds_no_time():
    routes = [make_round(day, driver="Alexandra", visit_seconds=np.full(10, 31234.5)) for day in range(3)]
    content = model_bytes(train(make_data(routes, []), PLACES)).decode()
    assert not any(secret in content for secret in ("Alexandra", "s01", "day 1", "31234.5"))
    past = json.loads(content)["costs"]["histories"]["D"][0]
    assert past["day"] == datetime.date(2024, 1, 1).toordinal()
    assert past["places"] == routes[0].drop_offs.round(5).tolist()


@pytest.mark.parametrize(
    "damage",
    [
        lambda costs: costs["histories"]["D"][0].update(places=[]),
        lambda costs: costs["histories"]["D"][0].update(places=[[95, 7]]),
        lambda costs: costs["histories"]["D"][0].update(places=[[45, float("nan")]]),
        lambda costs: costs["histories"]["D"][0].update(places=[[45, 7], [45]]),
        lambda costs: costs["histories"]["D"][0].update(zones=["A"]),
        lambda costs: costs["histories"]["D"][0].update(day=-1),
        lambda costs: costs["histories"]["D"][0].update(trust=-1),
        lambda costs: costs["weights"]["features"]["time"].update(weight=float("nan")),
        lambda costs: costs["weights"]["features"].pop("time"),
        lambda costs: costs["weights"]["features"].update(luck={}),
    ],
)
def test_a_damaged_file_is_refused(model, tmp_path, damage):
    content = json.loads(model_bytes(model))
    damage(content["costs"])
    (tmp_path / "model.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=r"model\.json is damaged"):
        load_model(tmp_path / "model.json")


def test_threads_change_nothing(rounds):
    assert model_bytes(train(rounds, PLACES, threads=3)) == model_bytes(train(rounds, PLACES, threads=1))


@pytest.mark.parametrize(
    "settings", [{"update": "standard"}, {"update": "exponentiated", "step_size": 50}, {"nonnegative": True}]
)
def test_other_updates_train_save_and_continue(rounds, tmp_path, settings):
    save_model(train(rounds, PLACES.but(**settings)), tmp_path / "model.json")
    continued = train(rounds, previous=load_model(tmp_path / "model.json"))
    assert np.isfinite(evaluate(continued, rounds).score)


def test_routes_of_single_stops_or_of_one_spot_do_no_harm():
    singles = [make_route([(0.01, 0.01)], name=str(day), day=day) for day in range(3)]
    spot = make_route([(0.01, 0.01)] * 4, name="spot")
    for routes in (singles, [*singles, spot, replace(spot, id="again", date=None)]):
        data = make_data(routes, [make_round(9), replace(spot, id="new"), replace(singles[0], id="one")])
        with np.errstate(all="raise", under="ignore"):
            trained = train(data, PLACES, threads=1)
            assert np.isfinite(evaluate(trained, data, threads=1).score) and trained.costs.learned("D")


def test_an_animation_of_long_routes_has_fewer_frames(rounds, monkeypatch):
    assert len(depot_story(rounds, "D", PLACES.but(epochs=2)).frames) == 40
    monkeypatch.setattr(depot, "MAX_NODES", 100)
    assert len(depot_story(rounds, "D", PLACES.but(epochs=2)).frames) == 10


def test_the_widest_gaps_are_those_of_the_best_ways():
    points = np.random.default_rng(0).random((30, 2))
    lengths = expected = np.linalg.norm(points - points[:, None], axis=2).astype(np.float32)
    for via in range(30):
        expected = np.minimum(expected, np.maximum(expected[:, via, None], expected[via]))
    widest_gaps(lengths, gaps := np.zeros_like(lengths), lengths[0].copy(), np.arange(30))
    assert (gaps == expected).all()
