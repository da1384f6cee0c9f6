import itertools
from dataclasses import replace

import numpy as np
import shapely

from invroute.data.demo import demo_city
from invroute.lastmile.zones.hierarchy import (
    LEVELS,
    Finishing,
    finishing,
    finishing_by_name,
    id_steps,
    names_served,
    route_habits,
    zones_nest,
)
from invroute.lastmile.zones.outlines import merged_shapes, zone_shapes
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme


def driven(zones, coordinates=None, known=True):
    count = len(zones) + 1
    coordinates = np.zeros((count, 2)) if coordinates is None else np.array([(0, 0), *coordinates], dtype=float)
    sequence = np.arange(count) if known else None
    return Route("r", "D", None, tuple(map(str, range(count))), coordinates, (None, *zones), sequence)


def test_finishing_is_counted_at_each_level():
    # Back to zone 1.1A and so to area 1.A, but never back to a region.
    wandering = driven(["A-1.1A", "A-1.1A", "A-1.2A", "A-1.2B", "A-1.1A", "A-3.1A", "RTED3"])
    habits = route_habits([wandering, driven(["A-1.1A", "A-1.2A"]), driven(["A-1.1A"], known=False)], ZoneScheme())
    assert [finishing(habits, level) for level in LEVELS] == [Finishing(6, 7), Finishing(4, 5), Finishing(4, 4)]
    assert [habits[0].returns(level) for level in LEVELS] == [1, 1, 0]
    assert finishing_by_name(habits, "zone")["A-1.1A"] == Finishing(1, 2)
    assert names_served([wandering], ZoneScheme())["region"] == {"A-1", "A-3", "RTED3"}
    assert id_steps(habits, 3) == [0, 3, 0, 1]


def test_a_route_without_drop_offs_counts_for_nothing():
    assert finishing(route_habits([driven([])], ZoneScheme()), "zone") == Finishing(0, 0)
    assert zone_shapes([driven([])], ZoneScheme()) == []


def test_shapes_hold_most_of_their_stops_and_do_not_overlap():
    routes = demo_city().select(["Northgate"]).train
    shapes = zone_shapes(routes, ZoneScheme())
    areas, regions = (merged_shapes(shapes, ZoneScheme(), level) for level in ("area", "region"))
    assert [len({shape.name for shape in level}) for level in (shapes, areas, regions)] == [144, 48, 8]
    assert len(regions) < 12
    zones = {
        shape.name: shapely.Polygon(shape.outline)
        for shape in sorted(shapes, key=lambda shape: shapely.Polygon(shape.outline).area)
    }
    assert sum(zone.area for zone in zones.values()) < 1.0001 * shapely.union_all(list(zones.values())).area
    stops = itertools.chain(*(zip(route.zone_ids, route.coordinates, strict=True) for route in routes[:20]))
    assert np.mean([shapely.contains_xy(zones[zone], *place) for zone, place in stops if zone]) > 0.8


def test_an_id_used_in_two_places_has_two_shapes_and_a_shared_centre_is_no_trouble():
    routes = [driven(["X", "Y"], [(1, 1), (1, 1)]), driven(["X"], [(1.2, 1)])]
    assert sorted(shape.name for shape in zone_shapes(routes, ZoneScheme())) == ["X", "X", "Y"]
    assert len(zone_shapes(routes[1:], ZoneScheme())) == 1


def test_zones_nest_only_under_a_pattern_that_fits_them():
    data = demo_city()
    assert zones_nest(data)
    assert not zones_nest(replace(data, zone_scheme=ZoneScheme("{area}/{zone}")))
