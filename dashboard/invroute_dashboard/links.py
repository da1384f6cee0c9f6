"""Settings as URL parameters: only those that differ from the model's defaults, under their own names."""

import json
from collections.abc import Mapping
from dataclasses import fields

from invroute.lastmile import Settings

SETTING_NAMES = tuple(field.name for field in fields(Settings))


def settings_to_query(settings: Settings) -> dict[str, str]:
    content = settings.to_json()
    names = [*(["model"] if settings.model != Settings().model else []), *settings.departures()]
    return {
        name: content[name] if isinstance(content[name], str) else json.dumps(content[name], separators=(",", ":"))
        for name in names
    }


def settings_from_query(query: Mapping[str, str], max_epochs: int) -> tuple[Settings, list[str]]:
    """The settings, and the names of the parameters that made no sense and were left at their defaults."""
    accepted: dict[str, object] = {}
    refused = []
    for name in filter(query.__contains__, SETTING_NAMES):
        try:
            value = query[name] if isinstance(getattr(Settings(), name), str) else json.loads(query[name])
            usable = Settings.from_json({**accepted, name: value}).epochs <= max_epochs
        except (OverflowError, RecursionError, TypeError, ValueError):
            usable = False
        if usable:
            accepted[name] = value
        else:
            refused.append(name)
    return Settings.from_json(accepted), refused
