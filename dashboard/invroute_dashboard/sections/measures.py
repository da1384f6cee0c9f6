"""How close orders are to the drivers', in words that need no manual."""

from invroute.lastmile import Evaluation, RouteResult
from invroute.routes.dataset import Dataset

LEGS, PAIRS = "Same legs", "Pairs in the driver's order"
LEGS_HELP = "A leg is the drive from one stop to the next. It counts if both drive it, in the same direction."
PAIRS_HELP = (
    "Take any two stops: does the same one come first as for the driver? "
    "A random order gets 50% of the pairs right, and the driver's route in reverse gets none."
)
SCORE_HELP = (
    "The score of Amazon's last-mile challenge: 0 for the driver's own order, and about 1 for a random one. "
    "It grows with how far the order strays, and with the driving time between the stops that were swapped."
)
UNDEFINED = "–"


def minutes_label(data: Dataset, per: str = "") -> str:
    return f"{'Estimated minutes' if data.times_estimated else 'Minutes'} {per}".strip()


def legs_share(measured: RouteResult | Evaluation) -> str:
    return _percent(measured.same_legs)


def pairs_share(measured: RouteResult | Evaluation) -> str:
    agreement = measured.order_agreement
    return _percent(None if agreement is None else (1 + agreement) / 2)


def has_own_zones(measured: RouteResult | Evaluation) -> bool:
    """Zones that were clustered for a model are not the user's, so an error in their order would tell them nothing."""
    results = measured.results.values() if isinstance(measured, Evaluation) else [measured]
    return any(result.zones and not result.route.zones_clustered for result in results)


def _percent(share: float | None) -> str:
    if share is None:
        return UNDEFINED
    return "99%" if 0.99 < share < 1 else f"{share:.0%}"  # Only the driver's own order gets 100%.
