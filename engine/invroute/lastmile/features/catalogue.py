"""Every feature: its name in model files, its group, its meaning in plain words and its untrained weight."""

from dataclasses import dataclass

TRAVEL, LAYOUT, IDS, ENDS = "Travel time", "Layout", "Zone ids", "Start and end"
HABITS, DIRECTION = "Usual moves", "Usual direction"
GROUPS = (TRAVEL, LAYOUT, IDS, ENDS, HABITS, DIRECTION)
"""The parts of the cost of a move between zones."""
STOP_GROUP = "Between stops"


@dataclass(frozen=True)
class Feature:
    key: str
    group: str
    label: str
    start: float = 0.0


MOVE_FEATURES = (
    Feature("time_mean", TRAVEL, "Mean time between the zones' stops", 1.0),
    Feature("time_least", TRAVEL, "Time between their closest stops", 1.0),
    Feature("distance", LAYOUT, "Distance between their centres", 1.0),
    Feature("same_area", IDS, "Same area", -2.0),
    Feature("same_region", IDS, "Same region", -2.0),
    Feature("id_follows", HABITS, "Drivers made this move"),
    Feature("id_before", DIRECTION, "Drivers served these zones in this order"),
)
FIRST_FEATURES = (Feature("first_time", ENDS, "First zone: time from the depot", 1.0),)
LAST_FEATURES = (Feature("last_time", ENDS, "Last zone: time to the depot", 1.0),)
ZONE_FEATURES = (*MOVE_FEATURES, *FIRST_FEATURES, *LAST_FEATURES)
STOP_FEATURES = (
    Feature("stop_time", STOP_GROUP, "Travel time", 1.0),
    Feature("stop_distance", STOP_GROUP, "Straight-line distance"),
)
