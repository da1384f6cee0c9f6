"""The usual direction of travel, as arrows on the map."""

import numpy as np
import pydeck

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.lastmile.learned import Flow
from invroute.lastmile.zones.zoning import KM_PER_DEGREE
from invroute.wording import counted
from invroute_dashboard import theme
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.parts import Key
from invroute_dashboard.pages.train.figures import most_crowded

_TIMES_OF_DAY = (Key("Early in a route", "#7a5ad9"), Key("Midway", "#14a394"), Key("Late", "#e04a67"))
_LEAST_AGREEMENT = 0.3
_SQUARES_IN_REACH = 10


def usual_arrows(flow: Flow) -> BoolArray:
    """The squares in which routes mostly go one way. One route alone makes no habit, unless there are no others."""
    agreed = flow.agreement >= _LEAST_AGREEMENT
    repeated = agreed & (flow.routes > 1)
    return repeated if repeated.any() else agreed


def busiest_squares(flow: Flow, shown: BoolArray) -> FloatArray:
    """As many squares around the densest spot as leave each arrow large enough to read."""
    return most_crowded(flow.tails[shown], _SQUARES_IN_REACH * flow.side_metres / (1000 * KM_PER_DEGREE))


def flow_legend(flow: Flow, shown: BoolArray) -> list[Key]:
    return [_TIMES_OF_DAY[third] for third in np.unique(_thirds(flow)[shown])]


def flow_layers(flow: Flow, shown: BoolArray) -> list[pydeck.Layer]:
    marks = []
    for third, key in enumerate(_TIMES_OF_DAY):
        chosen = np.flatnonzero(shown & (_thirds(flow) == third))
        tails, heads = flow.tails[chosen], flow.heads[chosen]
        rows = [
            {
                "path": path,
                "width": round(0.6 + 1.8 * float(flow.agreement[arrow]), 1),
                "tooltip": f"{counted(int(flow.routes[arrow]), 'route')} stopped here,\n"
                f"on average {flow.lateness[arrow]:.0%} of the way through their stops",
            }
            for arrow, path in zip(chosen, layers.positions(np.stack([tails, heads], axis=1)), strict=True)
        ]
        colour = theme.rgb(str(key.colour))
        marks += [layers.lines(rows, colour, "width"), layers.arrowheads(tails, heads, colour, 9)]
    return marks


def _thirds(flow: Flow) -> IntArray:
    """Lateness is a mean over routes, so it crowds around a half."""
    return np.digitize(flow.lateness, [0.4, 0.6])
