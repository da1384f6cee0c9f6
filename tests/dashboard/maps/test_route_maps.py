from dataclasses import replace

import numpy as np
import pytest

from invroute.routes.route import Route
from invroute_dashboard import theme
from invroute_dashboard.figures.routes import Order, RouteMaps
from invroute_dashboard.maps import layers

POINTS = np.array([(0.0, 0.0), (0.01, 0.0), (0.01, 0.02), (0.0, 0.02)])
CLOSED = Route("r", "d", None, tuple("ABCD"), POINTS, (None, "x", "y", "y"))
OPEN = replace(CLOSED, has_depot=False, zone_ids=("x", "x", "y", "y"))
POSITIONS = layers.positions(POINTS)


def maps(data, route, *sequences, **options):
    return RouteMaps(data, route, *(Order("Driver", theme.DRIVER, np.array(each)) for each in sequences), **options)


def rows(panel, kind, icon=None):
    chosen = (layer for layer in panel.layers if layer.type == kind and (not icon or str(layer.icon) == icon))
    return [row for layer in chosen for row in layer.data]


def legs(path_rows):
    return sorted(tuple(map(POSITIONS.index, row["path"])) for row in path_rows)


def test_a_route_with_a_depot_returns_to_it(small_demo):
    (panel,) = maps(small_demo, CLOSED, [0, 2, 1, 3]).side_by_side()
    assert legs(rows(panel, "PathLayer")) == [(0, 2), (1, 3), (2, 1), (3, 0)]
    assert [row["position"] for row in rows(panel, "IconLayer", "square")] == [POSITIONS[0]]
    assert [row["stop"] for row in rows(panel, "ScatterplotLayer")] == [1, 2, 3]


def test_an_open_route_has_no_depot_and_no_way_back_and_marks_its_start(small_demo):
    (panel,) = maps(small_demo, OPEN, [2, 0, 1, 3]).side_by_side()
    assert legs(rows(panel, "PathLayer")) == [(0, 1), (1, 3), (2, 0)]
    assert len(rows(panel, layers.TRAIL)[0]["legs"]) == 3
    assert not rows(panel, "IconLayer", "square")
    labels = {row["text"]: row["position"] for row in rows(panel, "TextLayer")}
    assert (labels["Start"], labels["End"]) == (POSITIONS[2], POSITIONS[3])
    assert rows(panel, "ScatterplotLayer")[0]["tooltip"] == "Stop A, zone x\nDriver: stop 2 of 4"


def test_the_ends_of_an_open_route_are_no_shared_leg(small_demo):
    (panel,) = maps(small_demo, OPEN, [0, 1, 2, 3], [1, 2, 3, 0]).overlay()
    drawn = [legs(layer.data) for layer in panel.layers if layer.type == "PathLayer" and layer.data]
    assert drawn == [[(1, 2), (2, 3)], [(0, 1)], [(3, 0)]]


@pytest.mark.parametrize("has_depot", [True, False])
def test_a_route_of_one_stop_can_be_drawn(has_depot, small_demo):
    route = Route("r", "d", None, ("A",), POINTS[:1], (None,), has_depot=has_depot)
    (panel,) = maps(small_demo, route, [0], [0]).overlay()
    assert len(rows(panel, "ScatterplotLayer")) == (not has_depot)


def test_lines_arrows_and_playback_follow_a_legs_own_line(small_demo):
    street = np.array([(0.0, -0.01), (0.01, -0.01)])  # West, north and back east.
    (panel,) = maps(small_demo, OPEN, [0, 1, 2, 3], lines={(0, 1): street}).side_by_side()
    expected = [POSITIONS[0], *layers.positions(street), POSITIONS[1]]
    assert rows(panel, "PathLayer")[0]["path"] == rows(panel, layers.TRAIL)[0]["legs"][0] == expected
    arrows = [(row["position"], row["angle"]) for row in rows(panel, "IconLayer", "arrow")]
    assert arrows == [([-0.01, 0.005], 90), ([0.01, 0.01], 0), ([0.02, 0.005], -90)]


@pytest.mark.parametrize(
    ("sequence", "aside"), [([0, 2, 3, 1], (-18, 18)), ([1, 2, 3, 0], (18, -18)), ([0, 1, 2, 3], (0, 0))]
)
def test_start_and_end_step_apart_where_a_round_ends_near_its_start(sequence, aside, small_demo):
    route = replace(OPEN, coordinates=np.array([(0.0, 0.0), (0.0, 0.001), (0.01, 0.02), (0.0, 0.02)]))
    (panel,) = maps(small_demo, route, sequence).side_by_side()
    offsets = {row["text"]: row["offset"][0] for row in rows(panel, "TextLayer") if "offset" in row}
    assert (offsets["Start"], offsets["End"]) == aside
