"""Rules against a judge that shares nothing with the engine: it reads positions in the order, and tries every order."""

from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from invroute import Rule, evaluate, predict
from invroute.lastmile.rules.breaches import concerning, crossing_legs
from invroute.lastmile.rules.obstacles import plainly_impossible
from tests.lastmile.every_kind import KIND_NAMES, model_of, on_map, scattered
from tests.small_routes import make_data, straight_times


def area(kind, west, south, east, north, **options):
    return Rule(kind, shapely.box(*np.ravel(on_map((west, south), (east, north)))), **options)


def barrier(*points, **options):
    return Rule("barrier", shapely.LineString(on_map(*points)), **options)


def judge_of(rule, route):
    """A function that says how often a list of stops breaks the rule."""
    points = route.coordinates[:, ::-1]
    if rule.kind == "barrier":
        legs = shapely.linestrings(np.stack(np.broadcast_arrays(points[:, None], points), axis=2))
        crosses = shapely.intersects(legs, rule.geometry).tolist()
        return lambda order: sum(crosses[a][b] for a, b in pairwise([*order, 0] if route.has_depot else order))
    west, south, east, north = rule.geometry.bounds
    marks = ["#" if west <= x <= east and south <= y <= north else " " for x, y in points]

    def breaches(order):
        line = "".join(marks[stop] for stop in order[route.has_depot :])
        excused = {"first": line[0] == "#", "last": line[-1] == "#", "together": "#" in line}[rule.kind]
        return len(line.split()) - excused

    return breaches


def every_order(route):
    return [[0] * route.has_depot + list(rest) for rest in permutations(range(route.has_depot, len(route.stop_ids)))]


def predicted(model, route, **changes):
    return predict(model.but(**changes), make_data([], [route]), threads=1)[route.id]


def minutes(route, order):
    return route.total(np.array(order), straight_times(route)) / 60


@st.composite
def random_rules(draw, prices=(None,), most=4):
    """Shapes come from a seed, so that no edge falls exactly on a stop."""
    rules = []
    for kind in draw(st.lists(st.sampled_from(["first", "last", "together", "barrier"]), min_size=1, max_size=most)):
        points = np.random.default_rng([1, draw(st.integers(0, 10**6))]).uniform(-0.2, 1.2, (3, 2))
        price = draw(st.sampled_from(prices))
        if kind == "barrier":
            rules.append(barrier(*points[: draw(st.integers(2, 3))], minutes=price))
        else:
            rules.append(area(kind, *points.min(axis=0), *points.max(axis=0), minutes=price))
    return rules


small_routes = st.builds(
    scattered, st.integers(100, 10**6), st.sampled_from([6, 5, 6, 4, 2, 1]), has_depot=st.booleans()
)


@pytest.mark.parametrize("kind", KIND_NAMES)
@settings(max_examples=50, deadline=None)
@given(small_routes, random_rules(prices=(None, None, None, 2.0)), st.sampled_from([0, 0.3, 0.9, 1]))
def test_firm_rules_hold_whenever_they_can_and_the_others_are_named(kind, route, rules, habit):
    with model_of(kind, route.has_depot) as model:
        prediction = predicted(model, route, habit=habit, rules=rules)
    order, possible = prediction.sequence.tolist(), every_order(route)
    assert order in possible
    counts = {number: judge_of(rule, route)(order) for number, rule in enumerate(rules, start=1)}
    assert {broken.number: broken.times for broken in prediction.broken_rules} == {n: c for n, c in counts.items() if c}
    assert all(broken.reason for broken in prediction.broken_rules)
    for rule in (rule for rule in rules if rule.is_firm):
        judge = judge_of(rule, route)
        possible = [each for each in possible if not judge(each)] or possible
        assert order in possible


@settings(max_examples=150, deadline=None)
@given(small_routes, random_rules(most=5))
def test_a_quick_proof_never_rules_out_what_is_possible(route, rules):
    if (bearing := concerning(rules, route)) and plainly_impossible(bearing):
        judges = [judge_of(rule, route) for rule in rules]
        assert all(any(judge(order) for judge in judges) for order in every_order(route))


@settings(max_examples=40, deadline=None)
@given(small_routes, random_rules(prices=(0.2, 1.0, 5.0), most=3))
def test_without_habit_the_route_has_the_fewest_minutes_with_the_prices(route, rules):
    judges = [(rule.minutes, judge_of(rule, route)) for rule in rules]

    def bill(order):
        return minutes(route, order) + sum(price * judge(order) for price, judge in judges)

    with model_of("paper", route.has_depot) as model:
        order = predicted(model, route, habit=0, rules=rules).sequence.tolist()
    assert bill(order) == pytest.approx(min(map(bill, every_order(route))))


