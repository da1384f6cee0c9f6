"""What `invroute plan` prints."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.table import Table

from invroute import fleet
from invroute.cli.terminal import show_notes
from invroute.fleet.evaluation import METHODS, SHARES
from invroute.routes.dataset import Dataset
from invroute.wording import counted

_UNPLACED_SHOWN = 10


def show_plans(plans: Sequence[fleet.DayPlan], paths: list[Path], as_json: bool) -> None:
    show_notes(dict.fromkeys(note for made in plans for note in made.notes))
    if as_json:
        click.echo(json.dumps({"days": [_summary(made) for made in plans]}))
        return
    for made in plans:
        orders, vehicles = counted(sum(map(len, made.tours)), "order"), counted(len(made.vehicles), "vehicle")
        click.echo(
            f"{made.day.date} at {made.day.depot}: {orders} on {vehicles}, {made.distance:,.1f} {made.travel.unit}."
        )
        for order in made.unplaced[:_UNPLACED_SHOWN]:
            click.echo(f"  Not placed: {order.stop_id}. {order.reason}")
        if (more := len(made.unplaced) - _UNPLACED_SHOWN) > 0:
            click.echo(f"  Not placed either: {counted(more, 'more order')}, each with its reason in the plan.")
    click.echo(f"Wrote {' and '.join(map(str, paths))}.")


def _summary(made: fleet.DayPlan) -> dict[str, Any]:
    return {
        "depot": made.day.depot,
        "date": made.day.date.isoformat(),
        "vehicles": len(made.vehicles),
        "orders": sum(map(len, made.tours)),
        "unplaced": len(made.unplaced),
        "distance": made.distance,
        "distance_unit": made.travel.unit,
    }


def show_plan_evaluation(evaluation: fleet.PlanEvaluation, data: Dataset, as_json: bool) -> None:
    show_notes(evaluation.notes)
    facts = evaluation.to_json() | {"synthetic": data.synthetic, "times_estimated": data.times_estimated}
    if as_json:
        click.echo(json.dumps(facts))
        return
    shares = {key: heading for key, heading in SHARES.items() if facts[key] is not None}
    table = Table("Plan", box=None, pad_edge=False)
    for heading in (*shares.values(), f"Distance ({facts['distance_unit']})"):
        table.add_column(heading, justify="right")
    for method, label in METHODS.items():
        figures = evaluation.figures(method)
        table.add_row(label, *(f"{figures[key]:.1%}" for key in shares), f"{figures['distance']:,.1f}")
    table.add_row("The planner", *[""] * len(shares), f"{facts['planner_distance']:,.1f}")
    Console(highlight=False).print(table)
    click.echo(
        f"\nMeans over {counted(facts['days'], 'synthetic day' if data.synthetic else 'day')}, each planned from the "
        "days before it. The arc difference is the share of the planner's legs that a plan lacks. The route difference "
        "is the share of stops that it puts on another route."
    )
    if facts["unplaced"]:
        click.echo(f"The learned plans left out {counted(facts['unplaced'], 'order')}, which count as different.")
