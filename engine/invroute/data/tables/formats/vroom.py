"""A solution from the VROOM optimiser: the steps of each vehicle, and the jobs that it left unassigned."""

from pathlib import Path
from typing import Any

from invroute.data.tables.cells import table_of_records
from invroute.data.tables.table import Table
from invroute.errors import InputError
from invroute.wording import counted


def is_vroom_solution(document: dict[str, Any]) -> bool:
    routes = document.get("routes")
    has_steps = isinstance(routes, list) and all(isinstance(route, dict) and "steps" in route for route in routes)
    return has_steps or {"code", "error"} <= document.keys()


def vroom_table(path: Path, solution: dict[str, Any]) -> Table:
    if solution.get("code"):
        raise InputError(f"{path} is an error from VROOM, with no routes: {str(solution.get('error'))[:200]}")
    records = []
    for route in solution["routes"]:
        load: float | None = None
        for position, step in enumerate(route["steps"]):
            lng, lat = step.get("location") or (None, None)
            kind, number = step["type"], step.get("id", step.get("job"))
            before, load = load, (step.get("load") or [None])[0]
            # Jobs, pickups and deliveries are numbered separately, so only a job goes by its bare number.
            name = number if kind == "job" or number is None else f"{kind} {number}"
            records.append(
                {
                    "route_id": route["vehicle"],
                    "vehicle": route.get("description") or route["vehicle"],
                    "stop_id": "depot" if kind in ("start", "end") else name,
                    "sequence": position,
                    "lat": lat,
                    "lng": lng,
                    "type": kind,
                    "time (s)": step.get("arrival"),
                    "service_seconds": step.get("service"),
                    "demand": None if before is None or load is None else abs(before - load),
                    "description": step.get("description"),
                }
            )
    table = table_of_records(path, records)
    if unassigned := solution.get("unassigned"):
        table.notes.append(f"Left out {counted(len(unassigned), 'job')} that VROOM assigned to no vehicle.")
    return table