@pytest.mark.parametrize("habit", [0, 0.5, 1])
@pytest.mark.parametrize("kind", KIND_NAMES)
def test_firm_rules_split_the_zones_of_a_long_route(kind, habit):
    """The route is too long for the exact solver, and each area takes a part of two zones or more."""
    route = scattered(7, 80)
    rules = [
        area("first", 0.35, 0.35, 0.65, 0.65),
        area("last", 0.8, 0.2, 1, 0.8),
        area("together", 0, 0.85, 1, 1),
        barrier((0.2, -0.1), (0.25, 0.3)),
    ]
    with model_of(kind) as model:
        free, ruled = (predicted(model, route, habit=habit, rules=each) for each in ((), rules))
    assert sum(judge_of(rule, route)(free.sequence.tolist()) > 0 for rule in rules) >= 2
    assert [judge_of(rule, route)(ruled.sequence.tolist()) for rule in rules] == [0] * 4 and not ruled.broken_rules


@pytest.mark.parametrize("habit", [0.5, 1])
@pytest.mark.parametrize("kind", KIND_NAMES)
def test_a_price_is_in_minutes_whatever_the_unit_of_the_model(kind, habit):
    route = scattered(11, 25)
    east, north = (route.coordinates[5, ::-1] - on_map((0, 0))[0]) / 0.02
    rule = area("first", east - 1e-3, north - 1e-3, east + 1e-3, north + 1e-3)
    with model_of(kind) as model:
        free, firm = (predicted(model, route, habit=habit, rules=each) for each in ((), [rule]))
        cost = minutes(route, firm.sequence) - minutes(route, free.sequence)
        assert cost > 0.2 and firm.effect.minutes_added == pytest.approx(cost)
        paid, kept = (predicted(model, route, habit=habit, rules=[rule.but(minutes=cost * x)]) for x in (0.9, 1.1))
    assert kept.sequence[1] == 5
    assert paid.stop_ids == free.stop_ids and "more minutes than its price" in paid.broken_rules[0].reason


def test_a_rule_that_is_kept_switched_off_free_or_elsewhere_changes_nothing():
    route, middle = scattered(3, 20), area("first", 0.6, 0.3, 0.9, 0.7)
    with model_of("features") as model:
        free = predicted(model, route).stop_ids
        assert predicted(model, route, rules=[middle]).stop_ids != free
        for rule in (area("first", -1, -1, 2, 2), middle.but(enabled=False), middle.but(minutes=0)):
            assert predicted(model, route, rules=[rule]).stop_ids == free
        far = predict(model.but(rules=[area("last", 5, 5, 6, 6)]), make_data([], [route]))
    assert far[route.id].stop_ids == free
    assert "Rule 1 (last) holds no stop of these routes" in far.notes[-1]


def test_a_rule_that_cannot_be_kept_is_named_with_the_reason():
    route = scattered(3, 90)
    rules = [
        area("together", 0, 0, 0.2, 0.2),
        area("first", 0.6, 0.6, 1, 1, name="Market"),
        area("first", 0.6, 0, 1, 0.3),
        barrier((0.5, -5), (0.5, 5)),
    ]
    with model_of("paper") as model:
        evaluation = evaluate(model.but(rules=rules), make_data([], [route]))
    assert evaluation.notes[-2:] == (
        "Rule 3 (first) is not kept on 1 route (r3), because no order keeps it together with rule 2 (Market).",
        "Rule 4 (barrier) is not kept on 1 route (r3), because every order of the stops has a leg that crosses it.",
    )
    assert [broken["times"] for broken in evaluation.to_json()["what_if"]["broken_rules"]["r3"]] == [1, 2]


@pytest.mark.parametrize("habit", [0, 0.4, 1])
def test_neither_ids_nor_rows_nor_the_driver_matter(habit):
    route = scattered(5, 40)
    shuffled = route.reordered(np.append(0, 1 + np.random.default_rng(0).permutation(40)))
    renamed = replace(shuffled, stop_ids=route.stop_ids, sequence=None)
    rules = [area("last", 0.3, 0.3, 0.7, 0.7), barrier((0.2, 0), (0.2, 0.6), minutes=3)]
    with model_of("paper") as model:
        first, second = (predicted(model, each, habit=habit, rules=rules) for each in (route, renamed))
    assert route.coordinates[first.sequence].tolist() == renamed.coordinates[second.sequence].tolist()


def test_a_stop_on_a_barrier_can_be_reached_and_a_hole_is_outside_its_area():
    line = Rule("barrier", shapely.LineString([(1, -1), (1, 1)]))
    assert crossing_legs(line, np.array([(0, 0), (0, 1), (0, 2.0)])).astype(int).tolist() == [
        [0, 1, 1],
        [1, 0, 0],
        [1, 0, 0],
    ]
    route = scattered(1, 30)
    whole, hole = area("first", 0, 0, 1, 1), area("first", 0.2, 0.2, 0.8, 0.8)
    ring, middle = concerning([whole.but(geometry=whole.geometry - hole.geometry), hole], route)
    assert middle.inside.any() and (ring.inside != middle.inside)[1:].all()
