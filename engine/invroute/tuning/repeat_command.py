"""The command line that repeats a run."""

import shlex
from collections.abc import Mapping
from typing import Any

from invroute.lastmile import Model, Settings
from invroute.lastmile.model import PREDICTION_FIELDS

MODEL_FILE, RULES_FILE = "model.json", "rules.geojson"


def repeat_command(data: str, depot: str, trained_with: Settings, predicted_with: Settings | None = None) -> str:
    """One command, or three when settings were changed after training."""
    scope = [data, "--depot", depot]
    model = {} if trained_with.model == Settings().model else {"model": trained_with.model}
    later = predicted_with or trained_with
    # Training does not look at these two, so it is all one when they were set.
    trained_with = trained_with.but(habit=later.habit, rules=later.rules)
    training = _flags(model | trained_with.departures())
    changed = {
        name: getattr(later, name) for name in PREDICTION_FIELDS if getattr(later, name) != getattr(trained_with, name)
    }
    if not changed:
        return shlex.join(["invroute", "evaluate", *scope, *training])
    commands = (
        ["train", *scope, *training, "--out", MODEL_FILE],
        ["predict", MODEL_FILE, *scope, *_flags(changed), "--out", "proposed_sequences.json"],
        ["score", data, "proposed_sequences.json", *scope[1:]],
    )
    return "\n".join(shlex.join(["invroute", *command]) for command in commands)


def command_for(data: str, depot: str, trained_with: Settings, model: Model) -> str:
    """No settings can train a corrected model again, so its command reads it from its file."""
    if model.corrected:
        return shlex.join(["invroute", "evaluate", data, "--depot", depot, "--from", MODEL_FILE])
    return repeat_command(data, depot, trained_with, model.settings)


def _flags(settings: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in settings.items():
        if value == ():
            flags.append(f"--no-{name}")
        elif name == "moves":
            for move in value:
                penalty = "forbid" if move.penalty is None else str(move.penalty)
                flags += ["--move", move.depot, move.origin, move.destination, penalty]
        elif name == "rules":
            flags += ["--rules", RULES_FILE]
        elif name == "scales":
            for part, factor in value:
                flags += ["--scale", part, str(factor)]
        else:
            flags += [f"--{name.replace('_', '-')}", str(value)]
    return flags
