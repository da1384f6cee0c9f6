"""Starting and watching jobs from a page. A visitor has one job in each named slot."""

from collections.abc import Callable, Hashable
from itertools import count
from typing import Any

import streamlit as st

from invroute_dashboard import state
from invroute_dashboard.hosting import HOST
from invroute_dashboard.jobs import Job, Result
from invroute_dashboard.text import plain

_POLL_SECONDS = 0.4
_QUEUED_POLL_SECONDS = 1.2
_LONGEST_POLL_SECONDS = 3.0
COMPILING = (
    "**Compiling the route solver for this computer.** This happens once and takes about ten seconds. "
    "Later launches skip it."
)


def start(
    slot: str, key: Hashable, work: Callable[[Job[Result]], Result], *, long: bool = False, spare: bool = False
) -> Job[Result]:
    """Run `work(job)` in the background, unless the job for `key` is known. It must not call Streamlit."""
    job = HOST.jobs.start((state.session_id(), slot), (slot, key), work, long=long, spare=spare)
    st.session_state[f"job {slot}"] = job
    return job


def start_ahead(slot: str, key: Hashable, work: Callable[[Job[Result]], Result]) -> Job[Result]:
    """Start a job before any visitor asks for it. The first to do so takes it over, and can cancel it."""
    return HOST.jobs.start(None, (slot, key), work)


def ensure(slot: str, key: Hashable, work: Callable[[Job[Result]], Result], *, spare: bool = False) -> Job[Result]:
    """Like `start`, for calling on every rerun: a job that failed stays failed until the key changes."""
    job = current(slot)
    return job if job and job.key == (slot, key) and job.state != "cancelled" else start(slot, key, work, spare=spare)


def current(slot: str) -> Job[Any] | None:
    return st.session_state.get(f"job {slot}")


def cancel(slot: str) -> None:
    """Give up this visitor's job. It goes on if another visitor asked for the same."""
    HOST.jobs.leave((state.session_id(), slot))
    st.session_state.pop(f"job {slot}", None)


def outcome(
    slot: str,
    *,
    live: Callable[[Any], None] | None = None,
    on_cancel: Callable[[], None] | None = None,
    cancellable: bool = True,
    patience: float = 0.5,
) -> Any:
    """The result of the slot's job. Until there is one, shows progress or the error here and returns None.

    `live` draws the job's `partial`. A job that ends within `patience` seconds shows no progress bar at all.
    """
    if job := current(slot):
        job.wait(patience)
    if job is None or not job.active:
        # Takes the place of the progress and the live view, which would otherwise linger until the page is complete.
        place = st.empty()
        if job and job.state == "failed":
            place.error(plain(job.error), icon=":material/error:")
        return job.result if job and job.state == "done" else None

    @st.fragment(run_every=_poll_seconds(job))
    def watch() -> None:
        if not job.active:
            st.rerun()
        if HOST.compilation.is_alive():
            st.info(COMPILING, icon=":material/hourglass_top:")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.progress(job.fraction, plain(job.stage))
            if cancellable and st.button("Cancel", key=f"cancel {slot}", icon=":material/stop_circle:"):
                cancel(slot)
                if on_cancel:
                    on_cancel()
                st.rerun()
        if live and job.partial is not None:
            live(job.partial)

    watch()
    return None


def _poll_seconds(job: Job[Any]) -> float:
    """Every poll takes time from the work, so a job in a queue or with a whole class watching is polled less often."""
    usual = _QUEUED_POLL_SECONDS if job.state == "waiting" else _POLL_SECONDS
    return max(usual, min(HOST.jobs.watchers(job) * _POLL_SECONDS / 2, _LONGEST_POLL_SECONDS))


def rerun_when_ended(job: Job[Any]) -> None:
    """For a job whose result is an extra: the page shows without it, and again with it.

    Call it if the job was active when the page looked for the result. It may have ended since.
    """

    @st.fragment(run_every=2 * _POLL_SECONDS)
    def watch() -> None:
        if not job.active:
            st.rerun()

    watch()


def rerun_soon() -> None:
    """Run the page again once the browser has had a moment to draw what it was sent."""
    calls = count()

    @st.fragment(run_every=2 * _POLL_SECONDS)
    def again() -> None:
        if next(calls):
            st.rerun()

    again()
