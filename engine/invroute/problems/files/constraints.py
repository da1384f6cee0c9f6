"""The problem that an instance file states. A rule that no problem here can keep is refused by name."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.problems.backhauls import BackhaulProblem
from invroute.problems.capacitated_fleet import CapacitatedFleetProblem
from invroute.problems.files.contents import Contents
from invroute.problems.fleet import MAX_LOAD, FleetProblem
from invroute.problems.pickup_delivery import PickupDeliveryProblem
from invroute.problems.time_windows import TimeWindowProblem

# A is for asymmetric, D for a limit on distance, C for capacitated, B for backhauls and TW for time windows.
_TYPES = re.compile(r"A?D?C?(VRPB?|VRPPD|PDP)(TW)?|")
_SECTIONS = {
    *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEPOT"),
    *("DEMAND", "LINEHAUL", "BACKHAUL", "PICKUP_AND_DELIVERY", "TIME_WINDOW", "SERVICE_TIME"),
}
_HARMLESS_IF_ZERO = {"RELEASE_TIME", "PRIZE"}
_OTHER_RULES = re.compile(r"^VEHICLES_|MAX|LIMIT|DURATION|RELEASE|RISK|ENERGY")
_KINDS = "Only capacitated, time-window, backhaul and pickup-and-delivery problems can be read."
_MOST_DECIMALS = 6


def refuse_other_rules(contents: Contents) -> None:
    if not _TYPES.fullmatch(kind := contents.word("TYPE").replace("-", "").replace("_", "")):
        raise contents.specifications["TYPE"].fault(f"its TYPE is {kind}. {_KINDS} Give one of those.")
    rules = [key for key in contents.specifications if _OTHER_RULES.search(key) and contents.word(key) != "0"]
    for section in contents.sections:
        is_harmless = section in _HARMLESS_IF_ZERO and not np.any([*contents.rows(section, 1).values()])
        if section not in _SECTIONS and not is_harmless:
            rules.append(f"{section}_SECTION")
    if rules:
        raise InputError(f"{rules[0]} states a rule that cannot be kept. {_KINDS} Remove it to do without the rule.")
    for letters, sections in (("TW", ["TIME_WINDOW", "PICKUP_AND_DELIVERY"]), ("PD", ["PICKUP_AND_DELIVERY"])):
        if letters in kind and not contents.sections.keys() & sections:
            raise InputError(f"it has no {sections[0]}_SECTION, which the TYPE {kind} needs. Add it.")


def stated_problem(contents: Contents, nodes: Sequence[int], costs: FloatArray) -> tuple[str, FleetProblem, float]:
    """The kind of problem, the problem, and what its loads were multiplied by. `nodes` begins with the depot."""
    if "PICKUP_AND_DELIVERY" in contents.sections:
        table = contents.table("PICKUP_AND_DELIVERY", 6, nodes)
        requests = _requests(table, nodes)
        fleet, scale, loads = _fleet(contents, nodes, np.abs(table[:, 0]))
        requests[:, 2] = loads[requests[:, 0]]
        # A file with no windows has zeros in their columns.
        windows = table[:, 1:3] if table[:, 1:3].any() else _windows(contents, nodes)
        service = table[:, 3] if table[:, 3].any() else _service(contents, nodes)
        times = _times(contents, nodes, costs, service, windows)
        return "pickup-and-delivery", PickupDeliveryProblem(requests=requests, **fleet, **times), scale

    demands, is_pickup = _demands(contents, nodes)
    fleet, scale, loads = _fleet(contents, nodes, demands)
    windows = _windows(contents, nodes)
    times = _times(contents, nodes, costs, _service(contents, nodes), windows)
    if is_pickup is not None:
        problem = BackhaulProblem(deliveries=loads * ~is_pickup, pickups=loads * is_pickup, **fleet, **times)
        return "backhaul", problem, scale
    kind = "capacitated" if windows is None else "time-window"
    return kind, (TimeWindowProblem if times else CapacitatedFleetProblem)(demands=loads, **fleet, **times), scale


def _demands(contents: Contents, nodes: Sequence[int]) -> tuple[FloatArray, np.ndarray | None]:
    """Each node's load and, in a backhaul problem, whether it is picked up."""
    if {"DEMAND", "LINEHAUL"} <= contents.sections.keys():
        raise InputError("it has both a DEMAND_SECTION and a LINEHAUL_SECTION. Keep one of them.")
    section = "LINEHAUL" if "LINEHAUL" in contents.sections else "DEMAND"
    if section not in contents.sections:
        raise InputError("it has no DEMAND_SECTION. Add one, with a row for each node.")
    demands = contents.table(section, 1, nodes, depot_is_optional=True)[:, 0]
    if "BACKHAUL" not in contents.sections:
        if "VRPB" in contents.word("TYPE"):
            if not (demands < 0).any():
                raise InputError("it has no BACKHAUL_SECTION, which a backhaul problem needs. Add it.")
            return np.abs(demands), demands < 0
        _refuse(demands < 0, nodes, "has a negative demand. If that is a pickup, make the TYPE VRPB.")
        return demands, None

    # LKH lists the nodes that are pickups, and ends with -1. PyVRP gives each node's amount.
    listed, lines = contents.stream("BACKHAUL"), contents.sections["BACKHAUL"]
    is_table = len(listed) >= 2 * (len(nodes) - 1) and len(lines[0].numbers()) == 2 and len(listed) > len(nodes)
    if is_table:
        pickups = contents.table("BACKHAUL", 1, nodes, depot_is_optional=True)[:, 0]
        _refuse(demands * pickups != 0, nodes, "has a delivery and a pickup. List it as two customers.")
        return np.abs(demands + pickups), (pickups != 0) | (demands < 0)
    if unknown := set(listed) - {-1, *nodes[1:]}:
        raise InputError(f"BACKHAUL_SECTION lists {min(unknown):g}, which is no customer. Correct the list.")
    return np.abs(demands), np.isin(nodes, listed) | (demands < 0)


