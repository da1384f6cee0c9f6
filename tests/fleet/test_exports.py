import io
import json
import zipfile
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from invroute import InputError, plan
from invroute.data.importing.uploads import UploadedFile
from invroute.fleet import costs_csv, plan_frame, vroom_problem
from invroute.fleet.order_file import example_orders, read_orders
from invroute.fleet.results.sheets import vehicle_sheets
from invroute.problems import CapacitatedFleetProblem, edge_routes
from invroute.routes.day import past_days
from tests.fleet.logs import PLACES, QUICK, ROUNDS, TOMORROW, check_feasible, history, opened, orders, row


def solved_by_vroom(made, folder):
    import vroom

    (path := folder / "problem.json").write_bytes(vroom_problem(made))
    problem = json.loads(path.read_text())
    vans, stops = ({item["id"]: item["description"] for item in problem[kind]} for kind in ("vehicles", "jobs"))
    steps = vroom.Input.from_json(path).solve(exploration_level=5, nb_threads=1).routes
    return {
        vans[van]: [stops[job] for job in own["id"]] for van, own in steps[steps.type == "job"].groupby("vehicle_id")
    }


@pytest.mark.parametrize("depot", [True, False])
def test_vroom_finds_the_planners_rounds_from_the_exported_costs(tmp_path, depot):
    [made] = plan(opened(tmp_path, history(depot=depot) + orders()), QUICK)
    assert solved_by_vroom(made, tmp_path) == ROUNDS


def test_vroom_gets_the_capacities_and_windows(tmp_path):
    wanted = {stop: {"demand": 2.5 if stop in ROUNDS["North"] else 1, "service": 10} for stop in list(PLACES)[1:]}
    rows = [row(TOMORROW, stop, demand=needs["demand"], service_minutes=10) for stop, needs in wanted.items()]
    for late, early in ((1, 16), (2, 17)):  # The ends of two rounds change places.
        rows[late] |= {"window_start": "10:00", "window_end": "10:05"}
        rows[early] |= {"window_start": "08:00", "window_end": "08:05"}
        wanted[f"C{late:02d}"]["window"], wanted[f"C{early}"]["window"] = (600, 605), (480, 485)
    [made] = plan(opened(tmp_path, history(demand=1, capacity=10) + rows, times=True), QUICK)
    assert check_feasible(solved_by_vroom(made, tmp_path), wanted, 10) == set(wanted)


def test_another_optimiser_finds_the_rounds_and_their_number_from_the_matrix(tmp_path):
    [made] = plan(opened(tmp_path, history() + orders()), QUICK)
    matrix = pd.read_csv(io.BytesIO(costs_csv(made)), index_col=0)
    assert list(matrix.index) == list(matrix.columns) and matrix.index[0] == "depot" and matrix.min(axis=None) == 0
    problem = CapacitatedFleetProblem(demands=np.arange(19) > 0, capacity=99, vehicles=9, iterations=200)
    found = [list(matrix.index[route]) for route in edge_routes(problem.solve(matrix.to_numpy()))]
    assert tuple(found) in permutations(ROUNDS.values())


def test_each_vehicle_gets_a_sheet_with_the_orders_own_columns(tmp_path):
    past = [
        one | {"vehicle": {"North": "../A/1", "East": "a 1"}.get(one["vehicle"], "West")}
        for one in history(demand=1, capacity=9)
    ]
    wanted = [
        one | {"remark": f"ring at {one['stop_id']}", "demand": 10 if one["stop_id"] == "C17" else 1}
        for one in orders()
    ]
    [made] = plan(opened(tmp_path, past + wanted), QUICK)
    with zipfile.ZipFile(io.BytesIO(vehicle_sheets(made))) as archive:
        sheets = {name.removeprefix(f"{TOMORROW} "): pd.read_csv(archive.open(name)) for name in archive.namelist()}
    assert len({name.lower() for name in sheets}) == 4 and not any("/" in name for name in sheets)
    assert sheets["West.csv"].remark[1:].tolist() == [f"ring at {stop}" for stop in ROUNDS["West"][:-1]]
    assert sheets["West.csv"].time.is_monotonic_increasing and sheets["not placed.csv"].stop_id.tolist() == ["C17"]
    assert plan_frame([made]).set_index("stop_id").remark["C17"] == "ring at C17"


@pytest.fixture(params=["positions", "schematic"])
def company(request, tmp_path):
    schematic = request.param == "schematic"
    rows = [
        {name: cell for name, cell in one.items() if not (schematic and name in ("lat", "lng"))} for one in history()
    ]
    data = opened(tmp_path, rows, times=schematic)
    return data, past_days((*data.train, *data.test))["depot"]


def test_uploaded_orders_need_only_their_ids(company):
    data, days = company
    [day], notes = read_orders(UploadedFile("orders.csv", b"stop_id;demand\nC03;1,5\nC07;2\nnew;1\n"), data, days)
    assert (str(day.date), day.orders.stop_ids, day.demands.tolist()) == (
        TOMORROW,
        ("depot", "C03", "C07"),
        [0, 1.5, 2],
    )
    known = days[-1].orders
    assert np.allclose(day.orders.coordinates[1], known.coordinates[known.stop_ids.index("C03")], rtol=0, atol=1e-7)
    assert [order.stop_id for order in day.orders.unrouted] == ["new"] and TOMORROW in notes[0]


def test_a_column_that_was_not_understood_is_named(company):
    _, notes = read_orders(UploadedFile("orders.csv", b"stop_id,demand\nC03,many\n"), *company)
    assert notes[-1].endswith("sheets: demand.") and not any("depot" in note or "zones" in note for note in notes)


def test_the_example_file_reads_back(company):
    data, days = company
    [day], _ = read_orders(UploadedFile("example.csv", example_orders(data, days)), data, days)
    assert sorted(day.orders.stop_ids) == sorted(days[-1].orders.stop_ids) and str(day.date) == TOMORROW


@pytest.mark.parametrize(
    "content", [b"stop_id,vehicle,sequence\nC01,A,1\nC02,A,2\n", b"stop_id,demand\nC01,1\nC02,-2\nC03,1\n", b""]
)
def test_an_upload_with_nothing_to_plan_is_refused_by_its_name(company, content):
    with pytest.raises(InputError, match=r"mine\.txt"):
        read_orders(UploadedFile("mine.txt", content), *company)
