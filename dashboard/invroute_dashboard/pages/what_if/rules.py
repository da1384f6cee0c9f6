"""The tab Rules: what would this rule cost?"""

import pandas as pd
import streamlit as st

from invroute.lastmile import Evaluation, RouteResult
from invroute.lastmile.rules.rule import MAX_RULES
from invroute_dashboard import state, theme, widgets
from invroute_dashboard.figures.routes import Order
from invroute_dashboard.maps.editing import ShapeKind
from invroute_dashboard.pages.what_if.desk import Desk
from invroute_dashboard.pages.what_if.keeping import show_keeping
from invroute_dashboard.pages.what_if.maps import show_orders, titled
from invroute_dashboard.pages.what_if.measures import show_measures
from invroute_dashboard.pages.what_if.rule_list import apply_event, show_rule_files, show_rule_list
from invroute_dashboard.sections.measures import minutes_label
from invroute_dashboard.text import plain

_TOOLS: dict[ShapeKind, str] = {"polygon": "Draw an area", "line": "Draw a barrier"}


def show_rules(desk: Desk) -> None:
    chosen = state.choices()
    st.subheader("What would a rule cost?", anchor=False)
    picture, controls = st.columns([1.7, 1], gap="large")
    with picture:
        desk.pick_route()
        _route(desk)
    with controls:
        answer = st.container()
        show_rule_list()
        show_rule_files()
    figures = None
    with answer:
        if not chosen.rules:
            st.write(
                "Draw an area on the map, and say whether it is served first, last or in one go. "
                "Or draw a barrier that no route may cross, such as a closed bridge."
            )
        elif not any(rule.enabled for rule in chosen.rules):
            st.write("Every rule is switched off.")
        elif figures := desk.figures():
            _answer(desk, figures)
    # A row of its own, so that on a phone the rules come straight after the map.
    with st.columns([1.7, 1], gap="large")[0]:
        if figures:
            _changed_routes(desk, figures)
        show_keeping(desk, figures)


def _route(desk: Desk) -> None:
    chosen, bench = state.choices(), desk.bench
    before, after = (bench.result(desk.route_id, chosen.habit, rules) for rules in ((), chosen.rules))
    show_orders(
        desk.data,
        after.route,
        Order(titled("Before", before.minutes), theme.GREY, before.prediction.sequence),
        Order(titled("After", after.minutes), theme.MODEL, after.prediction.sequence),
        key="rules map",
        rules=chosen.rules,
        tools=_TOOLS if len(chosen.rules) < MAX_RULES else {},
        others=list(bench.routes.values()),
        on_event=apply_event,
        caption=plain(_on_this_route(after)),
    )


def _on_this_route(result: RouteResult) -> str:
    rules, effect = state.choices().rules, result.prediction.effect
    if effect.broken:
        return " ".join(
            f"This route breaks {rules[broken.number - 1].title(broken.number)}, because {broken.reason}."
            for broken in effect.broken
        )
    if effect.changed:
        return f"Keeping the rules changes this route by {effect.minutes_added:+.1f} minutes."
    if any(rule.enabled for rule in rules):
        return "This route keeps the rules as it is."
    return "Grey dots are the stops of the depot's other routes. A rule holds for all of them."


def _answer(desk: Desk, figures: Evaluation) -> None:
    effects, habit = figures.effects, state.choices().habit
    assert effects is not None
    without = [desk.bench.result(route_id, habit) for route_id in figures.results]
    show_measures(list(figures.results.values()), without, desk.data, "a route", score=True)
    st.write(plain(effects.of_rules() + (f" Both sides are at habit {habit:g}." if habit < 1 else "")))
    for shortfall in effects.shortfalls():
        st.warning(plain(shortfall), icon=":material/warning:")


def _changed_routes(desk: Desk, figures: Evaluation) -> None:
    assert figures.effects is not None
    effects, added = figures.effects.by_route, minutes_label(desk.data, "added")
    rows = [
        {
            "Route": route_id,
            "Date": figures.results[route_id].route.date,
            added: effect.minutes_added,
            "Rules not kept": ", ".join(str(broken.number) for broken in effect.broken),
        }
        for route_id, effect in sorted(effects.items(), key=lambda entry: -entry[1].minutes_added)
        if effect.changed or effect.broken
    ]
    if rows:
        st.markdown("**Routes that change or break a rule.** Click one to see it.")
        columns = {added: st.column_config.NumberColumn(format="%+.1f")}
        widgets.route_table(pd.DataFrame(rows), state.choose_route, key="changed routes", height=220, columns=columns)