def _requests(table: FloatArray, nodes: Sequence[int]) -> np.ndarray:
    """The places of each pickup and its delivery, and room for the load. Each of the two rows names the other."""
    places = {float(node): place for place, node in enumerate(nodes)}
    loads, pickups, deliveries = table[:, 0], table[:, 4], table[:, 5]
    requests = []
    for place in range(1, len(nodes)):
        is_pickup = loads[place] > 0 or (loads[place] == 0 and deliveries[place] > 0)
        named, naming = (deliveries, pickups) if is_pickup else (pickups, deliveries)
        partner = places.get(named[place], 0)
        if not partner or naming[partner] != nodes[place] or loads[partner] != -loads[place]:
            raise InputError(
                f"node {nodes[place]} has no matching {'delivery' if is_pickup else 'pickup'}. A pickup and its "
                "delivery must name each other, and have the same load with opposite signs."
            )
        if is_pickup:
            requests.append((place, partner, 0))
    return np.array(requests, dtype=np.int64)


def _fleet(contents: Contents, nodes: Sequence[int], loads: FloatArray) -> tuple[dict[str, Any], float, np.ndarray]:
    """The capacity and vehicles, the power of ten that makes the loads whole, and those whole loads."""
    if (capacity := contents.number("CAPACITY")) is None:
        raise InputError("it has no CAPACITY. Add a line such as `CAPACITY : 100`.")
    _refuse(loads[:1] != 0, nodes, "is the depot, but has a demand. Name the depot in DEPOT_SECTION, or make it 0.")
    _refuse(loads > capacity, nodes, f"needs more than the CAPACITY of {capacity:g}. Raise that.")
    if capacity > MAX_LOAD:
        capacity = max(loads.sum(), 1.0)
    scale = 1.0
    while ((loads * scale).round(6) % 1).any() and scale < 10**_MOST_DECIMALS and capacity * scale * 10 <= MAX_LOAD:
        scale *= 10
    vehicles = contents.number("VEHICLES") or len(nodes) - 1
    if vehicles % 1:
        raise contents.specifications["VEHICLES"].fault(f"there are {vehicles:g} vehicles. Give a whole number.")
    fleet = {"capacity": math.floor(round(capacity * scale, 6)), "vehicles": int(vehicles)}
    return fleet, scale, np.ceil((loads * scale).round(6))


def _windows(contents: Contents, nodes: Sequence[int]) -> FloatArray | None:
    return contents.table("TIME_WINDOW", 2, nodes) if "TIME_WINDOW" in contents.sections else None


def _service(contents: Contents, nodes: Sequence[int]) -> FloatArray:
    if "SERVICE_TIME" in contents.sections:
        return contents.table("SERVICE_TIME", 1, nodes, depot_is_optional=True)[:, 0]
    return np.append(0.0, np.full(len(nodes) - 1, contents.number("SERVICE_TIME") or 0.0))


def _times(
    contents: Contents, nodes: Sequence[int], costs: FloatArray, service: FloatArray, windows: FloatArray | None
) -> dict[str, Any]:
    """The arguments that give a problem its clock, or none if nothing limits time."""
    longest = contents.number("DISTANCE")
    if windows is None and not longest:
        return {}
    if windows is None:
        # With no windows nobody waits, so a limit on a route's travel and service is a working day of that length.
        windows = np.tile([0.0, longest or 0.0], (len(nodes), 1))
    elif longest and longest < windows[0, 1] - windows[0, 0]:
        raise InputError(
            "DISTANCE cannot be kept together with time windows. Remove it, or shorten the depot's window."
        )
    _refuse(windows[:, 0] > windows[:, 1], nodes, "has a time window that closes before it opens. Swap its times.")
    _refuse(service < 0, nodes, "has a negative service time. Give 0 or more.")
    _refuse(costs.min(axis=1) < 0, nodes, "has a negative travel time in EDGE_WEIGHT_SECTION. Give 0 or more.")
    # Some of Li and Lim's files give the speed as 0, and mean 1.
    return {"travel_times": costs / (contents.number("SPEED") or 1), "service_times": service, "time_windows": windows}


def _refuse(is_faulty: np.ndarray, nodes: Sequence[int], fault: str) -> None:
    if is_faulty.any():
        raise InputError(f"node {nodes[int(is_faulty.argmax())]} {fault}")
