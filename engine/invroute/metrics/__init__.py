"""How close a proposed route is to the driver's, and how sure a mean is."""

from invroute.metrics.amazon import AmazonScore, amazon_score
from invroute.metrics.intervals import Interval, mean_interval, paired_interval
from invroute.metrics.zone_error import zone_error

__all__ = ["AmazonScore", "Interval", "amazon_score", "mean_interval", "paired_interval", "zone_error"]
