"""Whose territory an order lies in, judged by the places that each named vehicle has served lately."""

from collections.abc import Sequence

import numpy as np

from invroute.arrays import FloatArray
from invroute.fleet.habits.history import History
from invroute.fleet.habits.precedents import SAME_PLACE_METRES
from invroute.routes.day import Day
from invroute.routes.geography import on_globe

RECENT_DAYS = 36
PRIOR = np.array([0.5, 0.5, 0.3, 0.3, 0.0, 0.0, 0.0, 0.0, 0.0, -0.5, -0.5, 0.0, 0.0])
"""The weights of `territory_features` before any day has been seen."""
_NEIGHBOURS = 40
_FAR_METRES = 50_000.0


def territory_features(past: History, day: Day, names: Sequence[str]) -> FloatArray:
    """One row an order, one column a vehicle, and the features along the last axis."""
    from scipy.spatial import KDTree

    points = on_globe(day.orders.coordinates[day.orders.drop_off_rows])
    ages = past.ages[past.day]
    recent = np.flatnonzero((ages <= RECENT_DAYS) & np.isin(past.drivers, names))
    if not len(recent):
        return np.zeros((len(points), len(names), len(PRIOR)))
    ages, served = ages[recent], past.points[recent]
    own = past.drivers[recent, None] == np.array(names)
    weekday = past.same_weekday(day.date)[past.day[recent]]
    # A vehicle that is seldom on duty has few visits, even in the heart of its territory.
    duty = np.array([len(np.unique(ages[rows])) for rows in own.T])

    metres, neighbours = KDTree(served).query(points, k=np.arange(min(_NEIGHBOURS, len(recent))) + 1)
    further = (metres - metres[:, :1]) / (metres[:, :1] + 2 * SAME_PLACE_METRES)

    def share(votes: FloatArray, scale: FloatArray | float = 1.0) -> FloatArray:
        sums = np.einsum("on,onv->ov", votes, own[neighbours]) / scale
        return np.log(0.02 + sums / (sums.sum(axis=1, keepdims=True) + 1e-9))

    close, wide, age = np.exp(-further), 1 / (1 + further) ** 2, ages[neighbours]
    columns = [
        share(close * 0.9**age),
        share(close * 0.5**age),
        share(wide * 0.95**age),
        share(close * weekday[neighbours] * 0.9**age),
        share(wide, np.maximum(duty, 1)),
        share(close * (metres <= SAME_PLACE_METRES) * 0.9**age),
        _zone_shares(past.zone_ids[recent], own * 0.9 ** ages[:, None], day),
        np.log1p(own.sum(axis=0) / np.maximum(duty, 1)),
        np.log1p(duty),
    ]
    reach = np.full((3, len(points), len(names)), _FAR_METRES)
    for vehicle in np.flatnonzero(duty).tolist():
        rows = own[:, vehicle]
        nearest = KDTree(served[rows]).query(points, k=np.arange(min(5, rows.sum())) + 1)[0]
        last_days = rows & (ages <= np.unique(ages[rows])[:2].max())
        reach[:, :, vehicle] = nearest[:, 0], nearest.mean(axis=1), KDTree(served[last_days]).query(points)[0]
    gaps = np.log(reach + 2 * SAME_PLACE_METRES)
    # A newcomer is as likely as whoever is a kilometre away, until the fit knows better.
    columns += [*np.where(duty > 0, gaps, np.log(1000.0)), duty == 0]
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def territory_costs(features: FloatArray, weights: FloatArray) -> FloatArray:
    """Minus the log of the chance that each vehicle takes each node: one row a vehicle, with node 0 first."""
    scores = features @ weights
    return np.pad(np.logaddexp.reduce(scores, axis=1) - scores.T, ((0, 0), (1, 0)))


def _zone_shares(zones: np.ndarray, votes: FloatArray, day: Day) -> FloatArray:
    wanted = np.array([zone or "" for zone in day.orders.zone_ids[day.orders.drop_off_rows]])
    names, codes = np.unique(np.append(wanted, zones), return_inverse=True)
    sums = np.zeros((len(names), votes.shape[1]))
    np.add.at(sums, codes[len(wanted) :], votes)
    sums[names == ""] = 0.0
    return np.log(0.02 + sums / (sums.sum(axis=1, keepdims=True) + 1.0))[codes[: len(wanted)]]
