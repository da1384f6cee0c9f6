import re
import shlex

import pytest
from click.testing import CliRunner

import invroute
import invroute.problems
from invroute.cli import main
from invroute.cli.app import COMMANDS
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run(page, tmp_path, monkeypatch, empty_store):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), names)


def test_the_command_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [line for block in blocks(ROOT / "docs" / "reference.md", "sh") for line in block.splitlines()]
    assert lines
    for line in lines:
        result = CliRunner().invoke(main, shlex.split(line, comments=True)[1:], catch_exceptions=False)
        assert result.exit_code == 0, f"{line}\n{result.output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_reference_lists_the_whole_public_surface():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    names = [*invroute.__all__, *invroute.problems.__all__, *(f"invroute {command}" for command in COMMANDS)]
    flags = {
        flag
        for name in ("evaluate", "train", "predict", "sweep", "dashboard")
        for p in main.get_command(None, name).params
        for flag in p.opts
        if flag.startswith("--")
    }
    assert [name for name in (*names, *flags) if not re.search(rf"[` \[]{name}\b", reference)] == []
