"""Quick proofs that no tour keeps some rules. They spare the solver, which is slowest when there is nothing to find."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from invroute.arrays import BoolArray
from invroute.lastmile.rules.breaches import Breaches


def plainly_impossible(rules: Sequence[Breaches]) -> bool:
    """True is a proof. False only says that these tests found none."""
    allowed = ~np.any([rule.legs & (not rule.free) for rule in rules], axis=0)
    return any(_holds_no_tour(_with_the_rest_as_one(allowed, nodes)) for nodes in _in_a_row(rules) if nodes.any())


def _in_a_row(rules: Sequence[Breaches]) -> Iterator[BoolArray]:
    """Sets of nodes that any tour which keeps the rules visits one after another."""
    drop_offs = np.arange(len(rules[0].legs)) > 0
    yield drop_offs
    areas = [rule.inside for rule in rules if rule.inside is not None]
    for area in areas:
        yield from (area, ~area)
    if ends := [rule.inside for rule in rules if rule.inside is not None and not rule.free]:
        areas.append(drop_offs & ~np.any(ends, axis=0))  # After every `first` area, and before every `last` one.
        yield areas[-1]
    for one, other in combinations(areas, 2):
        parts = (one & other, one & ~other, other & ~one)
        if all(part.any() for part in parts):
            yield from (*parts, one | other)


def _with_the_rest_as_one(allowed: BoolArray, nodes: BoolArray) -> BoolArray:
    """Where `nodes` come in a row, a tour is also one through them and a node 0 that stands for all the others."""
    merged = np.pad(allowed[np.ix_(nodes, nodes)], ((1, 0), (1, 0)))
    merged[0, 1:] = allowed[np.ix_(~nodes, nodes)].any(axis=0)
    merged[1:, 0] = allowed[np.ix_(nodes, ~nodes)].any(axis=1)
    np.fill_diagonal(merged, False)
    return merged


def _holds_no_tour(allowed: BoolArray) -> bool:
    """A tour reaches each node and returns, and it stays in one piece when any one node is taken out."""
    if not (_reached(allowed, 0).all() and _reached(allowed.T, 0).all()):
        return True
    either_way = allowed | allowed.T
    # Taking out a leaf of a spanning tree leaves the rest joined, and on these dense graphs most nodes are leaves.
    for node in _inner_nodes(either_way):
        others = np.arange(len(allowed)) != node
        if not _reached(either_way[np.ix_(others, others)], 0).all():
            return True
    return False


def _reached(allowed: BoolArray, start: int) -> BoolArray:
    reached = front = np.arange(len(allowed)) == start
    while front.any():
        front = allowed[front].any(axis=0) & ~reached
        reached = reached | front
    return reached


def _inner_nodes(joined: BoolArray) -> list[int]:
    """Those of a spanning tree from node 0, grown from whichever node adds the most. The graph must be connected."""
    reached, inner = np.arange(len(joined)) == 0, []
    while not reached.all():
        inner.append(int(((joined & ~reached).sum(axis=1) * reached).argmax()))
        reached |= joined[inner[-1]]
    return inner
