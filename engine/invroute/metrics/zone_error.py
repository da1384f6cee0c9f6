"""The paper's second measure, which unlike the Amazon score notices a reversed route."""

from collections.abc import Sequence

from invroute.errors import InputError


def zone_error(actual: Sequence[str], proposed: Sequence[str]) -> int:
    """The number of positions at which two orders of the same zones differ."""
    if sorted(actual) != sorted(proposed):
        raise InputError("The zone error compares two orders of the same zones, but these hold different zones.")
    return sum(ours != theirs for ours, theirs in zip(actual, proposed, strict=True))
