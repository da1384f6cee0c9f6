"""What the dial and the rules did to a model's predictions, in figures and in words."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from invroute.lastmile.rules.keeping import BrokenRule
from invroute.lastmile.settings import Settings
from invroute.wording import counted, short_route_id

_ROUTES_NAMED = 3


@dataclass(frozen=True)
class Effect:
    """What the dial and the rules did to one route."""

    minutes_saved: float = 0.0
    """By the dial, against the model's own prediction."""
    minutes_added: float = 0.0
    """By the rules, against the same setting of the dial without them."""
    changed: bool = False
    """By the rules."""
    concerned: frozenset[int] = frozenset()
    """The numbers of the rules that bear on the route."""
    broken: tuple[BrokenRule, ...] = ()


@dataclass(frozen=True, eq=False)
class Effects:
    """The same for all the predicted routes of a data set."""

    by_route: Mapping[str, Effect]
    settings: Settings
    days: int | None
    """On how many days the routes were driven; None if a date is missing."""
    estimated: bool
    schematic: bool

    @property
    def minutes_saved(self) -> float:
        return fmean(effect.minutes_saved for effect in self.by_route.values())

    @property
    def minutes_added(self) -> float:
        return fmean(effect.minutes_added for effect in self.by_route.values())

    @property
    def changed(self) -> list[str]:
        """The routes that the rules change, the dearest change first."""
        changed = (route for route, effect in self.by_route.items() if effect.changed)
        return sorted(changed, key=lambda route: -self.by_route[route].minutes_added)

    def of_dial(self) -> str:
        return (
            f"Habit {self.settings.habit:g} saves {minutes_in_words(self.minutes_saved, self.estimated)} a route "
            f"against the model's own prediction{self._a_day(self.minutes_saved)}."
        )

    def of_rules(self) -> str:
        rules = "rule changes" if sum(rule.enabled for rule in self.settings.rules) == 1 else "rules change"
        routes = counted(len(self.by_route), "route")
        if not self.changed:
            return f"The {rules} none of the {routes}."
        added = self.minutes_added
        each = minutes_in_words(abs(added) * len(self.by_route) / len(self.changed), self.estimated)
        more = "less" if added < 0 else "more"
        return (
            f"The {rules} {len(self.changed):,} of {routes}, and a changed route takes {each} {more}. "
            f"Over all routes, that is {abs(added):,.1f} minutes {more} a route{self._a_day(abs(added))}."
        )

    def shortfalls(self) -> list[str]:
        """A sentence for each rule that misses every route, and for each reason why one was not kept."""
        concerned = {number for effect in self.by_route.values() for number in effect.concerned}
        sentences = []
        for number, rule in enumerate(self.settings.rules, start=1):
            title = "R" + rule.title(number)[1:]
            if rule.enabled and number not in concerned:
                missed = "holds no stop" if rule.is_area else "lies across no leg"
                sentences.append(f"{title} {missed} of these routes, so it has no effect. Check where it lies.")
            breaches = {
                route: broken.reason
                for route, effect in sorted(self.by_route.items())
                for broken in effect.broken
                if broken.number == number
            }
            for reason, count in Counter(breaches.values()).most_common():
                routes = [short_route_id(route) for route in breaches if breaches[route] == reason]
                named = ", ".join(routes[:_ROUTES_NAMED]) + (", …" if count > _ROUTES_NAMED else "")
                sentences.append(f"{title} is not kept on {counted(count, 'route')} ({named}), because {reason}.")
        return sentences

    def notes(self) -> list[str]:
        notes = [self.of_dial()] if self.settings.habit < 1 else []
        if any(rule.enabled for rule in self.settings.rules):
            notes += [self.of_rules(), *self.shortfalls()]
            if self.schematic:
                notes.append("This data has no positions, so the rules were laid over a drawing of its travel times.")
        return notes

    def to_json(self) -> dict[str, Any]:
        return {
            "habit": self.settings.habit,
            "minutes_saved_by_habit": self.minutes_saved,
            "minutes_added_by_rules": self.minutes_added,
            "changed_by_rules": self.changed,
            "broken_rules": {
                route: list(map(asdict, effect.broken)) for route, effect in self.by_route.items() if effect.broken
            },
        }

    def _a_day(self, minutes: float) -> str:
        if self.days is None:
            return ""
        routes = len(self.by_route) / self.days
        daily = counted(round(minutes * routes), "minute")
        return f", or {daily} on a day of {round(routes, 1):g} route{'s' * (routes >= 1.05)}"


def minutes_in_words(minutes: float, estimated: bool) -> str:
    return f"{'an estimated ' if estimated else ''}{round(minutes, 1) + 0:,.1f} minutes"
