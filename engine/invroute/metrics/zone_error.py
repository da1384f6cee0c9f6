"""The paper's second measure, which unlike the Amazon score notices a reversed route."""

from collections.abc import Sequence

from invroute.errors import InputError


def zone_error(actual: Sequence[str], proposed: Sequence[str]) -> int:
    """Compare two orders of the same zones.

    Args:
        actual: The zone ids in the driver's order.
        proposed: The same ids in another order.

    Returns:
        The number of positions at which the two differ.

    Raises:
        InputError: The two orders hold different zones.
    """
    if sorted(actual) != sorted(proposed):
        raise InputError("The zone error compares two orders of the same zones, but these hold different zones.")
    return sum(ours != theirs for ours, theirs in zip(actual, proposed, strict=True))
