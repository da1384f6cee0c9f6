from itertools import pairwise

from invroute_dashboard.maps.lanes import in_lanes


def eastwards(*corners):
    return {"path": [[east, 0] for east in corners]}


def pixels_south(stretches):
    """For each vehicle and block of one street that runs east, where its line is drawn."""
    return {
        (row["van"], min(start[0], end[0])): row["shift"] * (end[0] - start[0])
        for row in stretches
        for start, end in pairwise(row["path"])
    }


def test_vehicles_lie_side_by_side_only_where_they_share_a_street_whichever_way_they_drive():
    rows = [eastwards(0, 1, 2, 3) | {"van": "A"}, eastwards(4, 3, 2, 1) | {"van": "B"}, eastwards(2, 3) | {"van": "C"}]
    assert pixels_south(in_lanes(rows, "ABC", 2)) == {
        ("A", 0): 0,
        ("A", 1): -1,
        ("B", 1): 1,
        ("A", 2): -2,
        ("B", 2): 0,
        ("C", 2): 2,
        ("B", 3): 0,
    }


def test_a_vehicle_that_comes_back_the_same_way_keeps_one_lane():
    assert [row["shift"] for row in in_lanes([eastwards(0, 1, 1, 0)], "A", 2)] == [0]


def test_a_large_fleet_shares_a_street_of_limited_width():
    shifts = [row["shift"] for row in in_lanes([eastwards(0, 1)] * 40, list(map(str, range(40))), 3)]
    assert len(set(shifts)) == 40 and max(shifts) - min(shifts) < 15
