import numpy as np
import pytest

from invroute import Example, InputError, Learner, LearningSettings, get_solver, learn
from invroute.problems.tour import TourProblem, tour_edges
from tests.small_routes import all_tours

SIZE = 6
TOURS = [tour_edges(order) for order in all_tours(SIZE)]


def random_example(seed):
    random = np.random.default_rng(seed)
    return Example(TourProblem(get_solver()), TOURS[random.integers(len(TOURS))], random.random((SIZE, SIZE)))


def random_weights(seed):
    return 4 * np.random.default_rng(1000 + seed).random((SIZE, SIZE))


def brute_force_loss(example, theta):
    costs = theta + example.penalties
    return max(np.vdot(costs, example.expert - tour) + np.abs(example.expert - tour).sum() for tour in TOURS)


def run(examples, **settings):
    learner = Learner(random_weights(0), LearningSettings(**settings))
    return learner, [(step, learner.theta.copy()) for step in learner.steps(examples)]


@pytest.mark.parametrize("seed", range(20))
def test_the_loss_and_the_prediction_match_brute_force(seed):
    example, theta = random_example(seed), random_weights(seed)
    assert example.challenge(theta)[1] == pytest.approx(brute_force_loss(example, theta))
    assert np.array_equal(example.predict(theta), min(TOURS, key=lambda x: np.vdot(theta + example.penalties, x)))


@pytest.mark.parametrize("seed", range(10))
def test_the_subgradient_inequality(seed):
    example, theta = random_example(seed), random_weights(seed)
    rival, loss = example.challenge(theta)
    gradient = np.zeros(theta.size)
    places, values = example.subgradient(rival)
    gradient[places] = values
    assert gradient.any()
    for other in (theta + scale * (random_weights(50 + k) - 2) for k in range(5) for scale in (0.01, 1)):
        assert brute_force_loss(example, other) >= loss + gradient @ (other - theta).ravel() - 1e-9


def test_the_loss_is_zero_once_the_expert_wins_by_the_margin():
    example = random_example(0)
    rival, loss = example.challenge(10 * (1 - example.expert))
    assert loss == 0
    assert np.array_equal(rival, example.expert)


@pytest.mark.parametrize(
    ("update", "rule"),
    [
        ("standard", lambda theta, g: np.maximum(0, theta - 3 * g)),
        ("exponentiated", lambda theta, g: theta * np.exp(-3 * g)),
    ],
)
def test_update_rules(update, rule):
    _, [(step, theta)] = run([random_example(1)], epochs=1, step_size=3, update=update)
    assert step.subgradient.any()
    assert theta == pytest.approx(rule(random_weights(0), step.subgradient))


@pytest.mark.parametrize(("schedule", "fourth"), [("constant", 2), ("inverse", 0.5), ("inverse-sqrt", 1)])
def test_schedules(schedule, fourth):
    _, steps = run([random_example(1)], epochs=4, step_size=2, schedule=schedule)
    assert (steps[0][0].step_size, steps[3][0].step_size) == (2, fourth)


@pytest.mark.parametrize(("average", "shares"), [("last", [0, 0, 1]), ("mean", [1, 1, 1]), ("weighted", [1, 2, 3])])
def test_returned_weights(average, shares):
    learner, steps = run([random_example(k) for k in range(3)], epochs=3, step_size=0.3, average=average)
    epochs = [theta for step, theta in steps if step.ends_epoch]
    assert not np.allclose(epochs[0], epochs[2])
    assert learner.weights == pytest.approx(np.average(epochs, axis=0, weights=shares))


def test_orders_of_examples():
    examples = [random_example(k) for k in range(10)]

    def epochs(order, seed=0):
        return np.reshape(
            [step.index for step, _ in run(examples, epochs=2, order=order, seed=seed)[1]], (2, 10)
        ).tolist()

    first, second = epochs("reshuffled")
    assert first != second
    assert sorted(first) == sorted(second) == epochs("given")[0] == list(range(10))
    assert len(set(epochs("sampled")[0])) < 10
    assert epochs("reshuffled") == [first, second] != epochs("reshuffled", seed=1)


def test_online_updates_continue_from_saved_weights():
    examples = [random_example(k) for k in range(6)]
    settings = LearningSettings(epochs=1, step_size=0.2, order="given", average="last")
    learner = Learner(learn(examples[:3], random_weights(0), settings), settings)
    for example in examples[3:]:
        learner.update(example)
    assert np.array_equal(learner.theta, learn(examples, random_weights(0), settings))


def test_stops_when_validation_stops_improving_and_returns_the_best():
    figures, seen = iter([5, 4, 2, 3, 2.5, 1]), []

    def validate(theta):
        seen.append(theta)
        return next(figures)

    settings = LearningSettings(epochs=50, step_size=0.1, patience=2)
    best = learn([random_example(k) for k in range(3)], random_weights(0), settings, validate)
    assert len(seen) == 5
    assert np.array_equal(best, seen[2])


def test_learning_makes_the_expert_optimal():
    example = random_example(3)
    assert not np.array_equal(example.predict(random_weights(0)), example.expert)
    theta = learn([example], random_weights(0), LearningSettings(epochs=40, step_size=0.5, schedule="constant"))
    assert np.array_equal(example.predict(theta), example.expert)


def test_huge_exponentiated_steps_stay_finite():
    learner, _ = run([random_example(k) for k in range(4)], epochs=5, step_size=1e6, update="exponentiated")
    assert np.isfinite(learner.weights).all()


@pytest.mark.parametrize(
    "bad", [{"epochs": -1}, {"epochs": 1.5}, {"step_size": float("nan")}, {"update": "x"}, {"patience": 0}]
)
def test_bad_settings_are_named(bad):
    with pytest.raises(InputError, match="cannot be"):
        LearningSettings(**bad)


@pytest.mark.parametrize(
    ("answer", "fault"),
    [(None, "nothing"), (np.arange(SIZE), r"the shape \(6,\)"), (2.5 * TOURS[1], "values other than 0 and 1")],
)
def test_a_wrong_answer_from_a_users_problem_is_named(answer, fault):
    class Mine:
        def solve(self, weights, start=None):
            return answer

    example = Example(Mine(), TOURS[0])
    with pytest.raises(InputError, match=f"Mine.solve returned {fault}"):
        learn([example], random_weights(0))
    with pytest.raises(InputError, match=f"Mine.solve returned {fault}"):
        example.predict(random_weights(0).tolist())


def test_a_newcomers_slips_get_a_cause():
    example, start = random_example(0), random_weights(0)
    slips = {
        "a method `solve` first": lambda: Example(example.expert, example.problem),
        "Wrap each problem": lambda: learn([(example.problem, example.expert)], start),
        "must be a LearningSettings": lambda: learn([example], start, {"epochs": 2}),
        "no examples": lambda: learn([], start),
        "cannot leave a start of 0": lambda: learn([example], 0 * start, LearningSettings(update="exponentiated")),
    }
    for message, slip in slips.items():
        with pytest.raises(InputError, match=message):
            slip()
