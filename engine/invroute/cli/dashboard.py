"""`invroute dashboard`."""

import ipaddress
import socket
import threading
import webbrowser
from importlib.resources import files

import click

from invroute.cli.terminal import progress_bars
from invroute.data import open_dataset
from invroute.data.reading import limits
from invroute.data.store.datasets import DEMO
from invroute.errors import InputError

_USUAL_PORTS = range(8501, 8601)


@click.command()
@click.option("--data", "source", metavar="DATA", default="demo", help="What the first visit shows. [demo]")
@click.option("--port", type=click.IntRange(1, 65535), metavar="N", help="[the first free one from 8501]")
@click.option("--host", default="localhost", metavar="H", help="0.0.0.0 shares it with your network. [localhost]")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def dashboard(source: str, port: int | None, host: str, no_browser: bool) -> None:
    """Open the dashboard."""
    from invroute_dashboard.hosting import HOST

    port = _free_port(host, port)
    HOST.compilation  # noqa: B018 (starts it, while the data and Streamlit load)
    HOST.shared = not _is_loopback(host)
    if source != DEMO:
        with progress_bars() as progress:
            HOST.opened = open_dataset(source, progress=progress)
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{name}:{port}"

    def announce() -> None:
        click.echo(f"The dashboard is at {address} (Ctrl+C stops it).")
        if HOST.shared:
            click.echo(f"Anyone who can reach this machine's port {port} can use it, and see the data set {HOST.data}.")
        if not no_browser:
            threading.Timer(0.3, webbrowser.open, [address]).start()

    HOST.on_ready = announce
    from streamlit.web.cli import main as streamlit

    options = {
        "server.address": host,
        "server.port": port,
        "server.maxUploadSize": limits.MAX_UPLOAD_BYTES // 10**6,
        # A traceback would show visitors the server's paths.
        "client.showErrorDetails": "none" if HOST.shared else "full",
    }
    server = files("invroute_dashboard") / "launch" / "server.py"
    streamlit(["run", str(server), *(f"--{option}={value}" for option, value in options.items())])


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _free_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else _USUAL_PORTS:
        try:
            with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET):
                return port
        except OSError as error:
            reason = error.strerror
    raise InputError(f"The dashboard cannot listen on {host}, port {port}: {reason}. Try another --port or --host.")
