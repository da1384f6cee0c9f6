"""`invroute plan`."""

from pathlib import Path
from typing import Any

import click

from invroute import fleet
from invroute.cli.options import given, json_option, scope_options
from invroute.cli.plan_report import show_plan_evaluation, show_plans
from invroute.cli.preparation import check_destination
from invroute.cli.terminal import progress_bars, show_notes
from invroute.data import open_dataset
from invroute.data.demo import demo_wholesaler
from invroute.data.export.formats import ending_of
from invroute.data.files.disk import read_bytes, unpacked_name, write_atomically
from invroute.data.importing.uploads import UploadedFile
from invroute.data.reading.limits import MAX_UPLOAD_BYTES
from invroute.data.store.datasets import DEMO
from invroute.errors import InputError
from invroute.fleet.order_file import read_orders
from invroute.fleet.results.exports import plan_bytes
from invroute.fleet.results.sheets import vehicle_sheets
from invroute.routes.dataset import Dataset
from invroute.routes.day import open_days, past_days

_FILE = click.Path(dir_okay=False, path_type=Path)
_DEFAULTS = fleet.PlanSettings()
_OF_ONE_DAY = {"sheets": vehicle_sheets, "costs": fleet.costs_csv, "vroom": fleet.vroom_problem}


@click.command()
@click.argument("source", metavar="DATA")
@click.option("--out", type=_FILE, help="The plan to write, as .csv or .xlsx.")
@click.option(
    "--orders",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Plan this file's orders instead of DATA's own. A stop that DATA knows needs only its stop_id.",
)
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

    Open orders are rows with a date but no vehicle, or they come in a file of their own with --orders. `demo` stands
    for the demo city's wholesaler here.
    """
    files = given({name: options.pop(name) for name in ("out", *_OF_ONE_DAY)})
    choices = given({name: options.pop(name) for name in ("orders", "vehicles", "on_duty", "date")})
    capacity = options.pop("capacity")
    settings = fleet.PlanSettings(**given(options))
    _check_options(evaluate, files, choices)
    for path in files.values():
        check_destination(path, source, choices.get("orders"))
    with progress_bars() as progress:
        data = demo_wholesaler() if source == DEMO else open_dataset(source, progress=progress)
        data = data.select(depots) if depots else data
        if evaluate:
            evaluation = fleet.evaluate_plans(data, settings, capacity=capacity, threads=threads, progress=progress)
        else:
            if "orders" in choices:
                data = _with_orders(data, choices["orders"])
            data = _chosen_orders(data, choices.get("date"), [name for name in files if name in _OF_ONE_DAY])
            vehicles = choices.get("on_duty") or choices.get("vehicles")
            plans = fleet.plan(data, settings, vehicles=vehicles, capacity=capacity, progress=progress)
    if evaluate:
        show_plan_evaluation(evaluation, data, as_json)
        return
    contents = {
        path: plan_bytes(plans, ending_of(path)) if name == "out" else _OF_ONE_DAY[name](plans[0])
        for name, path in files.items()
    }
    for path, content in contents.items():
        write_atomically(path, content)
    show_plans(plans, list(files.values()), as_json)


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


def _with_orders(data: Dataset, path: Path) -> Dataset:
    """`data` with the file's orders in place of its own open ones."""
    past = past_days((*data.train, *data.test))
    if not past:
        raise InputError(f"Planning learns from whole days, and no past route of {data.name} has a date. Add dates.")
    if len(past) > 1:
        raise InputError(f"--orders plans one depot. Give --depot one of: {', '.join(past)}.")
    content = read_bytes(path, MAX_UPLOAD_BYTES)
    days, notes = read_orders(UploadedFile(unpacked_name(path), content), data, *past.values())
    show_notes(notes)
    driven = [route for route in data.test if route.sequence is not None]
    return data.with_routes(data.train, [*driven, *(day.orders for day in days)])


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
