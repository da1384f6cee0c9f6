"""Settings as URL parameters: only those that differ from a base, under their own names."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any
from urllib.parse import quote

from invroute.lastmile import Rule, Settings
from invroute.lastmile.rules.geojson import rules_to_geojson

WHAT_IF_NAMES = ("habit", "rules")
"""Only What if sets these two, so a link has them only after its prefix. Explore has a `habit` of its own."""
SETTING_NAMES = tuple(field.name for field in fields(Settings) if field.name not in WHAT_IF_NAMES)
_LONGEST_RULES = 5_000
"""In characters of an address. Proxies commonly refuse one of over 8,000."""


def settings_to_query(settings: Settings, base: Settings | None = None, prefix: str = "") -> dict[str, str]:
    """The base is, unless given, the defaults of the settings' own model."""
    content = settings.to_json()
    usual = base.to_json() if base else Settings(model=settings.model).to_json() | {"model": Settings().model}
    left_out = () if rules_fit_a_link(settings.rules) else ("rules",)
    return {
        prefix + name: _as_text(value)
        for name, value in content.items()
        if value != usual[name] and name not in left_out
    }


def rules_fit_a_link(rules: Sequence[Rule]) -> bool:
    return len(quote(_as_text(rules_to_geojson(rules)))) <= _LONGEST_RULES


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def settings_from_query(
    query: Mapping[str, str], max_epochs: int, base: Settings | None = None, prefix: str = ""
) -> tuple[Settings, list[str]]:
    """The settings, and the names of the parameters that made no sense and were ignored."""
    accepted: dict[str, Any] = base.to_json() if base else {}
    refused = []
    for name in (*SETTING_NAMES, *WHAT_IF_NAMES) if prefix else SETTING_NAMES:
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
