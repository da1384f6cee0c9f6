"""The native relaxation against HiGHS, which is given the same linear programme written out in full."""

from itertools import combinations

import numba
import numpy as np
import pytest
from scipy.optimize import linprog

from invroute.solvers.branch_and_cut import SubtourBuffers, _find_subtours
from invroute.solvers.simplex import BANNED, LANES, PivotBuffers, Relaxation, add_cut, optimise, start_relaxation
from tests.solvers.oracles import streets, zones

PROBLEMS = {
    "zones": zones,
    "ties": lambda size, seed: np.round(zones(size, seed)),
    "streets": streets,
    "symmetric": lambda size, seed: streets(size, seed) + streets(size, seed).T,
    "random": lambda size, seed: np.random.default_rng(seed).normal(size=(size, size)),
}
# Only compiled code can call a subroutine as the solver does.
compiled_optimise = numba.njit(lambda lp, cuts, room, pivots, buffers: optimise(lp, cuts, room, pivots, buffers))


class Native:
    def __init__(self, weights):
        self.n = n = len(weights)
        rows = (3 * n + 2 * LANES - 1) // LANES * LANES
        columns = n * n + rows + 2 * LANES
        self.lp = Relaxation(
            inverse=np.zeros((rows, rows)),
            basis=np.zeros(rows, np.int64),
            values=np.zeros(rows),
            norms=np.zeros(rows),
            reduced=np.zeros(columns),
            members=np.zeros((rows - 2 * n, n)),
        )
        integers = np.zeros((6, rows), np.int64)
        self.pivoting = PivotBuffers(np.zeros(columns), integers[0], integers[1], np.zeros(rows), integers[2])
        self.subtours = SubtourBuffers(integers[3], integers[4], np.zeros((n, n)), integers[5], np.zeros(n))
        allowed = weights + np.diag(np.full(n, BANNED))
        start_relaxation(self.lp, allowed - allowed.min(axis=1, keepdims=True))
        self.bound, self.cuts = allowed.min(axis=1).sum(), 0

    def optimise(self, room=1e9, pivots=10_000):
        self.bound += compiled_optimise(self.lp, self.cuts, room, pivots, self.pivoting)[0]
        return self.bound

    def cut_subtours(self):
        count = _find_subtours(self.lp, 2 * self.n + self.cuts, self.subtours)
        for label in self.subtours.violated[:count]:
            self.cuts = add_cut(self.lp, self.cuts, self.subtours.labels, label)
            assert self.cuts > 0
        return count

    def sets(self):
        return [np.flatnonzero(members) for members in self.lp.members[: self.cuts]]

    def check(self, weights):
        """The values are feasible and cost what the bound says, and the inverse and its norms have not drifted."""
        rows = 2 * self.n + self.cuts
        matrix, limits = constraints(self.n, self.sets())
        matrix = np.hstack([matrix, np.eye(rows)[:, 2 * self.n :]])
        solution = np.bincount(self.lp.basis[:rows], self.lp.values[:rows], matrix.shape[1])
        assert solution.min() > -1e-6
        assert matrix @ solution == pytest.approx(limits)
        assert weights.ravel() @ solution[: weights.size] == pytest.approx(self.bound)
        inverse = self.lp.inverse[:rows, :rows]
        assert self.lp.norms[:rows] == pytest.approx((inverse**2).sum(axis=1))
        # Column 0 stands in for the unit columns that the basis starts with.
        real = self.lp.basis[:rows] != 0
        np.testing.assert_allclose(inverse @ matrix[:, self.lp.basis[:rows][real]], np.eye(rows)[:, real], atol=1e-8)


def constraints(n, sets):
    """Leave each node once, enter each once, and use fewer edges within each set than it has nodes."""
    tails, heads = np.divmod(np.arange(n * n), n)
    within = [np.isin(tails, nodes) & np.isin(heads, nodes) for nodes in sets]
    matrix = np.vstack([tails == np.arange(n)[:, None], heads == np.arange(n)[:, None], *within])
    return matrix * 1.0, np.array([1.0] * 2 * n + [len(nodes) - 1 for nodes in sets])


def highs(weights, sets=(), banned=()):
    n = len(weights)
    matrix, limits = constraints(n, sets)
    bounds = [(0, 0 if edge % (n + 1) == 0 or edge in banned else None) for edge in range(n * n)]
    answer = linprog(weights.ravel(), matrix[2 * n :], limits[2 * n :], matrix[: 2 * n], limits[: 2 * n], bounds)
    assert answer.status in (0, 2)
    return answer.fun if answer.status == 0 else np.inf


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("size", [5, 17, 33])
def test_each_round_of_cuts_gives_the_bound_that_highs_does(kind, size):
    weights = PROBLEMS[kind](size, size)
    native = Native(weights)
    while True:
        assert native.optimise() == pytest.approx(highs(weights, native.sets()))
        native.check(weights)
        if not native.cut_subtours():
            break


@pytest.mark.parametrize("kind", PROBLEMS)
def test_the_cuts_found_are_as_good_as_all_cuts(kind):
    every_set = [nodes for size in range(2, 5) for nodes in combinations(range(9), size)]
    for seed in range(6):
        weights = PROBLEMS[kind](9, seed)
        native = Native(weights)
        native.optimise()
        while native.cut_subtours():
            native.optimise()
        assert native.bound == pytest.approx(highs(weights, every_set))


@pytest.mark.parametrize("kind", PROBLEMS)
def test_banning_used_edges_until_none_is_left(kind):
    weights, banned = PROBLEMS[kind](6, 1), []
    native = Native(weights)
    while native.optimise() < np.inf:
        assert native.bound == pytest.approx(highs(weights, native.sets(), banned))
        if not native.cut_subtours():
            banned.append(int(native.lp.basis[np.argmax(native.lp.values * (native.lp.basis < weights.size))]))
            native.lp.reduced[banned[-1]] = BANNED
    assert banned
    assert highs(weights, native.sets(), banned) == np.inf


def test_it_gives_up_at_the_edge_of_its_room_or_its_pivots():
    weights = streets(20, 0)
    optimum = highs(weights)
    rise = optimum - Native(weights).bound
    assert Native(weights).optimise(room=1.001 * rise) == pytest.approx(optimum)
    assert Native(weights).optimise(room=0.999 * rise) == np.inf
    assert Native(weights).optimise(pivots=1) == np.inf
