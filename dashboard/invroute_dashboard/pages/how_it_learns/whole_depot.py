"""Training on a depot's own routes, update by update."""

from typing import Any

import streamlit as st

from invroute.data.demo import demo_scenery
from invroute.lastmile.training import share_of
from invroute.routes.splits import by_date
from invroute.teaching import depot_story
from invroute_dashboard import background, state, widgets
from invroute_dashboard.animation import story_payload
from invroute_dashboard.animation.component import show_player
from invroute_dashboard.maps.view import tile_address
from invroute_dashboard.navigation import page
from invroute_dashboard.pages.how_it_learns.player import offer_download
from invroute_dashboard.sections.route_map import route_label


def show_whole_depot(bar: Any) -> None:
    data, depot, settings = state.depot_data(), state.depot(), state.choices().settings
    routes = by_date(share_of(data.train, settings))
    labels = {"": "All routes, in training order"} | {route.id: f"Follow {route_label(route)}" for route in routes}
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
        offer_download(payload, "how-it-learns", depot)
