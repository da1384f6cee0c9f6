"""The button that fetches the challenge's full data."""

import secrets

import streamlit as st

from invroute.data.download import amazon as public
from invroute.data.store.datasets import Store
from invroute_dashboard import background, state
from invroute_dashboard.jobs import Job
from invroute_dashboard.pages.data.stored import choose

_SLOT = "public data"


def show_public_data() -> None:
    st.subheader("Amazon's real routes", anchor=False)
    st.markdown(f"About 9,000 routes from 17 depots. {public.SIZE}")
    st.caption(f"{public.CREDIT} {public.LICENCE} [Read the licence]({public.LICENCE_URL}).")
    if state.is_shared():
        st.caption("Whoever runs this server can fetch them with `invroute data download`.")
        return
    stage, job = public.download_state(Store()), background.current(_SLOT)
    if stage == "all":
        st.success(f"Stored as {public.NAME}.", icon=":material/check:")
        return
    label = "Download the travel times" if stage == "routes" else "Accept the licence and download"
    if not (job and job.active) and st.button(label, icon=":material/cloud_download:"):
        # After a reload, the new session joins the download that is still running.
        job = _latest().get("job")
        key = job.key[1] if job and job.active else secrets.token_hex()  # type: ignore[index]
        _latest()["job"] = background.start(_SLOT, key, _download, long=True)
        st.rerun()
    background.outcome(_SLOT, live=_offer_routes, patience=0)


@st.cache_resource
def _latest() -> dict[str, Job[None]]:
    return {}


def _download(job: Job[None]) -> None:
    public.download(Store(), job.report, routes_only=True)
    job.partial = public.NAME
    public.download(Store(), job.report)


def _offer_routes(name: str) -> None:
    if state.choices().data != name and st.button("Open the routes now", on_click=choose, args=(name,)):
        st.rerun()
