"""Every feature: its name in model files, its part of the cost, its meaning in words and its untrained weight."""

from invroute.lastmile.feature_weights import Feature

TRAVEL, CLUSTERS, ENDS, MOVES = "Travel time", "Clusters and zones", "Start and end", "Usual moves"
DIRECTION, TIMING = "Usual direction", "Early or late"
LEG_PARTS = (TRAVEL, CLUSTERS, ENDS, MOVES)
PAIR_PARTS = (DIRECTION, TIMING)

SCALES = {
    "address": "at these addresses",
    "street": "along these streets",
    "block": "on these blocks",
    "alike": "on the most alike routes",
    "district": "in this district",
}
"""Ways to match today's stops with a past route, from the most exact to the widest."""
CIRCUMSTANCES = {
    "recent": "lately",
    "driver": "on this driver's routes",
    "weekday": "on this weekday",
    "zone": "in these zones",
}
"""Further ways, for data that has dates, drivers or zones."""
VIEWS = SCALES | CIRCUMSTANCES

_LINKS = (
    ("adjacent", "Served one after the other", -0.1),
    ("near", "Served within a few stops", -0.15),
    ("onward", "Driven in this direction", -0.15),
)
_FURTHER_LINKS = (
    ("known", "Both served before", 0.0),
    ("evidence", "Both served often", 0.0),
    ("stretch", "Served in the same stretch", -0.1),
    ("never_adjacent", "Hardly ever one after the other", 0.0),
    ("never_near", "Hardly ever in the same stretch", 0.0),
    ("time_of_day", "Served at different times of day", 0.0),
)

LEG_FEATURES = (
    Feature("time", TRAVEL, "Travel time", 1.0),
    Feature("time_root", TRAVEL, "Travel time, square root", 0.5),
    Feature("time_log", TRAVEL, "Travel time, logarithm", 0.5),
    Feature("time_quicker", TRAVEL, "Travel time of the quicker way"),
    Feature("one_way", TRAVEL, "Slower than the way back", 0.3),
    Feature("rank", TRAVEL, "Number of stops that are quicker to reach", 0.3),
    Feature("rank_least", TRAVEL, "Neither stop is among the other's nearest"),
    Feature("distance", TRAVEL, "Straight-line distance"),
    Feature("distance_short", TRAVEL, "Straight-line distance, among near stops"),
    Feature("distance_log", TRAVEL, "Straight-line distance, logarithm"),
    Feature("neighbours", CLUSTERS, "The stops share neighbours", -0.3),
    Feature("cluster", CLUSTERS, "The stops lie in one cluster"),
    Feature("gap", CLUSTERS, "The widest gap on any way between them"),
    Feature("bridge", CLUSTERS, "No way between them has shorter hops"),
    Feature("grid", CLUSTERS, "Along the street grid"),
    Feature("same_zone", CLUSTERS, "Same zone", -1.5),
    Feature("same_area", CLUSTERS, "Same area", -0.5),
    Feature("same_region", CLUSTERS, "Same region", -0.5),
    Feature("next_zone", CLUSTERS, "Zones with neighbouring ids"),
    Feature("window_gap", CLUSTERS, "Their time windows lie apart"),
    *(
        Feature(f"{view}_{key}", MOVES, f"{words}, {where}", start)
        for view, where in VIEWS.items()
        for key, words, start in (*_LINKS, *(_FURTHER_LINKS if view in SCALES else ()))
    ),
)

# A trait belongs to one stop. It has a weight for starting there, one for finishing there, and one for coming earlier.
_TRAITS = (
    ("from_depot", TIMING, "far from the depot", 0.5, 0.0, 0.0),
    ("to_depot", TIMING, "a long way back to the depot", 0.0, 0.5, 0.0),
    ("depot_rank", TIMING, "many stops lie nearer the depot", 0.0, 0.0, 0.0),
    ("remote", TIMING, "on the route's edge", 0.0, 0.0, 0.0),
    ("lonely", TIMING, "far from its neighbours", 0.0, 0.0, 0.0),
    ("zone_size", TIMING, "in a zone with many stops", 0.0, 0.0, 0.0),
    ("demand", TIMING, "a large demand", 0.0, 0.0, 0.0),
    ("opens", TIMING, "its time window opens late", 0.0, 0.0, 0.5),
    ("closes", TIMING, "its time window closes late", 0.0, 0.0, 0.5),
    *((f"{view}_late", DIRECTION, f"served late in the day, {where}", 0.0, 0.0, 0.0) for view, where in VIEWS.items()),
    *(
        (f"{view}_trails", DIRECTION, f"served after the other stops, {where}", 0.1, -0.1, 0.0)
        for view, where in VIEWS.items()
    ),
)
_END_TRAITS = (
    *((f"{view}_first", f"routes began here, {where}", -0.2, 0.0) for view, where in VIEWS.items()),
    *((f"{view}_last", f"routes ended here, {where}", 0.0, -0.2) for view, where in VIEWS.items()),
)
_AT_ENDS = (*((key, words, first, last) for key, _, words, first, last, _ in _TRAITS), *_END_TRAITS)

FIRST_FEATURES = tuple(
    Feature(f"first_{key}", ENDS, f"First stop: {words}", start) for key, words, start, _ in _AT_ENDS
)
LAST_FEATURES = tuple(Feature(f"last_{key}", ENDS, f"Last stop: {words}", start) for key, words, _, start in _AT_ENDS)
EARLIER_FEATURES = tuple(
    Feature(f"earlier_{key}", part, f"The earlier stop: {words}", start) for key, part, words, _, _, start in _TRAITS
)
PAIR_FEATURES = (
    Feature("clockwise", TIMING, "Clockwise round the route's centre"),
    Feature("zone_ids_rise", TIMING, "Zone ids in rising order"),
    Feature("window_before", TIMING, "One time window closes before the other opens", -3.0),
    *(
        Feature(f"{view}_{key}", DIRECTION, f"{words}, {where}", start)
        for view, where in VIEWS.items()
        for key, words, start in (
            ("before", "Served in this order", -0.2),
            ("long_before", "Served in this order and far apart", -0.2),
            ("often_before", "Served in this order many times", -0.5),
        )
    ),
)

FEATURES = (*LEG_FEATURES, *FIRST_FEATURES, *LAST_FEATURES, *EARLIER_FEATURES, *PAIR_FEATURES)
COLUMNS = {feature.key: column for column, feature in enumerate(FEATURES)}
"""Each feature's place among the weights."""
