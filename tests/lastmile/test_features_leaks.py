"""No model may learn a test route's answer, whether from its sequence or from the order of its file."""

import json
from dataclasses import replace

import numpy as np
import pytest

from invroute import Settings, open_dataset, predict, train
from invroute.lastmile.settings import MODELS
from tests.small_routes import write_challenge

pytestmark = pytest.mark.parametrize("model", MODELS)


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


def test_stop_ids_that_spell_out_the_drivers_order_give_nothing_away(data, model):
    """Stops are kept sorted by id, so here their places in the route are the answer."""

    def in_driven_order(route):
        order = route.sequence
        return replace(
            route,
            coordinates=route.coordinates[order],
            zone_ids=tuple(route.zone_ids[stop] for stop in order),
            sequence=np.arange(len(order)),
        )

    # A little noise settles ties between equally cheap tours, which otherwise fall by place.
    random = np.random.default_rng(0)
    times = {route: data.travel_times(route) for route in (*data.train, *data.test)}
    times |= {route: times[route] + random.random(times[route].shape) for route in data.test}
    sorted_routes = {route: in_driven_order(route) for route in data.test}
    times |= {twin: times[route][np.ix_(route.sequence, route.sequence)] for route, twin in sorted_routes.items()}
    data = replace(data, travel_times=times.__getitem__)
    trained = train(data, Settings(model=model, epochs=2))
    plain, twins = predict(trained, data), predict(trained, data.with_routes((), sorted_routes.values()))
    for route in data.test:
        assert route.sequence[twins[route.id].sequence].tolist() == plain[route.id].sequence.tolist()
