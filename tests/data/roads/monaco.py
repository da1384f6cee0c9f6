"""The real OSRM on Monaco, started as a user would start it, and logs of routes there."""

import datetime
import importlib.util
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import requests

from tests.browser.driving import free_port
from tests.data.samples import write_table
from tests.support import SHARED_DATA

EXTRACT = SHARED_DATA / "osm" / "monaco.osm.pbf"
# From Fontvieille through the Condamine to Larvotto. Stops are scattered about this line.
_SPINE = np.array([[43.7285, 7.4155], [43.7345, 7.4185], [43.7395, 7.4245], [43.7440, 7.4285], [43.7485, 7.4335]])


def _package():
    return Path(importlib.util.find_spec("osrm").origin).parent


def build(folder, *options):
    base, programs = folder / "roads.osrm", _package() / "bin"
    lua = _package() / "share" / "profiles" / "car.lua"
    subprocess.run(
        [programs / "osrm-extract", EXTRACT, "-p", lua, "-o", base, *options], check=True, capture_output=True
    )
    subprocess.run([programs / "osrm-contract", base], check=True, capture_output=True)
    return base


@contextmanager
def routed(base, *options, port=None):
    """Yields the server's URL and its process."""
    port = port or free_port()
    url = f"http://127.0.0.1:{port}"
    command = [_package() / "bin" / "osrm-routed", base, "--ip", "127.0.0.1", "--port", str(port), *options]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            while True:
                assert process.poll() is None, "osrm-routed did not start"
                try:
                    requests.get(url, timeout=30)
                    break
                except requests.ConnectionError:
                    time.sleep(0.05)
            yield url, process
        finally:
            process.kill()


def write_monaco(folder, routes, stops):
    """Each driver works along the coast, in five zones."""
    rows = [["route_id", "date", "stop_id", "sequence", "lat", "lng", "zone_id", "type"]]
    for route in range(routes):
        random, date = np.random.default_rng(route), datetime.date(2022, 1, 1) + datetime.timedelta(route)
        along = np.sort(random.uniform(0, 4, stops - 1))
        places = np.column_stack([np.interp(along, range(5), axis) for axis in _SPINE.T])
        places += random.uniform(-0.0012, 0.0012, places.shape)
        rows.append([f"M{route}", date, "depot", 0, 43.7272, 7.4148, "", "Depot"])
        for stop, place in enumerate(places.round(6).tolist()):
            rows.append([f"M{route}", date, f"S{stop}", stop + 1, *place, f"Z{int(along[stop] * 1.25)}", "Dropoff"])
    return write_table(folder, rows, "monaco.csv")
