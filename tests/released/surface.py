"""Describes the public surface as plain data. `python -m tests.released.surface FILE` pins it at a release."""

import dataclasses
import dis
import importlib
import inspect
import json
import sys
from pathlib import Path

import click

import invroute
import invroute_dashboard
from invroute.cli import main

_SPECIAL_METHODS = ("__call__", "__contains__", "__getitem__", "__iter__", "__len__")


def python_surface():
    """Each name in a package's `__all__`, by its full name."""
    packages = [
        importlib.import_module(".".join(path.parent.relative_to(top.parent).parts))
        for top in (Path(root.__file__).parent for root in (invroute, invroute_dashboard))
        for path in sorted(top.rglob("__init__.py"))
    ]
    return {
        f"{package.__name__}.{name}": _describe(getattr(package, name))
        for package in packages
        for name in getattr(package, "__all__", ())
    }


def command_surface(command=main, words=("invroute",)):
    """Each command's arguments and flags, by the words that call it."""
    found = {" ".join(words): {_spelling(p, name): _parameter(p) for p in command.params for name in p.opts}}
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            found |= command_surface(command.get_command(None, name), (*words, name))
    return found


def _spelling(parameter, name):
    return name if isinstance(parameter, click.Option) else f"<{name}>"


def _parameter(parameter):
    types = getattr(parameter.type, "types", [parameter.type])
    return {
        "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
        "repeats": parameter.multiple,
        "required": parameter.required,
        "choices": [str(choice) for kind in types for choice in getattr(kind, "choices", ())],
    }


def _describe(thing):
    if inspect.isfunction(thing):
        return {"arguments": _arguments(thing)}
    if not inspect.isclass(thing):
        return {}
    ours = [base for base in thing.__mro__ if base.__module__.startswith("invroute")]
    names = {name for base in ours for name in vars(base) if not name.startswith("_") or name in _SPECIAL_METHODS}
    names |= {field.name for field in dataclasses.fields(thing)} if dataclasses.is_dataclass(thing) else set()
    for base in ours:
        if inspect.isfunction(initialiser := vars(base).get("__init__")) and not dataclasses.is_dataclass(base):
            names |= _attributes_set_by(initialiser)
    members = {name: _describe(getattr(thing, name, None)) for name in sorted(names)}
    for name in names:
        if inspect.ismethod(method := getattr(thing, name, None)):
            members[name] = {"arguments": _arguments(method)}
    constructed = not getattr(thing, "_is_protocol", False) and not issubclass(thing, Exception)
    return {
        "arguments": _arguments(thing) if constructed else [],
        "bases": sorted(base.__name__ for base in thing.__mro__[1:] if issubclass(base, Exception)),
        "members": members,
    }


def _attributes_set_by(function):
    stored = (step.argval for step in dis.get_instructions(function) if step.opname == "STORE_ATTR")
    return {name for name in stored if not name.startswith("_")}


def _arguments(function):
    return [
        f"{p.name} {p.kind.name.lower()} {'required' if _is_required(p) else 'optional'}"
        for p in inspect.signature(function).parameters.values()
    ]


def _is_required(parameter):
    return parameter.default is parameter.empty and not parameter.kind.name.startswith("VAR_")


if __name__ == "__main__":
    surface = {"python": python_surface(), "commands": command_surface()}
    Path(sys.argv[1]).write_text(json.dumps(surface, indent=1) + "\n", encoding="utf-8")
