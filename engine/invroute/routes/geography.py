"""Distances on the globe, and travel times guessed from them."""

from collections.abc import Iterator, Mapping

import numpy as np

from invroute.arrays import BoolArray, FloatArray

EARTH_RADIUS_METRES = 6_371_000.0
_NEARBY_METRES = 200_000
_STRAY_METRES = 2_000_000


def on_globe(coordinates: FloatArray) -> FloatArray:
    """Latitudes and longitudes as points in space, in metres, where near points are their true distance apart."""
    lat, lng = np.radians(coordinates[..., 0]), np.radians(coordinates[..., 1])
    return EARTH_RADIUS_METRES * np.stack([np.cos(lat) * np.cos(lng), np.cos(lat) * np.sin(lng), np.sin(lat)], axis=-1)


def metres_between(origins: FloatArray, destinations: FloatArray) -> FloatArray:
    """Straight-line metres, one row an origin."""
    return metres_apart(on_globe(origins), on_globe(destinations))


def metres_apart(starts: FloatArray, ends: FloatArray) -> FloatArray:
    """The same for points that are already `on_globe`."""
    return np.sqrt(sum((starts[:, None, axis] - ends[None, :, axis]) ** 2 for axis in range(3)))


def estimate_travel_times(coordinates: FloatArray) -> FloatArray:
    """Seconds between stops. The constants are a least-squares fit, on logarithms, to the challenge's times."""
    return 2.03 * metres_between(coordinates, coordinates) ** 0.706


def looks_swapped(places: FloatArray, *, trust_arctic: bool = False) -> BoolArray:
    """Whether each place is impossible, or out on the polar ice, but ordinary with its two numbers swapped."""
    lat, lng = places.T
    unlikely = (lat < -60) | (lat > (90 if trust_arctic else 72))
    return unlikely & (np.abs(lat) <= 180) & (lng >= -60) & (lng <= 72)


def misplaced_stops(routes: Mapping[str, FloatArray]) -> Iterator[tuple[str, int, str, str, str]]:
    """Among one depot's routes, the stops that cannot be right, as (route, stop, column, problem, cure)."""
    if not routes:
        return
    # Middle values, not means of two: the centre must be a place where stops are, even if half of them are wrong.
    centres = {route: np.sort(places, axis=0)[len(places) // 2] for route, places in routes.items()}
    ordinary = [centre for centre in centres.values() if not looks_swapped(centre[None])[0]] or list(centres.values())
    home = np.sort(ordinary, axis=0)[None, len(ordinary) // 2]
    for route, places in routes.items():
        from_home, if_swapped = (metres_between(points, home)[:, 0] for points in (places, places[:, ::-1]))
        swapped = ((from_home > _NEARBY_METRES) & (if_swapped < _NEARBY_METRES / 2)) | looks_swapped(
            places, trust_arctic=True
        )
        swap = "Swap the latitude and the longitude."
        if swapped.all():
            yield route, 0, "lat", f"the coordinates look swapped in all of this route ({_text(places[0])}).", swap
            continue
        kept = places[~swapped]
        strays = metres_between(places, np.sort(kept, axis=0)[None, len(kept) // 2])[:, 0]
        outside = np.abs(places) > (90, 180)
        for stop in np.flatnonzero(
            swapped | outside.any(axis=1) | ~places.any(axis=1) | (strays > _STRAY_METRES)
        ).tolist():
            place = _text(places[stop])
            if swapped[stop]:
                yield route, stop, "lat", f"the coordinates {place} look swapped.", swap
            elif outside[stop].any():
                cure = "Give degrees: latitudes from -90 to 90, longitudes from -180 to 180."
                yield route, stop, "lat" if outside[stop, 0] else "lng", f"{place} is not on the globe.", cure
            elif not places[stop].any():
                yield (
                    route,
                    stop,
                    "lat",
                    "the place is 0, 0, which stands for an address not found.",
                    "Give its real place.",
                )
            else:
                column = ("lat", "lng")[int(np.abs(places[stop] - centres[route]).argmax())]
                problem = f"{place} lies {strays[stop] / 1000:,.0f} km from the rest of its route."
                yield route, stop, column, problem, "Check its signs and decimal points."


def _text(place: FloatArray) -> str:
    return f"{place[0]:g}, {place[1]:g}"
