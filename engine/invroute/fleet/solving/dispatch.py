"""From a day's costs and vehicles to its tours, with a reason for each order that is left out."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.fleet.solving.limits import Limits
from invroute.fleet.solving.search import Costs, Tours, search
from invroute.wording import clock_time, counted

_MOST_CELLS = 3_000_000
"""PyVRP keeps two matrices for each vehicle that has a territory. This many cells of them take about 100 MB."""
_STRETCHES = (1.25, 2.0, math.inf)


@dataclass(frozen=True)
class Effort:
    iterations: int
    seed: int
    report: Callable[[float], None]
    """Hears what share of the current search is done."""

    def search(self, limits: Limits, costs: Costs, start: Tours | None = None, share: float = 1.0) -> Tours:
        budget = max(1, round(self.iterations * share * min(max(limits.nodes / 50, 1), 10)))
        return search(
            limits, costs, budget, start=start, seed=self.seed, report=lambda done: self.report(done / budget)
        )


def hopeless_orders(limits: Limits) -> dict[int, str]:
    """The nodes that no vehicle could serve even if it had nothing else to do, each with the reason."""
    opens, closes = limits.windows.T
    arrivals = opens[0] + limits.service_seconds[0] + _quickest(limits.seconds, limits.service_seconds)
    returns = np.maximum(arrivals, opens) + limits.service_seconds + _quickest(limits.seconds.T, limits.service_seconds)
    largest, reasons = limits.capacities.max(), {}
    for node in range(1, limits.nodes):
        if limits.demands[node] > largest:
            reasons[node] = f"Its demand of {limits.demands[node]:g} is more than the largest capacity, {largest:g}."
        elif opens[node] > closes[node]:
            reasons[node] = "Its window closes before it opens."
        elif arrivals[node] > closes[node]:
            reasons[node] = (
                f"Its window closes at {clock_time(closes[node])}, and no vehicle can be there before "
                f"{clock_time(arrivals[node])}."
            )
        elif returns[node] > closes[0]:
            reasons[node] = (
                f"A vehicle that served it could not be back before the depot closes at {clock_time(closes[0])}."
            )
    return reasons


def crowded_out(limits: Limits, tours: Tours, node: int) -> str:
    """Why an order that could be served alone is in none of these tours."""
    fleet = counted(limits.vehicles, "vehicle")
    if not limits.is_on_time(np.array([node])):
        return "No route was found that reaches it within its window."
    if all(limits.demands[np.append(tour, node)].sum() > room for tour, room in zip(tours, limits.room, strict=True)):
        return f"With {fleet}, none has room left for its demand of {limits.demands[node]:g}. Add a vehicle."
    return f"With {fleet}, none that has room for it can keep every time window. Add a vehicle."


def within_reach(limits: Limits, nodes: IntArray) -> Limits:
    """A habit is no reason to refuse an order, so the usual lengths grow to what one order alone needs."""
    if not limits.has_habits or not len(nodes):
        return limits
    alone = max(limits.duration(nodes[[place]]) for place in range(len(nodes)))
    heaviest = float(limits.demands[nodes].max())
    return replace(
        limits, most_load=max(limits.most_load, heaviest * 1.001), most_seconds=max(limits.most_seconds, alone + 1)
    )


def dispatch(limits: Limits, costs: Costs, nodes: IntArray, effort: Effort) -> Tours:
    """Tours through as many of `nodes` as fit."""
    kept = np.append(0, nodes)
    limits, costs = limits.among(kept), costs.among(kept)
    if costs.territories is None:
        tours = effort.search(limits, costs)
    elif limits.vehicles * limits.nodes**2 <= _MOST_CELLS:
        tours = effort.search(limits, costs, _by_territory(costs.territories))
    else:
        tours = _piecewise(limits, costs.legs, costs.territories, effort)
    return [kept[tour] for tour in tours]


def dispatch_stretching(limits: Limits, costs: Costs, nodes: IntArray, effort: Effort) -> tuple[Tours, Limits]:
    """For a fixed fleet: routes grow past their usual lengths before an order is left out."""
    needed = max(len(nodes) / limits.most_stops, limits.demands[nodes].sum() / limits.most_load) / limits.vehicles
    first = limits = limits.stretched(1.05 * needed) if needed > 1 else limits
    tours = dispatch(limits, costs, nodes, effort)
    for factor in _STRETCHES if limits.has_habits else ():
        if sum(map(len, tours)) == len(nodes):
            break
        longer = dispatch(first.stretched(factor), costs, nodes, effort)
        if sum(map(len, longer)) > sum(map(len, tours)):
            tours, limits = longer, first.stretched(factor)
    return tours, limits


def to_usual_vehicles(tours: Tours, limits: Limits, territories: FloatArray) -> Tours:
    """Deals the same tours out anew, each to a vehicle that can carry it and knows its stops best."""
    from scipy.optimize import linear_sum_assignment

    prices = np.column_stack([territories[:, tour].sum(axis=1) for tour in tours])
    prices[np.array([limits.demands[tour].sum() for tour in tours]) > limits.room[:, None] + 1e-6] = np.inf
    return [tours[tour] for tour in linear_sum_assignment(prices)[1]]


def _by_territory(territories: FloatArray) -> Tours:
    owners = territories[:, 1:].argmin(axis=0)
    return [np.flatnonzero(owners == vehicle) + 1 for vehicle in range(len(territories))]


def _piecewise(limits: Limits, legs: FloatArray, territories: FloatArray, effort: Effort) -> Tours:
    """Solves a large day with a price on legs between territories, and then each vehicle again with its neighbours."""
    chances = np.exp(territories.min(axis=0) - territories)
    chances /= chances.sum(axis=0)
    apart = chances.T @ (territories - territories.min(axis=0))
    apart[0] = apart[:, 0] = 0.0
    tours = effort.search(limits, Costs(legs + apart + apart.T), _by_territory(territories), share=0.5)
    tours = to_usual_vehicles(tours, limits, territories)
    for vehicle in range(limits.vehicles):
        links = np.array([chances[vehicle, tour].sum() for tour in tours]) + chances[:, tours[vehicle]].sum(axis=1)
        links[vehicle] = np.inf
        ranked = np.argsort(-links, kind="stable")[:5]
        sizes = 1 + np.cumsum([len(tours[other]) for other in ranked])
        group = ranked[np.arange(1, len(ranked) + 1) * sizes**2 <= _MOST_CELLS]
        if len(group) < 2:
            continue
        nodes = np.concatenate([[0], *(tours[other] for other in group)])
        start: Tours = np.split(np.arange(1, len(nodes)), sizes[: len(group) - 1] - 1)
        part = replace(limits.among(nodes), capacities=limits.capacities[group])
        better = effort.search(part, Costs(legs, territories[group]).among(nodes), start, share=2 / limits.vehicles)
        if sum(map(len, better)) == len(nodes) - 1:
            for other, tour in zip(group, better, strict=True):
                tours[other] = nodes[tour]
    return tours


def _quickest(seconds: FloatArray, service: FloatArray) -> FloatArray:
    """From node 0 to each node. In a user's matrix a detour by one other stop can beat the direct leg."""
    return np.minimum(seconds[0], (seconds[0, 1:, None] + service[1:, None] + seconds[1:]).min(axis=0, initial=np.inf))
