"""An instance's costs: a matrix in any of TSPLIB's formats, or one of its measures of distance."""

from collections.abc import Callable, Sequence

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.problems.files.contents import Contents
from invroute.problems.instances import euclidean

Measure = Callable[[FloatArray], FloatArray]


def _cut(values: FloatArray) -> FloatArray:
    """Rounds down, but not what is whole except for a float's last digits."""
    return np.floor(values.round(9))


ROUNDINGS: dict[str, Measure] = {
    "none": lambda costs: costs,
    "round": lambda costs: _cut(costs + 0.5),
    "trunc": _cut,
    "dimacs": lambda costs: _cut(costs * 10) / 10,
    "exact": lambda costs: _cut(costs * 1000 + 0.5) / 1000,
}

# A triangle's cells row by row, and its distance from the diagonal. One triangle's columns are the other's rows.
_TRIANGLES: dict[str, tuple[Callable[..., tuple[np.ndarray, np.ndarray]], int]] = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def _geographical(points: FloatArray) -> FloatArray:
    """TSPLIB's whole kilometres between places given as degrees.minutes, with its own π and radius of the earth."""
    degrees = np.trunc(points)
    latitudes, longitudes = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(longitudes[:, None] - longitudes)
    cosine = (1 + across) * np.cos(latitudes[:, None] - latitudes) - (1 - across) * np.cos(
        latitudes[:, None] + latitudes
    )
    return np.floor(6378.388 * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)


# Each name but the last two ends in _2D or _3D.
_MEASURES: dict[str, Measure] = {
    "EUC": euclidean,
    "EXACT": euclidean,
    "FLOOR": lambda points: _cut(euclidean(points)),
    "CEIL": lambda points: np.ceil(euclidean(points).round(9)),
    "MAN": lambda points: np.abs(points[:, None] - points).sum(axis=2),
    "MAX": lambda points: np.abs(points[:, None] - points).max(axis=2),
    "ATT": lambda points: np.ceil((euclidean(points) / np.sqrt(10)).round(9)),
    "GEO": _geographical,
}


def edge_weights(contents: Contents, nodes: Sequence[int], points: FloatArray | None) -> FloatArray:
    """The costs between `nodes`, in that order. `points` are their rows of NODE_COORD_SECTION."""
    kind, has_matrix = contents.word("EDGE_WEIGHT_TYPE"), "EDGE_WEIGHT" in contents.sections
    if has_matrix and kind in ("EXPLICIT", ""):
        ranks = np.argsort(np.argsort(nodes))
        costs = _matrix(contents, len(nodes))[np.ix_(ranks, ranks)]
    elif has_matrix:
        raise InputError(f"it has an EDGE_WEIGHT_SECTION, but its EDGE_WEIGHT_TYPE is {kind}. Make that EXPLICIT.")
    elif kind == "EXPLICIT":
        raise InputError("it has no EDGE_WEIGHT_SECTION, which the type EXPLICIT needs. Add the matrix.")
    elif (measure := _MEASURES.get(kind.removesuffix("_2D").removesuffix("_3D"))) is None:
        known = ", ".join(name if name in ("ATT", "GEO") else f"{name}_2D" for name in _MEASURES)
        raise InputError(f"its EDGE_WEIGHT_TYPE is {kind or 'missing'}. Give EXPLICIT or one of {known}.")
    elif points is None:
        raise InputError(f"it has no NODE_COORD_SECTION, which the type {kind} needs. Add the coordinates.")
    else:
        costs = measure(points)
    # Files often hold a large number there, to keep a solver from using it.
    np.fill_diagonal(costs, 0.0)
    return costs


def _matrix(contents: Contents, size: int) -> FloatArray:
    layout, values = contents.word("EDGE_WEIGHT_FORMAT"), contents.stream("EDGE_WEIGHT")
    if layout == "FULL_MATRIX":
        tails, heads = np.divmod(np.arange(size * size), size)
    elif layout in _TRIANGLES:
        cells, offset = _TRIANGLES[layout]
        tails, heads = cells(size, offset)
    else:
        known = ", ".join(["FULL_MATRIX", *_TRIANGLES])
        raise InputError(f"its EDGE_WEIGHT_FORMAT is {layout or 'missing'}. Give one of {known}.")
    if len(values) != len(tails):
        raise InputError(
            f"EDGE_WEIGHT_SECTION has {len(values)} numbers, but {layout} needs {len(tails)} for {size} nodes. "
            "Correct the matrix or its EDGE_WEIGHT_FORMAT."
        )
    matrix = np.zeros((size, size))
    matrix[heads, tails] = values
    matrix[tails, heads] = values
    return matrix
