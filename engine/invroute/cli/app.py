"""The group of commands, and how their failures end."""

import codecs
import gc
import importlib
import io
import sys
from functools import cache
from typing import Any

import click

from invroute.errors import InvrouteError

# Each command lives in the module of its name, loaded only when asked for.
COMMANDS = ("dashboard", "evaluate", "train", "predict", "plan", "teach", "score", "sweep", "data", "study", "solvers")

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000
_SPELLINGS = {
    "√": "sqrt ",
    "×": "x",
    "·": "-",
    "−": "-",
    "–": "-",
    "…": "...",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "θ": "theta",
}


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    """Stands in for a character that the output's encoding lacks. An escape keeps two names apart, as "?" would not."""
    if isinstance(error, UnicodeEncodeError) and (spelling := _SPELLINGS.get(error.object[error.start])):
        return spelling, error.start + 1
    return codecs.backslashreplace_errors(error)


@cache
def _spare_the_collector() -> None:
    """The libraries hold many objects that never die. Searching them for garbage, at exit too, only costs time."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    gc.freeze()


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        # On Windows, output to a file or a pipe is in a code page such as cp1252, which lacks most characters.
        codecs.register_error("invroute", _spell_out)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="invroute")
        _spare_the_collector()
        return super().main(*arguments, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(importlib.import_module(f"invroute.cli.{cmd_name}"), cmd_name) if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InvrouteError as error:
            raise _Refusal(str(error)) from error


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="invroute")
@click.pass_context
def main(context: click.Context) -> None:
    """Learn how expert drivers route, by inverse optimisation. With no command, opens the dashboard.

    DATA is a folder, a file, a stored data set's name, or `demo`.
    """
    if context.invoked_subcommand is None:
        from invroute.cli.dashboard import dashboard

        context.invoke(dashboard)
