import shutil
from dataclasses import replace

import numpy as np

from invroute import ImportOptions, open_dataset
from invroute.data.store.datasets import Store
from invroute.fleet.travel import with_travel
from invroute.routes.day import open_days, past_days
from invroute.routes.geography import estimate_travel_times
from tests.fleet.logs import PLACES, history, minutes, opened, row, write
from tests.small_routes import make_route
from tests.support import ROOT


def test_a_shared_stop_is_one_order_and_an_id_at_another_place_is_not():
    first = replace(make_route([(0.01, 0), (0.02, 0)], name="a"), demands=np.array([0, 1.0, 2.0]))
    second = replace(make_route([(0.01, 0), (0.03, 0)], name="b"), demands=np.array([0, 4.0, 8.0]))
    [day] = past_days([second, first])["D"]
    assert day.demands.tolist() == [0, 5, 2, 8]
    assert [tour.tolist() for tour in day.tours] == [[1, 2], [1, 3]]
    assert (day.orders.sequence, day.orders.driver, day.blind().tours) == (None, None, ())


def test_only_dated_rows_with_no_vehicle_are_orders_and_they_borrow_the_depot():
    driven = replace(make_route([(0.01, 0)]), windows=np.array([[100, 900], [np.nan, np.nan]]))
    wanted = replace(make_route([(0.02, 0)], day=2).blind().reordered(np.array([1])), has_depot=False)
    others = [replace(wanted, driver="Ann"), replace(wanted, date=None), driven]
    [day] = open_days([wanted, *others], past_days([driven]))
    assert (day.orders.stop_ids, day.windows.tolist()) == (("depot", "s00"), [[100, 900], [0, np.inf]])


def test_a_stored_matrix_serves_any_route_of_known_stops_and_no_other(tmp_path):
    data = opened(tmp_path, history(7), times=True)
    orders = past_days(data.train)["depot"][0].orders
    expected = [[60 * minutes(start, end) for end in orders.stop_ids] for start in orders.stop_ids]
    assert np.allclose(data.travel_times(orders), expected)
    stranger = replace(orders, stop_ids=(*orders.stop_ids[:-1], "new"))
    assert np.array_equal(data.travel_times(stranger), estimate_travel_times(orders.coordinates))


def test_a_matrix_by_stop_that_was_stored_in_format_2_opens(tmp_path):
    store = Store(shutil.copytree(ROOT / "tests" / "stored" / "format-2", tmp_path / "store"))
    data = open_dataset("matrix", store=store)
    [day] = past_days((*data.train, *data.test))["depot"]
    _, travel = with_travel(data, day)
    first, second = map(day.orders.stop_ids.index, "AB")
    assert (travel.lengths[first, second], travel.lengths[second, first], travel.unit) == (3, 3.5, "km")


def test_a_matrix_with_gaps_between_routes_does_not_show_who_shared_one(tmp_path):
    rounds = {"A": ["depot", "C00", "C01"], "B": ["depot", "C02", "C03"]}
    pairs = {(start, end) for stops in rounds.values() for start in stops for end in stops}
    (tmp_path / "pairs.csv").write_text("from,to,minutes\n" + "".join(f"{a},{b},{minutes(a, b)}\n" for a, b in pairs))
    log = write(
        tmp_path, [row("2025-01-01", stop, van, n) for van, stops in rounds.items() for n, stop in enumerate(stops)]
    )
    data = open_dataset(log, options=ImportOptions(times=tmp_path / "pairs.csv"))
    [day] = past_days((*data.train, *data.test))["depot"]
    places = np.array([PLACES[stop] for stop in day.orders.stop_ids])
    assert np.allclose(data.travel_times(day.orders), estimate_travel_times(places))
