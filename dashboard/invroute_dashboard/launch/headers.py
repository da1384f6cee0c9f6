"""What we add to Streamlit's responses: hints for the maps' scripts, and a cookie that tells visitors apart."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from invroute_dashboard.hosting import HOST, VISITOR_COOKIE
from invroute_dashboard.launch.config import base_path
from invroute_dashboard.maps.files import SERVED_FOLDERS, module_addresses

_COOKIE_SECONDS = 365 * 24 * 3600


class ResponseHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self._app, self._base = app, base_path()
        self._our_files = tuple(f"{self._base}/{address}/" for address in SERVED_FOLDERS)
        # Fetched while the server still trains. Later, they would queue behind Streamlit's charts and tables.
        self._preloads = ", ".join(f"<{address}>; rel=modulepreload" for address in module_addresses())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._add(MutableHeaders(scope=message), scope)
            await send(message)

        await self._app(scope, receive, send_with_headers)

    def _add(self, headers: MutableHeaders, scope: Scope) -> None:
        if scope["path"].startswith(self._our_files):
            headers["Cache-Control"] = "no-cache"  # The names stay the same across upgrades.
        if not headers.get("Content-Type", "").startswith("text/html"):
            return
        headers.append("Link", self._preloads)
        if HOST.shared and VISITOR_COOKIE not in HTTPConnection(scope).cookies:
            cookie = f"{VISITOR_COOKIE}={secrets.token_urlsafe()}; Max-Age={_COOKIE_SECONDS}"
            headers.append("Set-Cookie", f"{cookie}; Path={self._base or '/'}; HttpOnly; SameSite=Lax")
