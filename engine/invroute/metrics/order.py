"""Measures of two orders that a person can read. Unlike the Amazon score, they compare between routes of any length."""

import numpy as np

from invroute.arrays import IntArray
from invroute.errors import InputError


def order_agreement(actual: IntArray, proposed: IntArray) -> float | None:
    """Kendall's τ between two orders of the same drop-offs.

    Args:
        actual: The drop-offs in the driver's order, without the depot.
        proposed: The same drop-offs in another order.

    Returns:
        1 for the same order, 0 for an unrelated one and −1 for the reverse; None for fewer than two stops.
        (1 + τ) / 2 is the share of pairs of stops that are in the driver's order.

    Raises:
        InputError: The two orders hold different stops.
    """
    positions = _positions(actual, proposed)
    if (count := len(positions)) < 2:
        return None
    kept = int(np.count_nonzero(np.triu(positions[:, None] < positions)))
    return 4 * kept / (count * (count - 1)) - 1


def same_legs(actual: IntArray, proposed: IntArray) -> float | None:
    """The share of the driver's directed legs that the proposal also drives. The return to the depot is not counted.

    Args:
        actual: The stops in the driver's order, from the depot if there is one.
        proposed: The same stops in another order.

    Returns:
        A share from 0 to 1; None for a route with no leg.

    Raises:
        InputError: The two orders hold different stops.
    """
    positions = _positions(actual, proposed)
    return float(np.mean(np.diff(positions) == 1)) if len(positions) > 1 else None


def _positions(actual: IntArray, proposed: IntArray) -> IntArray:
    """Where each proposed stop comes in the driver's order."""
    if not np.array_equal(np.sort(actual), np.sort(proposed)):
        raise InputError("To be compared, both orders must hold the same stops.")
    return np.argsort(actual)[np.argsort(np.argsort(proposed))]
