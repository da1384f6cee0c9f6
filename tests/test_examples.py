"""Runs the notebooks in examples/ in a real kernel, and checks what they show."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support import ROOT

EXAMPLES = ROOT / "examples"
FIGURE = "application/vnd.plotly.v1+json"


def run(name, folder):
    """What the notebook printed, and its figures."""
    notebook = nbformat.read(EXAMPLES / name, as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    printed = "".join(output.text for output in outputs if output.get("name") == "stdout")
    return printed, [output.data[FIGURE] for output in outputs if FIGURE in output.get("data", ())]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_is_valid_has_no_outputs_and_links_to_real_pages(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    links = [link for cell in notebook.cells for link in re.findall(r"\]\((\.\./[^)#]+)", cell.source)]
    assert links and [link for link in links if not (EXAMPLES / link).exists()] == []


@pytest.mark.slow
def test_a_frame_of_deliveries_becomes_maps_and_a_prediction(tmp_path):
    printed, figures = run("deliveries.ipynb", tmp_path)
    before, after = map(float, re.search(r"agreement: (\S+) before training, and (\S+) after", printed).groups())
    assert after > before + 0.2
    drawn = [[trace["name"] for trace in figure["data"] if trace["name"] in ("Driver", "Model")] for figure in figures]
    assert drawn == [["Driver"], ["Driver", "Model"], ["Model"]]


@pytest.mark.slow
def test_a_problem_of_ones_own_is_learned(tmp_path):
    printed, figures = run("own_problem.ipynb", tmp_path)
    before, after = map(int, re.findall(r"(\d+)%", printed))
    assert before < 30 and after > 75
    assert len(figures) == 2
