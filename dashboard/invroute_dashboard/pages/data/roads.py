"""Giving the chosen data set real roads. On a shared server only the host names their source."""

import secrets

import streamlit as st

from invroute.data.roads.adding import give_roads, remove_roads
from invroute.data.roads.extract import why_no_extracts
from invroute.data.roads.source import PROFILES, RoadSource
from invroute.data.store.datasets import Store
from invroute.errors import InputError
from invroute.routes.dataset import Dataset
from invroute_dashboard import background, state
from invroute_dashboard.hosting import HOST
from invroute_dashboard.jobs import Job
from invroute_dashboard.text import plain

_SERVER, _EXTRACT = "OSRM server", "OpenStreetMap extract"


def show_roads(data: Dataset) -> None:
    store = state.visitor_store()
    if data.synthetic or data.schematic or data.name not in store or (state.is_shared() and not HOST.roads):
        return
    slot, present = f"roads of {data.name}", store.entry(data.name).road_source
    if (job := background.current(slot)) and job.state == "done":
        background.cancel(slot)
        st.rerun()  # The page above may still show the data set as it was.
    busy = bool(job and job.active)
    title = f"Roads: real streets, {PROFILES[present.profile]}" if present else "Roads: none yet, so lines are straight"
    with st.expander(title, icon=":material/add_road:"):
        if not present:
            gain = "the travel times are no longer guessed, and " * data.times_estimated
            st.markdown(f"With roads, {gain}maps and downloads follow the streets.")
        address, profile = ("", "") if state.is_shared() else _ask_owner(present or HOST.roads, slot)
        with st.container(horizontal=True):
            label = "Use this server's roads" if state.is_shared() else "Fetch the roads"
            if st.button(label, type="primary", disabled=busy or address is None):
                background.start(
                    slot,
                    secrets.token_hex(),
                    lambda job: _give(store, data.name, address or "", profile, job),
                    long=True,
                )
                st.rerun()
            if present and st.button("Remove the roads", disabled=busy):
                background.start(slot, secrets.token_hex(), lambda job: remove_roads(store, data.name))
                st.rerun()
    background.outcome(slot, patience=1.0)
    if busy and job and not job.active:
        st.rerun()


def _ask_owner(usual: RoadSource | None, key: str) -> tuple[str | None, str]:
    """Returns the address, which is None where the chosen form cannot be used, and the profile."""
    usual_form = _EXTRACT if usual and not usual.is_server else _SERVER
    with st.container(horizontal=True):
        form = st.segmented_control("Source", [_SERVER, _EXTRACT], default=usual_form, required=True, key=f"{key} form")
        profile = st.segmented_control(
            "Travel",
            list(PROFILES),
            default=usual.profile if usual else "car",
            format_func=lambda name: PROFILES[name].capitalize(),
            required=True,
            key=f"{key} profile",
        )
    if form == _EXTRACT and (reason := why_no_extracts()):
        st.info(plain(reason.replace("`", "")), icon=":material/info:")
        return None, profile
    label, example, caution = (
        (
            "The server's address",
            "http://localhost:5000",
            "The positions of your stops are sent to it. It must have been built for this way of travelling.",
        )
        if form == _SERVER
        else (
            "The file's path on this computer",
            "~/Downloads/utrecht-latest.osm.pbf",
            "It is prepared once, which takes minutes for a large region. No position leaves this computer.",
        )
    )
    given = usual.address if usual and form == usual_form else ""
    address = st.text_input(label, given, placeholder=example, key=f"{key} {form}")
    st.caption(caution)
    return address.strip(), profile


def _give(store: Store, name: str, address: str, profile: str, job: Job[None]) -> None:
    if not HOST.shared:
        give_roads(store, name, RoadSource.named(address, profile), job.report)
        return
    assert HOST.roads
    try:
        give_roads(store, name, HOST.roads, job.report)
    except InputError as error:
        words = str(error).replace(f"at {HOST.roads.shown}", "of this site")
        for private in (HOST.roads.shown, str(Store().home)):
            words = words.replace(private, "this site's map" if private == HOST.roads.shown else "the store")
        raise InputError(words) from error
