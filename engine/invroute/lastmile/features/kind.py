"""The record of the features model."""

from invroute.lastmile.features.catalogue import GROUPS
from invroute.lastmile.features.model import FeatureCosts
from invroute.lastmile.features.training import FeatureTrainer, fit_feature_costs
from invroute.lastmile.kinds import ALL_SETTINGS, Kind

FEATURES = Kind(
    name="features",
    label="Features",
    summary="learns how much each named feature of a move between zones matters.",
    trainer=FeatureTrainer,
    load=FeatureCosts.from_json,
    fit=fit_feature_costs,
    defaults={"update": "adagrad", "step_size": 0.25, "schedule": "constant", "nonnegative": False},
    settings=ALL_SETTINGS,
    orders_zones=True,
    scalable_parts=GROUPS,
)
