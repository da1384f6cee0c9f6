"""Files that earlier releases wrote, on routes whose drivers all follow one habit. They must keep opening."""

import shutil

import pytest

from invroute import evaluate, load_model, open_dataset
from invroute.data.store.datasets import Store
from invroute.tuning.saved_runs import SavedRuns
from tests.support import ROOT

HABIT = ("A-1.1A", "A-1.3A", "A-1.2A", "A-1.3B")


@pytest.mark.parametrize("folder", sorted((ROOT / "tests" / "stored").iterdir()), ids=lambda folder: folder.name)
def test_stored_files_open_whole(folder, tmp_path):
    store = Store(shutil.copytree(folder, tmp_path / "store"))
    data = open_dataset("square", store=store)
    assert (len(data.train), len(data.test)) == (8, 1)
    assert data.travel_times(data.test[0])[0].tolist() == [0, 100, 223.6, 200, 141.4]

    [run], problems = SavedRuns(store).load()
    assert (run.name, run.test, problems) == ("first run", {"r": 0.0}, [])
    for model in (run.model, load_model(folder / "paper.json"), load_model(folder / "features.json")):
        assert evaluate(model, data).results["r"].prediction.zone_ids == HABIT
