"""The things that a model puts in order on one route: its zones, or its single stops."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.routes.route import Route

DEPOT, OPEN_END = "(depot)", "(start or end)"


@dataclass(frozen=True, eq=False)
class Nodes:
    """The nodes of a closed tour, each holding some of a route's stops. They know nothing of the driver's sequence.

    Node 0 is the depot. On an open route it is a dummy that holds no stop, and that maps leave out.
    """

    labels: tuple[str, ...]
    of_stops: IntArray
    """The node of each stop."""
    sizes: IntArray
    """The number of stops in each node."""
    centres: FloatArray
    """Latitude and longitude. A dummy lies in the middle of its route."""

    @property
    def has_depot(self) -> bool:
        return bool(self.sizes[0])

    @property
    def count(self) -> int:
        """The number of nodes that hold drop-offs."""
        return len(self.labels) - 1

    def places(self, order: IntArray) -> FloatArray:
        """The centres along an order of the nodes, without node 0."""
        return self.centres[order[1:]]

    def stops_in(self, node: int) -> IntArray:
        return (self.of_stops == node).nonzero()[0]

    def names(self, order: IntArray) -> tuple[str, ...]:
        """The labels along an order of the nodes, without node 0."""
        return tuple(self.labels[node] for node in order[1:].tolist())

    def visit_order(self, sequence: IntArray) -> IntArray:
        """The order of the nodes along a stop sequence. A node counts at its longest run, the first on a tie."""
        longest: dict[int, int] = {0: 1}
        nodes = self.of_stops[sequence]
        ends = [*(nodes[1:] != nodes[:-1]).nonzero()[0].tolist(), len(nodes) - 1]
        for node, before, end in zip(nodes[ends].tolist(), [-1, *ends], ends, strict=False):
            if (length := end - before) > longest.get(node, 0):
                longest.pop(node, None)
                longest[node] = length
        return np.array(list(longest))


def first_label(route: Route) -> str:
    """The label of node 0."""
    return DEPOT if route.has_depot else OPEN_END


def stop_nodes(route: Route) -> Nodes:
    """One node for each stop, numbered as in `Route.tour_matrix`."""
    count = route.drop_off_count + 1
    of_stops = np.arange(count - len(route.stop_ids), count)
    centres = np.tile(route.coordinates.mean(axis=0), (count, 1))
    centres[of_stops] = route.coordinates
    labels = (first_label(route), *route.stop_ids[route.drop_off_rows])
    return Nodes(labels, of_stops, np.bincount(of_stops, minlength=count), centres)
