"""Grouping routes, and holding out the latest ones."""

import datetime
from collections.abc import Iterable

from invroute.routes.route import Route

HELD_OUT_SHARE = 0.25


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
