"""A stand-in for an OSRM server on localhost, which can misbehave on request, and logs of routes in its town.

A van there first drives north or south and then east or west, and northward takes twice as long. The island in the
east has no bridge, and north of the town there are no roads.
"""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import numpy as np

from tests.data.samples import write_table

SOUTH, WEST, NORTH, SHORE = 52.0, 5.0, 52.05, 5.05
FIELD, ISLAND = (52.08, 5.02), (52.02, 5.07)


def seconds_between(starts, ends):
    north, east = np.moveaxis(ends[None] - starts[:, None], 2, 0)
    seconds = (np.where(north > 0, 2, 1) * abs(north) + abs(east)) * 10_000
    return np.where((starts[:, None, 1] > SHORE) != (ends[:, 1] > SHORE), np.nan, seconds.round(1))


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        town, url = self.server, urlsplit(self.path)
        *_, service, _, _, text = url.path.split("/")
        places = np.array([point.split(",")[::-1] for point in text.split(";")], dtype=float)
        with town.lock:
            town.requests.append((service, places))
            town.paths.append(self.path)
            mishap = town.mishaps.pop(0) if town.mishaps else town.always
        if mishap == "silence":
            town.released.wait(30)
        if mishap in ("silence", "hang up"):
            return None
        if isinstance(mishap, tuple):
            return self.give(*mishap)
        query = {name: values[0] for name, values in parse_qs(url.query).items()}
        waypoints = [{"distance": max(lat - town.north, 0) * 111_000} for lat in places[:, 0].tolist()]
        if len(places) < 2:
            answer = {"code": "InvalidOptions"}
        elif any(point["distance"] > town.radius for point in waypoints):
            answer = {"code": "NoSegment"}
        else:
            answer = getattr(self, service)(places, waypoints, query)
        return self.give(200 if answer["code"] == "Ok" else 400, {}, json.dumps(answer).encode(), mishap == "cut off")

    def table(self, places, waypoints, query):
        rows, columns = (list(map(int, query[name].split(";"))) for name in ("sources", "destinations"))
        if len(rows) * len(columns) > self.server.limit**2:
            return {"code": "TooBig"}
        seconds = seconds_between(places[rows], places[columns]) * self.server.slowness
        durations = np.where(np.isnan(seconds), None, seconds).tolist()
        return {"code": "Ok", "durations": durations, "sources": [waypoints[row] for row in rows]}

    def route(self, places, waypoints, query):
        if len(places) > self.server.limit:
            return {"code": "TooBig"}
        if len(set(places[:, 1] > SHORE)) > 1:
            return {"code": "NoRoute"}
        points = [places[0, ::-1].tolist()]
        for start, end in pairwise(places.tolist()):
            points += [[start[1], end[0]], end[::-1]]
        legs = [{"annotation": {"distance": [1.0, 1.0]}}] * (len(places) - 1)
        return {"code": "Ok", "waypoints": waypoints, "routes": [{"geometry": {"coordinates": points}, "legs": legs}]}

    def give(self, status, headers=None, body=b"", cut_off=False):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if cut_off else body)

    def log_message(self, *arguments):
        pass


class Town(ThreadingHTTPServer):
    """`mishaps` befall the next requests in turn, and `always` all later ones. None is a true answer."""

    limit, radius, north, slowness, always = 100, np.inf, NORTH, 1, None
    request_queue_size = 32

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.paths, self.mishaps = [], [], []
        self.lock, self.released = threading.Lock(), threading.Event()

    def handle_error(self, request, client_address):
        """A client that has given up is no fault."""

    def stop(self):
        self.released.set()
        self.shutdown()
        self.server_close()


@contextmanager
def grid_town():
    town = Town()
    threading.Thread(target=town.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield town
    finally:
        town.stop()


def write_log(folder, routes=6, stops=8, *, moved=(), a_day=1, name="town.csv"):
    """The first drop-offs of each route lie at the places `moved`. A longer log starts with the shorter one."""
    rows = [["route_id", "date", "stop_id", "sequence", "lat", "lng", "type"]]
    for route in range(routes):
        places = np.random.default_rng(route).uniform((SOUTH, WEST), (NORTH, SHORE), (stops, 2)).round(5)
        places[: len(moved) + 1] = [(SOUTH, WEST), *moved]
        date = f"2025-03-{route // a_day + 1:02d}"
        for stop, place in enumerate(places.tolist()):
            rows.append([f"R{route}", date, f"S{route}-{stop}", stop, *place, "Dropoff" if stop else "Depot"])
    return write_table(folder, rows, name)
