"""CPU seconds to build the demo city, and to prepare Explore for one depot of 1,100 real routes.

python benchmarks/explore.py ../shared/data/amazon
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from invroute.data import open_dataset
from invroute.data.demo import demo_city, demo_scenery
from invroute.lastmile.zones.hierarchy import finishing_by_name, names_served, route_habits
from invroute.lastmile.zones.outlines import zone_shapes
from invroute_dashboard.pages.explore.territory import route_layer, shape_layers


@contextmanager
def timed(name: str) -> Iterator[None]:
    start = time.process_time()
    yield
    print(f"{name:<48}{time.process_time() - start:6.2f} s")


def main(source: str) -> None:
    with timed("Demo city"):
        demo = demo_city()
    with timed("Its scenery"):
        demo_scenery()
    with timed("Travel times of all its routes"):
        for route in (*demo.train, *demo.test):
            demo.travel_times(route)

    # Several depots stand in for one large one. They have more zones than it would, so this errs on the slow side.
    data = open_dataset(source)
    routes, scheme = (*data.train, *data.test)[:1100], data.zone_scheme
    with timed(f"Habits and outlines of {len(routes):,} routes, once"):
        habits, shapes = route_habits(routes, scheme), zone_shapes(routes, scheme)
    with timed(f"Map of {len(shapes):,} zone outlines, each click"):
        shape_layers(shapes, "zone", names_served(routes, scheme)["zone"], finishing_by_name(habits, "zone"), True)
    with timed("Map of the routes, each click"):
        route_layer(routes, {route.id: route.id for route in routes})


if __name__ == "__main__":
    main(sys.argv[1])
