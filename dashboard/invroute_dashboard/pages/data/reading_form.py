"""The form in which a visitor corrects how their files are read.

Its widgets are drawn below the preview that they steer. So their values are read from the session first, by
`options` and `upload`, and `show` then draws them with the columns that the reading took.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from invroute.data.files.suffixes import TABLE_SUFFIXES
from invroute.data.importing.uploads import Upload, UploadedFile
from invroute.data.reading import limits
from invroute.data.reading.options import COLUMN_LABELS, DATE_ORDERS, ImportOptions
from invroute.data.tables.glimpse import Glimpse
from invroute.errors import InputError
from invroute_dashboard import widgets

FILE_TYPES = [*TABLE_SUFFIXES, ".zip", ".gz", ".xz"]
MAX_MEGABYTES = limits.MAX_UPLOAD_BYTES // limits.MEGABYTE

_QUESTIONS = {
    "What makes a route?": {"route_id": "Route", "driver": "Or a driver", "date": "And a date"},
    "What orders its stops?": {"sequence": "Sequence", "time": "Or the time of the visit"},
    "Where is each stop?": {"lat": "Latitude", "lng": "Longitude", "location": "Or both in one cell"},
    "What else is known?": {"stop_id": "Stop id", "zone_id": "Zone", "depot": "Depot's name"},
}
_UNITS = {None: "Detect", "s": "Seconds", "min": "Minutes", "km": "Kilometres"}
_COLUMNS_A_ROW = 4
_ENCODINGS = {
    None: "Detect",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Old Macintosh",
}
_PATTERN_HELP = (
    "Write one of your ids with `{region}`, `{area}` and `{zone}` in place of its parts. For `N-12-3` that is "
    "`{region}-{area}-{zone}`, and for `10115` it could be `{region:2}{area:1}{zone}`. The model then prefers to "
    "finish an area before it leaves. Amazon's ids need no pattern."
)


class ReadingForm:
    """Every widget's key holds the ids of the uploaded files, so that other files start afresh."""

    def __init__(self, uploaded: Sequence[Any]) -> None:
        self.id = " ".join(file.file_id for file in uploaded)
        self._files = [UploadedFile(file.name, file.getvalue()) for file in uploaded]
        self._changes: dict[str, str] = st.session_state.setdefault(self._key(f"columns {self._table}"), {})
        """Only the visitor's own choices, since those are trusted more than what was recognised."""

    @property
    def upload(self) -> Upload:
        times = self._value("times")
        return Upload(self._files, times and UploadedFile(times.name, times.getvalue()), self._value("unit"))

    @property
    def version(self) -> Hashable:
        """Changes with anything that bears on the reading."""
        times = self._value("times")
        return self.id, times and times.file_id, self._value("unit"), repr(self.options())

    def options(self) -> ImportOptions:
        by_rows = bool(self._value("row order"))
        columns = {name: heading for name, heading in self._changes.items() if not (by_rows and name == "sequence")}
        return ImportOptions(
            columns | ({"route_id": "", "driver": ""} if self._value("one vehicle") else {}),
            date_order=self._value("dates"),
            encoding=self._value("encoding"),
            sheet=self._value("sheet"),
            zone_template=(self._value("zones") or "").strip() or None,
            skip_bad_routes=bool(self._value("skip")),
            row_order=by_rows,
            depot_at=(self._value("depot") or "").strip() or None,  # type: ignore[arg-type]
        )

    def show(self, taken: Mapping[str, str] | None) -> None:
        """`taken` holds the heading that the reading took for each column. Without it, the last that are known."""
        glimpse = self._glimpse()
        st.subheader("Correct the reading", anchor=False)
        if glimpse:
            st.dataframe(pd.DataFrame(glimpse.rows, columns=glimpse.headings), hide_index=True, row_height=28)
            known = self._key(f"taken {self._table}")
            st.session_state[known] = taken or st.session_state.get(known, glimpse.columns)
            ask = partial(self._ask_column, glimpse.headings, {**st.session_state[known], **self._changes})
            self._ask_questions(ask)
            with st.expander("More columns: stop type, outcome, demand, time windows"):
                asked = {column for columns in _QUESTIONS.values() for column in columns}
                places = st.columns(_COLUMNS_A_ROW)
                for number, column in enumerate(column for column in COLUMN_LABELS if column not in asked):
                    with places[number % _COLUMNS_A_ROW]:
                        ask(column, COLUMN_LABELS[column].capitalize())
            with st.expander("Your own travel times"):
                self._ask_times()
        with st.expander("Dates, text and zones"), st.container(horizontal=True, vertical_alignment="bottom"):
            self._ask_spellings(glimpse)

    def ask_skipping(self, *, would_help: bool) -> None:
        if would_help or self._value("skip"):
            st.checkbox("Skip bad routes", key=self._key("skip"))

    def _ask_questions(self, ask: Callable[[str, str], None]) -> None:
        places = st.columns(len(_QUESTIONS), border=True)
        for (question, columns), place in zip(_QUESTIONS.items(), places, strict=True):
            with place:
                st.markdown(f"**{question}**")
                for column, label in columns.items():
                    ask(column, label)
        places[0].checkbox("Or one vehicle drove them all", key=self._key("one vehicle"))
        places[1].checkbox("Or the rows are in the driven order", key=self._key("row order"))
        places[3].text_input(
            "Depot's position",
            key=self._key("depot"),
            placeholder="Latitude, longitude",
            max_chars=60,
            help="Such as 52.09, 5.05, if no row or column holds it. Without a depot, a route starts at its "
            "first stop and ends at its last.",
        )

    def _ask_column(self, headings: Sequence[str], shown: Mapping[str, str], column: str, label: str) -> None:
        def assign(heading: str) -> None:
            for other in [other for other, used in self._changes.items() if heading and used == heading]:
                del self._changes[other]
            self._changes[column] = heading

        heading = shown.get(column, "")
        st.selectbox(
            label,
            ["", *dict.fromkeys([*headings, *filter(None, [heading])])],
            format_func=lambda heading: heading or "–",
            **widgets.bound(self._key(f"column {column} {self._table}"), heading, assign),
        )

    def _ask_times(self) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.file_uploader(
                "A matrix by stop id, square or with one row for each pair. Without one, times are estimated.",
                type=FILE_TYPES,
                max_upload_size=MAX_MEGABYTES,
                key=self._key("times"),
            )
            widgets.pick("Its unit", _UNITS, key=self._key("unit"), width=170, placeholder="Detect")

    def _ask_spellings(self, glimpse: Glimpse | None) -> None:
        if glimpse and len(glimpse.sheets) > 1:
            sheets = {None: "Detect"} | {title: title for title in sorted(glimpse.sheets)}
            widgets.pick("Sheet", sheets, key=self._key("sheet"), width=170, placeholder="Detect")
        orders = {None: "Detect"} | {order: order.replace("-", " ").capitalize() for order in DATE_ORDERS}
        widgets.pick("Dates like 01/02/2024", orders, key=self._key("dates"), width=170, placeholder="Detect")
        widgets.pick("Text encoding", _ENCODINGS, key=self._key("encoding"), width=190, placeholder="Detect")
        st.text_input(
            "How zone ids nest",
            key=self._key("zones"),
            placeholder="{region}-{area}-{zone}",
            max_chars=80,
            help=_PATTERN_HELP,
            width=240,
        )

    def _glimpse(self) -> Glimpse | None:
        key, glimpse = st.session_state.get("glimpse", (None, None))
        if key != self._key(self._table):
            glimpse = None
            with suppress(InputError):  # The preview says what is wrong.
                options = ImportOptions(sheet=self._value("sheet"), encoding=self._value("encoding"))
                glimpse = Upload(self._files).glimpse(options)
            st.session_state.glimpse = self._key(self._table), glimpse
        return glimpse

    @property
    def _table(self) -> str:
        """Another sheet or encoding has other headings."""
        return f"{self._value('sheet')} {self._value('encoding')}"

    def _key(self, name: str) -> str:
        return f"{name} {self.id}"

    def _value(self, name: str) -> Any:
        return st.session_state.get(self._key(name))
