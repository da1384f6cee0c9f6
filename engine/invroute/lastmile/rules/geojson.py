"""Rules as a GeoJSON FeatureCollection."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from shapely.geometry import mapping

from invroute.data.files.disk import write_atomically
from invroute.data.files.json_files import read_json
from invroute.errors import InputError
from invroute.lastmile.rules.rule import RULE_LABELS, Rule, checked_rules

MAX_FILE_BYTES = 2_000_000
# A price under one of these names would be passed over in silence, and the rule taken for a firm one.
_MISNAMED_PRICES = ("minute", "min", "mins", "price", "penalty", "cost", "seconds")


def load_rules(path: str | Path) -> tuple[Rule, ...]:
    """Read rules from a GeoJSON file, such as the dashboard or geojson.io saves.

    Args:
        path: A FeatureCollection. Each feature has the property `rule`, and may have `minutes`, `name` and `enabled`.

    Returns:
        The rules in the file's order, for `Settings(rules=...)` or `model.but(rules=...)`.

    Raises:
        InputError: The file cannot be read, a feature is no rule, or a limit is passed.
    """
    content = read_json(path, limit=MAX_FILE_BYTES)
    try:
        return rules_from_geojson(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def save_rules(rules: Iterable[Rule], path: str | Path) -> None:
    """Write rules as a GeoJSON file that `load_rules` and `--rules` read.

    Args:
        rules: The rules, in their order.
        path: The file to write. One that is there is replaced.

    Raises:
        InputError: The file cannot be written.
    """
    write_atomically(path, rules_bytes(rules))


def rules_bytes(rules: Iterable[Rule]) -> bytes:
    return json.dumps(rules_to_geojson(rules)).encode()


def rules_to_geojson(rules: Iterable[Rule]) -> dict[str, Any]:
    return {"type": "FeatureCollection", "features": [_feature(rule) for rule in rules]}


def rules_from_geojson(content: Any) -> tuple[Rule, ...]:
    if isinstance(content, Mapping) and content.get("type") == "Feature":
        content = {"features": [content]}
    if not isinstance(content, Mapping) or not isinstance(content.get("features"), list):
        raise InputError("This is not a GeoJSON FeatureCollection. Give one with a feature for each rule.")
    rules = []
    for number, feature in enumerate(content["features"], start=1):
        try:
            rules.append(_rule(feature))
        except InputError as error:
            raise InputError(f"Feature {number}: {error}") from error
    return checked_rules(rules)


def _feature(rule: Rule) -> dict[str, Any]:
    properties: dict[str, Any] = {"rule": rule.kind}
    if rule.minutes is not None:
        properties["minutes"] = rule.minutes
    if rule.name:
        properties["name"] = rule.name
    if not rule.enabled:
        properties["enabled"] = False
    return {"type": "Feature", "properties": properties, "geometry": mapping(rule.geometry)}


def _rule(feature: Any) -> Rule:
    given = feature.get("properties") if isinstance(feature, Mapping) else None
    # Map editors write an empty cell as null or as "", and some write their headings in capitals.
    filled = given.items() if isinstance(given, Mapping) else ()
    properties = {key.strip().lower(): value for key, value in filled if value not in (None, "")}
    if "rule" not in properties:
        raise InputError(f"It has no property `rule`. Add one that says {', '.join(RULE_LABELS)}.")
    if "minutes" not in properties and (misnamed := [key for key in _MISNAMED_PRICES if key in properties]):
        raise InputError(f"It has the property `{misnamed[0]}`. Call a price `minutes`, or remove it for a firm rule.")
    kind = properties["rule"]
    return Rule(
        kind.strip().lower() if isinstance(kind, str) else kind,
        feature.get("geometry"),
        _typed(properties.get("minutes")),
        str(properties.get("name", "")),
        _typed(properties.get("enabled", True)),
    )


def _typed(value: Any) -> Any:
    """A number or a truth value that an editor saved as text."""
    try:
        return json.loads(value.lower()) if isinstance(value, str) and len(value) < 30 else value
    except ValueError:
        return value
