"""The field's files. Those in instances/ are small invented ones, in shapes that published sets really have."""

import re
from pathlib import Path

import numpy as np
import pytest
import vrplib

from invroute.errors import InputError
from invroute.problems import (
    BackhaulProblem,
    CapacitatedFleetProblem,
    PickupDeliveryProblem,
    TimeWindowProblem,
    edge_routes,
    read_instance,
)
from invroute.studies.scenario import SIZES, load_scenario

FOLDER = Path(__file__).with_name("instances")
CLEAN, CVRP, LI_LIM, WRAPPED = (
    (FOLDER / name).read_text() for name in ("clean.vrp", "cvrp.vrp", "li_lim.txt", "full_matrix_wrapped.vrp")
)
DEMANDS = [0, 6, 7, 8, 9, 10]
WINDOWS = [[0, 500], [20, 220], [40, 240], [60, 260], [80, 280], [100, 300]]
ROUNDED = np.array(
    [
        [0, 19, 31, 22, 30, 35],
        [19, 0, 24, 31, 49, 26],
        [31, 24, 0, 51, 57, 50],
        [22, 31, 51, 0, 33, 27],
        [30, 49, 57, 33, 0, 58],
        [35, 26, 50, 27, 58, 0],
    ]
)
PAIRED = """TYPE : PDPTW
DIMENSION : 5
VEHICLES : 3
CAPACITY : 30
EDGE_WEIGHT_TYPE : EXACT_2D
NODE_COORD_SECTION
1 40 50
2 45 68
3 22 75
4 60 41
5 35 20
PICKUP_AND_DELIVERY_SECTION
1 0 0 500 0 0 0
2 10 0 200 10 0 3
3 -10 0 300 10 2 0
4 5 0 200 10 0 5
5 -5 0 300 10 4 0
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "case.vrp").write_bytes(text.encode(encoding))
        return read_instance(tmp_path / "case.vrp", **options)

    return read


def adding(text, lines):
    return text.replace("DEPOT_SECTION", f"{lines}\nDEPOT_SECTION")


def with_matrix(layout, values, per_line=4):
    words = list(map(str, values))
    lines = [" ".join(words[first : first + per_line]) for first in range(0, len(words), per_line)]
    header = CVRP[: CVRP.index("EDGE_WEIGHT_TYPE")] + f"EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\n"
    return "\n".join([f"{header}EDGE_WEIGHT_SECTION", *lines, CVRP[CVRP.index("DEMAND_SECTION") :]])


def assert_is_clean(instance):
    problem = instance.problem
    assert (instance.kind, type(problem), problem.vehicles, problem.capacity) == (
        "time-window",
        TimeWindowProblem,
        3,
        30,
    )
    assert (problem.demands.tolist(), problem.time_windows.tolist()) == (DEMANDS, WINDOWS)
    for matrix in (problem.travel_times, instance.costs, instance.distances):
        assert matrix.round().tolist() == ROUNDED.tolist()


@pytest.mark.parametrize(
    "name",
    [
        "clean.vrp",
        "exact_2d.vrptw",
        "rows_out_of_order.vrp",
        "lower_row_eilon.vrp",
        "full_matrix_wrapped.vrp",
        "solomon_decimals.txt",
    ],
)
def test_the_same_instance_in_other_shapes(name):
    assert_is_clean(read_instance(FOLDER / name))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN.replace("\n", "\r\n").replace(" ", "\t"), "utf-8-sig"),
        (CLEAN.lower().replace("_section", "_section :"), "utf-16"),
        ("COMMENT : Müller's EOF test, no NODE_COORD_SECTION\n# a remark\n" + CLEAN, "cp1252"),
        (CLEAN.replace(" : ", " ").replace("EOF\n", ""), "ascii"),
        (adding(CLEAN.replace("CAPACITY : 30\n", ""), "CAPACITY: 3e1"), "ascii"),
        (CLEAN.replace("DEPOT_SECTION\n1\n-1", "DEPOT_SECTION 1 -1"), "ascii"),
        (CLEAN.replace("DEMAND_SECTION\n1 0", "DEMAND_SECTION"), "ascii"),
        (adding(CLEAN, "RELEASE_TIME_SECTION\n1 0\n2 0"), "ascii"),
        (re.sub(r"(?m)^\d", lambda number: str(int(number[0]) - 1), CLEAN), "ascii"),
    ],
    ids=range(9),
)
def test_other_ways_to_write_a_file(read, text, encoding):
    assert_is_clean(read(text, encoding))


def test_release_times_are_refused_by_name():
    with pytest.raises(InputError, match=r"release_times\.vrp: RELEASE_TIME_SECTION"):
        read_instance(FOLDER / "release_times.vrp")


def test_solomons_solutions_need_distances_cut_to_one_decimal():
    problem = read_instance(FOLDER / "solomon_truncated.txt", rounding="dimacs").problem
    assert problem.travel_times[0].tolist() == [0, 10, 20.6]
    assert edge_routes(problem.solve(problem.travel_times)) == edge_routes(problem.example([[1, 2]]).expert) == [[1, 2]]
    with pytest.raises(InputError, match=r"reaches node 1 at 10\.04"):
        read_instance(FOLDER / "solomon_truncated.txt").problem.example([[1, 2]])


@pytest.mark.parametrize(
    ("rounding", "expected"), [("none", 349**0.5), ("round", 19), ("trunc", 18), ("dimacs", 18.6), ("exact", 18.682)]
)
def test_roundings(read, rounding, expected):
    assert read(CVRP, rounding=rounding).costs[0, 1] == expected


def test_an_unknown_rounding(read):
    with pytest.raises(InputError, match="Choose one of: none, round"):
        read(CVRP, rounding="up")


def test_a_capacitated_problem():
    instance = read_instance(FOLDER / "cvrp.vrp", rounding="round")
    assert (instance.kind, type(instance.problem)) == ("capacitated", CapacitatedFleetProblem)
    assert (instance.problem.demands.tolist(), instance.costs.tolist()) == (DEMANDS, ROUNDED.tolist())
    assert sorted(map(sorted, edge_routes(instance.problem.solve(instance.costs)))) == [[1, 2], [3, 4, 5]]


def test_a_limit_on_a_routes_length_counts_service(read):
    instance = read(adding(CVRP, "DISTANCE : 93\nSERVICE_TIME : 10"), rounding="round")
    assert instance.kind == "capacitated"
    assert len(edge_routes(read(adding(CVRP, "DISTANCE : 90")).problem.solve(instance.costs))) == 3
    with pytest.raises(InputError, match="reaches node 0 at 94, after its window closes at 93"):
        instance.problem.example([[1, 2], [3, 5], [4]])


@pytest.mark.parametrize("text", [LI_LIM, LI_LIM.replace("3 30 1", "3\t30\t0"), PAIRED], ids=range(3))
def test_pickup_and_delivery(read, text):
    instance = read(text)
    problem = instance.problem
    assert (instance.kind, type(problem)) == ("pickup-and-delivery", PickupDeliveryProblem)
    assert (problem.requests.tolist(), problem.vehicles, problem.capacity) == ([[1, 2, 10], [3, 4, 5]], 3, 30)
    assert problem.time_windows[:, 1].tolist() == [500, 200, 300, 200, 300]
    assert problem.service_times.tolist() == [0, 10, 10, 10, 10]
    assert problem.travel_times.round().tolist() == ROUNDED[:5, :5].tolist()
    assert problem.example(edge_routes(problem.solve(instance.costs))).expert.sum() >= 5


def test_requests_without_windows(read):
    assert read(re.sub(r"0 \d00 \d+", "0 0 0", PAIRED)).problem.time_windows is None


BACKHAULS = CVRP.replace("CVRP", "VRPB")


@pytest.mark.parametrize(
    "text",
    [
        adding(BACKHAULS, "BACKHAUL_SECTION\n3 6 -1"),
        adding(BACKHAULS, "BACKHAUL_SECTION\n3 6\n-1"),
        adding(BACKHAULS, "BACKHAUL_SECTION\n6\n3"),
        adding(BACKHAULS, "BACKHAUL_SECTION\n1 0\n2 0\n3 7\n4 0\n5 0\n6 10")
        .replace("3 7\n", "3 0\n", 1)
        .replace("6 10\n", "6 0\n", 1)
        .replace("DEMAND_", "LINEHAUL_"),
        BACKHAULS.replace("3 7\n", "3 -7\n").replace("6 10\n", "6 -10\n"),
        adding(CLEAN.replace("CVRPTW", "VRPBTW"), "BACKHAUL_SECTION\n3 6 -1"),
    ],
    ids=range(6),
)
def test_backhauls(read, text):
    instance = read(text)
    problem = instance.problem
    assert (instance.kind, type(problem)) == ("backhaul", BackhaulProblem)
    assert (problem.deliveries.tolist(), problem.pickups.tolist()) == ([0, 6, 0, 8, 9, 0], [0, 0, 7, 0, 0, 10])
    assert (problem.time_windows.tolist() == WINDOWS) if "TW" in text else (problem.time_windows is None)


@pytest.mark.parametrize("per_line", [1, 4, 100])
@pytest.mark.parametrize("diagonal", ["", "DIAG_"])
@pytest.mark.parametrize("order", ["ROW", "COL"])
@pytest.mark.parametrize("half", ["UPPER", "LOWER"])
def test_every_triangle_however_it_is_wrapped(read, half, order, diagonal, per_line):
    cells = [(outer, inner) if order == "ROW" else (inner, outer) for outer in range(6) for inner in range(6)]
    kept = [
        (row, column)
        for row, column in cells
        if (bool(diagonal) if row == column else (row < column) == (half == "UPPER"))
    ]
    instance = read(with_matrix(f"{half}_{diagonal}{order}", [ROUNDED[cell] for cell in kept], per_line))
    assert instance.costs.tolist() == instance.distances.tolist() == ROUNDED.tolist()
    assert instance.coordinates is None


def test_any_node_can_be_the_depot_of_an_asymmetric_matrix(read):
    matrix = np.arange(36).reshape(6, 6) - 7.5
    text = with_matrix("FULL_MATRIX", matrix.ravel()).replace("\n1 0\n", "\n1 8\n").replace("\n4 8\n", "\n4 0\n")
    instance = read(text.replace("\n1\n-1", "\n4\n-1"))
    order = [3, 0, 1, 2, 4, 5]
    assert instance.node_numbers == (4, 1, 2, 3, 5, 6)
    assert instance.problem.demands.tolist() == [0, 8, 6, 7, 9, 10]
    assert instance.costs.tolist() == (matrix[np.ix_(order, order)] * (1 - np.eye(6))).tolist()


def test_a_depot_listed_last_takes_its_place_and_window_along(read):
    assert_is_clean(read(re.sub(r"(?m)^\d", lambda number: str((int(number[0]) - 2) % 6 + 1), CLEAN)))


def test_negative_and_decimal_numbers(read):
    text = (FOLDER / "solomon_decimals.txt").read_text()
    instance = read(text.replace("45.00 68.00 6.00 20.00", "-1 -68.5 6.25 -20.5").replace("3  30", "3 30.5"))
    problem = instance.problem
    assert instance.coordinates[1].tolist() == [-1, -68.5]
    assert problem.time_windows[1].tolist() == [-20.5, 220]
    assert (instance.load_scale, problem.capacity, problem.demands[:3].tolist()) == (100, 3050, [0, 625, 700])


@pytest.mark.parametrize(
    ("kind", "expected"), [("FLOOR_2D", 18), ("CEIL_2D", 19), ("MAN_2D", 23), ("MAX_2D", 18), ("ATT", 6)]
)
def test_measures_of_distance(read, kind, expected):
    assert read(CVRP.replace("EUC_2D", kind)).costs[0, 1] == expected


def test_geographical_and_three_dimensional_distances(read):
    # A degree and a half along the equator is 166.99 km, and TSPLIB rounds it up.
    assert read(CVRP.replace("EUC_2D", "GEO").replace("40 50", "0 -1.00").replace("45 68", "0 0.30")).costs[0, 1] == 167
    raised = re.sub(r"(?m)^(\d) \d+ \d+$", r"\1 \1 \1 \1", CVRP.replace("EUC_2D", "EUC_3D"))
    assert read(raised).costs[0, 2] == pytest.approx(12**0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("CVRPTW", "OVRP"), "line 2: its TYPE is OVRP"),
        (CVRP.replace("CVRP", "VRPTW"), "no TIME_WINDOW_SECTION"),
        (BACKHAULS, "no BACKHAUL_SECTION"),
        (adding(BACKHAULS, "BACKHAUL_SECTION\n3 9 -1"), "lists 9, which is no customer"),
        (adding(BACKHAULS, "BACKHAUL_SECTION\n1 0\n2 1\n3 0\n4 0\n5 0\n6 0"), "node 2 has a delivery and a pickup"),
        (adding(CLEAN, "VEHICLES_MAX_DISTANCE : 80"), "VEHICLES_MAX_DISTANCE states a rule"),
        (adding(CLEAN, "DISTANCE : 80"), "DISTANCE cannot be kept"),
        (adding(CLEAN, "CAPACITY : 40"), "a second CAPACITY"),
        (CLEAN.replace("\n1\n-1", "\n1\n2\n-1"), "names 2 depots"),
        (CLEAN.replace("\n1\n-1", "\n7\n-1"), "names 7, which is no node"),
        (CLEAN.replace("DIMENSION : 6", "DIMENSION : 7"), "DIMENSION is 7, but NODE_COORD_SECTION has 6"),
        (CLEAN.replace("\n3 7\n", "\n2 7\n"), "line 17: node 2 is listed twice"),
        (CLEAN.replace("\n3 7\n", "\n"), "DEMAND_SECTION has no row for node 3"),
        (CLEAN.replace("\n3 7\n", "\n3 nan\n"), "'nan' is not a number"),
        (CLEAN.replace("\n3 7\n", "\n3 -7\n"), "node 3 has a negative demand"),
        (CLEAN.replace("\n3 7\n", "\n3 31\n"), "node 3 needs more than the CAPACITY"),
        (CLEAN.replace("CAPACITY : 30\n", ""), "no CAPACITY"),
        (CLEAN.replace("EUC_2D", "XRAY1"), "EDGE_WEIGHT_TYPE is XRAY1"),
        (WRAPPED.replace("FULL_MATRIX", "LOWER_ROW"), "has 36 numbers, but LOWER_ROW needs 15"),
        (WRAPPED.replace("EXPLICIT", "EUC_2D"), "Make that EXPLICIT"),
        (LI_LIM.replace("-10 0 300 10 1", "-10 0 300 10 3"), "node 1 has no matching delivery"),
        (LI_LIM.replace("-5", "-4"), "node 3 has no matching delivery"),
    ],
    ids=lambda value: value if "\n" not in value else "",
)
def test_what_cannot_be_read_rightly_is_refused(read, text, message):
    with pytest.raises(InputError, match=rf"case\.vrp.*{message}"):
        read(text)


@pytest.mark.parametrize(("name", "kind"), [("cvrp.vrp", "capacitated"), ("li_lim.txt", "pickup-and-delivery")])
def test_the_time_window_study_refuses_other_kinds(name, kind):
    with pytest.raises(InputError, match=f"{name} is a {kind} instance, but this study needs a time-window"):
        load_scenario(FOLDER / name, SIZES["quick"])
    with pytest.raises(InputError, match=f"is a {kind} instance"):
        read_instance(FOLDER / name).examples(1)


def test_the_time_window_study_needs_coordinates(tmp_path):
    (tmp_path / "bare.vrp").write_text(re.sub(r"(?s)NODE_COORD_SECTION.*?(?=DEMAND)", "", WRAPPED))
    with pytest.raises(InputError, match=r"bare\.vrp has no NODE_COORD_SECTION"):
        load_scenario(tmp_path, SIZES["quick"])


def test_ortecs_instance_reads_as_vrplib_reads_it(shared_data):
    (path,) = (shared_data / "vrptw").glob("ORTEC*")
    instance, expected = read_instance(path), vrplib.read_instance(path)
    problem = instance.problem
    ours = (instance.coordinates, instance.costs, problem.demands, problem.service_times, problem.time_windows)
    for array, key in zip(ours, ("node_coord", "edge_weight", "demand", "service_time", "time_window"), strict=True):
        np.testing.assert_array_equal(array, expected[key])
