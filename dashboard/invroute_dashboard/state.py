"""One visitor's choices: data set, depot, route and settings. They are kept between pages and in the URL."""

import hashlib
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import streamlit as st

from invroute.data import open_dataset
from invroute.data.store.datasets import DEMO, Store
from invroute.errors import InputError
from invroute.lastmile import Rule, Settings
from invroute.lastmile.kinds import kind_of
from invroute.lastmile.model import PREDICTION_FIELDS
from invroute.lastmile.suitability import opening_model
from invroute.lastmile.zones.clustering import with_zones
from invroute.routes.dataset import Dataset
from invroute_dashboard.hosting import HOST, VISITOR_COOKIE
from invroute_dashboard.links import SETTING_NAMES, settings_from_query, settings_to_query

_TRIAL = "try_"
_URL_NAMES = ("data", "depot", "route", *SETTING_NAMES, *(_TRIAL + name for name in PREDICTION_FIELDS))
# The browser may still send the old URL just after we changed it.
_URL_SETTLES_SECONDS = 1.5


@dataclass
class Choices:
    data: str
    depot: str = ""
    route: str = ""
    settings: Settings = field(default_factory=Settings)
    """Those of the model that the pages show."""
    trial: Settings = field(default_factory=Settings)
    """The same with the changes under What if's tuning."""
    habit: float = 1.0
    rules: tuple[Rule, ...] = ()
    """What if's dial and rules. They outlast a change of model, and no other page uses them."""
    linked: str = ""
    """The data set for which a link has named the settings, until it is opened."""
    opened: str = ""
    opens_on: str = ""
    """The data set that was opened last, and the model that suits it."""

    def adopt(self, settings: Settings) -> None:
        self.settings = self.trial = settings

    def choose_model(self, name: str) -> None:
        """Another model starts from its own defaults, since step sizes and penalties mean something else in it."""
        if name != self.settings.model:
            self.adopt(Settings(model=name))

    def open(self, data: Dataset) -> None:
        """A newly chosen data set opens on the model that suits it, unless its link has named settings."""
        if self.opened != self.data:
            self.opens_on = opening_model(data)
            if self.linked != self.data:
                self.choose_model(self.opens_on)
            self.opened, self.linked = self.data, ""

    @property
    def link_needs_model(self) -> bool:
        """Whether a link that left out even the default model could open on another."""
        return self.opens_on != Settings().model if self.opened == self.data else self.linked == self.data


@dataclass
class _Session:
    choices: Choices
    id: str = field(default_factory=secrets.token_hex)
    url: dict[str, str] | None = None
    url_written: float = 0.0


def _session() -> _Session:
    if "session" not in st.session_state:
        st.session_state.session = _Session(Choices(HOST.data))
    return st.session_state.session


def choices() -> Choices:
    """Assign to its fields, in a widget's callback or before `st.rerun`, to change them."""
    return _session().choices


def choose_route(route_id: str) -> None:
    choices().route = route_id


def session_id() -> str:
    return _session().id


def is_shared() -> bool:
    return HOST.shared


def visitors_folder() -> Path | None:
    """Holds each visitor's store, on a shared server."""
    return Store().home / "visitors" if HOST.shared else None


def visitor_store() -> Store:
    """Where this visitor's uploads and saved runs go. On a shared server each browser has its own."""
    if (visitors := visitors_folder()) is None:
        return Store()
    token = st.context.cookies.get(VISITOR_COOKIE) or session_id()
    return Store(visitors / hashlib.sha256(str(token).encode()).hexdigest()[:32])


def data_names() -> list[str]:
    """The data sets that this visitor may open."""
    offered = [HOST.data] if HOST.data in Store() else []
    return list(dict.fromkeys([*offered, DEMO, *visitor_store().names()]))


def dataset() -> Dataset:
    """The chosen data set, whole. Only names are ever opened, so a URL cannot point at a path."""
    if choices().data not in data_names():
        choices().data = data_names()[0]
    data = _load(choices().data)
    choices().open(data)
    return data


