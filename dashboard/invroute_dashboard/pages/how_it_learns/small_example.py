"""The paper's Figure 2, on a scene that the visitor can change."""

from typing import Any

import streamlit as st

from invroute.errors import InputError
from invroute.problems.capacitated import MAX_CUSTOMERS
from invroute.teaching import Scene, scene_story
from invroute.teaching.scene import MAX_SEED, STEP_SIZES, format_routes, parse_demands, parse_routes
from invroute.teaching.story import Trips
from invroute_dashboard.animation import story_payload
from invroute_dashboard.animation.component import show_player
from invroute_dashboard.pages.how_it_learns.player import KEPT, offer_download
from invroute_dashboard.text import plain

_STEP_FACTORS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 50, 500)
_DEFAULT = Scene()
# Widget keys, which are also URL parameters. They keep clear of the names of the last-mile settings.
_FIGURE_2: dict[str, Any] = {
    "customers": _DEFAULT.customers,
    "vehicles": _DEFAULT.vehicles,
    "capacity": _DEFAULT.capacity,
    "demands": "",
    "scene_seed": _DEFAULT.seed,
    "rule": _DEFAULT.update,
    "expert": "",
    **{f"{rule}_step": step for rule, step in STEP_SIZES.items()},
}
_PRESETS: dict[str, dict[str, Any]] = {
    "The paper's Figure 2": {},
    "Small steps": {"exponentiated_step": 0.00002},
    "An odd expert": {"expert": "1 4 3 | 2 5"},
    "Twelve customers": {"customers": 12, "vehicles": 3, "capacity": 5, "exponentiated_step": 0.00005},
}


def show_small_example(bar: Any) -> None:
    with bar:
        st.space("stretch")
        with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
            st.caption("Try", width="content")
            for name, changes in _PRESETS.items():
                st.button(name, on_click=st.session_state.update, args=(_FIGURE_2 | changes,))
    # A link that sets the scene opens the controls, which show what it has set.
    linked = st.session_state.setdefault("scene linked", not _FIGURE_2.keys().isdisjoint(st.query_params))
    with st.expander("Change this example", expanded=linked, icon=":material/tune:"):
        choices = _scene_controls()
    try:
        choices["demands"] = parse_demands(st.session_state.demands, choices["customers"])
        scene = Scene(**choices)
    except InputError as error:
        st.warning(f"**No routes can serve this set-up.** {plain(error)}", icon=":material/block:")
        return
    notice = st.container()
    try:
        scene = Scene(**choices, expert=parse_routes(st.session_state.expert))
    except InputError as error:
        notice.warning(f"{plain(error)} Until then, the expert drives the shortest routes.", icon=":material/block:")
    payload = _scene_payload(scene)
    show_player(payload, key="scene player", on_expert=_become_expert)
    offer_download(payload, "how-it-learns")


def _scene_controls() -> dict[str, Any]:
    def whole(column: Any, label: str, key: str, low: int, high: int, hint: str | None = None) -> int:
        return column.number_input(label, low, high, _FIGURE_2[key], key=key, help=hint, **KEPT)

    def text(column: Any, label: str, key: str, placeholder: str, hint: str) -> None:
        column.text_input(label, key=key, placeholder=placeholder, help=hint, **KEPT)

    row = st.container(horizontal=True, vertical_alignment="top")
    cells = [row.container(width=width) for width in (124, 124, 124, 100, 124, 148, 140, 170)]
    choices: dict[str, Any] = {
        "customers": whole(cells[0], "Customers", "customers", 2, MAX_CUSTOMERS),
        "vehicles": whole(cells[1], "Vehicles", "vehicles", 1, MAX_CUSTOMERS, "Each drives exactly one trip."),
        "capacity": whole(cells[2], "Capacity", "capacity", 1, 9999, "How much one vehicle carries."),
    }
    text(cells[3], "Demands", "demands", "1 each", "One number for each customer, such as 1 2 1 1 1, or one for all.")
    choices["seed"] = whole(cells[4], "Seed", "scene_seed", 0, MAX_SEED, "Decides where the customers are.")
    choices["update"] = rule = cells[5].selectbox(
        "Update rule",
        list(STEP_SIZES),
        format_func=str.capitalize,
        key="rule",
        help="Exponentiated multiplies a weight by a factor. Standard adds or subtracts the step size.",
        **KEPT,
    )
    choices["step_size"] = cells[6].select_slider(
        "Step size",
        [round(STEP_SIZES[rule] * factor, 9) for factor in _STEP_FACTORS],
        STEP_SIZES[rule],
        format_func=lambda step: f"{step:f}".rstrip("0").rstrip("."),
        key=f"{rule}_step",
        **KEPT,
    )
    hint = "Be the expert: list each vehicle's customers in order, such as 1 2 3 | 4 5. Or draw them, below."
    text(cells[7], "Expert's routes", "expert", "The shortest", hint)
    return choices


def _become_expert(trips: Trips) -> None:
    st.session_state.expert = format_routes(trips)


@st.cache_data(max_entries=200, show_spinner="Solving each step exactly")
def _scene_payload(scene: Scene) -> dict[str, Any]:
    return story_payload(scene_story(scene))
