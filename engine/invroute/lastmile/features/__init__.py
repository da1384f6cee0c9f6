"""The model whose costs are weighted sums of named features."""

from invroute.lastmile.features.catalogue import GROUPS, STOP_GROUP
from invroute.lastmile.features.model import FeatureCosts
from invroute.lastmile.learned import FeatureWeight

__all__ = ["GROUPS", "STOP_GROUP", "FeatureCosts", "FeatureWeight"]
