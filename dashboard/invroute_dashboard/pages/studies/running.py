"""Starting, cancelling and resuming a study."""

import secrets

import streamlit as st

from invroute.studies.catalogue import StudyRun
from invroute.studies.study import StudyResult
from invroute_dashboard import background, state
from invroute_dashboard.jobs import Job


def result_of(run: StudyRun, scheduler: str | None, *, starts_itself: bool) -> StudyResult | None:
    """The finished result, or else a progress bar or a button."""
    if result := run.finished():
        return result
    # The paper's size has its own slot, so that looking at a quick study does not cancel it.
    slot, shared = f"study {run.size}", state.is_shared()
    stopped = st.session_state.setdefault("stopped studies", set())

    def work(job: Job[StudyResult]) -> StudyResult:
        return run.run(workers=1 if shared else None, scheduler=scheduler, progress=job.report)

    def start() -> None:
        stopped.discard(run.key)
        background.start(slot, key, work, long=shared or run.size != "quick")

    key = (run.key, run.folder, st.session_state.get("fresh starts"))
    job = background.current(slot)
    is_ours = job is not None and job.key == (slot, key)
    if not is_ours and starts_itself and run.key not in stopped:
        start()
        job, is_ours = background.current(slot), True
    if job and is_ours:
        result = background.outcome(slot, on_cancel=lambda: stopped.add(run.key))
        if result or job.state != "failed":
            return result
    elif run.key in stopped:
        st.caption("Cancelled. The finished parts are kept.")
    elif run.size != "quick":
        st.caption("This size takes from minutes to hours. You can cancel it, and later carry on from where it was.")
    label = "Carry on" if is_ours or run.key in stopped else "Run the study"
    st.button(label, type="primary", icon=":material/play_arrow:", on_click=start)
    return None


def start_afresh(run: StudyRun) -> None:
    run.forget()
    # The job board remembers results by key, so a fresh start needs a new one.
    st.session_state["fresh starts"] = secrets.token_hex()
