"""The buttons that fetch real routes."""

import secrets
from collections.abc import Callable
from types import ModuleType

import streamlit as st

from invroute.data.download import amazon, lade
from invroute.data.store.datasets import Store
from invroute_dashboard import background, state
from invroute_dashboard.jobs import Job
from invroute_dashboard.pages.data.stored import choose
from invroute_dashboard.text import plain

_AMAZON, _LADE = "amazon download", "lade download"


def show_public_data() -> None:
    st.subheader("Real routes to try", anchor=False)
    st.markdown(f"**Couriers in Jilin.** 31,000 parcels of 57 couriers. {lade.SIZE}")
    if _show_terms(lade, "invroute data download lade"):
        _offer(_LADE, "Accept the terms and download 2 MB", _download_lade)
    if (job := background.current(_LADE)) and job.state == "done":
        background.cancel(_LADE)
        choose(lade.NAME)
        st.rerun()
    st.markdown(f"**Amazon's drivers.** About 9,000 routes from 17 depots. {amazon.SIZE}")
    if _show_terms(amazon, "invroute data download"):
        has_routes = amazon.download_state(Store()) == "routes"
        label = "Download the travel times" if has_routes else "Accept the licence and download"
        _offer(_AMAZON, label, _download_amazon)


def _show_terms(public: ModuleType, command: str) -> bool:
    """Returns whether there is something that this visitor may download."""
    st.caption(f"{plain(public.CREDIT)} {public.LICENCE} [Read the terms]({public.LICENCE_URL}).")
    if state.is_shared():
        st.caption(f"Whoever runs this server can fetch them with `{command}`.")
        return False
    if is_stored := public.download_state(Store()) == "all":
        st.success(f"Stored as {public.NAME}.", icon=":material/check:")
    return not is_stored


def _offer(slot: str, label: str, download: Callable[[Job[None]], None]) -> None:
    job = background.current(slot)
    if not (job and job.active) and st.button(label, icon=":material/cloud_download:"):
        # After a reload, the new session joins the download that is still running.
        job = _latest().get(slot)
        key = job.key[1] if job and job.active else secrets.token_hex()  # type: ignore[index]
        _latest()[slot] = background.start(slot, key, download, long=True)
        st.rerun()
    background.outcome(slot, live=_offer_routes, patience=0)


@st.cache_resource
def _latest() -> dict[str, Job[None]]:
    return {}


def _download_lade(job: Job[None]) -> None:
    lade.download(Store(), job.report)


def _download_amazon(job: Job[None]) -> None:
    amazon.download(Store(), job.report, routes_only=True)
    job.partial = amazon.NAME
    amazon.download(Store(), job.report)


def _offer_routes(name: str) -> None:
    if state.choices().data != name and st.button("Open the routes now", on_click=choose, args=(name,)):
        st.rerun()
