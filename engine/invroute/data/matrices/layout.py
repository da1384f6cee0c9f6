"""A drawing of the stops from their travel times alone, by classical multidimensional scaling."""

from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import eigsh

from invroute.arrays import FloatArray
from invroute.data.matrices import SECONDS_PER_KM
from invroute.data.matrices.matrix import Matrix
from invroute.data.reading.limits import MAX_MATRIX_STOPS
from invroute.errors import InputError
from invroute.routes.geography import EARTH_RADIUS_METRES

_CENTRE = (0.0, -25.0)
"""In the open Atlantic, where no street suggests a real place, and on the equator, where degrees are square."""
_WIDEST_DEGREES = 5.0
_MOST_FOR_EXACT = 300


def lay_out(path: Path, matrix: Matrix) -> FloatArray:
    """A latitude and longitude for each of the matrix's stops, about as far apart as its values say."""
    stops = len(matrix.ids)
    if stops > MAX_MATRIX_STOPS:
        raise InputError(
            f"{path} has {stops:,} stops, and at most {MAX_MATRIX_STOPS:,} can be laid out. Give the stops' positions."
        )
    squared = _kilometres(matrix) ** 2
    squared -= squared.mean(axis=0)
    squared -= squared.mean(axis=1, keepdims=True)
    squared *= -0.5
    if stops <= _MOST_FOR_EXACT or not squared.any():
        spreads, axes = np.linalg.eigh(squared)
    else:
        spreads, axes = eigsh(squared, 2, which="LA", v0=np.abs(squared).sum(axis=0))
    points = np.zeros((stops, 2))
    points[:, -min(stops, 2) :] = (axes * np.sqrt(np.maximum(spreads, 0)))[:, -2:]
    points *= np.where((points**3).sum(axis=0) < 0, -1, 1)  # The solver's choice of signs depends on the stops' order.
    degrees = np.degrees(points * 1000 / EARTH_RADIUS_METRES)
    return np.round(_CENTRE + degrees / max(1.0, np.abs(degrees).max() / _WIDEST_DEGREES), 6)


def _kilometres(matrix: Matrix) -> FloatArray:
    """The same both ways. A pair that is not given goes by way of other stops."""
    stops = len(matrix.ids)
    distances = np.full((stops, stops), np.nan)
    distances.ravel()[matrix.pairs % stops**2] = matrix.seconds / SECONDS_PER_KM
    distances = (np.fmin(distances, distances.T) + np.fmax(distances, distances.T)) / 2
    np.fill_diagonal(distances, 0)
    if (missing := np.isnan(distances)).any():
        known = np.nonzero(~missing)
        ways = shortest_path(coo_array((distances[known] + 1e-9, known), distances.shape).tocsr(), directed=False)
        distances[missing] = np.where(np.isfinite(ways), ways, np.nanmax(distances))[missing]
    return distances
