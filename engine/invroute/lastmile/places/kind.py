"""The record of the places model."""

from invroute.lastmile.kinds import STOP_SETTINGS, Kind
from invroute.lastmile.places.catalogue import LEG_PARTS, PAIR_PARTS
from invroute.lastmile.places.model import PlaceCosts
from invroute.lastmile.places.training import PlaceTrainer, fit_place_costs

PLACES = Kind(
    name="places",
    label="Places",
    summary="learns from where past routes went, stop by stop, and needs no zones.",
    trainer=PlaceTrainer,
    load=PlaceCosts.from_json,
    fit=fit_place_costs,
    defaults={"epochs": 2, "update": "adagrad", "step_size": 0.02, "schedule": "constant", "nonnegative": False},
    # No tour solver can price pairs, so the model has a search of its own.
    settings=STOP_SETTINGS - {"solver", "time_limit"},
    scalable_parts=(*LEG_PARTS, *PAIR_PARTS),
)
