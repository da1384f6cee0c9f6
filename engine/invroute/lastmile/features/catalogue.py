"""Every feature: its name in model files, its group, its meaning in plain words and its untrained weight."""

from invroute.lastmile.feature_weights import Feature

TRAVEL, LAYOUT, IDS, SNAKE, ENDS = "Travel time", "Layout", "Zone ids", "Snake order", "Start and end"
HABITS, DIRECTION = "Usual moves", "Usual direction"
GROUPS = (TRAVEL, LAYOUT, IDS, SNAKE, ENDS, HABITS, DIRECTION)
"""The parts of the cost of a move between zones."""
STOP_GROUP = "Between stops"

LIKENESSES = ("zone", "area", "region", "place")
"""The ways in which a zone of today's route can match a zone of an earlier one."""

MOVE_FEATURES = (
    Feature("time", TRAVEL, "Mean time between the zones' stops", 0.5),
    Feature("time_log", TRAVEL, "Mean time, logarithm", 1.0),
    Feature("time_least", TRAVEL, "Time between their closest stops", 0.5),
    Feature("time_rank", TRAVEL, "Number of zones that are quicker to reach"),
    Feature("time_quickest", TRAVEL, "The quickest zone to reach"),
    Feature("time_one_way", TRAVEL, "Slower than the way back"),
    Feature("distance", LAYOUT, "Distance between the zones' centres"),
    Feature("distance_rank", LAYOUT, "Number of zones that lie nearer"),
    Feature("distance_large", LAYOUT, "A long move between large zones"),
    Feature("clockwise", LAYOUT, "Clockwise round the route's centre"),
    Feature("same_area", IDS, "Same area", -1.0),
    Feature("same_region", IDS, "Same region", -1.0),
    Feature("next_row", IDS, "Neighbouring row of the same area"),
    Feature("next_letter", IDS, "Neighbouring letter of the same region"),
    Feature("next_letter_same_row", IDS, "Neighbouring letter, same row"),
    Feature("next_region", IDS, "Neighbouring region"),
    Feature("next_region_same_letter", IDS, "Neighbouring region, same letter"),
    Feature("area_ends", IDS, "Changes area by an outer row"),
    Feature("region_ends", IDS, "Changes region by an outer letter"),
    Feature("id_up", IDS, "The next id in rising order"),
    Feature("id_down", IDS, "The next id in falling order"),
    Feature("snake_next", SNAKE, "The next zone along the snake", -1.5),
    Feature("snake_previous", SNAKE, "The previous zone along the snake", -0.5),
    Feature("snake_new_area", SNAKE, "Along the snake into another area"),
    Feature("snake_new_region", SNAKE, "Along the snake into another region"),
    Feature("snake_far", SNAKE, "Along the snake, but a long way"),
    Feature("snake_ahead", SNAKE, "Number of zones skipped along the snake"),
    Feature("snake_behind", SNAKE, "Number of zones gone back along the snake"),
    Feature("rows_in_region", SNAKE, "Rows in the direction usual in this region"),
    Feature("letters_in_region", SNAKE, "Letters in the direction usual in this region"),
    Feature("regions_in_region", SNAKE, "Leaves this region on the usual side"),
    Feature("rows_in_sector", SNAKE, "Rows in the direction usual in this sector"),
    Feature("letters_in_sector", SNAKE, "Letters in the direction usual in this sector"),
    Feature("regions_in_sector", SNAKE, "Regions in the direction usual in this sector"),
    *(Feature(f"{like}_linked", HABITS, f"Drivers linked these {like}s, either way") for like in LIKENESSES),
    *(Feature(f"{like}_followed", HABITS, f"Drivers moved this way between these {like}s") for like in LIKENESSES),
    *(Feature(f"{like}_before", DIRECTION, f"Drivers served these {like}s in this order") for like in LIKENESSES),
)

# Each property of a zone has one weight for starting there, and one for finishing there.
_ZONE_PROPERTIES = (
    ("from_depot", ENDS, "time from the depot", 0.3, 0.0),
    ("to_depot", ENDS, "time to the depot", 0.0, 0.0),
    ("depot_rank", ENDS, "number of zones nearer the depot", 0.0, 0.0),
    ("size", ENDS, "number of stops", 0.0, 0.0),
    ("remote", ENDS, "far from the other zones", 0.0, 0.0),
    ("outer_row", IDS, "an outer row of its area", 0.0, 0.0),
    ("outer_letter", IDS, "an outer letter of its region", 0.0, 0.0),
    ("snake_head", SNAKE, "the snake begins here", -1.0, 0.0),
    ("snake_tail", SNAKE, "the snake ends here", 0.0, -1.0),
    ("snake_place", SNAKE, "late along the snake", 0.0, 0.0),
    ("region_head", SNAKE, "the snake enters a region here", 0.0, 0.0),
    ("region_tail", SNAKE, "the snake leaves a region here", 0.0, 0.0),
    *((f"{like}_leads", DIRECTION, f"drivers served this {like} before the others", 0.0, 0.0) for like in LIKENESSES),
    *((f"{like}_late", DIRECTION, f"drivers served this {like} late in the day", 0.0, 0.0) for like in LIKENESSES),
)
ZONE_PROPERTIES = tuple(key for key, *_ in _ZONE_PROPERTIES)

ZONE_FEATURES = (
    *MOVE_FEATURES,
    *(
        Feature(f"first_{key}", group, f"First zone: {words}", start)
        for key, group, words, start, _ in _ZONE_PROPERTIES
    ),
    *(Feature(f"last_{key}", group, f"Last zone: {words}", start) for key, group, words, _, start in _ZONE_PROPERTIES),
)

STOP_FEATURES = (
    Feature("time", STOP_GROUP, "Travel time", 1.0),
    Feature("time_back", STOP_GROUP, "Travel time of the way back"),
    Feature("time_quicker", STOP_GROUP, "Travel time of the quicker way"),
    Feature("time_root", STOP_GROUP, "Travel time, square root"),
    Feature("distance", STOP_GROUP, "Straight-line distance"),
    Feature("distance_root", STOP_GROUP, "Straight-line distance, square root"),
    Feature("new_zone", STOP_GROUP, "Leaves the zone", 1.0),
)
