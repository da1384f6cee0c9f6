"""The parts that every page has."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from invroute.data.export.csv_table import table_csv
from invroute.data.store.datasets import DEMO
from invroute.lastmile import Model
from invroute.lastmile.kinds import KINDS
from invroute.lastmile.suitability import likely_model, poor_fit_notes
from invroute.routes.dataset import Dataset
from invroute.wording import short_route_id
from invroute_dashboard import state
from invroute_dashboard.text import file_name, plain, without_commands

_ROW_PIXELS = 33
_SERIALS = count()


@dataclass
class _Bound:
    key: str
    value: Any
    on_change: Callable[[Any], None]


def bound(name: str, value: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, whoever set it, and reports the visitor's changes."""
    watched = _watched()
    earlier = watched.get(name)
    # A value that we set gets a new widget. The browser may yet send the old value, which would pass for a change.
    key = earlier.key if earlier and earlier.value == value else f"{name} {next(_SERIALS)}"
    st.session_state[key] = value
    watched[name] = _Bound(key, value, on_change)
    return {"key": key, "on_change": report_changes}


def report_changes() -> None:
    """Report the changes to `bound` widgets that have not been reported yet.

    Streamlit drops a callback when the next click comes at once, as on typing a number and pressing a button.
    So every run calls this first, and so does a button's callback that needs what was typed.
    """
    watched = _watched()
    for name, widget in list(watched.items()):
        if (value := st.session_state.get(widget.key, widget.value)) != widget.value:
            try:
                widget.on_change(value)
            except Exception:  # A refused value is not offered again. An interrupted one is.
                watched.pop(name, None)
                raise
            widget.value = value


def _watched() -> dict[str, _Bound]:
    return st.session_state.setdefault("bound widgets", {})


def header(title: str, question: str, *, data: bool = True, depot: bool = True, model: bool = False) -> None:
    """The page's title and the question that it answers, beside the pickers that it needs."""
    with st.container(horizontal=True, key="header"):
        with st.container(gap=None):
            st.title(title, anchor=False)
            st.caption(question)
        if data:
            _pickers(depot)
        if model:
            model_switch(**bound("model switch", state.choices().settings.model, _choose_model))
    state.write_url()


def data_label(name: str) -> str:
    return "Demo city (synthetic)" if name == DEMO else name


def _pickers(with_depot: bool) -> None:
    chosen, names = state.choices(), state.data_names()
    st.selectbox(
        "Data set",
        names,
        format_func=data_label,
        width=210,
        **bound("data picker", chosen.data if chosen.data in names else names[0], _chooser("data")),
    )
    if with_depot:
        st.selectbox(
            "Depot", state.dataset().depots, width=160, **bound("depot picker", state.depot(), _chooser("depot"))
        )


def _chooser(name: str) -> Callable[[str], None]:
    def choose(value: str) -> None:
        setattr(state.choices(), name, value)
        state.choices().route = ""

    return choose


def model_switch(**options: Any) -> None:
    st.segmented_control(
        "Model",
        list(KINDS),
        format_func=lambda name: KINDS[name].label,
        required=True,
        help="\n\n".join(f"**{kind.label}** {kind.summary}" for kind in KINDS.values()),
        **options,
    )


def _choose_model(name: str) -> None:
    state.choices().choose_model(name)


def chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config={"displayModeBar": False})


def route_table(
    table: Any, on_click: Callable[[str], None], *, key: str, height: int, columns: Mapping[str, Any]
) -> None:
    """A sortable DataFrame with the columns Route and Date. A click on any cell reports that row's route."""

    def select() -> None:
        for row, _ in st.session_state[key].selection.cells:
            on_click(table["Route"][row])

    config = {"Date": st.column_config.DateColumn(format="D MMM YYYY"), **columns}
    st.dataframe(
        table.assign(Route=table["Route"].map(short_route_id)),
        key=key,
        on_select=select,
        selection_mode="single-cell",
        hide_index=True,
        height=height if len(table) * _ROW_PIXELS > height else "content",
        column_config=config,
    )


def download(label: str, content: bytes | Callable[[], bytes], name: str, *, key: str | None = None) -> None:
    """A function is called only on a click, but Streamlit refuses a click that crosses a rerun. Bytes survive one."""
    st.download_button(
        label, content, name, key=key or f"{label} {name}", icon=":material/download:", on_click="ignore"
    )


def download_table(rows: Any, *words: str, label: str = "CSV") -> None:
    """`rows` is a DataFrame or a list of dicts."""
    download(label, lambda: table_csv(rows), file_name(*words, suffix="csv"))


def show_cautions(model: Model, data: Dataset) -> None:
    """Where a command would name the flag for a better model, a page has a button."""
    poor_fit = poor_fit_notes(model.kind, data)
    for caution in model.cautions(data):
        if caution not in poor_fit:
            st.info(plain(caution), icon=":material/info:")
            continue
        better = likely_model(data)
        with st.container(horizontal=True, vertical_alignment="center", key="poor-fit"):
            st.info(plain(without_commands(caution)), icon=":material/info:")
            st.button(f"Use the {better} model", on_click=_choose_model, args=(better,))


def show_notes(notes: Iterable[str]) -> None:
    if text := " ".join(dict.fromkeys(map(without_commands, notes))):
        st.caption(f":material/info: {plain(text)}")


def pick(label: str, labels: Mapping[Any, str], **options: Any) -> Any:
    """A select box over the keys of `labels`."""
    return st.selectbox(label, list(labels), format_func=labels.__getitem__, **options)
