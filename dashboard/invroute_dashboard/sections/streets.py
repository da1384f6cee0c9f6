"""Lines along the streets for one map, and the switch back to straight ones. A map never waits for its lines."""

import time
from dataclasses import replace
from functools import cache, partial

import streamlit as st

from invroute.arrays import IntArray
from invroute.errors import InputError
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.streets import Leg, Lines, Streets, legs_of
from invroute_dashboard import background, state, widgets
from invroute_dashboard.jobs import Job, JobBoard
from invroute_dashboard.text import plain

_STRAIGHT = "straight lines"
_RETRY_SECONDS = 60


def as_drawn(data: Dataset) -> Dataset:
    """`data`, without its streets if this visitor has chosen straight lines. Downloads follow the switch too."""
    return replace(data, streets=None) if st.session_state.get(_STRAIGHT) else data


class StreetLines:
    """Ask `of` for each route that the map `key` shows, draw the map, and then call `show_switch`."""

    def __init__(self, data: Dataset, key: str) -> None:
        key = f"streets of {key}"
        self._data, self._key, self._streets = data, key, as_drawn(data).streets
        self._missing: list[tuple[Route, list[Leg]]] = []
        self._job: Job[None] | None = st.session_state.get(f"job {key}")
        self._asked: tuple[int, float] = st.session_state.get(f"asked for {key}", (0, 0.0))
        # Read before any line is, so that a job that ends in between still brings another run.
        self._was_active = bool(self._job and self._job.active)

    def of(self, route: Route, *sequences: IntArray) -> Lines:
        """The lines that are at hand for these orders of `route`. The other legs are straight for now."""
        if self._streets is None:
            return {}
        legs = legs_of(route, sequences)
        lines = self._streets.known_lines(route, legs)
        if missing := [leg for leg in legs if leg not in lines]:
            self._missing.append((route, missing))
        return lines

    def show_switch(self, caption: str = "") -> None:
        """The switch, with the map's own `caption` beside it. It also has the missing lines fetched."""
        if self._data.streets is None:
            if caption:
                st.caption(caption)
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.toggle(
                "Follow the streets",
                help="Straight lines show the order of the stops more clearly. The travel times stay the same.",
                **widgets.bound(self._key, self._streets is not None, _choose),
            )
            if words := " ".join(filter(None, [self._fetch_missing(), caption])):
                st.caption(words, width="stretch")
        if self._missing and self._was_active and self._job:
            background.rerun_when_ended(self._job)

    def _fetch_missing(self) -> str:
        """Returns what to tell the visitor."""
        if not (self._streets and self._missing):
            return ""
        wanted = hash((self._data.fingerprint, *((route.id, *legs) for route, legs in self._missing)))
        asked, when = self._asked
        if not self._job or wanted != asked or (not self._was_active and time.monotonic() - when > _RETRY_SECONDS):
            work = partial(_fetch, self._streets, self._missing)
            try:
                self._job = _board().start((state.session_id(), self._key), (self._key, object()), work)
            except InputError as error:
                return plain(error)
            st.session_state.update(
                {f"job {self._key}": self._job, f"asked for {self._key}": (wanted, time.monotonic())}
            )
            self._was_active = True
        if self._was_active:
            return ":material/hourglass_top: The streets are on their way."
        # The reason names the host's server or folders.
        reason = "The source of the roads does not answer." if state.is_shared() else plain(self._job.error)
        return f":material/link_off: Some legs are drawn straight. {reason}"


def _choose(follow: bool) -> None:
    st.session_state[_STRAIGHT] = not follow


@cache
def _board() -> JobBoard:
    """Apart from the other jobs, so that a slow server never holds up training."""
    return JobBoard(remembered=1)


def _fetch(streets: Streets, missing: list[tuple[Route, list[Leg]]], job: Job[None]) -> None:
    for done, (route, legs) in enumerate(missing):
        job.report("Fetching the streets", done, len(missing))
        streets.fetch_lines(route, legs)
