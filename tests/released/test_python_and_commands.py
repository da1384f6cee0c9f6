"""A program written against a release keeps working. Each JSON file here is a release's surface: never edit one."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from invroute.cli import main
from tests.released.surface import command_surface, python_surface

RELEASES = {path.stem: json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("surface-*.json")}
SCORE_KEYS = {"score", "routes", "per_route", "per_depot", "interval", "zone_error", "invalid", "notes"}
SCORE_KEYS |= {"synthetic", "times_estimated", "skipped_routes"}


def losses(name, then, now):
    """What a caller of the released `then` would miss in `now`."""
    if now is None:
        yield f"{name} is gone"
        return
    yield from (f"{name} is no longer a {base}" for base in then.get("bases", ()) if base not in now.get("bases", ()))
    if "arguments" in then:
        yield from (f"{name}: {loss}" for loss in lost_arguments(then["arguments"], now.get("arguments")))
    for member, described in then.get("members", {}).items():
        yield from losses(f"{name}.{member}", described, now.get("members", {}).get(member))


def lost_arguments(then, now):
    if now is None:
        yield "it cannot be called"
        return
    old, new = ({name: rest for name, *rest in map(str.split, arguments)} for arguments in (then, now))
    for place, (name, (kind, need)) in enumerate(old.items()):
        if name not in new:
            yield f"the argument {name} is gone"
        elif kind.startswith("positional") and (list(new).index(name), new[name][0]) != (place, kind):
            yield f"the argument {name} has moved"
        elif (need, new[name][1]) == ("optional", "required"):
            yield f"the argument {name} has become required"
    yield from (f"the new argument {name} is required" for name in new.keys() - old if new[name][1] == "required")


def lost_parameters(command, then, now):
    if now is None:
        yield f"{command} is gone"
        return
    # An argument is known by its place, not by its name.
    old, new = (
        {name: p for name, p in each.items() if name.startswith("-")}
        | {f"argument {n}": p for n, p in enumerate((p for name, p in each.items() if name.startswith("<")), start=1)}
        for each in (then, now)
    )
    for name, was in old.items():
        if (current := new.get(name)) is None:
            yield f"{command} {name} is gone"
        elif current["values"] not in (was["values"], -1) or was["repeats"] > current["repeats"]:
            yield f"{command} {name} takes other values"
        elif current["choices"] and not set(was["choices"] or [None]) <= set(current["choices"]):
            yield f"{command} {name} has fewer choices"
    required = (name for name, current in new.items() if current["required"])
    yield from (f"{command} now requires {name}" for name in required if not old.get(name, {}).get("required"))


@pytest.mark.parametrize("release", RELEASES)
def test_no_python_name_argument_or_member_is_lost(release):
    now = python_surface()
    assert [
        loss for name, then in RELEASES[release]["python"].items() for loss in losses(name, then, now.get(name))
    ] == []


@pytest.mark.parametrize("release", RELEASES)
def test_no_command_or_flag_is_lost(release):
    now, then = command_surface(), RELEASES[release]["commands"]
    assert [loss for command in then for loss in lost_parameters(command, then[command], now.get(command))] == []


def test_no_json_key_is_lost(tmp_path):
    model, proposals, scope = str(tmp_path / "model.json"), str(tmp_path / "proposed.json"), ["--depot", "Northgate"]

    def run(*words):
        result = CliRunner().invoke(main, [*words, *scope], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    assert json.loads(run("evaluate", "demo", "--epochs", "0", "--json")).keys() >= SCORE_KEYS
    trained = json.loads(run("train", "demo", "--epochs", "1", "--out", model, "--json"))
    assert trained.keys() >= SCORE_KEYS | {"model", "losses"}
    run("predict", model, "demo", "--out", proposals)
    assert json.loads(run("score", "demo", proposals, "--json")).keys() >= SCORE_KEYS


@pytest.mark.parametrize(
    ("now", "loss"),
    [
        (["a positional_or_keyword required"], "the argument b is gone"),
        (["b positional_or_keyword optional", "a positional_or_keyword required"], "the argument a has moved"),
        (
            ["a positional_or_keyword required", "b positional_or_keyword required"],
            "the argument b has become required",
        ),
    ],
)
def test_a_changed_signature_is_noticed(now, loss):
    assert loss in lost_arguments(["a positional_or_keyword required", "b positional_or_keyword optional"], now)


def test_a_lost_member_and_a_lost_flag_are_noticed():
    assert list(losses("Route", {"members": {"id": {}}}, {"members": {}})) == ["Route.id is gone"]
    flag = {"values": 1, "repeats": False, "required": False, "choices": []}
    assert list(lost_parameters("train", {"--out": flag}, {})) == ["train --out is gone"]
