"""An instance from a file."""

import json
from os import PathLike
from pathlib import Path

from invroute.errors import InputError, require_choice
from invroute.problems.files.constraints import refuse_other_rules, stated_problem
from invroute.problems.files.contents import Contents
from invroute.problems.files.edge_weights import ROUNDINGS, edge_weights
from invroute.problems.files.layouts import parse
from invroute.problems.instances import Instance


def read_instance(path: str | PathLike[str], *, rounding: str = "none") -> Instance:
    """Reads a capacitated, time-window, backhaul or pickup-and-delivery instance.

    The depot becomes node 0, and the customers follow in the order of their numbers in the file.

    Args:
        path: A text file in the layout of TSPLIB and VRPLIB, of Solomon, or of Li and Lim. Its name does not matter.
        rounding: What is done to each distance, and so to each travel time: "none", "round" (to a whole number, as
            CVRPLIB's solutions assume), "trunc" (down to a whole number), "dimacs" (down to one decimal, as solutions
            to Solomon's instances assume) or "exact" (to three decimals). The unit always stays that of the file.

    Returns:
        The `Instance`, with the file's `kind` of `problem` and its distances as `costs`.

    Raises:
        InputError: The file cannot be read, is incomplete or contradicts itself, or has a rule that the problems here
            cannot keep, such as release times or several depots. The message names the file and the cause.
    """
    require_choice("The rounding", rounding, ROUNDINGS)
    path = Path(path)
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Give a VRPLIB or Solomon file.") from None
    try:
        # Only a name or a comment can hold letters beyond ASCII, so a wrong guess at them changes no number.
        text = data.decode(json.detect_encoding(data))
    except UnicodeError:
        text = data.decode("cp1252", errors="replace")
    try:
        return _instance(parse(text), path.stem, rounding)
    except InputError as error:
        raise InputError(f"{path}{',' if str(error).startswith('line ') else ':'} {error}") from None


def _instance(contents: Contents, file_name: str, rounding: str) -> Instance:
    refuse_other_rules(contents)
    is_3d = contents.word("EDGE_WEIGHT_TYPE").endswith("_3D") or contents.word("NODE_COORD_TYPE") == "THREED_COORDS"
    axes = 3 if is_3d else 2
    nodes = _nodes(contents, axes)
    points = contents.table("NODE_COORD", axes, nodes) if "NODE_COORD" in contents.sections else None
    costs = ROUNDINGS[rounding](edge_weights(contents, nodes, points))
    if points is None and "DISPLAY_DATA" in contents.sections:
        points = contents.table("DISPLAY_DATA", 2, nodes)
    kind, problem, load_scale = stated_problem(contents, nodes, costs)
    name = contents.specifications["NAME"].text if contents.word("NAME") else file_name
    coordinates = None if points is None else points[:, :2]
    return Instance(
        name, coordinates, problem, kind=kind, costs=costs, node_numbers=tuple(nodes), load_scale=load_scale
    )


def _nodes(contents: Contents, axes: int) -> list[int]:
    """The nodes' numbers in the file: the depot's, and then the customers' from the lowest up."""
    widths = {"NODE_COORD": axes, "PICKUP_AND_DELIVERY": 6, "TIME_WINDOW": 2, "DEMAND": 1, "LINEHAUL": 1}
    if (section := next((name for name in widths if name in contents.sections), None)) is None:
        raise InputError("it has no NODE_COORD_SECTION and no DEMAND_SECTION. Give a whole VRPLIB or Solomon file.")
    numbers = set(contents.rows(section, widths[section]))
    depots = list(dict.fromkeys(node for node in contents.stream("DEPOT") if node != -1))
    if len(depots) > 1:
        raise InputError(f"DEPOT_SECTION names {len(depots)} depots. Give the number of one node there.")
    dimension = contents.number("DIMENSION")
    if widths[section] == 1 and dimension == len(numbers) + 1:
        # Demands may leave the depot out.
        numbers.update(map(int, depots))
    if dimension not in (None, len(numbers)):
        raise InputError(
            f"DIMENSION is {dimension:g}, but {section}_SECTION has {len(numbers)} nodes. "
            "Count the depot too, or fetch the whole file."
        )
    if len(numbers) < 2:
        raise InputError("it has no customers. List the depot and at least one customer.")
    if (depot := depots[0] if depots else min(numbers)) not in numbers:
        raise InputError(f"DEPOT_SECTION names {depot:g}, which is no node. Give the depot's number there.")
    return [int(depot), *sorted(numbers - {depot})]
