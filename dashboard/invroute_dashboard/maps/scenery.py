"""The demo city's streets and river, which stand in for map tiles."""

from functools import cache

import pydeck

from invroute.data.demo import demo_scenery
from invroute_dashboard.maps.layers import lines, path_rows, positions
from invroute_dashboard.theme import themed


@cache
def scenery_layers() -> list[pydeck.Layer]:
    scenery = demo_scenery()
    surfaces = ((scenery.parks, themed("#dcebd5", "#182a24")), (scenery.river, themed("#c6dff2", "#14293f")))
    roads = (
        (scenery.streets, themed("#dcdfe6", "#262f3e"), 1.2),
        (scenery.avenues, themed("#d2d5dc", "#2f394a"), 3.0),
        (scenery.bridges, themed("#aab0bc", "#536078"), 4.0),
    )
    return [
        *(
            pydeck.Layer(
                "SolidPolygonLayer",
                [{"outline": positions(shape)} for shape in shapes],
                get_polygon="outline",
                get_fill_color=colour,
                backdrop=True,
            )
            for shapes, colour in surfaces
        ),
        *(lines(path_rows(paths), colour, width, backdrop=True) for paths, colour, width in roads),
    ]
