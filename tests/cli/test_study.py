import csv
import json

import pytest
from click.testing import CliRunner

from invroute.cli import main
from invroute.studies import scenario
from invroute.studies.catalogue import STUDIES
from tests.problems.test_instances import SOLOMON

pytestmark = pytest.mark.usefixtures("empty_store")


def study(*arguments):
    return CliRunner().invoke(main, ["study", *map(str, arguments)])


def test_without_a_name_it_lists_the_studies():
    assert [line.split()[0] for line in study().stdout.splitlines()] == list(STUDIES)


def test_it_exports_a_table_and_a_page_and_then_resumes(tmp_path, monkeypatch, empty_store):
    monkeypatch.setitem(scenario.SIZES, "quick", scenario.Size(0, 1, 2, 2, 1, 10, 10))
    (tmp_path / "tiny.txt").write_text(SOLOMON)
    command = ("time-windows", tmp_path / "tiny.txt", "--out", tmp_path / "new")

    def part_files():
        return {(path, path.stat().st_mtime_ns) for path in empty_store.rglob("*.json")}

    answer = json.loads(study(*command, "--json").stdout)
    with (tmp_path / "new" / "time-windows-quick.csv").open(encoding="utf-8-sig") as table:
        assert [float(row["excess_cost"]) for row in csv.DictReader(table)] == [
            r["excess_cost"] for r in answer["rows"]
        ]
    assert "Plotly.newPlot" in (tmp_path / "new" / "time-windows-quick.html").read_text(encoding="utf-8")
    first = part_files()
    assert answer["finding"] in study(*command).stdout
    assert part_files() == first
    study(*command, "--fresh")
    assert not part_files() & first


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["unknown"], "time-windows"),
        (["time-windows", "absent.vrp"], "absent.vrp"),
        (["time-windows", "--depot", "A"], "Leave --depot out"),
        (["noise", "--depot", "Atlantis"], "no depot 'Atlantis'"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    result = study(*arguments)
    assert result.exit_code == 2 and message in result.stderr
