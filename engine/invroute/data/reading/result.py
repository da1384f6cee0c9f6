"""What every reader hands to the store, and the checks that they share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from invroute.arrays import FloatArray
from invroute.data.reading.account import Account
from invroute.data.reading.faults import BadRoute, Fault, shown
from invroute.data.reading.limits import MAX_ID_LENGTH, MAX_STOPS, MAX_ZONES
from invroute.routes.route import Route


@dataclass
class Reading:
    history: list[Route] = field(default_factory=list)
    """Routes that may train."""
    test: list[Route] = field(default_factory=list)
    hold_out: bool = True
    """Whether the latest quarter of `history` tests too."""
    matrices: Iterable[tuple[Route, FloatArray]] = ()
    """Read only when iterated, which may add to `faults`."""
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What the user should know with every later result. They include what was left out."""
    account: Account = field(default_factory=Account)
    schematic: bool = False
    """Whether the source gave no positions, so that the coordinates are only a drawing of its travel times."""
    times_are_distances: bool = False
    """Whether `matrices` were made from kilometres at a fixed speed, so that their seconds are estimates."""
    times_by_stop: tuple[Sequence[str], FloatArray] | None = None
    """The ids of all the routes' stops, and the user's seconds between them, with NaN where none are given."""


def check_id(kind: str, text: str) -> str:
    if not text or len(text) > MAX_ID_LENGTH:
        raise BadRoute(f"the {kind} is {shown(text)}.", f"Give it from 1 to {MAX_ID_LENGTH} characters.")
    if not text.isascii() and text.encode(errors="replace").decode() != text:
        raise BadRoute(f"the {kind} {shown(text)} is not valid Unicode.", "Retype it.")
    return text


def check_stop_count(stops: int) -> None:
    if stops < 2:
        raise BadRoute("the route has no drop-off.", "Add its stops, or remove it.")
    if stops > MAX_STOPS:
        raise BadRoute(f"the route has {stops:,} stops, and the limit is {MAX_STOPS:,}.", "Split it.")


def check_zone_count(zone_ids: Sequence[str | None]) -> None:
    if (zones := len(set(zone_ids) - {None})) > MAX_ZONES:
        raise BadRoute(f"the route has {zones:,} zones, and the limit is {MAX_ZONES}.", "Use larger zones.")
