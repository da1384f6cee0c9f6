"""Routing problems. Each says what is feasible, and solves for given weights."""

from invroute.problems.backhauls import BackhaulProblem
from invroute.problems.capacitated_fleet import CapacitatedFleetProblem
from invroute.problems.files.reader import read_instance
from invroute.problems.fleet import NoFeasibleRoutes, edge_routes
from invroute.problems.instances import Instance, synthetic_instance
from invroute.problems.pickup_delivery import PickupDeliveryProblem
from invroute.problems.time_windows import TimeWindowProblem

__all__ = [
    "BackhaulProblem",
    "CapacitatedFleetProblem",
    "Instance",
    "NoFeasibleRoutes",
    "PickupDeliveryProblem",
    "TimeWindowProblem",
    "edge_routes",
    "read_instance",
    "synthetic_instance",
]
