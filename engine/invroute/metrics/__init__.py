"""How close a proposed route is to the driver's, and how sure a mean is."""

from invroute.metrics.amazon import AmazonScore, amazon_score
from invroute.metrics.intervals import Interval, mean_interval, paired_interval
from invroute.metrics.order import order_agreement, same_legs
from invroute.metrics.zone_error import zone_error

__all__ = [
    "AmazonScore",
    "Interval",
    "amazon_score",
    "mean_interval",
    "order_agreement",
    "paired_interval",
    "same_legs",
    "zone_error",
]
