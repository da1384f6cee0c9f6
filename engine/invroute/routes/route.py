"""One vehicle's trip. It knows its legs and whether it has a depot, so that no caller has to."""

import datetime
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from invroute.arrays import FloatArray, IntArray

_STOP_ARRAYS = ("coordinates", "visit_seconds", "demands", "service_seconds", "windows")


@dataclass(frozen=True)
class UnroutedStop:
    """An order in a route to predict that cannot be placed in it. Results list it, so that it is never lost."""

    stop_id: str
    reason: str
    extras: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Route:
    """One vehicle's trip, with whatever its source says about it.

    With a depot, that is stop 0 and the trip returns to it. An open route has only drop-offs, and ends at the last one
    that it visits. Readers sort the drop-offs by id. An id may follow the driven order, so no prediction depends on it.

    A sequence, here and elsewhere, lists each stop's index once in the order of the visits, without the return.

    Args:
        id: The route's name, unique within its data set.
        depot: The name under which routes are learned together. An open route has one too.
        date: The day on which it started.
        stop_ids: Each stop's name.
        coordinates: Latitude and longitude, one row a stop.
        zone_ids: Each stop's zone, or None.
        sequence: The order that the driver took; None when unknown.
        quality: High, Medium or Low, where the source rates its routes.
        invalid_score: The score that an invalid proposal takes, where the source gives one.
        zones_clustered: Whether the zones are a model's own, because the source gave this route none.
        has_depot: False for an open route.
        driver: The name of the driver or of the vehicle.
        capacity: What the vehicle can carry, in the unit of the demands.
        visit_seconds: When each stop was served, in seconds after the midnight that starts `date`. NaN means unknown,
            here and in the next three.
        demands: What each stop receives.
        service_seconds: How long each stop takes.
        windows: When each stop opens and closes, counted as `visit_seconds` is.
        extras: The source's other columns by heading, with one text for each stop.
        unrouted: The orders of a route to predict that have no usable position.
    """

    id: str
    depot: str
    date: datetime.date | None
    stop_ids: tuple[str, ...]
    coordinates: FloatArray
    zone_ids: tuple[str | None, ...]
    sequence: IntArray | None = None
    quality: str | None = None
    invalid_score: float | None = None
    zones_clustered: bool = False
    has_depot: bool = True
    driver: str | None = None
    capacity: float | None = None
    visit_seconds: FloatArray | None = field(default=None, repr=False)
    demands: FloatArray | None = field(default=None, repr=False)
    service_seconds: FloatArray | None = field(default=None, repr=False)
    windows: FloatArray | None = field(default=None, repr=False)
    extras: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False)
    unrouted: tuple[UnroutedStop, ...] = field(default=(), repr=False)

    @property
    def drop_off_rows(self) -> slice:
        """Picks the drop-offs out of anything that has an entry for each stop, or out of a sequence."""
        return slice(int(self.has_depot), None)

    @property
    def drop_off_count(self) -> int:
        """The number of stops other than the depot."""
        return len(self.stop_ids) - self.has_depot

    @property
    def drop_offs(self) -> FloatArray:
        """The coordinates without the depot's, unless it is the only stop."""
        return self.coordinates[self.drop_off_rows] if self.drop_off_count else self.coordinates

    @property
    def depot_point(self) -> FloatArray | None:
        """The depot's latitude and longitude; None for an open route."""
        return self.coordinates[0] if self.has_depot else None

    def is_depot(self, stop: int) -> bool:
        """Whether the stop with this index is the depot."""
        return self.has_depot and stop == 0

    def visits(self, sequence: IntArray) -> IntArray:
        """The drop-offs of `sequence`, in its order."""
        return sequence[self.drop_off_rows]

    def path(self, sequence: IntArray) -> IntArray:
        """Every stop that the vehicle passes along `sequence`, with the return to the depot if there is one."""
        return np.append(sequence, 0) if self.has_depot else np.asarray(sequence)

    def legs(self, sequence: IntArray) -> tuple[IntArray, IntArray]:
        """The stop at which each leg of `sequence` starts, and the stop at which it ends."""
        path = self.path(sequence)
        return path[:-1], path[1:]

    def total(self, sequence: IntArray, matrix: FloatArray) -> float:
        """The sum of a stop-to-stop `matrix`, such as the travel times, over the legs of `sequence`."""
        return float(matrix[self.legs(sequence)].sum())

    # Solvers know only closed tours from node 0. An open route gets a dummy node 0, free to leave and to reach.

    def tour_matrix(self, matrix: FloatArray) -> FloatArray:
        """A stop-to-stop `matrix` as one between the nodes of a closed tour."""
        return matrix if self.has_depot else np.pad(matrix, ((1, 0), (1, 0)))

    def tour_nodes(self, stops: IntArray) -> IntArray:
        """The node of `tour_matrix` that stands for each of these `stops`."""
        return stops if self.has_depot else stops + 1

    def to_tour(self, sequence: IntArray) -> IntArray:
        """`sequence` as an order of the nodes of `tour_matrix`."""
        return sequence if self.has_depot else np.append(0, self.tour_nodes(sequence))

    def from_tour(self, order: IntArray) -> IntArray:
        """The sequence that an `order` of the nodes of `tour_matrix` stands for."""
        return order if self.has_depot else order[1:] - 1

    @cached_property
    def place_order(self) -> IntArray:
        """The stops sorted by where they lie, the depot first. Whatever breaks a tie goes by this."""
        return sorted_by_place(self, None)

    def in_place_order(self, times: FloatArray) -> tuple["Route", FloatArray, IntArray]:
        """This route and its travel `times` with the stops sorted by place, and each new stop's index in this route.

        Work on the result cannot depend on how the source named or listed its stops.
        """
        order = sorted_by_place(self, times)
        return self.reordered(order), reordered_times(times, order), order

    def reordered(self, order: IntArray) -> "Route":
        """The same route with its stops listed in another `order`, which keeps a depot first."""
        stops = order.tolist()
        changes: dict[str, Any] = {
            name: values[order] for name in _STOP_ARRAYS if (values := getattr(self, name)) is not None
        }
        return replace(
            self,
            stop_ids=tuple(self.stop_ids[stop] for stop in stops),
            zone_ids=tuple(self.zone_ids[stop] for stop in stops),
            sequence=None if self.sequence is None else np.argsort(order)[self.sequence],
            extras={heading: tuple(texts[stop] for stop in stops) for heading, texts in self.extras.items()},
            **changes,
        )

    def blind(self) -> "Route":
        """The route as it was known before it was driven: without the driver's sequence and the times of the visits."""
        return replace(self, sequence=None, visit_seconds=None, invalid_score=None)


