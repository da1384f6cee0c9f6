import json
from dataclasses import replace

import numpy as np
import pytest

from invroute.errors import InputError
from invroute.studies.scenario import SIZES, example_of, load_scenario
from tests.problems.test_fleets import assert_feasible
from tests.problems.test_instances import SOLOMON

RECORD = {"time_windows": [[0, 200], [0, 10], [50, 90], [20, 120]], "routes": [[1, 2, 3]]}


def test_the_real_examples_load_and_get_feasible_predictions(shared_data):
    size = replace(SIZES["paper"], data_sets=1, iterations=200)
    scenario = load_scenario(shared_data / "vrptw", size)
    assert [len(records) for records in scenario.data_sets[0].values()] == [50, 50]
    example = example_of(scenario.instance, scenario.data_sets[0]["test"][0], size)
    truth = scenario.instance.problem.travel_times
    edges = example.predict(truth)
    assert_feasible(example.problem, edges)
    assert 1 <= np.vdot(truth, edges) / np.vdot(truth, example.expert) < 1.15


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"train": [RECORD]}, "`train` and `test` lists"),
        ({"train": [RECORD], "test": []}, "no `test` examples"),
        ({"train": [RECORD, {}], "test": [RECORD]}, "train example 2: It needs"),
        ({"train": [RECORD], "test": [RECORD | {"routes": [[2, 1, 3]]}]}, "test example 1: Route 1 reaches node 1"),
    ],
)
def test_bad_examples_name_their_place(tmp_path, content, message):
    (tmp_path / "tiny.txt").write_text(SOLOMON)
    (tmp_path / "examples_0.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=rf"examples_0\.json.*{message}"):
        load_scenario(tmp_path, SIZES["quick"])


def test_the_fingerprint_follows_the_content(tmp_path):
    def fingerprint(text):
        (tmp_path / "tiny.txt").write_text(text)
        return load_scenario(tmp_path, SIZES["quick"]).fingerprint

    assert fingerprint(SOLOMON) == fingerprint(SOLOMON + "\n") != fingerprint(SOLOMON.replace("120", "121"))
