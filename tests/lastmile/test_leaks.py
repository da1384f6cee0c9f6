"""No model may learn a test route's answer, whether from its sequence or from the order of its file."""

import json
from dataclasses import replace

import numpy as np
import pytest

from invroute import Settings, open_dataset, predict, train
from invroute.lastmile.kinds import KINDS
from invroute.routes.geography import estimate_travel_times
from tests.small_routes import make_data, make_round, make_route, write_challenge

pytestmark = pytest.mark.parametrize("model", list(KINDS))


@pytest.fixture(scope="module")
def data(small_demo):
    depot = small_demo.select(small_demo.depots[:1])
    return depot.with_routes(depot.train[-6:], depot.test[:3])


def predictions(data, model):
    trained = train(data, Settings(model=model, epochs=2))
    return {route: prediction.stop_ids for route, prediction in predict(trained, data).items()}


def test_removing_or_scrambling_the_test_sequences_changes_nothing(data, model):
    random = np.random.default_rng(0)
    removed = [replace(route, sequence=None, quality=None) for route in data.test]
    scrambled = [replace(route, sequence=np.append(0, random.permutation(route.sequence[1:]))) for route in data.test]
    expected = predictions(data, model)
    assert predictions(data.with_routes(data.train, removed), model) == expected
    assert predictions(data.with_routes(data.train, scrambled), model) == expected


def test_the_times_of_a_test_routes_visits_change_nothing(data, model):
    def timed(route):
        return replace(route, visit_seconds=28_800.0 + 120 * np.argsort(route.sequence))

    def untimed(route):
        return replace(route, visit_seconds=None)

    taught = [timed(route) for route in data.train]
    with_times, without = (data.with_routes(taught, map(shape, data.test)) for shape in (timed, untimed))
    assert predictions(with_times, model) == predictions(without, model)


@pytest.fixture(scope="module")
def listings(data, tmp_path_factory):
    """The same routes from two sets of files. In the second, routes, stops and travel times are all shuffled."""
    random = np.random.default_rng(0)

    def shuffled(pairs):
        return dict(pairs[place] for place in random.permutation(len(pairs)))

    folders = [write_challenge(tmp_path_factory.mktemp("listing"), data) for _ in range(2)]
    for path in folders[1].rglob("*.json"):
        path.write_text(json.dumps(json.loads(path.read_text(), object_pairs_hook=shuffled)))
    return [open_dataset(folder) for folder in folders]


def test_listing_the_stops_in_another_order_changes_nothing(listings, model):
    assert predictions(listings[0], model) == predictions(listings[1], model)


def numbered_as_driven(data):
    """The same routes as a log that numbers its stops in the driven order, so that ids and rows give the answer."""
    twins, times = {}, {}
    for route in (*data.train, *data.test):
        numbers = tuple(f"{stop:03d}" for stop in range(len(route.stop_ids)))
        twins[route] = replace(route.reordered(route.sequence), stop_ids=numbers)
        times[route.id] = data.travel_times(route)[np.ix_(route.sequence, route.sequence)]
    renamed = data.with_routes(map(twins.get, data.train), map(twins.get, data.test))
    return replace(renamed, travel_times=lambda route: times[route.id])


def places_visited(data, model):
    predicted = predict(train(data, Settings(model=model, epochs=2)), data)
    return {name: found.route.coordinates[found.sequence].tolist() for name, found in predicted.items()}


@pytest.mark.parametrize("zones", ["given", "some missing", "none"])
def test_stop_ids_that_spell_out_the_drivers_order_give_nothing_away(data, model, zones):
    """Whole minutes between stops on a coarse grid make ties of every sort."""

    def coarse(route):
        kept = {"given": 1, "some missing": 3, "none": 10**6}[zones]
        zone_ids = tuple(None if stop % kept else zone for stop, zone in enumerate(route.zone_ids))
        return replace(route, coordinates=route.coordinates.round(3), zone_ids=zone_ids)

    tied = data.with_routes(map(coarse, data.train), map(coarse, data.test))
    tied = replace(tied, travel_times=lambda route: 60 * np.ceil(estimate_travel_times(route.coordinates) / 60))
    assert places_visited(numbered_as_driven(tied), model) == places_visited(tied, model)


def test_nor_do_they_with_travel_times_from_the_source(data, model):
    assert places_visited(numbered_as_driven(data), model) == places_visited(data, model)


def test_stops_at_one_spot_do_not_come_out_in_the_order_of_their_ids(model):
    spot = make_route(["A-1.1A"] * 30)
    data = make_data([make_route(["A-1.1A"] * 3, name="past", day=0)], [spot])
    order = predict(train(data, Settings(model=model, epochs=1)), data)["r"].sequence[1:]
    assert abs(np.corrcoef(order, np.arange(30))[0, 1]) < 0.5
    assert (abs(np.diff(order)) == 1).mean() < 0.3


def test_nor_do_ids_matter_between_orders_for_one_address(model):
    """Each address has two orders, which only their time windows and demands tell apart."""

    def doubled(day):
        route = make_route(np.repeat(make_round(day).drop_offs - (45.0, 7.0), 2, axis=0), name=str(day), day=day)
        random = np.random.default_rng(day)
        return replace(route, windows=3600.0 * (random.permutation(19)[:, None] + (0, 2)), demands=random.random(19))

    def demands_served(routes):
        data = make_data(routes[:8], routes[8:])
        predicted = predict(train(data, Settings(model=model, epochs=1)), data).values()
        return [found.route.demands[found.sequence].tolist() for found in predicted]

    routes = [doubled(day) for day in range(11)]
    renamed = [replace(route, stop_ids=tuple(f"x{stop}" for stop in route.stop_ids)) for route in routes]
    assert demands_served(renamed) == demands_served(routes)
