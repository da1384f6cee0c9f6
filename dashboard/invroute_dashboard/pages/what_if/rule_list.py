"""Changing the visitor's rules: from the map, in their list, and from a file."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import streamlit as st

from invroute.errors import InputError
from invroute.lastmile import Rule, load_rules
from invroute.lastmile.rules.geojson import MAX_FILE_BYTES, rules_bytes
from invroute.lastmile.rules.rule import BARRIER, FIRST, MAX_MINUTES, MAX_POINTS, MAX_RULES, RULE_LABELS, checked_rules
from invroute.tuning.repeat_command import RULES_FILE
from invroute_dashboard import state, widgets
from invroute_dashboard.links import rules_fit_a_link
from invroute_dashboard.maps.events import MapEvent, ShapeDrawn, ShapeEdited, ShapeRemoved
from invroute_dashboard.pages.what_if.rule_shapes import geometry_of
from invroute_dashboard.text import plain

_AREA_KINDS = [kind for kind in RULE_LABELS if kind != BARRIER]


def apply_event(event: MapEvent) -> None:
    """A shape's id is its rule's number."""
    chosen = state.choices()
    try:
        match event:
            case ShapeDrawn(shape):
                drawn = Rule(FIRST if shape.kind == "polygon" else BARRIER, geometry_of(shape))
                chosen.rules = checked_rules([*chosen.rules, drawn])
            case ShapeEdited(number, shape):
                _change(int(number), "geometry", geometry_of(shape))
            case ShapeRemoved(number):
                _remove(int(number))
    except InputError as error:
        st.toast(plain(error))


def show_rule_list() -> None:
    for number, rule in enumerate(state.choices().rules, start=1):

        def tied(name: str, number: int = number, rule: Rule = rule) -> dict[str, Any]:
            return widgets.bound(f"rule {number} {name}", getattr(rule, name), partial(_change, number, name))

        with st.container(border=True, key=f"rule-{number}"):
            with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
                name = rule.name or ("Area" if rule.is_area else "Barrier")
                st.toggle(f"**{number} · {plain(name)}**", **tied("enabled"))
                st.button(
                    "Remove",
                    key=f"remove rule {number}",
                    icon=":material/delete:",
                    type="tertiary",
                    on_click=_remove,
                    args=(number,),
                )
            if rule.enabled:
                with st.container(horizontal=True):
                    if rule.is_area:
                        st.segmented_control(
                            "Serve it", _AREA_KINDS, format_func=RULE_LABELS.__getitem__, required=True, **tied("kind")
                        )
                    st.number_input(
                        "Price, minutes",
                        0.0,
                        MAX_MINUTES,
                        None,
                        1.0,
                        "%g",
                        placeholder="Firm",
                        help="A route breaks the rule where keeping it would add more minutes than this. "
                        "Leave it empty for a firm rule.",
                        width=130,
                        **tied("minutes"),
                    )


def show_rule_files() -> None:
    rules = state.choices().rules
    with st.container(horizontal=True):
        with st.popover("Load rules", icon=":material/upload:"):
            key = f"rules file {st.session_state.get('rule files loaded', 0)}"
            st.file_uploader(
                f"A GeoJSON file of up to {MAX_RULES} rules, each of up to {MAX_POINTS} points. They join yours.",
                type=[".geojson", ".json"],
                max_upload_size=MAX_FILE_BYTES // 1_000_000,
                key=key,
                on_change=_load,
                args=(key,),
            )
        if rules:
            widgets.download("Download rules", rules_bytes(rules), RULES_FILE)
    if problem := st.session_state.pop("rules file problem", None):
        st.error(plain(problem), icon=":material/error:")
    if len(rules) == MAX_RULES:
        st.caption(f"That is the limit of {MAX_RULES} rules. Remove one to draw another.")
    if not rules_fit_a_link(rules):
        st.caption("These rules are too long for the page's link. Download them, or save the run, to keep them.")


def _change(number: int, name: str, value: Any) -> None:
    chosen = state.choices()
    numbered = enumerate(chosen.rules, start=1)
    chosen.rules = tuple(rule.but(**{name: value}) if place == number else rule for place, rule in numbered)


def _remove(number: int) -> None:
    chosen = state.choices()
    chosen.rules = chosen.rules[: number - 1] + chosen.rules[number:]


def _load(key: str) -> None:
    chosen, upload = state.choices(), st.session_state[key]
    if upload is None:
        return
    with TemporaryDirectory() as folder:
        path = Path(folder, RULES_FILE)
        path.write_bytes(upload.getvalue())
        try:
            if not (loaded := load_rules(path)):
                raise InputError(f"{path} holds no rules. Add a feature for each.")
            chosen.rules = checked_rules([*chosen.rules, *(rule for rule in loaded if rule not in chosen.rules)])
        except InputError as error:
            st.session_state["rules file problem"] = str(error).replace(str(path), upload.name)
    # A new key empties the uploader.
    st.session_state["rule files loaded"] = st.session_state.get("rule files loaded", 0) + 1
