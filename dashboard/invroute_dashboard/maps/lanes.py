"""Laying lines side by side where they share a street, as on a map of bus lines."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import groupby, pairwise

from invroute_dashboard.maps.layers import Rows

_Point = tuple[float, ...]
_Piece = tuple[_Point, _Point]
_WIDEST_PIXELS = 14.0


def in_lanes(rows: Rows, owners: Sequence[str], lane_pixels: float) -> Rows:
    """Cuts each row's `path` into stretches, each with a `shift`: how many pixels to its right it is drawn.

    `owners` names each row's vehicle. A stretch that only one vehicle drives stays in the middle of its street.
    """
    # By piece of street, in the direction in which it was first driven: the vehicles that drive it either way.
    users: dict[_Piece, list[str]] = defaultdict(list)
    paths = [[(tuple(start), tuple(end)) for start, end in pairwise(row["path"]) if start != end] for row in rows]
    for owner, pieces in zip(owners, paths, strict=True):
        for start, end in pieces:
            sharing = users[(end, start) if (end, start) in users else (start, end)]
            sharing += [owner] * (owner not in sharing)

    def shift(owner: str, piece: _Piece) -> float:
        side, sharing = (1, users[piece]) if piece in users else (-1, users[piece[1], piece[0]])
        width = min(lane_pixels, _WIDEST_PIXELS / len(sharing))
        return round(side * width * (sharing.index(owner) - (len(sharing) - 1) / 2), 2)

    stretches = []
    for row, owner, pieces in zip(rows, owners, paths, strict=True):
        for pixels, group in groupby(pieces, key=partial(shift, owner)):
            starts, ends = zip(*group, strict=True)
            stretches.append(row | {"path": [starts[0], *ends], "shift": pixels})
    return stretches
