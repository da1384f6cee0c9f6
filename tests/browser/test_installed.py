"""The product as a stranger installs it: no extras, no checkout, an empty home folder."""

import subprocess
import sys
import venv

import pytest
from playwright.sync_api import expect

from invroute_dashboard.navigation import PAGES
from tests.browser.driving import drawn_map, go_to, serve
from tests.support import ROOT, unavailable


def pip(python, *arguments):
    subprocess.run([python, "-m", "pip", "--quiet", *arguments], check=True)


@pytest.fixture(scope="module")
def clean_python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    venv.create(folder, with_pip=True)
    return folder / "bin" / "python"


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_installed_dashboard_runs_with_its_theme_and_logo(origin, clean_python, visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if origin == "wheel":
        pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        [package] = tmp_path.glob("*.whl")
    else:
        if not (ROOT / ".git").exists():
            unavailable("this copy is not a git checkout")
        package = f"git+{ROOT.as_uri()}"
    pip(clean_python, "uninstall", "--yes", "invroute")
    pip(clean_python, "install", "--constraint", ROOT / "requirements.lock", package)

    command = [clean_python.with_name("invroute"), "evaluate", "demo", "--solver", "gurobi"]
    refusal = subprocess.run(command, capture_output=True, text=True)
    assert (refusal.returncode, "pip install" in refusal.stderr) == (2, True)

    with serve(tmp_path / "store", python=clean_python, environment={"HOME": str(tmp_path)}) as address:
        page = visit(address, dark=True)
        drawn_map(page)
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", "rgb(16, 21, 30)")
        assert page.get_by_test_id("stHeaderLogo").evaluate("logo => logo.naturalWidth") > 0
        for title in PAGES.values():
            go_to(page, title)
