"""Joins JavaScript modules into one script, for a saved file or a component, neither of which can import.

A real bundler would make Node a requirement of running the dashboard. This one knows only the two forms that our
modules use, `import { a, b } from "./file.js";` and `export` before a declaration, and refuses any other.
"""

import re
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[\w\s,]+\}) from "(\.[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|function|async function) (\w+))", re.MULTILINE)
_OTHER_FORM = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def bundle(entry: Path) -> str:
    """A script that declares what `entry` exports. Each module keeps a scope of its own."""
    numbers: dict[Path, int] = {}
    parts: list[str] = []

    def add(path: Path, importers: tuple[Path, ...]) -> str:
        if path in importers:
            raise ValueError(f"{path.name} imports itself, through {importers[-1].name}.")

        def link(found: re.Match[str]) -> str:
            return f"const {found[1]} = {add((path.parent / found[2]).resolve(), (*importers, path))};"

        if path not in numbers:
            source = path.read_text(encoding="utf-8")
            body = _EXPORT.sub("", _IMPORT.sub(link, source))
            if other := _OTHER_FORM.search(body):
                raise ValueError(f"{path.name} cannot be bundled, because of: {other[0]}")
            numbers[path] = len(numbers)
            parts.append(f"const module{numbers[path]} = (() => {{\n{body}return {_exports(path)};\n}})();")
        return f"module{numbers[path]}"

    last = add(entry.resolve(), ())
    return "\n".join([*parts, f"const {_exports(entry)} = {last};"])


def _exports(path: Path) -> str:
    return "{ " + ", ".join(_EXPORT.findall(path.read_text(encoding="utf-8"))) + " }"
