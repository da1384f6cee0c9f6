"""From uploaded files, through their preview or their faults, to a stored data set."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from invroute.data.importing.uploads import Upload
from invroute.data.reading.faults import Fault, FaultyData
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.template import template_csv
from invroute.errors import InputError
from invroute.wording import counted
from invroute_dashboard import background, state, widgets
from invroute_dashboard.jobs import Job
from invroute_dashboard.pages.data.overview import Overview, show_account, show_overview
from invroute_dashboard.pages.data.reading_form import FILE_TYPES, MAX_MEGABYTES, ReadingForm
from invroute_dashboard.pages.data.stored import choose
from invroute_dashboard.text import plain, without_commands

_PREVIEW, _SAVING = "upload preview", "upload saving"
_LAST_ADDED = "last added"
_FAULTS_KEPT = 1_000
_FAULTS_SHOWN = 5


@dataclass(frozen=True)
class _Read:
    overview: Overview
    columns: Mapping[str, str]


def show_upload(words: DeltaGenerator, picture: DeltaGenerator) -> bool:
    """Returns whether files are waiting, in which case `picture` shows those."""
    _take_saved()
    with words:
        st.subheader("Add your own routes", anchor=False)
        files = st.file_uploader(
            "A log with one row for each stop or parcel, in one file or several",
            type=FILE_TYPES,
            accept_multiple_files=True,
            max_upload_size=MAX_MEGABYTES,
            key=f"upload {st.session_state.get('uploads saved', 0)}",
        )
        if not files:
            background.cancel(_PREVIEW)
            _explain()
            return False
    form = ReadingForm(files)
    try:
        upload, options = form.upload, form.options()
    except InputError as error:
        picture.error(plain(error), icon=":material/error:")
        form.show(None)
        with words:
            form.ask_skipping(would_help=False)
        return True

    job = background.ensure(_PREVIEW, (state.session_id(), form.version), partial(_read, upload, options))
    job.wait(1.5)
    seen = job.result
    form.show(seen.columns if isinstance(seen, _Read) else None)
    with words:
        if isinstance(seen, _Read):
            show_account(seen.overview.account)
        form.ask_skipping(would_help=isinstance(seen, FaultyData) and seen.skippable)
        _offer_saving(upload, form.id, options, ready=isinstance(seen, _Read))
    with picture:
        outcome = background.outcome(_PREVIEW, cancellable=False, patience=0)
        if outcome is not None and outcome is not seen:  # The reading ended while the form was being drawn.
            st.rerun()
        if isinstance(outcome, FaultyData):
            _show_faults(outcome)
        elif outcome:
            show_overview(outcome.overview)
    return True


def last_added() -> str | None:
    """The name of the data set that this visitor stored last."""
    return st.session_state.get(_LAST_ADDED)


def _read(upload: Upload, options: ImportOptions, job: Job[_Read | FaultyData]) -> _Read | FaultyData:
    try:
        found = upload.preview(options, job.report)
    except FaultyData as error:
        return error.with_traceback(None)
    except InputError as error:
        raise InputError(without_commands(str(error))) from error
    overview = Overview.of(found.train, found.test, found.notes, dict(found.account.lines()), found.schematic)
    return _Read(overview, found.account.columns)


def _explain() -> None:
    st.markdown(
        "Upload it as it is. You will see how it was read, and can correct that, before anything is stored.\n"
        "- **It needs** a position for each stop, a route id or a driver, and a sequence or a time.\n"
        "- **Formats:** CSV, Excel, ods, Parquet, GeoJSON, GPX, VROOM's solution, or Amazon's challenge as a zip.\n"
        "- **To have a route predicted,** leave its sequence or its times empty.\n"
        "- **To have orders shared among vehicles,** give them a date, but no vehicle and no sequence."
    )
    widgets.download("Template", template_csv, "template.csv")
    st.caption("Only this browser sees what you add." if state.is_shared() else "Your files stay on this computer.")


def _fault_rows(faults: Sequence[Fault]) -> list[dict[str, str]]:
    return [
        {
            "File": fault.file,
            "Where": fault.where,
            "Problem": fault.problem[:1].upper() + fault.problem[1:],
            "Cure": without_commands(fault.cure),
        }
        for fault in faults
    ]


def _show_faults(error: FaultyData) -> None:
    skipping = f" Or tick *Skip bad routes*, to leave out {counted(len(error.bad_routes), 'route')}."
    st.error(
        f"**Found {counted(len(error.faults), 'problem')}.** Correct the file, or correct the reading below."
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
        choose(str(job.result))
        st.session_state[_LAST_ADDED] = job.result
        st.session_state["uploads saved"] = st.session_state.get("uploads saved", 0) + 1
        st.rerun()
