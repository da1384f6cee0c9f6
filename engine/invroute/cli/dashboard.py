"""`invroute dashboard`."""

import re
import socket
import threading
import webbrowser
from dataclasses import replace
from importlib.resources import files

import click

from invroute.cli.roads import chosen_profile, road_options
from invroute.cli.terminal import progress_bars
from invroute.data import open_dataset
from invroute.data.reading import limits
from invroute.data.roads.extract import prepare
from invroute.data.roads.source import RoadSource
from invroute.data.store.datasets import DEMO, Store
from invroute.errors import InputError

_USUAL_PORTS = range(8501, 8601)
_BASE_PATH = re.compile(r"/?([\w~-][\w.~-]*(/|$))*", re.ASCII)


@click.command()
@click.option("--data", "source", metavar="DATA", default="demo", help="What the first visit shows. [demo]")
@click.option("--port", type=click.IntRange(1, 65535), metavar="N", help="[the first free one from 8501]")
@click.option("--host", default="localhost", metavar="H", help="0.0.0.0 shares it with your network. [localhost]")
@click.option("--shared", is_flag=True, help="The classroom mode on any address, for use behind a proxy.")
@click.option("--allow-host", "allowed", metavar="NAME", multiple=True, help="Also answer to this name. Repeatable.")
@click.option("--base-path", metavar="P", help="Serve under this path, such as /routes.")
@road_options("The roads that the Data page offers. On a shared server, visitors can use these and no others.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def dashboard(
    source: str,
    port: int | None,
    host: str,
    shared: bool,
    allowed: tuple[str, ...],
    base_path: str | None,
    roads: str | None,
    road_profile: str | None,
    no_browser: bool,
) -> None:
    """Open the dashboard."""
    from invroute_dashboard.hosting import HOST
    from invroute_dashboard.launch.host_names import host_name, is_loopback

    for text in allowed:
        if host_name(text) is None:
            raise InputError(f"--allow-host takes one host name, such as routes.example.org, and {text!r} is not one.")
    if base_path is not None and not _BASE_PATH.fullmatch(base_path):
        raise InputError(f"--base-path takes a path such as /routes or /tools/routes, and {base_path!r} is not one.")
    port = _free_port(host, port)
    HOST.roads = _offered_roads(roads, chosen_profile(roads, road_profile))
    HOST.compilation  # noqa: B018 (starts it, while the data and Streamlit load)
    HOST.shared = shared or not is_loopback(host)
    HOST.allowed_names = frozenset(filter(None, map(host_name, allowed)))
    if source != DEMO:
        with progress_bars() as progress:
            HOST.opened = open_dataset(source, progress=progress)
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host

    def announce(base: str) -> None:
        address = f"http://{name}:{port}{base}{'/' if base else ''}"
        click.echo(f"The dashboard is at {address} (Ctrl+C stops it).")
        if HOST.shared:
            click.echo(f"Anyone who can reach this machine's port {port} can use it, and see the data set {HOST.data}.")
        elif HOST.allowed_names:
            names = " or ".join(sorted(HOST.allowed_names))
            click.echo(f"Anyone who can reach it as {names} can read and delete your data. --shared prevents that.")
        if not no_browser:
            threading.Timer(0.3, webbrowser.open, [address]).start()

    HOST.on_ready = announce
    options: list[tuple[str, object]] = [("server.address", host), ("server.port", port)]
    if base_path is not None:
        options.append(("server.baseUrlPath", base_path.strip("/")))
    # Streamlit refuses a websocket whose page has another host name than the one that a proxy passes on.
    options += [("server.corsAllowedOrigins", f"http://{name}") for name in HOST.allowed_names if ":" not in name]
    _run_streamlit(options)


def _offered_roads(address: str | None, profile: str) -> RoadSource | None:
    """An extract is prepared now, and once for all visitors, who each have a store of their own."""
    source = None if address is None else RoadSource.named(address, profile)
    if source is None or source.is_server:
        return source
    with progress_bars() as progress:
        prepare(source, Store().extracts, progress)
    return replace(source, prepared_in=str(Store().extracts))


def _run_streamlit(options: list[tuple[str, object]]) -> None:
    from streamlit.web.cli import main as streamlit

    from invroute_dashboard.launch.config import option_defaults

    ours = {
        "server.headless": True,
        "server.maxUploadSize": limits.MAX_UPLOAD_BYTES // 10**6,
        "logger.hideWelcomeMessage": True,
    }
    flags = [f"--{option}={value}" for option, value in (*options, *ours.items())]
    server = files("invroute_dashboard") / "launch" / "server.py"
    streamlit(["run", str(server), *flags], default_map={"run": option_defaults()})


def _free_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else _USUAL_PORTS:
        try:
            with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET):
                return port
        except OSError as error:
            reason = error.strerror
    raise InputError(f"The dashboard cannot listen on {host}, port {port}: {reason}. Try another --port or --host.")
