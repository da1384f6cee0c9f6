"""Distances on the globe, and travel times guessed from them."""

import numpy as np

from invroute.arrays import FloatArray

EARTH_RADIUS_METRES = 6_371_000.0


def on_globe(coordinates: FloatArray) -> FloatArray:
    """Latitudes and longitudes as points in space, in metres, where near points are their true distance apart."""
    lat, lng = np.radians(coordinates[..., 0]), np.radians(coordinates[..., 1])
    return EARTH_RADIUS_METRES * np.stack([np.cos(lat) * np.cos(lng), np.cos(lat) * np.sin(lng), np.sin(lat)], axis=-1)


def metres_between(origins: FloatArray, destinations: FloatArray) -> FloatArray:
    """Straight-line metres, one row an origin."""
    starts, ends = on_globe(origins), on_globe(destinations)
    return np.sqrt(sum((starts[:, None, axis] - ends[None, :, axis]) ** 2 for axis in range(3)))


def estimate_travel_times(coordinates: FloatArray) -> FloatArray:
    """Seconds between stops. Longer trips are quicker by the metre, since they use faster roads."""
    return 2.0 * metres_between(coordinates, coordinates) ** 0.7
