"""Whether the server still owes a page an answer, read from their traffic.

The page itself says "not running" from a click until the server's first reply, which on a busy machine is long.
"""

import time

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

_DEBOUNCE_MS = 250  # A slider waits 200 ms before it sends its value.


class Runs:
    def __init__(self, page):
        self._page, self._state = page, "answered"
        page.on("websocket", self._listen)

    def wait(self, patience_ms):
        """Returns once all that the visitor did has been answered. Progress bars may go on polling."""
        deadline = time.monotonic() + patience_ms / 1000
        self._page.evaluate(f"new Promise((done) => requestAnimationFrame(() => setTimeout(done, {_DEBOUNCE_MS})))")
        while self._state != "answered":
            assert time.monotonic() < deadline, f"the page's last run is still {self._state}"
            self._page.wait_for_timeout(50)

    def _listen(self, socket):
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self._state = "waiting"

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session") and self._state == "waiting":
            self._state = "running"
        ended = message.HasField("script_finished") and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        if ended and self._state == "running":
            self._state = "answered"
