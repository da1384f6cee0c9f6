"""A data set, as the rest of the engine sees it whatever file it came from."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.routes.route import Route
from invroute.routes.splits import split_latest
from invroute.routes.stop_table import stop_frame
from invroute.routes.streets import Streets
from invroute.routes.zone_ids import ZoneScheme

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Dataset:
    """Training routes, which all have a driver's sequence, and test routes, which may.

    `open_dataset` makes one from a file, a folder, a DataFrame or a stored name. A data set never changes: its methods
    return new ones.

    Attributes:
        name: What the store and the dashboard call it.
        fingerprint: A short text that changes whenever the content does.
        train: The routes to learn from.
        test: The routes to predict. Those with a driver's sequence can be scored too.
        travel_times: A function from one of these routes to its matrix of seconds from each stop to each other.
        synthetic: Whether the routes were generated, as the demo city's are.
        times_estimated: Whether any route's travel times are estimates from distance. Where roads give the times,
            `notes` count the stops and pairs that fell back to estimates.
        zone_scheme: How the zone ids nest into areas and regions.
        zone_centres: By depot, the centres of zones that a model clustered.
        notes: What the user should know about the source, such as stops that were left out.
        skipped_routes: How many faulty routes were left out on request.
        schematic: Whether the coordinates are only a drawing of the travel times.
        times_are_distances: Whether the source gave distances, which the travel times follow at a steady speed.
        account: How the source was read, in plain sentences by topic, such as "Order".
        streets: What gives maps and exports their lines along the streets. Without it, the lines are straight.
    """

    name: str
    fingerprint: str
    """Changes whenever the content does."""
    train: tuple[Route, ...] = field(repr=False)
    test: tuple[Route, ...] = field(repr=False)
    travel_times: Callable[[Route], FloatArray] = field(repr=False)
    """Loads one route's seconds from each stop to each other, as float64. Safe to call from several threads."""
    synthetic: bool = False
    times_estimated: bool = False
    """Whether any route's travel times are estimates from distance, which makes the scores estimates too."""
    zone_scheme: ZoneScheme = field(default_factory=ZoneScheme)
    zone_centres: Mapping[str, FloatArray] = field(default_factory=dict, repr=False)
    """By depot, where zones were clustered: rows of latitude, longitude and zone number. A model has to keep them."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the source was read, in sentences."""
    skipped_routes: int = 0
    schematic: bool = False
    """Whether the source gave no positions, so that the coordinates are only a drawing of its travel times."""
    account: Mapping[str, str] = field(default_factory=dict, repr=False)
    """What makes a route, what orders its stops and where its depot is. Empty where the format leaves no doubt."""
    times_are_distances: bool = False
    streets: Streets | None = field(default=None, repr=False)

    @cached_property
    def depots(self) -> tuple[str, ...]:
        """The names of the depots, sorted."""
        return tuple(sorted({route.depot for route in (*self.train, *self.test)}))

    @property
    def scorable(self) -> bool:
        """Whether any test route has a driver's sequence to score against."""
        return any(route.sequence is not None for route in self.test)

    def to_frame(self) -> "DataFrame":
        """The training routes and then the test routes as a pandas DataFrame, which `open_dataset` takes again.

        Returns:
            One row for each stop, in the driver's order: `route_id`, `depot`, `date`, `stop_id`, `sequence`, `lat`,
            `lng`, `zone_id` and `type`, and then whatever else the source gave. Travel times are not in it.
        """
        return stop_frame((*self.train, *self.test), schematic=self.schematic)

    def select(self, depots: Iterable[str]) -> "Dataset":
        """The same data with only these depots' routes.

        Args:
            depots: Names from `depots`.

        Returns:
            A data set with a fingerprint of its own.

        Raises:
            InputError: The data set has no depot of such a name.
        """
        chosen = set(depots)
        if unknown := sorted(chosen.difference(self.depots)):
            raise InputError(f"{self.name} has no depot {unknown[0]!r}. Choose from: {', '.join(self.depots)}.")
        return self.with_routes(
            (route for route in self.train if route.depot in chosen),
            (route for route in self.test if route.depot in chosen),
        )

    def for_validation(self) -> "Dataset":
        """The data to tune on: each depot's latest quarter of training routes stands in for the test routes.

        Returns:
            A data set that holds none of this one's test routes.
        """
        # Stored zone centres were fitted on the routes that now test, so a model has to form its zones again.
        return replace(self.with_routes(*split_latest(self.train)), zone_centres={})

    def with_routes(self, train: Iterable[Route], test: Iterable[Route]) -> "Dataset":
        """The same source with another choice of its routes.

        Args:
            train: The routes to learn from. Each needs a driver's sequence.
            test: The routes to predict.

        Returns:
            A data set with the same travel times, and a fingerprint that follows the choice.
        """
        train, test = tuple(train), tuple(test)
        choice = "\n".join([self.fingerprint, *(route.id for route in train), "", *(route.id for route in test)])
        return replace(self, train=train, test=test, fingerprint=hashlib.sha256(choice.encode()).hexdigest()[:16])


def notes_beside(account: Mapping[str, str], notes: Iterable[str]) -> list[str]:
    """The notes that a data set's account does not already give, for showing the two together."""
    return [note for note in notes if not any(note in sentences for sentences in account.values())]
