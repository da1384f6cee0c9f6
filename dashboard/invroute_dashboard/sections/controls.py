"""Widgets that each edit one field of some settings."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from invroute.lastmile import Settings
from invroute.lastmile.kinds import Unit, kind_of
from invroute.lastmile.settings import PENALTY_FIELDS
from invroute.lastmile.zones.hierarchy import zones_nest
from invroute_dashboard import state, widgets
from invroute_dashboard.text import cost

LABELS = {
    "area_penalty": "Area penalty",
    "region_penalty": "Region penalty",
    "difference_penalty": "Id difference penalty",
    "step_size": "Step size",
    "epochs": "Epochs",
    "share": "Share of the data",
}
_PENALTY_HELP = {
    "area_penalty": "Paid for leaving an area. Zones A-1.2B and A-1.3B are both in the area A-1.B.",
    "region_penalty": "Paid for leaving a region. Zones A-1.2B and A-1.3C are both in the region A-1.",
    "difference_penalty": "Paid for each unit by which two ids differ: A-1.2B to A-1.3C is two units.",
}
_LOG_STEPS = (0.0, *(float(f"{digit}e{power}") for power in range(-4, 1) for digit in (1, 3)), 10.0)


def has_effect(name: str, settings: Settings) -> bool:
    """Whether this setting can change what the model of `settings` does on the chosen depot."""
    applies = kind_of(settings).applies(name)
    return applies and (name not in PENALTY_FIELDS or zones_nest(state.depot_data(zones=True)))


def log_slider(label: str, value: float, unit: Unit, **options: Any) -> float:
    """A logarithmic scale that reaches 0, and shows the distance that a value amounts to."""

    def show(step: float) -> str:
        return f"{step:g} ≈ {cost(step, unit)}" if step and unit.metres else f"{step:g}"

    return st.select_slider(label, sorted({*_LOG_STEPS, float(value)}), format_func=show, **options)


class Controls:
    def __init__(self, name: str, settings: Settings, on_change: Callable[[str, Any], None]) -> None:
        self._name, self._settings, self._on_change = name, settings, on_change
        self.kind = kind_of(settings)

    def field(self, name: str) -> dict[str, Any]:
        """Arguments that tie a widget to one setting."""
        value = getattr(self._settings, name)
        return widgets.bound(f"{self._name} {name}", value, lambda new: self._on_change(name, new))

    def choice(self, name: str, label: str, labels: Mapping[str, str], help: str | None = None) -> None:
        if self.kind.applies(name):
            widgets.pick(label, labels, help=help, **self.field(name))

    def penalties(self) -> None:
        names = [name for name in PENALTY_FIELDS if has_effect(name, self._settings)]
        if not names and any(map(self.kind.applies, PENALTY_FIELDS)):
            st.caption(
                ":material/info: These zone ids do not nest, so there are no penalties to set. If yours do, upload "
                "them with a pattern under *How zone ids nest*, such as `{area} {zone}` for “North 1”."
            )
        for name in names:
            value = getattr(self._settings, name)
            log_slider(LABELS[name], value, self.kind.unit, help=_PENALTY_HELP[name], **self.field(name))
