import numpy as np
import pytest

from invroute.errors import InputError
from invroute.problems.capacitated import route_edges
from invroute.teaching import Scene, scene_story
from invroute.teaching.figure2 import MAX_STEPS
from invroute.teaching.scene import format_routes, parse_demands, parse_routes

CROWDED = {"customers": 9, "vehicles": 3, "capacity": 5, "demands": (1, 2, 5, 1, 1, 1, 2, 1, 1)}


def test_the_default_scene_matches_after_two_updates_as_in_the_paper():
    story = scene_story(Scene())
    assert [frame.rival == story.boards[0].expert for frame in story.frames] == [False, False, True]
    assert {weight.value for weight in story.frames[0].weights} == {10_000}
    assert story.frames[-1].loss == 0 and not story.frames[-1].changes
    assert "After 2 updates" in story.frames[-1].sentence


@pytest.mark.parametrize(
    ("update", "step_size", "rule"),
    [
        ("exponentiated", 5e-5, lambda weight, g: weight * np.exp(-5e-5 * g)),
        ("standard", 0.3, lambda weight, g: weight - 0.3 * g),
    ],
)
def test_each_frame_follows_from_the_one_before_by_the_update_rule(update, step_size, rule):
    story = scene_story(Scene(**CROWDED, update=update, step_size=step_size))
    expert = route_edges(story.boards[0].expert, 10)
    assert len(story.frames) > 3
    for frame, following in zip(story.frames, story.frames[1:], strict=False):
        difference = expert - route_edges(frame.rival, 10)
        gradient = difference + difference.T
        assert {(a, b): g for a, b, g, _ in frame.changes} == {
            (a, b): gradient[a, b] for a, b, _ in frame.weights if gradient[a, b]
        }
        expected = [rule(weight, gradient[a, b]) for a, b, weight in frame.weights]
        assert [weight.value for weight in following.weights] == pytest.approx(expected, rel=1e-12)


def test_a_user_can_be_the_expert_even_with_a_trip_to_one_customer():
    story = scene_story(Scene(vehicles=3, expert=((5, 2, 1), (4,), (3,))))
    assert story.true_weights is None
    assert story.frames[-1].rival == [[1, 2, 5], [3], [4]]


def test_a_step_too_small_ends_with_advice():
    story = scene_story(Scene(step_size=1e-8))
    assert len(story.frames) == MAX_STEPS
    assert (
        "short of the safe margin" in story.frames[-2].sentence and "raise the step size" in story.frames[-1].sentence
    )


def test_a_scene_with_one_answer_says_so():
    (frame,) = scene_story(Scene(customers=2, vehicles=2)).frames
    assert "nothing to learn" in frame.sentence


def test_another_customer_leaves_the_others_in_place():
    assert (Scene(customers=6).points[:6] == Scene().points).all()
    assert (Scene(seed=1).points != Scene().points).all()


@pytest.mark.parametrize("text", ["1 2 3 | 4 5", "1,2,3; 4,5", "0-1-2-3-0-4-5-0", "1 -> 2 -> 3\n4 → 5 |"])
def test_routes_are_read_as_people_write_them(text):
    assert parse_routes(text) == ((1, 2, 3), (4, 5))
    assert format_routes(parse_routes(text)) == "1 2 3 | 4 5"


def test_demands_are_one_each_or_one_for_all():
    assert [parse_demands(text, 3) for text in ("1, 2 3", "2", " ")] == [(1, 2, 3), (2, 2, 2), None]


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: parse_routes("1 two"), "routes cannot hold 'two'"),
        (lambda: parse_demands("1.5", 5), "demands cannot hold '1.5'"),
        (lambda: Scene(demands=(1, 2)), "for 2 customers, but there are 5"),
        (lambda: Scene(customers=7), "need 7 in all"),
        (lambda: Scene(expert=((1, 2), (3, 4))), "Nobody visits customer 5"),
        (lambda: Scene(update="adagrad"), "update rule"),
    ],
)
def test_a_bad_scene_is_explained(build, words):
    with pytest.raises(InputError, match=words):
        build()
