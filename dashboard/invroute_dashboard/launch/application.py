"""The web application around the Streamlit script: who may enter, the maps' JavaScript, and the start-up work."""

import importlib
import logging
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from streamlit import delta_generator

from invroute.data.store.datasets import DEMO
from invroute.errors import InvrouteError
from invroute_dashboard.hosting import HOST
from invroute_dashboard.launch.config import base_path
from invroute_dashboard.launch.headers import ResponseHeaders
from invroute_dashboard.launch.host_names import OwnerOnly, is_loopback
from invroute_dashboard.maps.files import SERVED_FOLDERS

SCRIPT = Path(__file__).with_name("script.py")


def app_options() -> dict[str, Any]:
    """The arguments of `st.App`. Call it once Streamlit has read its settings."""
    if not is_loopback(st.get_option("server.address") or ""):
        HOST.shared = True
    # A traceback would show visitors the server's paths.
    st.set_option("client.showErrorDetails", "none" if HOST.shared else "full")
    guards = [] if HOST.shared else [Middleware(OwnerOnly, allowed=HOST.allowed_names)]
    return {
        "lifespan": _lifespan,
        "routes": [
            Mount(f"{base_path()}/{address}", StaticFiles(directory=folder))
            for address, folder in SERVED_FOLDERS.items()
        ],
        "middleware": [*guards, Middleware(ResponseHeaders)],
    }


def _prepare_first_page() -> None:
    """Done while the browser is still loading Streamlit. Whatever fails here, the page will meet and report."""
    with suppress(InvrouteError):
        importlib.import_module("invroute_dashboard.training").train_ahead()
    importlib.import_module("invroute_dashboard.pages.compare.page")
    if HOST.data == DEMO:
        importlib.import_module("invroute_dashboard.maps.scenery").scenery_layers()


@asynccontextmanager
async def _lifespan(app: st.App) -> AsyncIterator[None]:
    # A progress bar's last poll often arrives just after its page has moved on, which is no cause for a warning.
    sessions = logging.getLogger("streamlit.runtime.app_session")
    sessions.addFilter(lambda record: "does not exist anymore" not in str(record.msg))
    # Streamlit would otherwise inspect every loaded module, to learn whether it is running in a Python prompt.
    delta_generator._use_warning_has_been_displayed = True
    HOST.compilation  # noqa: B018 (starts it, unless the command already has)
    threading.Thread(target=_prepare_first_page, daemon=True).start()
    HOST.on_ready(base_path())
    yield
