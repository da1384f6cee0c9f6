"""Streamlit's settings: the project's .streamlit/config.toml wherever we are started from, and the base path."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

_NAME = Path(".streamlit", "config.toml")


def config_file() -> Path:
    """A wheel has its copy beside this module. A checkout has the original at its top."""
    here = Path(__file__).resolve().parent
    return here / _NAME if (here / _NAME).is_file() else here.parents[2] / _NAME


def option_defaults() -> dict[str, Any]:
    """The file's settings as defaults for the options of `streamlit run`, by click's names for them."""
    return _flat(tomllib.loads(config_file().read_text(encoding="utf-8")))


def base_path() -> str:
    """What every address of the dashboard starts with, such as "/routes"; empty at the root."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _flat(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in table.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{name}_")
        else:  # Options are text, in which Streamlit reads lists and truth values as JSON.
            flat[prefix + name] = value if isinstance(value, str) else json.dumps(value)
    return flat
