from dataclasses import replace

import numpy as np

from tests.small_routes import CORNERS, make_route, without_depot

CLOSED = make_route(list(CORNERS)[:3])
OPEN = without_depot(CLOSED)


def test_only_a_route_with_a_depot_returns():
    assert np.column_stack(CLOSED.legs(np.array([0, 2, 1, 3]))).tolist() == [[0, 2], [2, 1], [1, 3], [3, 0]]
    assert np.column_stack(OPEN.legs(np.array([1, 0, 2]))).tolist() == [[1, 0], [0, 2]]
    assert CLOSED.drop_offs.tolist() == OPEN.drop_offs.tolist()
    assert CLOSED.is_depot(0) and not OPEN.is_depot(0) and OPEN.depot_point is None


def test_a_dummy_depot_makes_an_open_route_a_tour_of_the_same_cost():
    matrix, sequence = np.arange(9.0).reshape(3, 3), np.array([2, 0, 1])
    order = OPEN.to_tour(sequence)
    assert OPEN.tour_matrix(matrix)[order, np.roll(order, -1)].sum() == OPEN.total(sequence, matrix) == 7
    assert OPEN.from_tour(order).tolist() == sequence.tolist()


def test_reordering_keeps_each_stop_with_its_facts():
    route = replace(OPEN, demands=np.array([5.0, 6, 7]), extras={"note": tuple("abc")})
    moved = route.reordered(np.array([2, 0, 1]))
    assert (moved.stop_ids, moved.demands.tolist(), moved.extras["note"]) == (
        ("s02", "s00", "s01"),
        [7, 5, 6],
        tuple("cab"),
    )
    assert [moved.stop_ids[stop] for stop in moved.sequence] == ["s00", "s01", "s02"]


def test_a_blind_route_keeps_nothing_of_the_driven_order():
    blind = replace(OPEN, visit_seconds=np.arange(3.0)).blind()
    assert blind.sequence is None and blind.visit_seconds is None
