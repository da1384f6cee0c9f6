"""The kinds of model: how each is trained, and read back from a file."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from invroute.lastmile.costs import Assignment, CostModel
from invroute.lastmile.features import FeatureCosts
from invroute.lastmile.features.training import fit_feature_costs
from invroute.lastmile.paper.model import ZoneWeights
from invroute.lastmile.paper.training import fit_zone_weights


@dataclass(frozen=True)
class Kind:
    fit: Callable[[Assignment], Iterator[tuple[float | None, CostModel]]]
    """Yields (None, the starting costs), then each epoch's mean loss and costs."""
    from_json: Callable[[Mapping[str, Any]], CostModel]


_ZONE_WEIGHTS = Kind(fit_zone_weights, ZoneWeights.from_json)
KINDS = {"paper": _ZONE_WEIGHTS, "general": _ZONE_WEIGHTS, "features": Kind(fit_feature_costs, FeatureCosts.from_json)}
