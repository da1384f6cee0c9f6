import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

from invroute.cli.dashboard import dashboard
from invroute.errors import InputError
from invroute_dashboard.launch.host_names import OwnerOnly

LOCAL = {"host": "localhost:8501"}


def answer(kind, headers, allowed=(), path="/"):
    """What the guard sends for one request; nothing if it lets the request through."""
    sent, entered = [], []

    async def inner(scope, receive, send):
        entered.append(scope)

    async def send(message):
        sent.append(message)

    raw = [(name.encode(), value.encode()) for name, value in headers.items()]
    request = OwnerOnly(inner, allowed)({"type": kind, "path": path, "headers": raw}, None, send)
    with ThreadPoolExecutor(1) as pool:  # After a browser test, Playwright's event loop occupies this thread.
        pool.submit(asyncio.run, request).result()
    assert bool(entered) != bool(sent)
    return sent


@pytest.mark.parametrize("kind", ["http", "websocket"])
@pytest.mark.parametrize(
    "host", ["localhost", "LocalHost:8501", "localhost.:80", "127.0.0.1:8501", "127.0.0.2", "[::1]:80", "a.localhost"]
)
def test_loopback_names_are_let_in(kind, host):
    assert not answer(kind, {"host": host, "origin": f"http://{host}", "x-forwarded-for": "127.0.0.1, ::1"})


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"host": "routes.test:8501"},
        {"host": "localhost.routes.test"},
        {"host": "127.0.0.1.routes.test"},
        {"host": "notlocalhost"},
        {"host": "routes.test@localhost"},
        {"host": "0.0.0.0:8501"},
        {"host": "192.0.2.7"},
        LOCAL | {"origin": "https://routes.test"},
        LOCAL | {"origin": "null"},
        LOCAL | {"x-forwarded-host": "localhost, routes.test"},
        LOCAL | {"forwarded": 'proto=https;Host="routes.test"'},
        LOCAL | {"forwarded": "for=192.0.2.7"},
        LOCAL | {"x-forwarded-for": "192.0.2.7, 127.0.0.1"},
        LOCAL | {"x-real-ip": "192.0.2.7"},
    ],
    ids=str,
)
def test_any_other_request_is_refused_with_the_cure(headers):
    start, body = answer("http", headers)
    assert start["status"] == 403
    assert b"--shared" in body["body"] and b"--allow-host" in body["body"]
    assert [message["type"] for message in answer("websocket", headers)] == ["websocket.close"]


def test_an_allowed_name_adds_only_that_name():
    proxied = {"host": "Routes.test:443", "origin": "https://routes.test", "x-forwarded-for": "192.0.2.7"}
    assert not answer("websocket", proxied, {"routes.test"}) and not answer("http", LOCAL, {"routes.test"})
    assert answer("http", {"host": "other.routes.test"}, {"routes.test"})


def test_a_link_from_another_site_opens_the_dashboard():
    assert not answer("http", LOCAL | {"referer": "https://routes.test/lesson"})


@pytest.mark.parametrize(
    "arguments",
    [["--allow-host", "*"], ["--allow-host", "a,b"], ["--base-path", "http://routes.test/a"], ["--base-path", "../a"]],
)
def test_an_unusable_name_or_path_is_refused_before_the_start(arguments):
    with pytest.raises(InputError, match=arguments[0]):
        CliRunner().invoke(dashboard, arguments, catch_exceptions=False)
