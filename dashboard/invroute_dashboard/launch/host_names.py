"""Keeps the owner's dashboard to the owner's machine.

Listening on a loopback address is not enough. A web page can point a name of its own at 127.0.0.1, and a proxy can
pass on anyone's requests. Either way the request names another host, and is refused.
"""

import ipaddress
import json
import re
from collections.abc import Collection

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

_AUTHORITY = re.compile(r"(?:https?://)?(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?(?:/.*)?")
_FORWARDED = re.compile(r'\b(host|for)="?([^";,]*)', re.IGNORECASE)
_CURE = (
    "This dashboard can read and delete its owner's data, so it answers only on the owner's machine, at localhost.\n\n"
    "To let others in, each with data of their own, start it with: invroute dashboard --shared\n"
    "If only you can reach it this way, start it with: invroute dashboard --allow-host {name}\n"
)


def host_name(text: str) -> str | None:
    """The bare, lower-case name or address in a Host header or a URL; None if there is none."""
    text = text.strip().lower()
    try:
        return str(ipaddress.ip_address(text))
    except ValueError:
        found = _AUTHORITY.fullmatch(text)
    return (found[1] or found[2].rstrip(".") or None) if found else None


def is_loopback(name: str) -> bool:
    try:
        address = ipaddress.ip_address(name)
    except ValueError:
        # Browsers never ask a name server about these.
        return name.lower() == "localhost" or name.lower().endswith(".localhost")
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def refusal(headers: Headers, allowed: Collection[str], *, check_referrer: bool = False) -> str | None:
    """Why a request with these headers may not have the owner's powers; None if it may."""
    forwarded = [(kind.lower(), value) for kind, value in _FORWARDED.findall(",".join(headers.getlist("forwarded")))]
    hosts = [*(headers.getlist("host") or [""]), *headers.getlist("origin"), *_listed(headers, "x-forwarded-host")]
    hosts += [value for kind, value in forwarded if kind == "host"] + headers.getlist("referer") * check_referrer
    for name in map(host_name, hosts):
        if name is None:
            return f"This request has no usable host name. {_CURE.format(name='NAME')}"
        if not is_loopback(name) and name not in allowed:
            return f"You asked for the dashboard under the name {name}. {_CURE.format(name=name)}"
    senders = [*_listed(headers, "x-forwarded-for"), *_listed(headers, "x-real-ip")]
    senders += [value for kind, value in forwarded if kind == "for"]
    if not allowed and not all(is_loopback(host_name(sender) or "") for sender in senders):
        return f"A proxy passed this request on from another machine. {_CURE.format(name='NAME')}"
    return None


def _listed(headers: Headers, name: str) -> list[str]:
    return [part for line in headers.getlist(name) for part in line.split(",")]


class OwnerOnly:
    """Refuses pages, files, uploads and the websocket alike."""

    def __init__(self, app: ASGIApp, allowed: Collection[str]) -> None:
        self._app, self._allowed = app, allowed

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        headers, is_script = Headers(scope=scope), "/static/js/" in scope["path"]
        reason = refusal(headers, self._allowed, check_referrer=is_script)
        if reason is None:
            return await self._app(scope, receive, send)
        if scope["type"] == "websocket":
            return await send({"type": "websocket.close", "code": 1008})
        if is_script and not refusal(Headers({"host": headers.get("host", "")}), self._allowed):
            return await _script_that_says(reason)(scope, receive, send)
        return await PlainTextResponse(reason, 403)(scope, receive, send)


def _script_that_says(reason: str) -> Response:
    """A proxy that rewrites Host shows only once the empty page asks for Streamlit's script, which this replaces."""
    script = f"document.body.innerText = {json.dumps(reason)};"
    return Response(script, media_type="text/javascript", headers={"Cache-Control": "no-store"})
