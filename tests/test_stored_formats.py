"""Files that earlier releases wrote, on routes whose drivers all follow one habit. They must keep opening."""

import json
import shutil

import pytest

from invroute import evaluate, load_model, open_dataset
from invroute.data.store.datasets import Store
from invroute.tuning.saved_runs import SavedRuns
from tests.data.detailed import detailed_routes, route_fields
from tests.data.samples import HEADER, stop_rows, write_table
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"
HABIT = ("A-1.1A", "A-1.3A", "A-1.2A", "A-1.3B")


@pytest.mark.parametrize(
    "folder", sorted(runs.parent for runs in STORED.glob("*/runs")), ids=lambda folder: folder.name
)
def test_stored_files_open_whole(folder, tmp_path):
    store = Store(shutil.copytree(folder, tmp_path / "store"))
    data = open_dataset("square", store=Store(shutil.copytree(STORED / "format-1", tmp_path / "routes")))
    assert (len(data.train), len(data.test)) == (8, 1)
    assert data.travel_times(data.test[0])[0].tolist() == [0, 100, 223.6, 200, 141.4]

    [run], problems = SavedRuns(store).load()
    assert (run.name, run.test, problems) == ("first run", {"r": 0.0}, [])
    files = sorted(folder.glob("*.json"))
    assert {"paper", "features"} <= {file.stem for file in files}
    for model in (run.model, *map(load_model, files)):
        assert evaluate(model, data).results["r"].prediction.zone_ids == HABIT


def test_a_run_of_format_2_keeps_its_rules_minutes_and_training_routes(tmp_path):
    [run], _ = SavedRuns(Store(shutil.copytree(STORED / "format-2", tmp_path / "store"))).load()
    assert [(rule.kind, rule.name) for rule in run.model.settings.rules] == [("first", "The school")]
    assert run.test_minutes == pytest.approx({"r": (100 + 141.4 + 100 + 141.4 + 141.4) / 60})
    assert len(run.model.learned_from) == 8


def test_a_data_set_of_format_2_opens_whole(tmp_path):
    data = open_dataset("detailed", store=Store(shutil.copytree(STORED / "format-2", tmp_path / "store")))
    stored = {route.id: route for route in (*data.train, *data.test)}
    assert [route_fields(stored[route.id]) for route in detailed_routes()] == list(map(route_fields, detailed_routes()))
    assert (data.schematic, data.account["Order"]) == (True, "The column time orders the stops.")
    assert data.travel_times(stored["open"])[0].tolist() == [0, 60.5, 90]


def test_a_table_stored_in_format_1_stays_as_it_is_while_its_file_is_read_anew(tmp_path):
    store, path = Store(shutil.copytree(STORED / "format-1", tmp_path / "store")), tmp_path / "square.csv"
    stat = write_table(tmp_path, [HEADER, *stop_rows()], path.name).stat()
    stamps = [[path.name, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns]]
    manifest = store.folder("square") / "dataset.json"
    origin = {"source": str(path.resolve()), "input_stamps": stamps, "answer_stamps": stamps}
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | origin))
    before = {file.name: file.read_bytes() for file in manifest.parent.iterdir()}
    assert [len(open_dataset(data, store=store).train) for data in ("square", path, "square")] == [8, 3, 8]
    assert {file.name: file.read_bytes() for file in manifest.parent.iterdir()} == before
