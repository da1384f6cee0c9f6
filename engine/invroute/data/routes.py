"""Routes and data sets, as the rest of the engine sees them whatever file they came from."""

import datetime
import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from invroute.arrays import FloatArray, IntArray
from invroute.data.zone_ids import ZoneScheme
from invroute.errors import InputError

HELD_OUT_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Route:
    """One vehicle's day. Stop 0 is the depot; the drop-offs follow sorted by id, so their order tells nothing."""

    id: str
    depot: str
    date: datetime.date | None
    stop_ids: tuple[str, ...]
    coordinates: FloatArray
    """Latitude and longitude, one row a stop."""
    zone_ids: tuple[str | None, ...]
    sequence: IntArray | None = None
    """The stops in the order driven, from the depot and without the return; None when unknown."""
    quality: str | None = None
    """High, Medium or Low, where the source rates its routes."""
    invalid_score: float | None = None
    """The score that an invalid proposal takes, where the source gives one."""
    zones_clustered: bool = False
    """Whether the zones are ours, because the source gave this route none."""

    @property
    def drop_offs(self) -> FloatArray:
        """The coordinates without the depot's, unless it is the only stop."""
        return self.coordinates[1:] if len(self.coordinates) > 1 else self.coordinates


@dataclass(frozen=True, eq=False)
class Dataset:
    """Training routes, which all have a driver's sequence, and test routes, which may."""

    name: str
    fingerprint: str
    """Changes whenever the content does."""
    train: tuple[Route, ...] = field(repr=False)
    test: tuple[Route, ...] = field(repr=False)
    travel_times: Callable[[Route], FloatArray] = field(repr=False)
    """Loads one route's seconds from each stop to each other, as float64. Safe to call from several threads."""
    synthetic: bool = False
    times_estimated: bool = False
    """Whether any travel times are estimates from distance, which makes the scores estimates too."""
    zone_scheme: ZoneScheme = field(default_factory=ZoneScheme)
    zone_centres: Mapping[str, FloatArray] = field(default_factory=dict, repr=False)
    """By depot, where zones were clustered: rows of latitude, longitude and zone number. A model has to keep them."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the source was read, in sentences."""
    skipped_routes: int = 0

    @cached_property
    def depots(self) -> tuple[str, ...]:
        return tuple(sorted({route.depot for route in (*self.train, *self.test)}))

    @property
    def scorable(self) -> bool:
        """Whether any test route has a driver's sequence to score against."""
        return any(route.sequence is not None for route in self.test)

    def select(self, depots: Iterable[str]) -> "Dataset":
        """The same data with only these depots' routes."""
        chosen = set(depots)
        if unknown := sorted(chosen.difference(self.depots)):
            raise InputError(f"{self.name} has no depot {unknown[0]!r}. Choose from: {', '.join(self.depots)}.")
        return self.with_routes(
            (route for route in self.train if route.depot in chosen),
            (route for route in self.test if route.depot in chosen),
        )

    def for_validation(self) -> "Dataset":
        """The data to tune on: each depot's latest quarter of training routes stands in for the test routes."""
        from invroute.data.clustering import cluster_zones

        # Clustered zones are learned too, so they are formed again without the routes that now test.
        train, test, centres = cluster_zones(*split_latest(self.train))
        return replace(self.with_routes(train, test), zone_centres=centres)

    def with_routes(self, train: Iterable[Route], test: Iterable[Route]) -> "Dataset":
        """The same source with another choice of its routes."""
        train, test = tuple(train), tuple(test)
        choice = "\n".join([self.fingerprint, *(route.id for route in train), "", *(route.id for route in test)])
        return replace(self, train=train, test=test, fingerprint=hashlib.sha256(choice.encode()).hexdigest()[:16])


def by_date(routes: Iterable[Route]) -> list[Route]:
    """Oldest first. Ids break ties, so the order of the source never matters."""
    return sorted(routes, key=lambda route: (route.date or datetime.date.min, route.id))


def by_depot(routes: Iterable[Route]) -> dict[str, list[Route]]:
    """Each depot's routes, oldest first."""
    groups: dict[str, list[Route]] = {}
    for route in by_date(routes):
        groups.setdefault(route.depot, []).append(route)
    return dict(sorted(groups.items()))


def split_latest(routes: Iterable[Route]) -> tuple[list[Route], list[Route]]:
    """Each depot's earlier routes and its latest quarter. A random split would flatter the score."""
    earlier: list[Route] = []
    latest: list[Route] = []
    for group in by_depot(routes).values():
        held_out = max(1, round(len(group) * HELD_OUT_SHARE)) if len(group) > 1 else 0
        earlier += group[: len(group) - held_out]
        latest += group[len(group) - held_out :]
    return earlier, latest
