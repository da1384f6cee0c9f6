"""How it learns: why does the update work?"""

from typing import Any

import streamlit as st

from invroute.data.demo import demo_scenery
from invroute.errors import InputError
from invroute.lastmile.training import share_of
from invroute.problems.capacitated import MAX_CUSTOMERS
from invroute.routes.splits import by_date
from invroute.teaching import Scene, depot_story, scene_story
from invroute.teaching.scene import MAX_SEED, START_WEIGHT, STEP_SIZES, format_routes, parse_demands, parse_routes
from invroute.teaching.story import Trips
from invroute_dashboard import background, state, widgets
from invroute_dashboard.animation import standalone_html, story_payload
from invroute_dashboard.animation.component import show_player
from invroute_dashboard.maps.view import tile_address
from invroute_dashboard.navigation import page
from invroute_dashboard.sections.route_map import route_label
from invroute_dashboard.text import file_name, plain

SCENE, DEPOT = "Small example", "Whole depot"
_KEPT: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}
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


def show() -> None:
    heading = st.container()
    bar = st.container(horizontal=True, vertical_alignment="center")
    view = bar.segmented_control(
        "Show", (SCENE, DEPOT), default=SCENE, required=True, key="view", label_visibility="collapsed", **_KEPT
    )
    with heading:
        question = "Guess the weights, find routes, compare them with the expert's, correct the weights, and repeat."
        widgets.header("How it learns", question, data=view == DEPOT)
    if view == SCENE:
        _small_example(bar)
    else:
        _whole_depot(bar)
    _maths(view)


def _small_example(bar: Any) -> None:
    with bar:
        st.space("stretch")
        st.caption("Try", width="content")
        for name, changes in _PRESETS.items():
            st.button(name, on_click=st.session_state.update, args=(_FIGURE_2 | changes,))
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
    _download(payload, "how-it-learns")


def _scene_controls() -> dict[str, Any]:
    def whole(column: Any, label: str, key: str, low: int, high: int, hint: str | None = None) -> int:
        return column.number_input(label, low, high, _FIGURE_2[key], key=key, help=hint, **_KEPT)

    def text(column: Any, label: str, key: str, placeholder: str, hint: str) -> None:
        column.text_input(label, key=key, placeholder=placeholder, help=hint, **_KEPT)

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
        **_KEPT,
    )
    choices["step_size"] = cells[6].select_slider(
        "Step size",
        [round(STEP_SIZES[rule] * factor, 9) for factor in _STEP_FACTORS],
        STEP_SIZES[rule],
        format_func=lambda step: f"{step:f}".rstrip("0").rstrip("."),
        key=f"{rule}_step",
        **_KEPT,
    )
    hint = "Be the expert: list each vehicle's customers in order, such as 1 2 3 | 4 5. Or draw them, below."
    text(cells[7], "Expert's routes", "expert", "The shortest", hint)
    return choices


def _become_expert(trips: Trips) -> None:
    st.session_state.expert = format_routes(trips)


@st.cache_data(max_entries=200, show_spinner="Solving each step exactly")
def _scene_payload(scene: Scene) -> dict[str, Any]:
    return story_payload(scene_story(scene))


def _whole_depot(bar: Any) -> None:
    data, depot, settings = state.depot_data(), state.depot(), state.choices().settings
    routes = by_date(share_of(data.train, settings))
    labels = {"": "Every update, in order"} | {route.id: f"Follow {route_label(route)}" for route in routes}
    with bar:
        follow = widgets.pick(
            "Updates to show", labels, key=f"follow {data.fingerprint}", label_visibility="collapsed", width=320
        )
        st.space("stretch")
        st.page_link(page("train"), label="Change the training's settings", icon=":material/tune:")
    scenery = demo_scenery() if data.synthetic else None
    background.ensure(
        "story",
        (data.fingerprint, settings, follow),
        lambda job: story_payload(depot_story(data, depot, settings, follow or None, job.report), scenery),
    )
    if payload := background.outcome("story", cancellable=False, patience=1.0):
        show_player(
            payload,
            key="depot player",
            tiles="" if data.synthetic else tile_address(),
        )
        _download(payload, "how-it-learns", depot)


def _download(payload: dict[str, Any], *words: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = "Point at an edge for its numbers. After a click on the player, the arrow keys step and Space plays."
        st.caption(f"{plain(payload['title'])}. {hint}")
        name = file_name(*words, suffix="html")
        widgets.download("Download to play offline", standalone_html(payload).encode(), name)


def _maths(view: str) -> None:
    in_practice = {
        SCENE: f"Every weight starts at {START_WEIGHT:,.0f}, so that one step moves it about as far as the handicap. "
        "Every answer here is exact. The learned weights need not be the true ones: one example only says that the "
        "expert's routes are the cheapest, and many weights agree with that.",
        DEPOT: "Here the nodes are a route's zones, edges have a direction, and the weights start as distances, with "
        "fixed penalties M on top. The handicap of 1 is about 100 km, so a rival nearly always remains and the loss "
        "falls only slowly. What training changes is which of many equally penalised orders is the cheapest.",
    }
    with st.expander("The maths behind the three panels"):
        st.markdown(
            r"""
1. **The weights** $\theta$ give each edge a cost. Routes are a vector $x$ that holds 1 for each edge driven, so they
   cost $\langle\theta, x\rangle$. We want the expert's routes $\hat x$ to be the cheapest.
2. **The learner's routes** $x^\star$ are the cheapest under $\theta + 2\hat x - 1$. That handicaps the expert, whose
   edges count 1 more while all others count 1 less. Without it, equal weights everywhere would explain any expert.
   The loss is $\langle\theta, \hat x - x^\star\rangle + \lVert\hat x - x^\star\rVert_1$, which is 0 once the expert
   beats every rival by a safe margin: the number of edges in which they differ.
3. **The correction** is the subgradient $g = \hat x - x^\star$: red where $g < 0$, and green where $g > 0$. With step
   size $\eta$, the standard rule sets $\theta \leftarrow \max(0, \theta - \eta g)$, and the exponentiated rule
   $\theta \leftarrow \theta \odot e^{-\eta g}$.
"""
        )
        st.markdown(in_practice[view])
        st.caption(
            "After Figure 2 and Algorithm 1 of Zattoni Scroccaro, van Beek, Mohajerin Esfahani and Atasoy, "
            "“Inverse Optimization for Routing Problems”, Transportation Science (2024)."
        )
