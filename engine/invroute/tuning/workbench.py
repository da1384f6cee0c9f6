"""A model and some routes, kept ready for one question after another about habit and rules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from invroute.lastmile import Evaluation, Model, RouteResult, Rule
from invroute.lastmile.evaluation import judge
from invroute.lastmile.habit.dial import STEPS
from invroute.lastmile.prediction import PredictedRoute, Predictor, effects_of
from invroute.parallel import thread_map
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset


@dataclass(frozen=True)
class Point:
    """A mean route's minutes, and its likeness: the share of pairs of stops that are in the driver's order."""

    minutes: float
    likeness: float

    @classmethod
    def of(cls, results: Sequence[RouteResult]) -> "Point":
        agreements = [result.order_agreement for result in results if result.order_agreement is not None]
        return cls(fmean(result.minutes for result in results), (1 + fmean(agreements or [1.0])) / 2)


@dataclass(frozen=True)
class HabitCurve:
    """The price of habit."""

    points: dict[float, Point]
    """By setting of the dial, rising."""
    driver: Point
    routes: int


class Workbench:
    """Gives what `evaluate` gives, but asks the model only once about each route. Threads may share it."""

    def __init__(self, model: Model, data: Dataset) -> None:
        self.model, self.data = model, model.adapt(data)
        self.routes = {route.id: route for route in self.data.test if route.sequence is not None}
        self._predictor = Predictor(model, self.data)
        self._predicted: dict[str, PredictedRoute] = {}

    def result(self, route_id: str, habit: float = 1.0, rules: Sequence[Rule] = ()) -> RouteResult:
        route = self.routes[route_id]
        times = self.data.travel_times(route)
        if route_id not in self._predicted:
            self._predicted[route_id] = self._predictor.prepare(route, times)
        return judge(self._predicted[route_id].under(habit, rules), times)

    def evaluate(self, habit: float = 1.0, rules: Sequence[Rule] = (), progress: Progress = silent) -> Evaluation:
        scored = self.data.with_routes((), self.routes.values())
        fair = [route.id for route in self.model.without_corrected(scored).test]
        tally = Tally(progress, "Ordering the depot's routes", len(fair))

        def result_of(route_id: str) -> RouteResult:
            result = self.result(route_id, habit, rules)
            tally.add()
            return result

        results = dict(zip(fair, thread_map(result_of, fair), strict=True))
        settings = self.model.settings.but(habit=habit, rules=rules)
        effects = effects_of([result.prediction for result in results.values()], settings, self.data)
        scores = {route_id: result.score for route_id, result in results.items()}
        return Evaluation(results, scores, tuple(effects.notes()), kind=self.model.kind.name, effects=effects)

    def trace_curve(self, progress: Progress = silent) -> Iterator[HabitCurve]:
        """The curve so far, after each setting of the dial. Its two ends come first."""
        points: dict[float, Point] = {}
        for done, habit in enumerate((STEPS[-1], *STEPS[:-1:2], *STEPS[1::2])):

            def report(stage: str, routes: int, total: int, done: int = done) -> None:
                progress("Tracing the curve", done * total + routes, len(STEPS) * total)

            results = list(self.evaluate(habit, (), report).results.values())
            points[habit] = Point.of(results)
            driver = Point(fmean(result.driver_minutes for result in results), 1.0)
            yield HabitCurve(dict(sorted(points.items())), driver, len(results))
