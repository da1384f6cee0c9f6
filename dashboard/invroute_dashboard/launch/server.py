"""The web application: the Streamlit script, the maps' JavaScript, and a cookie that tells visitors apart."""

import importlib
import logging
import secrets
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from invroute.data.store.datasets import DEMO
from invroute.errors import InvrouteError
from invroute_dashboard import hosting
from invroute_dashboard.maps.files import DECK_BUNDLE, SCRIPTS

_COOKIE_SECONDS = 365 * 24 * 3600
# Fetched while the server still trains. Later, they would queue behind Streamlit's charts and tables.
_PRELOADS = ", ".join(f"<invroute/maps/{script.name}>; rel=modulepreload" for script in SCRIPTS.glob("*.js"))


class _Headers:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if scope["path"].startswith("/invroute/"):
                    headers["Cache-Control"] = "no-cache"  # The names stay the same across upgrades.
                is_page = headers.get("Content-Type", "").startswith("text/html")
                if is_page:
                    headers.append("Link", _PRELOADS)
                if hosting.HOST.shared and is_page and hosting.VISITOR_COOKIE not in HTTPConnection(scope).cookies:
                    cookie = f"{hosting.VISITOR_COOKIE}={secrets.token_urlsafe()}"
                    headers.append("Set-Cookie", f"{cookie}; Max-Age={_COOKIE_SECONDS}; Path=/; HttpOnly; SameSite=Lax")
            await send(message)

        await self._app(scope, receive, send_with_headers)


def _prepare_first_page() -> None:
    """Done while the browser is still loading Streamlit. Whatever fails here, the page will meet and report."""
    with suppress(InvrouteError):
        importlib.import_module("invroute_dashboard.training").train_ahead()
    importlib.import_module("invroute_dashboard.pages.compare.page")
    if hosting.HOST.data == DEMO:
        importlib.import_module("invroute_dashboard.maps.scenery").scenery_layers()


@asynccontextmanager
async def _lifespan(app: st.App) -> AsyncIterator[None]:
    # A progress bar's last poll often arrives just after its page has moved on, which is no cause for a warning.
    sessions = logging.getLogger("streamlit.runtime.app_session")
    sessions.addFilter(lambda record: "does not exist anymore" not in str(record.msg))
    threading.Thread(target=_prepare_first_page, daemon=True).start()
    hosting.HOST.on_ready()
    yield


app = st.App(
    Path(__file__).with_name("script.py"),
    lifespan=_lifespan,
    routes=[
        Mount("/invroute/maps", StaticFiles(directory=SCRIPTS)),
        Mount("/invroute/deck", StaticFiles(directory=DECK_BUNDLE)),
    ],
    middleware=[Middleware(_Headers)],
)
