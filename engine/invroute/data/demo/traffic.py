"""Driving times over the demo city's roads."""

import threading
from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data.demo.plan import Places, Plan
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


@dataclass(frozen=True, eq=False)
class _Ways:
    """The quickest ways from each junction that a stop can lie next to."""

    starts: IntArray
    seconds: FloatArray
    """From each of `starts` to each."""
    junctions: IntArray
    """All that a way may pass."""
    previous: IntArray
    """For each of `starts` and each of `junctions`, the place in `junctions` of the one passed just before."""

    def passed(self, start: int, end: int) -> list[int]:
        """The junctions on the way between two of `starts`, given by their places there."""
        previous, trail = self.previous[start], [int(self.junctions.searchsorted(self.starts[end]))]
        while (before := int(previous[trail[-1]])) >= 0:
            trail.append(before)
        return self.junctions[trail[::-1]].tolist()


class Traffic:
    """Quickest times and ways within one territory. Those between junctions are found once, when first needed."""

    def __init__(self, plan: Plan, seconds: FloatArray, territory: Territory) -> None:
        self._plan, self._seconds, self._territory = plan, seconds, territory
        self._lock = threading.Lock()
        self._found: _Ways | None = None

    def between(self, roads: IntArray, shares: FloatArray) -> FloatArray:
        """Seconds between the depot, first, and stops that lie these shares of the way along these roads."""
        junctions, table = self._ways().starts, self._ways().seconds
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

    def lines(self, roads: IntArray, shares: FloatArray) -> list[Places]:
        """The corners of the ways that `between` times. A row has a leg's two ends, and road -1 is the depot."""
        ways, at_depot = self._ways(), (roads < 0)[..., None]
        junctions = np.where(at_depot, self._territory.junction, self._plan.roads[roads])
        ends, corners = np.searchsorted(ways.starts, junctions), self._plan.junctions[junctions]
        kerbs = corners[..., 0] + shares * (corners[..., 1] - corners[..., 0])
        seconds = np.where(at_depot, 0.0, self._seconds[roads])
        to_ends = np.stack([shares, 1 - shares], axis=-1)
        leave, arrive = to_ends[:, 0] * seconds[:, 0, ::-1], to_ends[:, 1] * seconds[:, 1]
        choices = leave[..., None] + ways.seconds[ends[:, 0, :, None], ends[:, 1, None]] + arrive[:, None]
        ahead = shares[:, 1] - shares[:, 0]
        direct = np.where(ahead > 0, ahead * seconds[:, 0, 0], -ahead * seconds[:, 0, 1])
        stays = (roads[:, 0] == roads[:, 1]) & (direct <= choices.min(axis=(1, 2)))
        lines = []
        for leg, choice in enumerate(choices.reshape(-1, 4).argmin(axis=1).tolist()):
            passed = [] if stays[leg] else ways.passed(ends[leg, 0, choice // 2], ends[leg, 1, choice % 2])
            lines.append(np.concatenate([kerbs[leg, :1], self._plan.junctions[passed], kerbs[leg, 1:]]))
        return lines

    def _ways(self) -> _Ways:
        with self._lock:
            self._found = self._found or self._between_junctions()
            return self._found

    def _between_junctions(self) -> _Ways:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        plan = self._plan
        own = np.concatenate(self._territory.zone_roads)
        usable = (plan.road_district < 0) | np.isin(plan.road_district, plan.road_district[own])
        junctions, ends = np.unique(plan.roads[usable], return_inverse=True)
        graph = csr_array((self._seconds[usable].ravel(), (ends.ravel(), ends[:, ::-1].ravel())))
        wanted = np.unique(np.append(plan.roads[own], self._territory.junction))
        rows = np.searchsorted(junctions, wanted)
        seconds, previous = dijkstra(graph, indices=rows, return_predecessors=True)
        return _Ways(wanted, seconds[:, rows].astype(np.float32), junctions, previous.astype(np.int16))
