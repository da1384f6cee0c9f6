"""Grouping routes, and holding out the latest ones."""

import datetime
from collections.abc import Iterable

from invroute.routes.route import Route
from invroute.wording import counted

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


def split_in_words(train: Iterable[Route], test: Iterable[Route]) -> str:
    """One sentence on how the test routes lie in time against the training routes of their own depot."""
    learned, tested = by_depot(train), list(test)
    rivalled = [route for route in tested if route.depot in learned]
    if not rivalled:
        return "No training route comes from the depot of any of these test routes."
    if any(route.date is None for route in (*rivalled, *(learned[route.depot][0] for route in rivalled))):
        return "No test route is a training route, but dates are missing, so it is not known which came first."
    gaps = [(route.date - learned[route.depot][-1].date).days for route in rivalled]  # type: ignore[operator]
    same_day, earlier = gaps.count(0), sum(gap < 0 for gap in gaps)
    if not same_day and not earlier:
        return "Every test route is from a later day than all the training routes of its depot."
    kinds = {
        "from a later day than all the training routes": len(gaps) - same_day - earlier,
        "from the last training day": same_day,
        "from before the last training day": earlier,
    }
    counts = [f"{count:,} {'is' if count == 1 else 'are'} {when}" for when, count in kinds.items() if count]
    listed = " and ".join(filter(None, [", ".join(counts[:-1]), counts[-1]]))
    return f"Of {counted(len(gaps), 'test route')}, {listed}."
