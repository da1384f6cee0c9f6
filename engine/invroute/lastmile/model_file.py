"""Saving and loading a model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from invroute.data.files.disk import write_atomically
from invroute.data.files.documents import document_bytes, read_document
from invroute.lastmile.kinds import kind_of
from invroute.lastmile.model import Model
from invroute.lastmile.settings import Settings
from invroute.routes.zone_ids import ZoneScheme

FORMAT = 2


def save_model(model: Model, path: str | Path) -> None:
    """Write a model as one JSON file, whole or not at all.

    Args:
        model: What `train` or `load_model` returned.
        path: The file to write. One that is there is replaced.

    Raises:
        InputError: The file cannot be written.
    """
    write_atomically(path, model_bytes(model))


def load_model(path: str | Path) -> Model:
    """Read a model that this or an earlier release saved. Opening one runs no code.

    Args:
        path: A file that `save_model` or `invroute train` wrote.

    Returns:
        The model, which predicts as it did when it was saved.

    Raises:
        InputError: The file is missing or damaged, is no model, or comes from a newer release.
    """
    return read_document(Path(path), "model", FORMAT, model_from_json)


def model_bytes(model: Model) -> bytes:
    return document_bytes("model", FORMAT, model_to_json(model))


def model_to_json(model: Model) -> dict[str, Any]:
    return {
        "settings": model.settings.to_json(),
        "losses": model.losses,
        "notes": model.notes,
        "zone_template": model.zone_scheme.template,
        "zone_centres": {depot: centres.tolist() for depot, centres in model.zone_centres.items()},
        "learned_from": sorted(model.learned_from),
        "corrected": sorted(model.corrected),
        "costs": model.costs.to_json(),
    }


def model_from_json(content: Mapping[str, Any]) -> Model:
    settings = Settings.from_json(content["settings"])
    return Model(
        settings,
        kind_of(settings).load(content["costs"]),
        tuple(map(float, content["losses"])),
        tuple(map(str, content["notes"])),
        ZoneScheme(content["zone_template"]),
        {depot: np.array(centres, float).reshape(-1, 3) for depot, centres in content["zone_centres"].items()},
        frozenset(map(str, content.get("learned_from", ()))),  # Format 1 did not keep them.
        frozenset(map(str, content.get("corrected", ()))),
    )
