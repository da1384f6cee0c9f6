"""Widgets that each edit one field of some settings."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from invroute.lastmile import Settings
from invroute.lastmile.zones.hierarchy import zones_nest
from invroute_dashboard import state, widgets
from invroute_dashboard.text import distance

LABELS = {
    "area_penalty": "Area penalty",
    "region_penalty": "Region penalty",
    "difference_penalty": "Id difference penalty",
    "step_size": "Step size",
    "epochs": "Epochs",
    "share": "Share of the data",
}
MODEL_LABELS = {"paper": "Paper", "general": "General", "features": "Features"}
_PENALTY_HELP = {
    "area_penalty": "Paid for leaving an area. Zones A-1.2B and A-1.3B are both in the area A-1.B.",
    "region_penalty": "Paid for leaving a region. Zones A-1.2B and A-1.3C are both in the region A-1.",
    "difference_penalty": "Paid for each unit by which two ids differ: A-1.2B to A-1.3C is two units.",
}
_LOG_STEPS = (0.0, *(float(f"{digit}e{power}") for power in range(-4, 1) for digit in (1, 3)), 10.0)


def log_slider(label: str, value: float, in_degrees: bool, **options: Any) -> float:
    """A logarithmic scale that reaches 0, and shows the distance that a value amounts to."""

    def show(step: float) -> str:
        return f"{step:g} ≈ {distance(step)}" if step and in_degrees else f"{step:g}"

    return st.select_slider(label, sorted({*_LOG_STEPS, float(value)}), format_func=show, **options)


class Controls:
    def __init__(self, name: str, settings: Settings, on_change: Callable[[str, Any], None]) -> None:
        self._name, self._settings, self._on_change = name, settings, on_change

    def field(self, name: str) -> dict[str, Any]:
        """Arguments that tie a widget to one setting."""
        value = getattr(self._settings, name)
        return widgets.bound(f"{self._name} {name}", value, lambda new: self._on_change(name, new))

    def choice(self, name: str, label: str, labels: Mapping[str, str], help: str | None = None) -> None:
        widgets.pick(label, labels, help=help, **self.field(name))

    def penalties(self) -> None:
        in_degrees = self._settings.model != "features"
        if not zones_nest(state.depot_data()):
            st.caption(
                ":material/info: These zone ids do not nest, so the penalties change nothing. If yours do, upload "
                "them with a pattern under *How zone ids nest*, such as `{area} {zone}` for “North 1”."
            )
        for name, help_text in _PENALTY_HELP.items():
            log_slider(LABELS[name], getattr(self._settings, name), in_degrees, help=help_text, **self.field(name))
