"""Opening the whole dashboard at an address, without a server or a browser."""

import csv

import orjson
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from invroute_dashboard.hosting import HOST
from invroute_dashboard.jobs import Job

_MOST_RUNS = 8


def _script():
    from invroute_dashboard.app import main

    main()


def open_link(address="", *, finish=True, table=False, **query):
    """A new visitor's page. With `finish`, it is the page as it stands once its background work has ended."""
    app = AppTest.from_function(_script, default_timeout=120)
    app._page_hash = calc_hash(address) if address else ""  # AppTest's own switch_page knows only pages that are files.
    app.query_params.update(query)
    return finished(app, table=table) if finish else run(app)


def run(app):
    assert not app.run().exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace])
    return app


def finished(app, *, table=False):
    """Runs the page until two runs in a row have left the same jobs, all ended, and the same names in its state.

    Compare's table trains every model, so it is given up unless `table` asks for it.
    """
    before = None
    for _ in range(_MOST_RUNS):
        jobs = {value for value in run(app).session_state.values() if isinstance(value, Job)}
        if not table:
            HOST.jobs.leave((app.session_state["session"].id, "standings"))
            jobs = {job for job in jobs if job.key[0] != "standings"}
        now = (jobs, set(app.session_state.keys()))
        if now == before or not jobs:
            return app
        assert all(job.wait(120) for job in jobs)
        before = now
    raise AssertionError("the page keeps starting work")


def drawings(app):
    """What the page sent to each of its maps and players."""
    return [orjson.loads(element.proto.bytes) for element in app.get("bidi_component")]


def words(app):
    """The page's sentences and the labels of its figures, without Markdown's escapes."""
    texts = (*app.markdown, *app.caption, *app.info, *app.warning, *app.error, *app.subheader)
    parts = [*(text.value for text in texts), *(f"{metric.label} {metric.help}" for metric in app.metric)]
    return "\n".join(parts).replace("\\", "").replace("\u2060", "")


def write_log(path, routes):
    """The routes as a table that the dashboard can import."""
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["route_id", "depot", "date", "stop_id", "sequence", "lat", "lng", "zone_id", "type"])
        for route in routes:
            for place, stop in enumerate(route.sequence.tolist()):
                kind = "Depot" if route.is_depot(stop) else "Dropoff"
                where = (*route.coordinates[stop], route.zone_ids[stop])
                table.writerow([route.id, route.depot, route.date, route.stop_ids[stop], place, *where, kind])
    return path
