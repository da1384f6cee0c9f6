"""A class on one shared server. Each pupil speaks Streamlit's protocol over localhost, as a browser would.

python -m benchmarks.classroom [PUPILS]
"""

import asyncio
import random
import statistics
import sys
import tempfile
import time
from collections import defaultdict

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from tests.browser.driving import serve

THINKING_SECONDS = (2, 10)
GIVE_UP_SECONDS = 300


class Pupil:
    def __init__(self, socket) -> None:
        self.socket, self.query, self.page, self.widgets, self.poll = socket, "", "", {}, None

    async def act(self, until: str, *, page: str | None = None, **changes) -> None:
        """Change a page or some widgets, by label, and wait until a metric whose label starts with `until` shows."""
        request = BackMsg()
        self.page = self.page if page is None else page
        for label, (kind, value) in changes.items():
            state = request.rerun_script.widget_states.widgets.add(id=self.widgets[label])
            setattr(state, kind, value)
        while True:
            request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
            await self.socket.send(request.SerializeToString())
            found, poll = await self._read_run(until)
            if found and poll is None:
                return
            assert poll, f"the page ended without {until!r}"
            await asyncio.sleep(poll.interval)
            request = BackMsg()
            request.rerun_script.page_script_hash = self.page_hash
            request.rerun_script.fragment_id, request.rerun_script.is_auto_rerun = poll.fragment_id, True

    async def _read_run(self, until: str):
        found = waiting = False
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            kind = message.WhichOneof("type")
            if kind == "new_session":
                found = waiting = False
            elif kind == "navigation":
                self.page_hash = message.navigation.page_script_hash
            elif kind == "auto_rerun":
                self.poll = message.auto_rerun
            elif kind == "page_info_changed":
                self.query = message.page_info_changed.query_string
            elif kind == "delta" and (name := message.delta.new_element.WhichOneof("type")):
                element = getattr(message.delta.new_element, name)
                assert name != "exception" and not (name == "alert" and element.format == element.ERROR), element
                found |= name == "metric" and element.label.startswith(until)
                waiting |= name == "progress"
                if getattr(element, "id", "") and hasattr(element, "label"):
                    self.widgets[element.label] = element.id
            elif kind == "script_finished" and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return found, self.poll if waiting else None


def _connect(address: str):
    return connect(f"{address.replace('http', 'ws')}/_stcore/stream", max_size=None, ping_timeout=None, proxy=None)


async def lesson(address: str, seat: int, waits: dict[str, list[float]]) -> None:
    chance = random.Random(seat)
    async with _connect(address) as socket:
        pupil = Pupil(socket)

        async def timed(name: str, until: str, **action) -> None:
            started = time.perf_counter()
            await pupil.act(until, **action)
            waits[name].append(time.perf_counter() - started)
            await asyncio.sleep(chance.uniform(*THINKING_SECONDS))

        await timed("open Compare, all at once", "Depot mean")
        await timed("choose a depot", "Depot mean", Depot=("string_value", chance.choice(["Southfield", "Westbank"])))
        await timed("open Train", "Epochs done", page="train")
        own = {"Step size": ("double_value", 0.0001 * (seat + 6)), "Train": ("trigger_value", True)}
        await timed("train with a step size of one's own", "Epochs done", **own)
        assert "step_size" in pupil.query
        await timed("back to Compare", "Depot mean", page="")


async def hold_class(address: str, pupils: int) -> dict[str, list[float]]:
    waits: dict[str, list[float]] = defaultdict(list)
    await asyncio.wait_for(asyncio.gather(*(lesson(address, seat, waits) for seat in range(pupils))), GIVE_UP_SECONDS)
    return waits


async def first_page(address: str) -> None:
    async with _connect(address) as socket:
        await Pupil(socket).act("Depot mean")


def main(pupils: str = "30") -> None:
    launched = time.perf_counter()
    with tempfile.TemporaryDirectory() as home, serve(home, shared=True) as address:
        asyncio.run(first_page(address))  # The teacher is there first.
        print(f"launch to the first page being sent: {time.perf_counter() - launched:.1f} s")
        for name, seconds in asyncio.run(hold_class(address, int(pupils))).items():
            print(f"{name}: median {statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s")
        print(f"server memory: {psutil.Process().children()[0].memory_info().rss / 1e6:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
