"""Asking an OSRM server, which may be down, slow or short of patience."""

import datetime
import ipaddress
import math
import threading
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from urllib.parse import urlsplit

import orjson
import requests

from invroute.arrays import IntArray
from invroute.data.roads.router import MICRODEGREES, Answer, Patience, Pulse, Refusal
from invroute.data.roads.source import RoadSource
from invroute.routes.streets import RoadsUnavailable

# osrm-routed ignores this part of the address, but a gateway in front of several servers chooses by it.
_PROFILE_PATHS = {"car": "driving", "bicycle": "cycling", "foot": "walking"}
_REFUSALS = ("TooBig", "NoRoute", "NoSegment", "NoTable")
_TOO_LONG = (413, 414, 431)
_PULSE_SECONDS = 0.1
_CHECK = "Check that it is running, and that this is its address."


class Server:
    """Several threads may share one. When the server asks one of them to wait, all do."""

    def __init__(self, source: RoadSource, patience: Patience, pulse: Pulse) -> None:
        self._source, self._patience, self._pulse = source, patience, pulse
        self._url = urlsplit(source.address)
        self._threads = threading.local()
        self._quiet_until = 0.0

    def table(self, places: IntArray, sources: range, destinations: range) -> Answer:
        rows, columns = (";".join(map(str, chosen)) for chosen in (sources, destinations))
        return self._ask("table", places, f"sources={rows}&destinations={columns}")

    def route(self, places: IntArray) -> Answer:
        return self._ask(
            "route", places, "overview=full&geometries=geojson&annotations=distance&continue_straight=false"
        )

    def _ask(self, service: str, places: IntArray, options: str) -> Answer:
        points = ";".join(f"{lng:.6f},{lat:.6f}" for lat, lng in (places / MICRODEGREES).tolist())
        url = self._url._replace(
            path=f"{self._url.path}/{service}/v1/{_PROFILE_PATHS[self._source.profile]}/{points}",
            query="&".join(filter(None, [options, "generate_hints=false", self._url.query])),
        ).geturl()
        pauses, waited = list(self._patience.pauses), 0.0
        while True:
            self._wait_until(self._quiet_until)
            try:
                # A redirect would send the positions to a server that the user did not name.
                response = self._session().get(url, timeout=self._patience.timeout, allow_redirects=False)
            except requests.RequestException as error:
                problem = self._in_words(error)
            else:
                if (wait := _wait_asked_for(response, waited)) is not None:
                    waited += wait
                    self._hold_back(wait, waited)
                    continue
                if response.status_code < 500 and response.status_code != HTTPStatus.REQUEST_TIMEOUT:
                    return self._answer(response)
                problem = f"failed with HTTP {response.status_code}. Its log may say why."
            if not pauses:
                raise self._unavailable(problem)
            self._wait_until(time.monotonic() + pauses.pop(0))

    def _answer(self, response: requests.Response) -> Answer:
        status, code = response.status_code, None
        with suppress(ValueError, LookupError, TypeError):
            answer = orjson.loads(response.content)
            code = answer["code"]
        if code == "Ok":
            return answer
        if code in _REFUSALS or status in _TOO_LONG:
            raise Refusal(code if code in _REFUSALS else "TooBig")
        if response.is_redirect:
            raise self._unavailable("redirects to another address. If you trust that one, give it instead.")
        if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
            raise self._unavailable(f"refuses access (HTTP {status}). Put its password or key in the address.")
        said = f"HTTP {status}" + (f", {code[:40]}" if isinstance(code, str) else "")
        raise self._unavailable(f"does not answer as OSRM does ({said}). {_CHECK}")

    def _hold_back(self, wait: float, waited: float) -> None:
        if waited > self._patience.longest_wait:
            raise self._unavailable(
                f"limits how often it may be asked, and wants a wait of {waited:,.0f} s. "
                "Try again later, or use a server of your own."
            )
        self._quiet_until = max(self._quiet_until, time.monotonic() + wait)

    def _wait_until(self, moment: float) -> None:
        self._pulse()
        while (left := moment - time.monotonic()) > 0:
            time.sleep(min(left, _PULSE_SECONDS))
            self._pulse()

    def _session(self) -> requests.Session:
        if not hasattr(self._threads, "session"):
            self._threads.session = session = requests.Session()
            session.headers["User-Agent"] = "invroute"
            # Positions for a server on this machine must not travel through a proxy.
            session.trust_env = not _is_loopback(self._url.hostname or "")
        return self._threads.session

    def _in_words(self, error: requests.RequestException) -> str:
        """The error's own text holds the whole request, with its positions and any key."""
        if isinstance(error, requests.exceptions.SSLError):
            return "has no certificate that this computer trusts. Check whether its address starts with http or https."
        if isinstance(error, requests.Timeout):
            return f"did not answer within {self._patience.timeout:g} s. Try again when it is less busy."
        return f"cannot be reached, or broke off its answer. {_CHECK}"

    def _unavailable(self, problem: str) -> RoadsUnavailable:
        return RoadsUnavailable(f"The OSRM server at {self._source.shown} {problem}")


def _wait_asked_for(response: requests.Response, waited: float) -> float | None:
    """Seconds, if the server limits our rate. Where it does not say how long, each wait is as long as all before."""
    header = response.headers.get("Retry-After", "")
    if response.status_code != HTTPStatus.TOO_MANY_REQUESTS and not (response.status_code == 503 and header):
        return None
    asked = math.nan
    with suppress(ValueError, TypeError, OverflowError):
        asked = (parsedate_to_datetime(header) - datetime.datetime.now(datetime.UTC)).total_seconds()
    with suppress(ValueError):
        asked = float(header)
    return asked if asked >= _PULSE_SECONDS else max(waited, _PULSE_SECONDS if asked >= 0 else 0.5)


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"
