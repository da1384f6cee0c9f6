import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.support import ROOT

# A package may import those on lower rows, and the loose helper modules.
LAYERS = [
    ["cli"],
    ["studies", "teaching"],
    ["tuning"],
    ["lastmile", "tasks"],
    ["problems"],
    ["learning", "metrics", "data"],
    ["solvers", "routes"],
]
HEIGHT = {package: len(LAYERS) - row for row, packages in enumerate(LAYERS) for package in packages}
ENGINE = ROOT / "engine" / "invroute"


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_every_package_has_a_layer():
    assert {path.parent.name for path in ENGINE.glob("*/__init__.py")} == set(HEIGHT)


@pytest.mark.parametrize("package", HEIGHT)
def test_imports_run_downwards(package):
    for path in (ENGINE / package).rglob("*.py"):
        for root, *rest in imports_of(path):
            if root == "invroute" and rest[0] != package:
                is_helper = (ENGINE / f"{rest[0]}.py").exists()
                assert is_helper or HEIGHT.get(rest[0], 99) < HEIGHT[package], f"{path} imports {rest[0]}"
            if package != "cli":
                assert root not in ("invroute_dashboard", "streamlit", "plotly", "pydeck"), f"{path} imports {root}"


def test_no_import_runs_in_a_circle_not_even_inside_a_function():
    paths = {
        ".".join(path.relative_to(top).with_suffix("").parts).removesuffix(".__init__"): path
        for top in (ROOT / "engine", ROOT / "dashboard")
        for path in top.glob("*/**/*.py")
    }

    def module_of(parts):
        return name if (name := ".".join(parts)) in paths else ".".join(parts[:-1])

    graph = {name: set(map(module_of, imports_of(path))) & paths.keys() - {name} for name, path in paths.items()}
    assert "invroute.lastmile.model" in graph["invroute.lastmile.training"]
    TopologicalSorter(graph).prepare()  # Raises a CycleError that names the circle.


def test_the_dashboard_leaves_the_command_line_alone():
    for path in (ROOT / "dashboard").rglob("*.py"):
        assert ["invroute", "cli"] not in (name[:2] for name in imports_of(path)), path


def test_importing_the_engine_loads_no_heavy_library():
    heavy = ["streamlit", "plotly", "pandas", "ortools", "pyvrp", "gurobipy", "distributed"]
    code = f"import sys, invroute, invroute.problems; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
