"""JSON files that say what they are and in which version. Reading one never runs code."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from invroute.data.files.json_files import read_json
from invroute.errors import InputError

Content = TypeVar("Content")


def document_bytes(kind: str, version: int, content: Mapping[str, Any]) -> bytes:
    # Settings may hold NumPy numbers.
    text = json.dumps({"invroute": kind, "format": version, **content}, default=lambda number: number.item())
    return text.encode()


def read_document(path: Path, kind: str, version: int, parse: Callable[[dict[str, Any]], Content]) -> Content:
    """Whatever `parse` stumbles over is reported as damage to the file."""
    content = read_json(path)
    if not isinstance(content, dict) or content.get("invroute") != kind:
        raise InputError(f"{path} is not an invroute {kind}. Check the file's name and the order of the arguments.")
    if isinstance(found := content.get("format"), int) and found > version:
        raise InputError(f"{path} was saved by a newer invroute, in format {found}. Upgrade invroute to open it.")
    try:
        return parse(content)
    except (AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError) as error:
        detail = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"{path} is damaged: {detail}. Restore it, or save the {kind} again.") from error
