"""Which past days today resembles. How much age, weekday and orders each count is learned for every planner."""

from collections.abc import Sequence

import numpy as np

from invroute.arrays import FloatArray
from invroute.fleet.habits.precedents import Precedents
from invroute.routes.day import Day

PRIOR = np.array([-0.7, -0.2, 1.0, 1.0, -1.5, -1.5, -0.5])
"""The weights of `traits` before any day has been seen."""
_UNEXPLAINED = 0.03
"""The chance of a leg that no past day drove."""


def traits(day: Day, same: Precedents) -> FloatArray:
    """One row for each past day. `same` holds the past visits to today's places."""
    past, count = same.past, len(same.past.days)
    weekday = past.same_weekday(day.date)
    days = past.day[same.visits]
    matches = np.bincount(days, minlength=count)
    ordered = np.bincount(same.twins, day.demands, day.nodes)[same.nodes]
    changed = ~np.isclose(past.demands[same.visits], ordered, rtol=0.05)
    columns = [
        np.log(past.ages),
        past.ages / 30,
        weekday,
        weekday & (np.cumsum(weekday[::-1])[::-1] == 1),  # The latest of them.
        5 * (1 - same.served[:, same.twins[1:]].mean(axis=1)),  # Today's stops that it lacks.
        5 * (1 - matches / np.bincount(past.day, minlength=count)),  # Its stops that today lacks.
        15 * np.bincount(days, changed, count) / np.maximum(matches, 15),
    ]
    return np.column_stack(columns)


def day_weights(scores: FloatArray) -> FloatArray:
    weights = np.exp(scores - scores.max(initial=-np.inf))
    return weights / (weights.sum() or 1.0)


def fit_likeness(days: Sequence[tuple[Day, Precedents]]) -> FloatArray:
    """The weights under which the past days, taken as a mixture, best foretell the legs of each of these `days`."""
    from scipy.optimize import minimize

    cases = [_case(day, same) for day, same in days if len(same.visits)]

    def objective(weights: FloatArray) -> tuple[float, FloatArray]:
        loss, gradient = float(np.sum((weights - PRIOR) ** 2)), 2 * (weights - PRIOR)
        for table, drove, could in cases:
            mixture = day_weights(table @ weights)
            evidence = mixture @ could + 1e-9
            chance = mixture @ drove / evidence
            loss -= np.log(chance + _UNEXPLAINED).sum()
            pull = 1 / ((chance + _UNEXPLAINED) * evidence)
            gradient -= (mixture * (drove @ pull - could @ (pull * chance))) @ table
        return loss, gradient

    return minimize(objective, PRIOR, jac=True, method="L-BFGS-B", options={"maxiter": 25}).x


def _case(day: Day, same: Precedents) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The traits, and for each past day and each of today's legs: whether it drove the leg, and whether it could."""
    legs = same.twins[np.array(sorted(day.legs(day.tours)), dtype=np.int64).reshape(-1, 2)]
    wanted = np.unique(legs[:, 0] * day.nodes + legs[:, 1])
    days, places, _ = same.legs
    hits = np.isin(places, wanted)
    drove = np.zeros((len(same.past.days), len(wanted)))
    drove[days[hits], np.searchsorted(wanted, places[hits])] = 1.0
    return traits(day, same), drove, same.served[:, wanted // day.nodes] * same.served[:, wanted % day.nodes]
