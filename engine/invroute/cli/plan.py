"""`invroute plan`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.table import Table

from invroute import fleet
from invroute.cli.options import given, json_option, scope_options
from invroute.cli.preparation import check_destination, keep_source
from invroute.cli.terminal import progress_bars, show_notes
from invroute.data import open_dataset
from invroute.data.demo import demo_wholesaler
from invroute.data.export.formats import ending_of
from invroute.data.files.disk import write_atomically
from invroute.data.store.datasets import DEMO
from invroute.errors import InputError
from invroute.fleet.evaluation import METHODS
from invroute.fleet.results.exports import plan_bytes
from invroute.fleet.results.sheets import vehicle_sheets
from invroute.routes.dataset import Dataset
from invroute.routes.day import open_days
from invroute.wording import counted

_FILE = click.Path(dir_okay=False, path_type=Path)
_DEFAULTS = fleet.PlanSettings()
_OF_ONE_DAY = {"sheets": vehicle_sheets, "costs": fleet.costs_csv, "vroom": fleet.vroom_problem}
_UNPLACED_SHOWN = 10


@click.command()
@click.argument("source", metavar="DATA")
@click.option("--out", type=_FILE, help="The plan to write, as .csv or .xlsx.")
@click.option("--vehicles", type=int, metavar="N", help="Use exactly N vehicles. [as many as suit]")
@click.option("--on-duty", multiple=True, metavar="NAME", help="Use this vehicle or driver. Repeat it for each.")
@click.option("--capacity", type=float, metavar="C", help="What each vehicle can carry. [as the data states]")
@click.option("--date", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="Plan only this day's orders.")
@click.option("--sheets", type=_FILE, help="Also write a zip with a sheet for each vehicle.")
@click.option("--costs", type=_FILE, help="Also write the learned leg costs as a CSV matrix.")
@click.option("--vroom", type=_FILE, help="Also write the day as a VROOM problem with those costs.")
@click.option("--evaluate", is_flag=True, help="Plan the latest quarter of past days, and compare with the planner.")
@json_option
@click.option("--habit", type=float, metavar="0..1", help="0 is the shortest plan, 1 the most like the planner's. [1]")
@click.option("--epochs", type=int, metavar="N", help=f"Passes over the latest days. [{_DEFAULTS.epochs}]")
@click.option("--step-size", type=float, metavar="C", help=f"The size of an update. [{_DEFAULTS.step_size}]")
@click.option("--iterations", type=int, metavar="N", help=f"How long each day is searched. [{_DEFAULTS.iterations}]")
@click.option("--seed", type=int, help="Fixes the order of the days and the search. [0]")
@scope_options
def plan(
    source: str, evaluate: bool, as_json: bool, depots: tuple[str, ...], threads: int | None, **options: Any
) -> None:
    """Learn who serves what from past days, and plan DATA's open orders.

    Open orders are rows with a date but no vehicle. `demo` stands for the demo city's wholesaler here.
    """
    files = given({name: options.pop(name) for name in ("out", *_OF_ONE_DAY)})
    choices = given({name: options.pop(name) for name in ("vehicles", "on_duty", "date")})
    capacity = options.pop("capacity")
    settings = fleet.PlanSettings(**given(options))
    _check_options(evaluate, files, choices)
    for path in files.values():
        check_destination(path)
        keep_source(path, source)
    with progress_bars() as progress:
        data = demo_wholesaler() if source == DEMO else open_dataset(source, progress=progress)
        data = data.select(depots) if depots else data
        if evaluate:
            evaluation = fleet.evaluate_plans(data, settings, capacity=capacity, threads=threads, progress=progress)
        else:
            data = _chosen_orders(data, choices.get("date"), [name for name in files if name in _OF_ONE_DAY])
            vehicles = choices.get("on_duty") or choices.get("vehicles")
            plans = fleet.plan(data, settings, vehicles=vehicles, capacity=capacity, progress=progress)
    if evaluate:
        _show_evaluation(evaluation, data, as_json)
        return
    contents = {
        path: plan_bytes(plans, ending_of(path)) if name == "out" else _OF_ONE_DAY[name](plans[0])
        for name, path in files.items()
    }
    for path, content in contents.items():
        write_atomically(path, content)
    _show_plans(plans, list(files.values()), as_json)


def _check_options(evaluate: bool, files: dict[str, Path], choices: dict[str, Any]) -> None:
    if evaluate and (unused := [*files, *choices]):
        flag = unused[0].replace("_", "-")
        raise InputError(
            f"--evaluate plans past days with the vehicles that they had, and writes no file. Drop --{flag}."
        )
    if not evaluate and not files:
        raise InputError("Say where the plan goes with --out plan.csv, or ask for --evaluate.")
    if "vehicles" in choices and len(choices.get("on_duty", ())) not in (0, choices["vehicles"]):
        raise InputError("--on-duty names the whole fleet, and --vehicles gives another number. Drop --vehicles.")
    if "out" in files and ending_of(files["out"]) in (".json", ".geojson", ".gpx", ".xls", ".parquet", ".zip"):
        raise InputError(f"A plan cannot be written as {files['out']}. End the name in .csv or .xlsx.")
    if len({path.resolve() for path in files.values()}) < len(files):
        raise InputError("Two of the files to write have the same name. Give each its own.")


def _chosen_orders(data: Dataset, date: Any, one_day_flags: list[str]) -> Dataset:
    days = open_days(data.test, {})
    if date and days:
        if all(day.date != date.date() for day in days):
            dates = ", ".join(sorted({str(day.date) for day in days})[:10])
            raise InputError(f"{data.name} has no open orders on {date.date()}. Give --date one of: {dates}.")
        kept = (route for route in data.test if route.sequence is not None or route.date == date.date())
        data = data.with_routes(data.train, kept)
        days = open_days(data.test, {})
    if one_day_flags and len(days) > 1:
        raise InputError(
            f"--{one_day_flags[0]} holds one day of one depot, and {data.name} has {len(days)} to plan. "
            "Choose one with --date and --depot."
        )
    return data


def _show_plans(plans: Sequence[fleet.DayPlan], paths: list[Path], as_json: bool) -> None:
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


def _show_evaluation(evaluation: fleet.PlanEvaluation, data: Dataset, as_json: bool) -> None:
    show_notes(evaluation.notes)
    facts = evaluation.to_json() | {"synthetic": data.synthetic, "times_estimated": data.times_estimated}
    if as_json:
        click.echo(json.dumps(facts))
        return
    shares = {"arc_difference": "Arc difference", "route_difference": "Route difference", "same_driver": "Same driver"}
    shares = {key: heading for key, heading in shares.items() if facts[key] is not None}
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
