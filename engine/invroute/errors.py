"""The errors that invroute raises on purpose, and the checks that raise them for settings."""

import math
from collections.abc import Collection
from numbers import Integral, Real


class InvrouteError(Exception):
    """A failure whose message is written for the user: it names the cause and the cure."""


class InputError(InvrouteError, ValueError):
    """A file, name or setting cannot be used."""


class Cancelled(InvrouteError):
    """Raised from a progress callback to stop the work that called it."""


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} cannot be {value!r}. Choose one of: {', '.join(choices)}.")


def require_number(name: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and math.isfinite(value)):  # type: ignore[operator, arg-type]
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{name} cannot be {value!r}. Give {kind} from {low:g} to {high:g}.")
