"""Settings as URL parameters: only those that differ from a base, under their own names."""

import json
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from invroute.lastmile import Settings

SETTING_NAMES = tuple(field.name for field in fields(Settings))


def settings_to_query(settings: Settings, base: Settings | None = None, prefix: str = "") -> dict[str, str]:
    """The base is, unless given, the defaults of the settings' own model."""
    content = settings.to_json()
    usual = base.to_json() if base else Settings(model=settings.model).to_json() | {"model": Settings().model}
    return {
        prefix + name: value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
        for name, value in content.items()
        if value != usual[name]
    }


def settings_from_query(
    query: Mapping[str, str], max_epochs: int, base: Settings | None = None, prefix: str = ""
) -> tuple[Settings, list[str]]:
    """The settings, and the names of the parameters that made no sense and were ignored."""
    accepted: dict[str, Any] = base.to_json() if base else {}
    refused = []
    for name in SETTING_NAMES:
        if (text := query.get(prefix + name)) is None:
            continue
        try:
            value = text if isinstance(getattr(Settings(), name), str) else json.loads(text)
            usable = Settings.from_json({**accepted, name: value}).epochs <= max_epochs
        except (OverflowError, RecursionError, TypeError, ValueError):
            usable = False
        if usable:
            accepted[name] = value
        else:
            refused.append(prefix + name)
    return Settings.from_json(accepted), refused
