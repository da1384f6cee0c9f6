"""The options that several commands share. Each setting's flag is its field's name with hyphens."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from invroute.lastmile.kinds import KINDS
from invroute.lastmile.rules.geojson import load_rules
from invroute.lastmile.rules.rule import Rule
from invroute.lastmile.settings import DIFFERENCE_RULES, STARTS, Move
from invroute.learning.settings import AVERAGES, ORDERS, SCHEDULES, UPDATES
from invroute.solvers import SOLVER_NAMES
from invroute.tuning.model_choice import AUTO

Command = TypeVar("Command", bound=Callable[..., Any])


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def _moves(context: click.Context, parameter: click.Parameter, values: Any) -> tuple[Move, ...]:
    return tuple(
        Move(*zones, None if penalty == "forbid" else click.FLOAT.convert(penalty, parameter, context))  # type: ignore[call-arg]
        for *zones, penalty in values
    )


def _rules(context: click.Context, parameter: click.Parameter, path: str | None) -> tuple[Rule, ...] | None:
    return None if path is None else load_rules(path)


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object on standard output.")

scope_options = _together(
    click.option("--depot", "depots", multiple=True, metavar="D", help="Only this depot. May be repeated."),
    click.option("--threads", type=click.IntRange(1), help="Threads to use; results do not depend on it. [all cores]"),
)

prediction_options = _together(
    click.option("--habit", type=float, metavar="0..1", help="0 is the quickest tour, 1 the model's prediction. [1]"),
    click.option("--rules", callback=_rules, metavar="FILE.geojson", help="Areas and barriers that routes obey."),
    click.option("--area-penalty", type=float, metavar="A", help="For changing area, in degrees. [1]"),
    click.option("--region-penalty", type=float, metavar="R", help="For changing region, in degrees. [1]"),
    click.option("--difference-penalty", type=float, metavar="D", help="For each unit between two zone ids. [1]"),
    click.option("--difference-rule", type=click.Choice(DIFFERENCE_RULES), help="How ids are compared. [sum]"),
    click.option(
        "--move",
        "moves",
        nargs=4,
        multiple=True,
        callback=_moves,
        metavar="DEPOT FROM TO PENALTY",
        help="Penalise one move between zones; the penalty `forbid` forbids it. May be repeated.",
    ),
    click.option(
        "--scale",
        "scales",
        type=(str, float),
        multiple=True,
        metavar="PART FACTOR",
        help="Multiply a named part of the cost when predicting. May be repeated.",
    ),
    click.option("--solver", type=click.Choice(SOLVER_NAMES), help="Solves the tours through zones. [native]"),
    click.option("--stop-solver", type=click.Choice(SOLVER_NAMES), help="Orders the stops. [native]"),
    click.option("--time-limit", type=float, metavar="SECONDS", help="The limit on one solve. [10]"),
)

training_options = _together(
    click.option(
        "--model",
        type=click.Choice([*KINDS, AUTO]),
        help="The kind of model; it sets the other defaults. `auto` picks the best on validation routes. [paper]",
    ),
    click.option("--epochs", type=int, metavar="N", help="Passes over the routes; 0 is the untrained model. [5]"),
    click.option("--step-size", type=float, metavar="C", help="The size of an update. [0.0005]"),
    click.option("--schedule", type=click.Choice(SCHEDULES), help="Step in epoch t: C, C/t or C/√t. [inverse]"),
    click.option("--update", type=click.Choice(UPDATES), help="The update rule. [standard]"),
    click.option("--order", type=click.Choice(ORDERS), help="The order of routes; sampled is SAMD. [reshuffled]"),
    click.option("--average", type=click.Choice(AVERAGES), help="Which epochs' weights are kept. [weighted]"),
    click.option("--start", type=click.Choice(STARTS), help="The weights before training. [euclidean]"),
    click.option("--share", type=float, help="The share of the training routes to use, up to 1. [1]"),
    click.option("--patience", type=int, metavar="N", help="Stop after N epochs with no gain on validation routes."),
    click.option("--margin", type=float, help="The factor on the loss's route difference. [1]"),
    click.option("--nonnegative", type=bool, help="Keep the learned weights at 0 or above. [true]"),
    click.option("--seed", type=int, help="Fixes the order of routes and the share's choice. [0]"),
    prediction_options,
)


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The settings that the user named."""
    # A file with no rules in it takes a saved model's rules away.
    return {name: value for name, value in options.items() if value is not None and (value != () or name == "rules")}
