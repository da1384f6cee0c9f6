"""Studies: do the paper's results hold?"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from plotly.offline import get_plotlyjs

from invroute.data.store.datasets import Store
from invroute.routes.dataset import Dataset
from invroute.studies.catalogue import STUDIES, StudyRun
from invroute.studies.charts import BAND_NOTE, ROUTES_NOTE
from invroute.studies.report import report_html
from invroute.studies.study import StudyResult
from invroute.studies.time_windows import preview
from invroute_dashboard import state, widgets
from invroute_dashboard.pages.studies.figures import result_figures, route_figures
from invroute_dashboard.pages.studies.running import result_of, start_afresh
from invroute_dashboard.text import file_name, plain

_SIZES = {"quick": "Quick", "paper": "Paper's size"}
_NAMES = {study.title: name for name, study in STUDIES.items()}


def show() -> None:
    heading = st.container()
    title = st.pills(
        "Study",
        list(_NAMES),
        default=next(iter(_NAMES)),
        required=True,
        key="study",
        bind="query-params",
        label_visibility="collapsed",
    )
    study = STUDIES[_NAMES[title]]
    with heading:
        widgets.header("Studies", "Do the paper's results hold?", data=study.on_routes, depot=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(study.question, anchor=False)
        size, instance, scheduler = ("quick", None, None) if state.is_shared() else _options(study.on_routes)
    st.markdown(plain(study.method))
    data = state.dataset() if study.on_routes else instance
    run = StudyRun(study.name, data, size, _store_for(data))

    paper, ours = st.columns(2, border=True)
    paper.markdown(f"**The paper found**\n\n{plain(study.paper_finding)}")
    with ours:
        st.markdown("**This run found**")
        result = result_of(run, scheduler, starts_itself=size == "quick" and not instance and not scheduler)
        if result:
            st.markdown(plain(result.finding))
    with st.container(key=f"charts-{study.name}-{bool(result)}"):
        if result:
            _charts(result)
            _exports(result, run)
        elif data is None:
            _side_by_side(route_figures(_preview()), "preview")
            st.caption(f"What there is to learn, in a made-up town where distance misleads. {ROUTES_NOTE}")


def _options(on_routes: bool) -> tuple[str, Path | None, str | None]:
    """Only for the server's own user: these read its disk, use its network, and can run for hours."""
    size = st.segmented_control(
        "Size",
        list(_SIZES),
        default="quick",
        required=True,
        format_func=_SIZES.__getitem__,
        label_visibility="collapsed",
    )
    with st.popover("Options", icon=":material/tune:"):
        instance = not on_routes and st.text_input(
            "Instance",
            placeholder="The built-in town",
            help="The path of a VRPLIB or Solomon file, or of a folder with one and its examples.",
        )
        scheduler = st.text_input(
            "Dask scheduler", placeholder="None: use this computer", help="Such as tcp://host:8786"
        )
    return size, Path(instance.strip()) if instance else None, scheduler.strip() or None


def _store_for(data: Dataset | Path | None) -> Store:
    """Results on a visitor's own data stay with it. All others are worked out once for everyone."""
    own = state.visitor_store()
    return own if isinstance(data, Dataset) and data.name in own else Store()


def _charts(result: StudyResult) -> None:
    found = result.measurements
    widgets.show_notes([found.setup, result.caveat])
    _side_by_side(result_figures(result), "panel")
    st.caption(BAND_NOTE)
    if found.drawing:
        _side_by_side(route_figures(found.drawing), "routes")
        st.caption(ROUTES_NOTE)


def _exports(result: StudyResult, run: StudyRun) -> None:
    words = (result.study.name, result.size)
    with st.container(horizontal=True):
        widgets.download_table(result.measurements.rows, *words)
        widgets.download(
            "Charts", lambda: report_html(result, get_plotlyjs()).encode(), file_name(*words, suffix="html")
        )
        if not state.is_shared() and result.size == "quick":
            st.button("Run again", icon=":material/replay:", on_click=start_afresh, args=(run,))
    with st.expander("The numbers"):
        st.dataframe(result.measurements.rows)


def _side_by_side(figures: Sequence[go.Figure], key: str) -> None:
    for place, (column, figure) in enumerate(zip(st.columns(len(figures), gap="medium"), figures, strict=True)):
        with column:
            widgets.chart(figure, f"{key} {place}")


@st.cache_data(show_spinner=False)
def _preview() -> dict[str, Any]:
    return preview()
