"""Taking results out of the dashboard."""

from collections.abc import Sequence

import streamlit as st

from invroute.data.export.csv_table import table_csv
from invroute.lastmile import Model, Prediction
from invroute.lastmile.model_file import model_bytes
from invroute.lastmile.proposals import geojson_bytes, proposals_bytes, stop_rows
from invroute.routes.dataset import Dataset
from invroute.tuning.shells import SHELLS, quoted_for
from invroute_dashboard.text import file_name
from invroute_dashboard.widgets import download


def export_routes(data: Dataset, predictions: Sequence[Prediction], *words: str) -> None:
    geojson, proposals = file_name(*words, suffix="geojson"), "proposed_sequences.json"
    download("Routes as GeoJSON", lambda: geojson_bytes(predictions, synthetic=data.synthetic), geojson)
    download("Challenge format", lambda: proposals_bytes(predictions), proposals)
    download("Stops as CSV", lambda: table_csv(stop_rows(predictions)), file_name(*words, "stops", suffix="csv"))


def export_run(model: Model, command: str, *words: str, key: str) -> None:
    download("Model", lambda: model_bytes(model), file_name(*words, "model", suffix="json"), key=key)
    with st.popover("Command", icon=":material/terminal:", key=f"{key} command"):
        st.caption("This repeats the run in a terminal, with the same result.")
        # The visitor's own system counts, which on a shared server is not the server's.
        usual = "powershell" if "Windows" in st.context.headers.get("User-Agent", "") else "posix"
        shells = sorted(SHELLS, key=lambda shell: shell != usual)
        for shell, tab in zip(shells, st.tabs([SHELLS[shell] for shell in shells]), strict=True):
            tab.code(quoted_for(shell, command), language="bash" if shell == "posix" else None, wrap_lines=True)
