"""A synthetic city with three depots, generated from a seed, for anyone who has no routes of their own."""

from invroute.data.demo.city import demo_city
from invroute.data.demo.scenery import Scenery, demo_scenery
from invroute.data.demo.wholesaler import demo_wholesaler

__all__ = ["Scenery", "demo_city", "demo_scenery", "demo_wholesaler"]
