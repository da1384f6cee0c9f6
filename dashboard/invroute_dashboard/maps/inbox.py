"""Hands each of a map's messages over once, in order. The other end is web/maps/outbox.js.

Streamlit's one-off triggers are lost when a second click interrupts the run. So the browser repeats its numbered
messages until it learns that they were heard, and this end skips the numbers that it has had.
"""

import secrets
import threading
from collections.abc import Callable
from typing import Any

from streamlit.runtime.scriptrunner import StopException

_MOST_MESSAGES = 100


class Inbox:
    """One for each map of each session."""

    def __init__(self) -> None:
        # A browser that reconnects to a new session sends its old mail again, which the channel gives away.
        self._channel = secrets.token_hex(8)
        self._sender, self._heard = "", 0
        self._lock = threading.Lock()  # An interrupted run may still be going when the next one starts.

    def receipt(self) -> dict[str, Any]:
        return {"channel": self._channel, "sender": self._sender, "heard": self._heard}

    def deliver(self, mail: object, receive: Callable[[dict[str, Any]], None]) -> bool:
        """Calls `receive` with each new message, and returns whether there was one."""
        match mail:
            case {"channel": self._channel, "sender": str(sender), "events": list(messages)}:
                numbered = [each for each in messages if isinstance(each, dict) and type(each.get("number")) is int]
                with self._lock:
                    return self._deliver(sender, numbered[:_MOST_MESSAGES], receive)
        return False

    def _deliver(self, sender: str, messages: list[dict[str, Any]], receive: Callable[[dict[str, Any]], None]) -> bool:
        if sender != self._sender:  # The map was put on the page anew, and counts from 1 again.
            self._sender, self._heard = sender, 0
        start = self._heard
        for message in messages:
            if message["number"] > self._heard:
                before, self._heard = self._heard, message["number"]
                try:
                    receive(message)
                except StopException:  # A newer run has taken over, and will deliver it.
                    self._heard = before
                    raise
        return self._heard > start
