"""Plans as tables, and learned costs in the forms that other optimisers read."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import orjson

from invroute.data.export.csv_table import columns_csv
from invroute.data.export.workbook import workbook_bytes
from invroute.errors import InputError
from invroute.fleet.day_plan import DayPlan
from invroute.fleet.solving.search import Costs, integer_matrices, reduced, whole_loads, whole_ticks
from invroute.routes.route import Route
from invroute.routes.stop_table import FIXED_HEADINGS, REASON, StopTable, stop_table, table_rows

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_VROOM_CELLS = 5_000_000
_VROOM_NEVER = 2**31 - 1


def plan_table(plans: Sequence[DayPlan]) -> StopTable:
    """One row a stop. An order that was not placed has no route, sequence or vehicle, and has a reason."""
    several_depots = len({made.day.depot for made in plans}) > 1
    rows: list[dict[str, Any]] = []
    for made in plans:
        routes = [replace(route, id=f"{route.depot} {route.id}") if several_depots else route for route in made.routes]
        rows += table_rows(stop_table(routes, schematic=made.schematic))
        left = list(table_rows(stop_table([_left_out(made)], schematic=made.schematic)))
        reasons = [order.reason for order in made.unplaced]
        rows += [row | {"route_id": None, REASON: reason} for row, reason in zip(left, reasons, strict=True)]
    others = dict.fromkeys(heading for row in rows for heading in row if heading != REASON)
    headings = dict.fromkeys([*FIXED_HEADINGS, "driver", *others, REASON])
    return {"vehicle" if name == "driver" else name: [row.get(name) for row in rows] for name in headings}


def plan_frame(plans: Sequence[DayPlan]) -> "DataFrame":
    """Plans as a pandas DataFrame with the columns of `invroute plan --out plan.csv`.

    Args:
        plans: What `plan` returned.

    Returns:
        One row a stop, in each vehicle's order. An order that could not be placed has no vehicle, and a `reason`.
    """
    import pandas as pd

    frame = pd.DataFrame(plan_table(plans))
    return frame.astype({"date": "datetime64[s]", "sequence": "Int64", "lat": float, "lng": float})


def plan_bytes(plans: Sequence[DayPlan], ending: str) -> bytes:
    table = plan_table(plans)
    return workbook_bytes(table) if ending == ".xlsx" else columns_csv(table)


def costs_csv(made: DayPlan) -> bytes:
    """The learned cost of each leg, as a matrix that goes from the row's stop to the column's.

    Args:
        made: A plan from `plan`, whose orders are the rows and columns, after the depot if there is one.

    Returns:
        A CSV file, headed by stop ids. No cost is negative. The vehicles' territories are not in it.

    Raises:
        InputError: The plan has no orders.
    """
    orders = made.day.orders
    nodes = orders.tour_nodes(np.arange(len(orders.stop_ids)))
    legs = _costs_of(made).legs
    # Without a depot a route's ends are free in another optimiser, so only a shift of all legs alike is safe.
    costs = reduced(legs) if orders.has_depot else legs[np.ix_(nodes, nodes)] - legs[1:, 1:].min()
    np.fill_diagonal(costs, 0.0)
    names: dict[str, None] = {}
    for name in orders.stop_ids:
        names[f"{name} #{len(names)}" if name in names else name] = None
    return columns_csv({"": list(names), **dict(zip(names, costs.round(4).T.tolist(), strict=True))})


def vroom_problem(made: DayPlan) -> bytes:
    """The plan's day as input for the VROOM optimiser, with the learned costs as its cost matrices.

    Args:
        made: A plan from `plan`. Its vehicles are VROOM's, and a job's id is its node in the plan's `tours`.

    Returns:
        A JSON file. Each vehicle has a profile of its own that holds its territory, unless the day is too large.

    Raises:
        InputError: The plan has no orders.
    """
    limits, orders, costs = made.limits, made.day.orders, _costs_of(made)
    if limits.vehicles * limits.nodes**2 > _MOST_VROOM_CELLS:
        costs = Costs(costs.legs)
    # VROOM turns costs into 32-bit sums, which the search's own fine unit would overflow on a large day.
    matrices = [matrix // 100 for matrix in integer_matrices(costs)]
    durations = whole_ticks(limits.seconds, np.ceil, 1)
    service = whole_ticks(limits.service_seconds, np.ceil, 1).tolist()
    closes = np.minimum(whole_ticks(limits.windows[:, 1], np.floor, 1), _VROOM_NEVER)
    opens = np.minimum(whole_ticks(limits.windows[:, 0], np.ceil, 1), closes)
    windows = np.column_stack([opens, closes]).tolist()
    demands, room = whole_loads(limits)
    nodes = np.arange(1, limits.nodes)
    jobs = [
        {
            "id": node,
            "description": orders.stop_ids[stop],
            "location_index": node,
            "delivery": [demands[node]],
            "service": service[node],
            "time_windows": [windows[node]],
        }
        for node, stop in zip(nodes.tolist(), made.day.stops(nodes).tolist(), strict=True)
    ]
    habits = {"max_tasks": limits.most_stops, "max_travel_time": limits.most_seconds}
    vehicles = [
        {
            "id": number + 1,
            "description": name,
            "profile": f"learned_{number % len(matrices) + 1}",
            "start_index": 0,
            "end_index": 0,
            "capacity": [room[number]],
            "time_window": [min(windows[0][0] + service[0], windows[0][1]), windows[0][1]],
            **{key: int(most) for key, most in habits.items() if most < math.inf},
        }
        for number, name in enumerate(made.vehicles)
    ]
    profiles = {
        f"learned_{number}": {"durations": durations, "costs": matrix} for number, matrix in enumerate(matrices, 1)
    }
    return orjson.dumps({"vehicles": vehicles, "jobs": jobs, "matrices": profiles}, option=orjson.OPT_SERIALIZE_NUMPY)


def _costs_of(made: DayPlan) -> Costs:
    if made.costs is None or not made.vehicles:
        raise InputError(f"No order of {made.day.date} could be planned, so there are no costs to export.")
    return made.costs


def _left_out(made: DayPlan) -> Route:
    return replace(made.day.orders.reordered(made.day.stops(np.array(list(made.reasons)))), has_depot=False)
