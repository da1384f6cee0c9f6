"""The records of the paper's model and of its baseline."""

from dataclasses import replace

from invroute.lastmile.kinds import ALL_SETTINGS, Kind, Unit
from invroute.lastmile.paper.model import ZoneWeights
from invroute.lastmile.paper.training import DepotTrainer, fit_zone_weights
from invroute.lastmile.settings import PENALTY_FIELDS
from invroute.lastmile.zones.zoning import KM_PER_DEGREE

PAPER = Kind(
    name="paper",
    label="Paper",
    summary="learns a weight for each pair of zones, on top of three penalties.",
    trainer=DepotTrainer.of,
    load=ZoneWeights.from_json,
    fit=fit_zone_weights,
    defaults=dict.fromkeys(PENALTY_FIELDS, 1.0),
    settings=ALL_SETTINGS,
    unit=Unit("degrees", 1000 * KM_PER_DEGREE),
    orders_zones=True,
)
GENERAL = replace(
    PAPER,
    name="general",
    label="General",
    summary="is the paper's baseline: no penalties, and routes drawn at random.",
    defaults={"order": "sampled"},
)
