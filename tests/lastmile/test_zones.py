import numpy as np
import pytest

from invroute import Settings
from invroute.lastmile.zones.penalties import penalty_parts
from invroute.lastmile.zones.zoning import UNNAMED_ZONE, driver_order, zoning_of
from invroute.routes.zone_ids import ZoneScheme
from tests.small_routes import make_route

PLACES = {"A": (0.01, 0.0), "B": (0.02, 0.0), "C": (0.03, 0.0)}


@pytest.mark.parametrize(("stops", "order"), [("ABBAACC", "BAC"), ("ABA", "AB"), ("CABBAAA", "CBA"), ("A", "A")])
def test_a_zone_counts_at_its_longest_run_and_the_first_on_a_tie(stops, order):
    route = make_route(list(stops), places=PLACES)
    assert zoning_of(route).names(driver_order(route)) == tuple(order)


def test_a_stop_without_a_zone_joins_the_nearest_drop_off():
    zoning = zoning_of(make_route(["A", "C", (0.028, 0.0), (0.0001, 0.0)], places=PLACES))
    assert [zoning.labels[zone] for zone in zoning.of_stops[1:]] == ["A", "C", "C", "A"]
    assert zoning.centres[2] == pytest.approx((45.029, 7.0))


def test_a_route_with_no_zones_is_one_zone():
    assert zoning_of(make_route([(0.01, 0.0), (0.02, 0.0)])).labels[1:] == (UNNAMED_ZONE,)


@pytest.mark.parametrize(
    ("first", "second", "rule", "expected"),
    [
        ("A-1.1B", "A-1.2B", "sum", [0, 0, 5]),
        ("A-1.1B", "A-1.1C", "sum", [2, 0, 5]),
        ("A-1.1B", "B-12.3E", "sum", [2, 3, 5 * (1 + 11 + 2 + 3)]),
        ("A-1.1B", "B-12.3E", "count", [2, 3, 5 * 3]),
        ("A-1.1B", "RTED3", "sum", [2, 3, 0]),
        ("RTED4", "RTED3", "sum", [2, 3, 0]),
    ],
)
def test_penalties(first, second, rule, expected):
    settings = Settings(area_penalty=2, region_penalty=3, difference_penalty=5, difference_rule=rule)
    parts = np.array(list(penalty_parts(("depot", first, second), ZoneScheme(), settings).values()))
    assert parts[:, 1, 2].tolist() == parts[:, 2, 1].tolist() == expected
    assert not parts[:, 0].any()
    assert not parts[:, :, 0].any()
