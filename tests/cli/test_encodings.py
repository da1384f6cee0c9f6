"""Output that goes to a file or a pipe on Windows is in a code page such as cp1252."""

import click
import pytest
from click.testing import CliRunner

from invroute.cli import main
from tests.data.samples import HEADER, stop_rows, write_table


def commands(group=main, path=()):
    yield path
    for name in group.list_commands(None) if isinstance(group, click.Group) else ():
        yield from commands(group.get_command(None, name), (*path, name))


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932"])
def test_every_help_text_prints(encoding):
    for path in commands():
        result = CliRunner(charset=encoding).invoke(main, [*path, "--help"], catch_exceptions=False)
        assert "Usage:" in result.stdout
        assert "\\u" not in result.stdout, f"the help of {path} has a sign with no plain spelling"


def test_names_outside_the_code_page_print_as_escapes(empty_store, tmp_path):
    runner, path = CliRunner(charset="cp1252"), write_table(tmp_path, [HEADER, *stop_rows()])
    for arguments in (["import", str(path), "--name", "Süd-吉"], ["list"], ["remove", "Süd-吉", "--yes"]):
        assert "Süd-\\u5409" in runner.invoke(main, ["data", *arguments], catch_exceptions=False).stdout
