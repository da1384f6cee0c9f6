"""The two questions that we ask OSRM, whether it runs as a server or in this process."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from invroute.arrays import IntArray

MICRODEGREES = 1_000_000
"""OSRM keeps positions in whole millionths of a degree. So do we, as latitude and longitude, and call them places."""
Answer = dict[str, Any]
"""OSRM's reply, in the shape of its JSON."""


class Refusal(Exception):
    """OSRM understood the question and cannot answer it. The code is its own, such as TooBig or NoRoute."""

    def __init__(self, code: str) -> None:
        super().__init__(code)
        self.code = code


@dataclass(frozen=True)
class Patience:
    """How long to bear with a server."""

    timeout: float = 30.0
    """Seconds of silence after which a request has failed."""
    pauses: tuple[float, ...] = (0.5, 1.0, 2.0, 4.0)
    """Seconds before each further try."""
    longest_wait: float = 300.0
    """The most seconds that one request waits in all because the server limits its rate."""


Pulse = Callable[[], None]
"""Called several times a second during a wait. It may raise to stop the work."""


class Router(Protocol):
    def table(self, places: IntArray, sources: range, destinations: range) -> Answer:
        """`durations` between these rows of `places`, and the waypoints `sources`."""

    def route(self, places: IntArray) -> Answer:
        """The way through `places`, with its full geometry and each leg's `annotation` of distances."""
