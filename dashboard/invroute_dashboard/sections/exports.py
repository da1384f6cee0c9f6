"""Taking results out of the dashboard."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from invroute.data.export.formats import formats_for
from invroute.lastmile import Model, Prediction
from invroute.lastmile.model_file import model_bytes
from invroute.lastmile.proposals import predictions_bytes
from invroute.routes.dataset import Dataset
from invroute.tuning.shells import SHELLS, quoted_for
from invroute_dashboard.sections.streets import as_drawn
from invroute_dashboard.text import file_name
from invroute_dashboard.widgets import download

_USES = {
    ".csv": "One row a stop, in order",
    ".xlsx": "The same, with ids kept as text",
    ".geojson": "Lines and stops for a map",
    ".gpx": "For a navigation app",
    ".json": "For Amazon's scoring program",
}


def export_routes(data: Dataset, predictions: Sequence[Prediction], *words: str) -> None:
    """One button that opens the choice of formats."""
    with st.popover("Download routes", icon=":material/download:", key=f"routes {' '.join(words)}"):
        for ending, name in (formats_for(data) | {".json": "Challenge format"}).items():
            file = "proposed_sequences.json" if ending == ".json" else file_name(*words, suffix=ending[1:])
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(_USES[ending], width=200)
                download(name, partial(predictions_bytes, as_drawn(data), predictions, ending), file)


def export_run(model: Model, command: str, *words: str, key: str) -> None:
    download("Model", lambda: model_bytes(model), file_name(*words, "model", suffix="json"), key=key)
    with st.popover("Command", icon=":material/terminal:", key=f"{key} command"):
        st.caption("This repeats the run in a terminal, with the same result.")
        # The visitor's own system counts, which on a shared server is not the server's.
        usual = "powershell" if "Windows" in st.context.headers.get("User-Agent", "") else "posix"
        shells = sorted(SHELLS, key=lambda shell: shell != usual)
        for shell, tab in zip(shells, st.tabs([SHELLS[shell] for shell in shells]), strict=True):
            tab.code(quoted_for(shell, command), language="bash" if shell == "posix" else None, wrap_lines=True)
