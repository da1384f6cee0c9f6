"""What the visitor can say about an uploaded file: its columns, dates, sheet, encoding and zones."""

from contextlib import suppress

import pandas as pd
import streamlit as st

from invroute.data.importing.uploads import Glimpse, Upload
from invroute.data.reading.options import DATE_ORDERS, ImportOptions
from invroute.data.tables.columns import REQUIRED
from invroute.errors import InputError
from invroute_dashboard import widgets

_COLUMNS = {
    "route_id": "Route",
    "sequence": "Sequence",
    "lat": "Latitude",
    "lng": "Longitude",
    "depot": "Depot",
    "date": "Date",
    "stop_id": "Stop",
    "zone_id": "Zone",
    "type": "Type",
}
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


def ask_options(upload: Upload, file_id: str) -> ImportOptions:
    """Every widget's key holds `file_id`, so that the next file starts afresh."""
    sheet, encoding = (st.session_state.get(f"{name} {file_id}") for name in ("sheet", "encoding"))
    glimpse = _glimpse(upload, file_id, sheet, encoding)
    st.subheader("How to read it", anchor=False)
    columns = _ask_columns(glimpse, f"{file_id} {sheet} {encoding}") if glimpse else {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if glimpse and len(glimpse.sheets) > 1:
            sheets = {None: "Detect"} | {title: title for title in sorted(glimpse.sheets)}
            widgets.pick("Sheet", sheets, key=f"sheet {file_id}", width=170, placeholder="Detect")
        orders = {None: "Detect"} | {order: order.replace("-", " ").capitalize() for order in DATE_ORDERS}
        date_order = widgets.pick(
            "Dates like 01/02/2024", orders, key=f"dates {file_id}", width=170, placeholder="Detect"
        )
        widgets.pick("Text encoding", _ENCODINGS, key=f"encoding {file_id}", width=190, placeholder="Detect")
        pattern = st.text_input(
            "How zone ids nest",
            key=f"zones {file_id}",
            placeholder="{region}-{area}-{zone}",
            max_chars=80,
            help=_PATTERN_HELP,
            width=240,
        )
        skip = st.checkbox("Skip bad routes", key=f"skip {file_id}")
    return ImportOptions(columns, date_order, encoding, sheet, pattern.strip() or None, skip)


def _glimpse(upload: Upload, file_id: str, sheet: str | None, encoding: str | None) -> Glimpse | None:
    key, glimpse = st.session_state.get("glimpse", (None, None))
    if key != (file_id, sheet, encoding):
        glimpse = None
        with suppress(InputError):  # The preview says what is wrong.
            glimpse = upload.glimpse(ImportOptions(sheet=sheet, encoding=encoding))
        st.session_state.glimpse = (file_id, sheet, encoding), glimpse
    return glimpse


def _ask_columns(glimpse: Glimpse, key: str) -> dict[str, str]:
    """Only the visitor's changes, since what a person assigns is trusted more than what was recognised."""
    choices = ["", *glimpse.headings]
    changes = {}
    for (column, label), place in zip(_COLUMNS.items(), st.columns(len(_COLUMNS), gap="xsmall"), strict=True):
        found = glimpse.columns.get(column)
        chosen = place.selectbox(
            f"**{label}**" if column in REQUIRED else label,
            choices,
            index=choices.index(found) if found else None,
            format_func=lambda heading: heading or "(none)",
            placeholder="Choose" if column in REQUIRED else "(none)",
            key=f"column {column} {key}",
        )
        if chosen != found:
            changes[column] = chosen or ""
    st.dataframe(pd.DataFrame(glimpse.rows, columns=glimpse.headings), hide_index=True, row_height=28)
    return changes
