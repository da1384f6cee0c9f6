import numpy as np
import pytest

from invroute.errors import InputError
from invroute.problems import edge_routes, read_instance, synthetic_instance

SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  3         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0       0       0       0     200       0
    1      1       1       5       0      10      10
    2     30      40       6      50      90      10
    3     40      10       7      20     120      10
"""
VRPLIB = """NAME : TINY
DIMENSION : 4
VEHICLES : 3
CAPACITY : 20
SERVICE_TIME : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
3 30 40
4 40 10
DEMAND_SECTION
1 0
2 5
3 6
4 7
TIME_WINDOW_SECTION
1 0 200
2 0 10
3 50 90
4 20 120
DEPOT_SECTION
1
-1
EOF
"""


def read(tmp_path, text):
    (tmp_path / "tiny.txt").write_text(text)
    return read_instance(tmp_path / "tiny.txt")


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB], ids=["solomon", "vrplib"])
def test_both_formats_give_the_same_instance(tmp_path, text):
    instance = read(tmp_path, text)
    problem = instance.problem
    assert (instance.name, problem.vehicles, problem.capacity) == ("TINY", 3, 20)
    assert problem.demands.tolist() == [0, 5, 6, 7]
    assert problem.service_times[1:].tolist() == [10, 10, 10]
    assert problem.time_windows[2].tolist() == [50, 90]
    assert problem.travel_times == pytest.approx(instance.distances)
    assert problem.travel_times[0, 2] == 50


def test_no_deal_gives_a_far_customer_a_window_out_of_reach(tmp_path):
    instance = read(tmp_path, SOLOMON)
    deals = {tuple(example.problem.time_windows[:, 1]) for example in instance.examples(12, iterations=20)}
    assert deals == {(200, 10, 90, 120), (200, 10, 120, 90)}


def test_examples_are_feasible_reproducible_deals_of_the_same_windows():
    instance = synthetic_instance(15)
    examples, again = (instance.examples(3, seed=4, iterations=50) for _ in range(2))
    for example, twin in zip(examples, again, strict=True):
        windows = example.problem.time_windows.tolist()
        assert windows != instance.problem.time_windows.tolist()
        assert sorted(windows) == sorted(instance.problem.time_windows.tolist())
        assert np.array_equal(example.problem.example(edge_routes(example.expert)).expert, twin.expert)


@pytest.mark.filterwarnings("ignore::pyvrp.exceptions.PenaltyBoundWarning")
def test_an_instance_with_no_feasible_deal_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("invroute.problems.instances._DEALS_BEFORE_GIVING_UP", 2)
    with pytest.raises(InputError, match="more vehicles"):
        read(tmp_path, SOLOMON.replace("  3         20", "  1         10")).examples(1, iterations=10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("just some words", "VRPLIB or Solomon"),
        (VRPLIB.replace("TIME_WINDOW_", "OTHER_"), "OTHER_SECTION states a rule"),
        (VRPLIB.replace("3 50 90", "3 95 90"), "node 3 .* closes before it opens"),
        (VRPLIB.replace("3 50 90", "3 50"), "line 20: TIME_WINDOW_SECTION needs"),
        (VRPLIB.replace("1\n-1", "2\n-1"), "node 2 is the depot, but has a demand"),
        (SOLOMON.replace("30      40", "30,5    40"), "line 12: '30,5' is not a number"),
        (SOLOMON[:-20], "line 13: the row has 4 numbers, but needs 7"),
    ],
    ids=range(8),
)
def test_bad_files_name_the_file_and_the_fault(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"(?s)tiny\.txt.*{message}"):
        read(tmp_path, text)


def test_a_missing_file_is_bad_input(tmp_path):
    with pytest.raises(InputError, match=r"absent\.vrp"):
        read_instance(tmp_path / "absent.vrp")
