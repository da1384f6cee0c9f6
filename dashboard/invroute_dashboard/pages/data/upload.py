"""From an uploaded file, through its preview or its faults, to a stored data set."""

import re
import secrets
from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from invroute.data.importing.uploads import Upload
from invroute.data.reading import limits
from invroute.data.reading.faults import Fault, FaultyData
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.cells import TABLE_SUFFIXES
from invroute.data.tables.template import template_csv
from invroute.errors import InputError
from invroute.wording import counted
from invroute_dashboard import background, state, widgets
from invroute_dashboard.jobs import Job
from invroute_dashboard.pages.data.overview import Overview, show_overview
from invroute_dashboard.pages.data.reading_form import ask_options
from invroute_dashboard.text import plain

_PREVIEW, _SAVING = "upload preview", "upload saving"
_FAULTS_KEPT = 1_000
_FAULTS_SHOWN = 5
_COMMAND_HINT = re.compile(r" \(`invroute [^`]*`\)")


def show_upload(form: DeltaGenerator, picture: DeltaGenerator) -> bool:
    """Returns whether a file is waiting, in which case `picture` shows that."""
    _take_saved()
    with form:
        st.subheader("Add your own routes", anchor=False)
        file = st.file_uploader(
            "A table with one row a stop, or a zip in the layout of Amazon's challenge",
            type=[*TABLE_SUFFIXES, ".zip", ".gz", ".xz"],
            max_upload_size=limits.MAX_UPLOAD_BYTES // limits.MEGABYTE,
            key=f"upload {st.session_state.get('uploads saved', 0)}",
        )
        if file is None:
            background.cancel(_PREVIEW)
            _explain()
            return False
    upload = Upload(file.name, file.getvalue())
    try:
        options = ask_options(upload, file.file_id)
    except InputError as error:
        picture.error(plain(error), icon=":material/error:")
        return True

    def preview(job: Job[Overview | FaultyData]) -> Overview | FaultyData:
        try:
            return Overview.of(*upload.preview(options, job.report))
        except FaultyData as error:
            return error.with_traceback(None)

    with picture:
        job = background.ensure(_PREVIEW, (state.session_id(), file.file_id, repr(options)), preview)
        outcome = background.outcome(_PREVIEW, cancellable=False, patience=1.5)
        if isinstance(outcome, FaultyData):
            _show_faults(outcome)
        elif outcome:
            show_overview(outcome)
    with form:
        _offer_saving(upload, file.file_id, options, ready=isinstance(job.result, Overview))
    return True


def _explain() -> None:
    st.markdown(
        "- **Needed:** `route_id`, `sequence`, `lat` and `lng`. A route's lowest sequence is its depot.\n"
        "- **Helpful:** `depot`, `date`, `stop_id` and `zone_id`. Without zones, nearby stops are grouped for you.\n"
        "- **To have a route predicted,** leave its sequence empty.\n"
        "- Other headings are fine: you can assign them once the file is here."
    )
    widgets.download("Template", template_csv, "template.csv")
    st.caption("Only this browser sees what you add." if state.is_shared() else "Your files stay on this computer.")


def _fault_rows(faults: Sequence[Fault]) -> list[dict[str, str]]:
    return [
        {
            "File": fault.file,
            "Where": fault.where,
            "Problem": fault.problem[:1].upper() + fault.problem[1:],
            "Cure": _COMMAND_HINT.sub("", fault.cure),
        }
        for fault in faults
    ]


def _show_faults(error: FaultyData) -> None:
    skipping = f" Or tick *Skip bad routes* below, to leave out {counted(len(error.bad_routes), 'route')}."
    st.error(
        f"**Found {counted(len(error.faults), 'problem')}.** Correct the file, or how it is read."
        + skipping * error.skippable,
        icon=":material/error:",
    )
    rows = _fault_rows(error.faults[:_FAULTS_KEPT])
    lines = []
    for file, where, problem, cure in (map(plain, row.values()) for row in rows[:_FAULTS_SHOWN]):
        lines.append(f"1. **{file}{', ' if where else ''}{where}:** {problem} {cure}")
    st.markdown("\n".join(lines))
    if len(rows) > _FAULTS_SHOWN:
        widgets.download_table(rows, "problems", label=f"{counted(len(rows), 'problem')} as CSV")


def _offer_saving(upload: Upload, file_id: str, options: ImportOptions, *, ready: bool) -> None:
    store, visitors = state.visitor_store(), state.visitors_folder()
    saving = background.current(_SAVING)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", upload.suggested_name, max_chars=60, key=f"name {file_id}").strip()
        busy = saving is not None and saving.active
        if st.button("Add this data set", type="primary", icon=":material/add:", disabled=busy or not ready):
            background.start(
                _SAVING,
                secrets.token_hex(),
                lambda job: upload.save(store, name, options, job.report, visitors=visitors),
            )
    if background.outcome(_SAVING, patience=1.5):
        st.rerun()


def _take_saved() -> None:
    """Once the file is stored, the pages turn to it and the uploader is emptied."""
    job = background.current(_SAVING)
    if job and job.state == "done":
        background.cancel(_SAVING)
        state.choices().data, state.choices().route = job.result, ""  # type: ignore[assignment]
        st.session_state["uploads saved"] = st.session_state.get("uploads saved", 0) + 1
        st.rerun()