def sorted_by_place(route: Route, times: FloatArray | None) -> IntArray:
    """The order of the stops in `Route.in_place_order`. Their `times`, if given, tell stops at one spot apart."""
    is_drop_off = np.arange(len(route.stop_ids)) >= route.has_depot
    order = np.lexsort((route.coordinates[:, 1], route.coordinates[:, 0], is_drop_off))
    places = np.column_stack([is_drop_off, route.coordinates])[order]
    starts = np.flatnonzero(np.r_[True, (places[1:] != places[:-1]).any(axis=1), True])
    for first in np.flatnonzero(np.diff(starts) > 1).tolist():
        neighbours = order[starts[first] : starts[first + 1]]
        neighbours[:] = sorted(neighbours.tolist(), key=lambda stop: _tie_key(route, stop, times))
    return order


def _tie_key(route: Route, stop: int, times: FloatArray | None) -> tuple[Any, ...]:
    """Orders stops at one spot. Those that nothing else tells apart are shuffled by a hash of their ids."""
    reach = b"" if times is None else np.sort(times[stop]).tobytes() + np.sort(times[:, stop]).tobytes()
    shuffled = hashlib.sha256(f"{route.id}\n{route.stop_ids[stop]}".encode(errors="replace")).digest()
    asked = b"".join(values[stop].tobytes() for values in (route.windows, route.demands) if values is not None)
    return route.zone_ids[stop] or "", reach, asked, shuffled


def reordered_times(times: FloatArray, order: IntArray) -> FloatArray:
    """The travel times that go with `Route.reordered`."""
    return times.take(order, 0).take(order, 1)
