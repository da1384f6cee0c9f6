"""Driving times over the demo city's roads."""

import threading

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data.demo.plan import Plan
from invroute.data.demo.territory import Territory

_STREET_SPEED, _AVENUE_SPEED = 5.0, 9.0
"""Metres a second."""
_PULLING_OUT = 8.0
_ONE_WAY_WITHIN = 2600.0
_ROUND_THE_BLOCK = 2.6
"""How much longer it takes to get to the other end of a one-way stretch against its direction."""


def road_seconds(plan: Plan, random: np.random.Generator) -> FloatArray:
    """Each road's time forwards and backwards. The long streets of the centre are one-way, in turn."""
    direction = np.diff(plan.junctions[plan.roads])[:, 0]
    speed = np.where(plan.road_district < 0, _AVENUE_SPEED, _STREET_SPEED)
    seconds = (abs(direction) / speed)[:, None] * random.uniform(0.88, 1.12, (len(speed), 2))
    midpoints = plan.midpoints
    for index, district in enumerate(plan.districts):
        if abs(district.centre) < _ONE_WAY_WITHIN:
            roads = np.flatnonzero((plan.road_district == index) & ~plan.is_cross_street)
            across = ((midpoints[roads] - district.centre) / district.heading).imag
            street = np.round(across / district.block.imag).astype(int)
            forwards = (direction[roads] / district.heading).real > 0
            seconds[roads, (street + forwards) % 2] *= _ROUND_THE_BLOCK
    return seconds


class Traffic:
    """Quickest times within one territory. Those between junctions are found once, when first needed."""

    def __init__(self, plan: Plan, seconds: FloatArray, territory: Territory) -> None:
        self._plan, self._seconds, self._territory = plan, seconds, territory
        self._lock = threading.Lock()
        self._table: tuple[IntArray, FloatArray] | None = None

    def between(self, roads: IntArray, shares: FloatArray) -> FloatArray:
        """Seconds between the depot, first, and stops that lie these shares of the way along these roads."""
        with self._lock:
            self._table = junctions, table = self._table or self._between_junctions()
        ends = np.searchsorted(junctions, np.vstack([[self._territory.junction] * 2, self._plan.roads[roads]]))
        forwards, backwards = np.vstack([[0.0, 0.0], self._seconds[roads]]).T
        roads, shares = np.append(-1, roads), np.append(0.0, shares)
        leave = (shares * backwards, (1 - shares) * forwards)
        arrive = (shares * forwards, (1 - shares) * backwards)
        times = np.minimum.reduce(
            [leave[a][:, None] + table[np.ix_(ends[:, a], ends[:, b])] + arrive[b] for a in (0, 1) for b in (0, 1)]
        )
        ahead = shares - shares[:, None]
        direct = np.where(ahead > 0, ahead * forwards, -ahead * backwards)
        times = np.where(roads[:, None] == roads, np.minimum(times, direct), times) + _PULLING_OUT
        np.fill_diagonal(times, 0.0)
        return times.round(1)

    def _between_junctions(self) -> tuple[IntArray, FloatArray]:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        plan = self._plan
        own = np.concatenate(self._territory.zone_roads)
        usable = (plan.road_district < 0) | np.isin(plan.road_district, plan.road_district[own])
        junctions, ends = np.unique(plan.roads[usable], return_inverse=True)
        graph = csr_array((self._seconds[usable].ravel(), (ends.ravel(), ends[:, ::-1].ravel())))
        wanted = np.unique(np.append(plan.roads[own], self._territory.junction))
        rows = np.searchsorted(junctions, wanted)
        return wanted, dijkstra(graph, indices=rows)[:, rows].astype(np.float32)
