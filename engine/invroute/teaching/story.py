"""What an animation shows, step by step. It says nothing of how to draw it."""

from dataclasses import dataclass
from typing import NamedTuple

from invroute.arrays import FloatArray

Trips = list[list[int]]
"""Each trip's nodes in order, without the depot, which is node 0."""


class Weight(NamedTuple):
    origin: int
    destination: int
    value: float


class Change(NamedTuple):
    origin: int
    destination: int
    gradient: int
    """Below 0 (red) the weight rises, and above 0 (green) it falls."""
    amount: float


@dataclass(frozen=True, eq=False)
class Board:
    """One example: its nodes, and the expert's way through them."""

    name: str
    labels: tuple[str, ...]
    points: FloatArray
    """In a scene, x and y within the unit square. For a depot, latitude and longitude."""
    expert: Trips
    demands: tuple[int, ...] = ()
    stops: tuple[FloatArray, ...] = ()
    """Where the nodes are zones, the stops of each."""
    has_depot: bool = True
    """Without one, node 0 only stands for the start and the end, and neither it nor its edges are drawn."""


@dataclass(frozen=True, eq=False)
class Frame:
    """One step of the learner."""

    board: int
    title: str
    weights: list[Weight]
    """Before the update. For a depot, only those that have moved, as changes from their start."""
    rival: Trips
    changes: list[Change]
    loss: float
    sentence: str
    captions: tuple[str, str, str]
    """A fact about each of the weights, the rival and the changes."""


@dataclass(frozen=True, eq=False)
class Story:
    """A learner's steps, ready to be played.

    Args:
        title: What is being learned, in a line.
        boards: The examples that the frames refer to.
        frames: The steps, in order.
        on_map: Whether the nodes are a depot's zones or stops, between which edges have a direction.
        true_weights: The expert's weights, which are known only when the expert is the computer.
        capacity: What a vehicle can carry, in a scene.
        in_metres: Whether the weights are metres. Costs of features have no unit.
        noun: What a node on a map is called: a zone or a stop.
    """

    title: str
    boards: list[Board]
    frames: list[Frame]
    on_map: bool = False
    true_weights: list[Weight] | None = None
    capacity: int | None = None
    in_metres: bool = False
    noun: str = "zone"
