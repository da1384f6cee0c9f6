"""Noticing routes that no vehicle could have driven, because several vehicles or days were taken for one."""

from invroute.data.logs.log import Log, Rows
from invroute.data.logs.stops.positions import metres, places_of

_TOP_KM_AN_HOUR = 100
_ROUNDING_SECONDS = 60
_MOST_TOO_FAST = 0.1
"""Drivers who scan several parcels at once leave some such legs in any log."""
_STOPS_EXAMINED = 20_000


def note_mixed_routes(log: Log, stops: Rows) -> None:
    """The stops are in order within their runs."""
    own = stops.head(_STOPS_EXAMINED)
    own = own[own.by_time & own.driven]
    is_leg = own.run == own.run.shift()
    if not is_leg.any():
        return
    if own.day.isna().all() and "route_id" not in log.columns:
        log.notes.append(
            f"The times in {log.heading('time')} have no dates, so each driver's rows are one route. If they cover "
            "several days, assign the day (`invroute data import --column date=HEADING`)."
        )
    speeds = 3.6 * metres(places_of(own), places_of(own).shift()) / (own.order.diff() + _ROUNDING_SECONDS)
    if (share := (speeds[is_leg] > _TOP_KM_AN_HOUR).mean()) > _MOST_TOO_FAST:
        log.notes.append(
            f"Going by {log.heading('time')}, {share:.0%} of the legs were driven at over {_TOP_KM_AN_HOUR} km/h. "
            "Several drivers or days may have been taken for one route, so check what makes a route."
        )
