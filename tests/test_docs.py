import re
import shlex

import pytest
from click.testing import CliRunner

from invroute.cli import main
from tests.released.surface import command_surface, python_surface
from tests.support import ROOT

REFERENCE = ROOT / "docs" / "reference.md"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run(page, tmp_path, monkeypatch, empty_store):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), names)


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=() if page == REFERENCE else pytest.mark.slow) for page in PAGES if blocks(page, "sh")],
    ids=lambda page: page.name,
)
def test_command_examples_run(page, tmp_path, monkeypatch, empty_store):
    """A block marked `sh` runs as it stands. One that needs the reader's own files or a server is marked `shell`."""
    monkeypatch.chdir(tmp_path)
    for line in (line for block in blocks(page, "sh") for line in block.splitlines()):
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


def missing(words, pages):
    text = " ".join(page.read_text(encoding="utf-8") for page in pages)
    return sorted({word for word in words if not re.search(rf"[` \[]{word}(?![\w-])", text)})


def test_the_reference_lists_every_public_name_and_command():
    assert missing((name.rpartition(".")[2] for name in python_surface()), [REFERENCE]) == []
    assert missing(command_surface(), [REFERENCE]) == []


def test_the_manual_names_every_flag():
    flags = (flag for flags in command_surface().values() for flag in flags if flag.startswith("--"))
    assert missing(flags, PAGES) == []


def test_the_files_that_the_architecture_names_exist():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    sources = [path.as_posix() for top in ("engine", "dashboard", "tests") for path in (ROOT / top).rglob("*.py")]
    named = re.findall(r"`([\w/]+\.py)`", text)
    assert named and [name for name in named if not any(path.endswith(f"/{name}") for path in sources)] == []
