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
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from tests.browser.driving import announced, free_port

THINKING_SECONDS = (2, 10)
GIVE_UP_SECONDS = 600
OWN_TRAINING = "train with a step size of one's own"
_PAGE_COMPLETE = ForwardMsg.FINISHED_SUCCESSFULLY
# The classroom mode on localhost. The release 4cb91d6 has no flag for it.
_SHARED_SERVER = """
import sys, invroute.cli, invroute.cli.dashboard as command
if any(option.name == "shared" for option in command.dashboard.params):
    sys.argv.append("--shared")
else:
    command._is_loopback = lambda host: False
invroute.cli.main()
"""
Waits = dict[str, list[float]]


class Pupil:
    """Sends what a visitor does, and repeats each part of the page that asks for it, also while the visitor thinks."""

    def __init__(self, socket: Any) -> None:
        self._socket, self._query, self._page, self._page_hash = socket, "", "", ""
        self._widgets: dict[str, str] = {}
        self._polls: dict[str, asyncio.Task[None]] = {}
        self._until, self._found, self._waiting, self._is_new = "", False, False, False
        self._arrived = asyncio.Event()

    async def act(self, until: str, *, page: str | None = None, **changes: tuple[str, Any]) -> None:
        """Change a page or some widgets, by label, and wait until a metric whose label starts with `until` shows."""
        self._stop_polls()
        request = BackMsg()
        self._page = request.rerun_script.page_name = self._page if page is None else page
        request.rerun_script.query_string = self._query
        for label, (kind, value) in changes.items():
            state = request.rerun_script.widget_states.widgets.add(id=self._widgets[label])
            if kind.endswith("array_value"):
                getattr(state, kind).data.extend(value)
            else:
                setattr(state, kind, value)
        self._until, self._is_new = until, False
        self._arrived.clear()
        await self._socket.send(request.SerializeToString())
        await self._arrived.wait()

    async def listen(self) -> None:
        try:
            async for content in self._socket:
                self._read(ForwardMsg.FromString(content))
        finally:
            self._stop_polls()

    def _read(self, message: ForwardMsg) -> None:
        kind = message.WhichOneof("type")
        if kind == "navigation":  # Only a run of the whole page sends this.
            self._stop_polls()
            self._found, self._waiting, self._is_new = False, False, True
            self._page_hash = message.navigation.page_script_hash
        elif kind == "auto_rerun" and message.auto_rerun.fragment_id not in self._polls:
            self._polls[message.auto_rerun.fragment_id] = asyncio.create_task(self._poll(message.auto_rerun))
        elif kind == "page_info_changed":
            self._query = message.page_info_changed.query_string
        elif kind == "delta" and (name := message.delta.new_element.WhichOneof("type")):
            element = getattr(message.delta.new_element, name)
            assert name != "exception" and not (name == "alert" and element.format == element.ERROR), element
            # Figures below a progress bar are those of work that is still running.
            self._waiting |= name == "progress"
            self._found |= name == "metric" and element.label.startswith(self._until) and not self._waiting
            if getattr(element, "id", "") and hasattr(element, "label"):
                self._widgets[element.label] = element.id
        elif kind == "script_finished" and message.script_finished == _PAGE_COMPLETE and self._found and self._is_new:
            self._arrived.set()

    async def _poll(self, wish: Any) -> None:
        while True:
            await asyncio.sleep(wish.interval)
            request = BackMsg()
            rerun = request.rerun_script
            rerun.page_name, rerun.page_script_hash, rerun.query_string = self._page, self._page_hash, self._query
            rerun.fragment_id, rerun.is_auto_rerun = wish.fragment_id, True
            await self._socket.send(request.SerializeToString())

    def _stop_polls(self) -> None:
        while self._polls:
            self._polls.popitem()[1].cancel()

    @property
    def query(self) -> str:
        return self._query


@asynccontextmanager
async def _seated(address: str) -> AsyncIterator[Pupil]:
    stream = f"{address.replace('http', 'ws')}/_stcore/stream"
    async with connect(stream, max_size=None, ping_timeout=None, proxy=None) as socket, asyncio.TaskGroup() as tasks:
        pupil = Pupil(socket)
        listening = tasks.create_task(pupil.listen())
        yield pupil
        listening.cancel()


def _timer(pupil: Pupil, chance: random.Random, waits: Waits) -> Callable[..., Any]:
    async def timed(name: str, until: str, **action: Any) -> None:
        started = time.perf_counter()
        await pupil.act(until, **action)
        waits[name].append(time.perf_counter() - started)
        await asyncio.sleep(chance.uniform(*THINKING_SECONDS))

    return timed


async def training_lesson(address: str, seat: int, waits: Waits) -> None:
    chance = random.Random(seat)
    async with _seated(address) as pupil:
        timed = _timer(pupil, chance, waits)
        await timed("open Compare, all at once", "Depot mean")
        await timed("choose a depot", "Depot mean", Depot=("string_value", chance.choice(["Southfield", "Westbank"])))
        await timed("open Train", "Epochs done", page="train")
        own = {"Step size": ("double_value", 0.0001 * (seat + 6)), "Train": ("trigger_value", True)}
        await timed(OWN_TRAINING, "Epochs done", **own)
        assert "step_size" in pupil.query
        await timed("back to Compare", "Depot mean", page="")


async def what_if_lesson(address: str, seat: int, waits: Waits) -> None:
    chance = random.Random(seat)
    async with _seated(address) as pupil:
        timed = _timer(pupil, chance, waits)
        await timed("open What if, all at once", "Score", page="what-if")
        habit = chance.choice(["0.2", "0.4", "0.6", "0.8"])
        await timed("move the habit dial", "Score", Habit=("string_array_value", [habit]))
        assert "habit" in pupil.query
        await timed("open Plan", "Changed vehicle", page="plan")


async def _first_page(address: str) -> None:
    async with _seated(address) as teacher:
        await teacher.act("Depot mean")


async def _all_seats(lesson: Callable[..., Any], address: str, pupils: int) -> Waits:
    waits: Waits = defaultdict(list)
    await asyncio.wait_for(asyncio.gather(*(lesson(address, seat, waits) for seat in range(pupils))), GIVE_UP_SECONDS)
    return waits


def hold_class(
    *lessons: Callable[..., Any], pupils: int = 30, environment: Mapping[str, str] | None = None
) -> tuple[Waits, float]:
    """Each action's waits in seconds, and the server's megabytes at the end."""
    waits: Waits = {}
    command = [sys.executable, "-c", _SHARED_SERVER, "dashboard", "--no-browser", "--port", free_port()]
    with tempfile.TemporaryDirectory() as home, announced(command, home, environment) as address:
        asyncio.run(_first_page(address))  # The teacher is there first.
        for lesson in lessons:
            waits |= asyncio.run(_all_seats(lesson, address, pupils))
        return waits, max(child.memory_info().rss for child in psutil.Process().children()) / 1e6


def main(pupils: str = "30") -> None:
    waits, megabytes = hold_class(training_lesson, what_if_lesson, pupils=int(pupils))
    for name, seconds in waits.items():
        print(f"{name}: median {statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s")
    print(f"server memory: {megabytes:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
