import ast
import importlib
import inspect
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from invroute.lastmile.kinds import KINDS
from tests.released.surface import python_surface
from tests.support import ROOT

# A package may import those on lower rows, and the loose helper modules.
LAYERS = [
    ["cli"],
    ["studies", "teaching"],
    ["tuning"],
    ["lastmile", "fleet", "tasks"],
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


def test_only_a_kinds_own_folder_tests_for_it():
    kinds = {name: ENGINE / "lastmile" / ("paper" if name == "general" else name) for name in KINDS}
    for path in (*ENGINE.rglob("*.py"), *(ROOT / "dashboard").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Compare) and re.search(r"\.(model|kind|name)\b", ast.unparse(node.left)):
                named = {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)} & kinds.keys()
                assert all(kinds[name] in path.parents for name in named), f"{path}: {ast.unparse(node)}"


@pytest.mark.parametrize("name", python_surface())
def test_help_is_enough_to_use_a_public_name(name):
    package, _, attribute = name.rpartition(".")
    thing = getattr(importlib.import_module(package), attribute)
    if not (inspect.isclass(thing) or inspect.isfunction(thing)):
        return
    text = thing.__doc__ or ""
    assert text and not text.startswith(f"{attribute}(")
    if inspect.isfunction(thing):
        assert "Returns:" in text or "Yields:" in text or thing.__annotations__["return"] is None
    elif issubclass(thing, Exception):
        return
    else:
        text = " ".join(base.__doc__ or "" for base in thing.__mro__)
        members = [member for member in vars(thing) if member[0] != "_" and inspect.isroutine(getattr(thing, member))]
        assert [member for member in members if not inspect.getdoc(getattr(thing, member))] == []
    if not getattr(thing, "_is_protocol", False):
        assert [argument for argument in inspect.signature(thing).parameters if argument not in text] == []


def test_the_dashboard_leaves_the_command_line_alone():
    for path in (ROOT / "dashboard").rglob("*.py"):
        assert ["invroute", "cli"] not in (name[:2] for name in imports_of(path)), path


def test_importing_the_engine_loads_no_heavy_library():
    heavy = ["streamlit", "plotly", "pandas", "ortools", "pyvrp", "gurobipy", "distributed"]
    code = f"import sys, invroute, invroute.problems; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