def _load(name: str) -> Dataset:
    if name == DEMO:
        return _demo()
    store = visitor_store() if name in visitor_store() else Store()
    fingerprint = store.entry(name).fingerprint
    if HOST.opened and (HOST.opened.name, HOST.opened.fingerprint) == (name, fingerprint):
        return HOST.opened
    return _stored(str(store.home), name, fingerprint)


def remove_dataset(name: str) -> None:
    """Deletes one of the visitor's data sets. Cached copies go first, or they would keep its travel times on disk."""
    store = visitor_store()
    with suppress(InputError):
        entry = store.manifest(name)
        _stored.clear(str(store.home), name, entry.fingerprint)
        for own, zones in product(entry.depots, (False, True)):
            _selected.clear(None, name, entry.fingerprint, own, zones)
    store.remove(name)


def depot() -> str:
    data = dataset()
    if choices().depot not in data.depots:
        choices().depot = first_depot(data)
    return choices().depot


def first_depot(data: Dataset) -> str:
    """The first that can be both trained and tested, if any can."""
    trained, tested = ({route.depot for route in routes} for routes in (data.train, data.test))
    return min(data.depots, key=lambda name: (name not in tested, name not in trained))


def depot_data(*, zones: bool | None = None) -> Dataset:
    """The chosen depot's part of the chosen data set.

    With `zones`, routes that have none are clustered. By default that is done if the chosen model orders zones.
    """
    data = dataset()
    zones = kind_of(choices().settings).orders_zones if zones is None else zones
    return _selected(data, data.name, data.fingerprint, depot(), zones)


def part_of(data: Dataset, depot: str, zones: bool) -> Dataset:
    return with_zones(data.select([depot])) if zones else data.select([depot])


def read_url() -> list[str]:
    """Take the choices from a newly opened link, or from the browser's Back button. Returns what was ignored."""
    session, query = _session(), _query()
    went_back = "data" in query and query != session.url and session.url == _as_query(session.choices)
    if session.url is not None and not (went_back and time.monotonic() - session.url_written > _URL_SETTLES_SECONDS):
        return []
    settings, refused = settings_from_query(query, HOST.max_epochs)
    trial, refused_trial = settings_from_query(query, HOST.max_epochs, settings, _TRIAL)
    refused += refused_trial
    data, depot, route = query.get("data", HOST.data), query.get("depot", ""), query.get("route", "")
    session.choices = Choices(data, depot, route, settings, trial.but(habit=1.0, rules=()), trial.habit, trial.rules)
    # A link that names settings but no model means the default model, as it always has.
    if query.keys() - {"data", "depot", "route", *refused}:
        session.choices.linked = data
    session.url = query
    return refused if session.choices.data in data_names() else ["data", *refused]


def write_url() -> None:
    session = _session()
    session.url = _as_query(session.choices)
    if session.url != (shown := _query()):
        for name in shown.keys() - session.url.keys():
            del st.query_params[name]
        st.query_params.update(session.url)
        session.url_written = time.monotonic()


def _query() -> dict[str, str]:
    return {name: st.query_params[name] for name in _URL_NAMES if name in st.query_params}


def _as_query(chosen: Choices) -> dict[str, str]:
    places = {"data": chosen.data, "depot": chosen.depot, "route": chosen.route}
    tried = chosen.trial.but(habit=chosen.habit, rules=chosen.rules)
    settings = settings_to_query(chosen.settings) | settings_to_query(tried, chosen.settings, _TRIAL)
    if chosen.link_needs_model:
        places["model"] = chosen.settings.model
    return {name: value for name, value in places.items() if value} | settings


@st.cache_resource(show_spinner="Building the demo city")
def _demo() -> Dataset:
    return open_dataset(DEMO)


@st.cache_resource(max_entries=40, show_spinner="Opening the data set")
def _stored(home: str, name: str, fingerprint: str) -> Dataset:
    return Store(home).load(name)


@st.cache_resource(max_entries=200, show_spinner=False)
def _selected(_data: Dataset, name: str, fingerprint: str, depot: str, zones: bool) -> Dataset:
    return part_of(_data, depot, zones)
