"""The paper's experiments on last-mile routes (section 5), and online learning, which it only describes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from invroute.errors import InputError
from invroute.lastmile import Settings
from invroute.routes.dataset import Dataset
from invroute.routes.splits import by_depot
from invroute.solvers import solver_statuses
from invroute.studies.last_mile_tasks import day_by_day, learning_curve, trained, under_noise
from invroute.studies.study import Measurements, Panel, Row, Runner, Study, at_end, mean, values
from invroute.tasks.task import Task
from invroute.wording import counted

SHARES = (0.2, 0.4, 0.6, 0.8, 1.0)
NOISE_LEVELS = (0.0, 0.001, 0.01, 0.1, 1.0)
_CHALLENGE = "the evaluation routes of Amazon's challenge, after training on all 6,112 routes"
_SCORE, _ZONE_ERROR, _TIME = "Amazon score", "Zones out of place", "Training time (processor seconds)"
_ONLINE, _BATCH = "Online", "All routes at once"


@dataclass(frozen=True)
class Size:
    seeds: int
    epochs: int
    checkpoints: int
    """The days on which the online model is tested."""
    depots: int | None = None
    train: int | None = None
    """Each depot's latest routes to keep. None keeps all."""
    test: int | None = None


SIZES = {
    "quick": Size(seeds=3, epochs=3, checkpoints=10, depots=3, train=100, test=30),
    "paper": Size(seeds=3, epochs=5, checkpoints=40),
}
# The other solvers take many times longer than the native one.
_SOLVER_SIZES = {
    "quick": Size(seeds=1, epochs=2, checkpoints=0, depots=1, train=60, test=30),
    "paper": Size(seeds=1, epochs=5, checkpoints=0),
}


def _measure(data: Dataset, size: Size, run: Runner, arms: Sequence[tuple[Row, Task]]) -> Measurements:
    """Runs each arm's task on the size's share of the data, and puts the arm's labels on its rows."""
    data = _cut_to(data, size)
    results = run([task for _, task in arms], data, "Training and scoring")
    rows = [labels | row for (labels, _), result in zip(arms, results, strict=True) for row in result]
    setup = (
        f"{data.name}: {len(data.train):,} training and {len(data.test):,} test routes of "
        f"{counted(len(data.depots), 'depot')}, {size.epochs} epochs, {counted(size.seeds, 'seed')}."
    )
    estimated = ["Travel times are estimated, and so are the scores."] if data.times_estimated else []
    notes = dict.fromkeys(row.pop("notes", "") for row in rows)
    return Measurements(rows, " ".join(filter(None, [setup, *estimated, *notes])))


def _cut_to(data: Dataset, size: Size) -> Dataset:
    train, test = by_depot(data.train), by_depot(route for route in data.test if route.sequence is not None)
    both = sorted(train.keys() & test.keys(), key=lambda depot: (-len(train[depot]), depot))
    if not both:
        raise InputError(
            f"No depot of {data.name} has both training routes and test routes with a driver's sequence. "
            "Add routes, or use `demo`."
        )
    if size.depots:
        train, test = ({depot: groups[depot] for depot in both[: size.depots]} for groups in (train, test))
    return data.with_routes(
        (route for routes in train.values() for route in routes[-(size.train or len(routes)) :]),
        (route for routes in test.values() for route in routes[: size.test]),
    )


def _curves(data: Dataset, size: Size, run: Runner, column: str, arms: dict[str, Settings]) -> Measurements:
    tasks = [
        ({column: name, "seed": seed}, Task(learning_curve, (arm.but(epochs=size.epochs, seed=seed),), size.epochs + 1))
        for seed in range(size.seeds)
        for name, arm in arms.items()
    ]
    return _measure(data, size, run, tasks)


def _tailored(data: Dataset, size: str, run: Runner) -> Measurements:
    return _curves(data, SIZES[size], run, "model", {"Tailored": Settings(), "General": Settings(model="general")})


def _start(data: Dataset, size: str, run: Runner) -> Measurements:
    return _curves(data, SIZES[size], run, "start", {"Euclidean": Settings(), "Uniform": Settings(start="uniform")})


def _data_share(data: Dataset, size_name: str, run: Runner) -> Measurements:
    size = SIZES[size_name]
    arms = [
        (
            {"model": "Tailored", "share": f"{share:.0%}", "seed": seed},
            Task(trained, (Settings(epochs=size.epochs, share=share, seed=seed),)),
        )
        for seed in range(size.seeds)
        for share in SHARES
    ]
    return _measure(data, size, run, arms)


def _solvers(data: Dataset, size_name: str, run: Runner) -> Measurements:
    size, statuses = _SOLVER_SIZES[size_name], solver_statuses()
    names = [status.name for status in statuses if status.available]
    arms = [({"solver": name}, Task(trained, (Settings(epochs=size.epochs, solver=name),))) for name in names]
    found = _measure(data, size, run, arms)
    missing = ", ".join(status.name for status in statuses if not status.available)
    return Measurements(found.rows, f"{found.setup} Not installed: {missing}.") if missing else found


def _noise(data: Dataset, size_name: str, run: Runner) -> Measurements:
    size = SIZES[size_name]
    arms = [
        (
            {"model": "Tailored", "seed": seed},
            Task(under_noise, (Settings(epochs=size.epochs, seed=seed), NOISE_LEVELS), len(NOISE_LEVELS)),
        )
        for seed in range(size.seeds)
    ]
    found = _measure(data, size, run, arms)
    for row in found.rows:
        row["noise"] = f"{100 * row.pop('level'):g}%"
    return found


def _online(data: Dataset, size_name: str, run: Runner) -> Measurements:
    if undated := [route.id for route in data.train if route.date is None]:
        raise InputError(f"Route {undated[0]} of {data.name} has no date. Give every route one, to learn day by day.")
    # One seed only: the dates fix the online order.
    size = replace(SIZES[size_name], seeds=1)
    arms = [
        ({"learning": _ONLINE}, Task(day_by_day, (Settings(), size.checkpoints), size.checkpoints + 1)),
        ({"learning": _BATCH}, Task(trained, (Settings(epochs=size.epochs),))),
    ]
    found = _measure(data, size, run, arms)
    *online, batch = found.rows
    level = {key: batch[key] for key in ("learning", "score", "zone_error")}
    return Measurements([*online, *(row | level | {"routes_seen": None} for row in online)], found.setup)


def _conclude_tailored(rows: list[Row]) -> str:
    end = at_end(rows)
    score, error = ([mean(end, key, model=name) for name in ("Tailored", "General")] for key in ("score", "zone_error"))
    return (
        f"The tailored model scores {score[0]:.4f} and the general one {score[1]:.4f}. "
        f"They put {error[0]:.1%} and {error[1]:.1%} of the zones out of place."
    )


def _conclude_start(rows: list[Row]) -> str:
    score = [mean(at_end(rows), "score", start=name) for name in ("Euclidean", "Uniform")]
    return f"The Euclidean start ends at a score of {score[0]:.4f}, and the uniform start at {score[1]:.4f}."


def _conclude_data_share(rows: list[Row]) -> str:
    score, time = ([mean(rows, key, share=share) for share in ("20%", "100%")] for key in ("score", "training_seconds"))
    return (
        f"A fifth of the training routes scores {score[0]:.4f} after {time[0]:.2f} s of training. "
        f"All of them score {score[1]:.4f} after {time[1]:.2f} s."
    )


def _conclude_solvers(rows: list[Row]) -> str:
    scores = values(rows, "score")
    quickest_first = sorted(rows, key=lambda row: row["training_seconds"])
    times = ", ".join(f"{row['training_seconds']:,.2f} s with {row['solver']}" for row in quickest_first)
    return f"The scores lie between {min(scores):.4f} and {max(scores):.4f}. Training takes {times}."


def _conclude_noise(rows: list[Row]) -> str:
    clean = mean(rows, "score", noise="0%")
    # A perfect score has no relative change.
    change = {
        level: f"{mean(rows, 'score', noise=level) / clean - 1:+.1%}" if clean else "an undefined share"
        for level in ("0.1%", "1%", "10%")
    }
    return (
        f"Without noise the score is {clean:.4f}. Noise of 0.1% of the mean weight changes it by {change['0.1%']}, "
        f"1% by {change['1%']} and 10% by {change['10%']}."
    )


def _conclude_online(rows: list[Row]) -> str:
    end = at_end(rows, "day")
    return (
        f"One update for each route takes the score from {mean(rows, 'score', learning=_ONLINE, day=0):.4f} to "
        f"{mean(end, 'score', learning=_ONLINE):.4f} in {counted(end[0]['day'], 'day')}. "
        f"Several epochs on all routes at once reach {mean(end, 'score', learning=_BATCH):.4f}."
    )


def _score_and_zones(series: str, x: str, x_title: str, reference: str | None = None) -> tuple[Panel, ...]:
    return (
        Panel(_SCORE, series, "score", ".4f", x, x_title, reference),
        Panel(_ZONE_ERROR, series, "zone_error", ".1%", x, x_title, reference),
    )


LAST_MILE = (
    Study(
        name="tailored",
        title="Tailored against general",
        question="Do the zone penalties and reshuffling beat general inverse optimisation?",
        method="The tailored model adds fixed penalties read from the zone ids, and reshuffles the routes each "
        "epoch. The general one has no penalties, and draws routes at random.",
        paper_finding="The tailored model scores 0.0302 and the general one 0.0535. The zone error ranks them alike.",
        paper_data=_CHALLENGE,
        panels=_score_and_zones("model", "epoch", "Epoch"),
        measure=_tailored,
        conclude=_conclude_tailored,
    ),
    Study(
        name="data-share",
        title="Share of the data",
        question="How many routes does the model need?",
        method="The tailored model learns from a random share of each depot's training routes, and is scored on all "
        "test routes.",
        paper_finding="More routes score better and take longer, but a fifth of them already scores 0.0334, "
        "against 0.0302 for all.",
        paper_data=_CHALLENGE,
        panels=(
            Panel(_SCORE, "model", "score", ".4f", "share", "Share of the training routes"),
            Panel(_TIME, "model", "training_seconds", ".2f", "share", "Share of the training routes"),
        ),
        measure=_data_share,
        conclude=_conclude_data_share,
        timed=True,
    ),
    Study(
        name="solvers",
        title="Solvers",
        question="Does an approximate solver learn as well as an exact one, and how much sooner?",
        method="Each installed solver orders the zones, in training and in testing. The native solver always orders "
        "the stops.",
        paper_finding="Gurobi and LKH-3 both score 0.0302, and OR-Tools 0.0306. "
        "Training takes 70 minutes with OR-Tools, 78 with Gurobi and 85 with LKH-3.",
        paper_data=f"{_CHALLENGE}, with its own code and computer, varying only the solver that trains",
        panels=(Panel(_SCORE, "solver", "score", ".4f"), Panel(_TIME, "solver", "training_seconds", ".2f")),
        measure=_solvers,
        conclude=_conclude_solvers,
        timed=True,
    ),
    Study(
        name="start",
        title="Starting weights",
        question="Does it help to start from distances, and not from one value everywhere?",
        method="The tailored model starts from the distances between zones, or from their mean on every edge.",
        paper_finding="The Euclidean start ends at a better score than the uniform one.",
        paper_data=_CHALLENGE,
        panels=_score_and_zones("start", "epoch", "Epoch"),
        measure=_start,
        conclude=_conclude_start,
    ),
    Study(
        name="noise",
        title="Noise on the weights",
        question="Do small errors in the learned weights change the routes much?",
        method="Each learned weight gets Gaussian noise, whose expected size is a share of the depot's mean weight.",
        paper_finding="Noise of 0.1% of the mean weight raises the score by 0.7%, and noise of 1% raises it by 4%.",
        paper_data=_CHALLENGE,
        panels=_score_and_zones("model", "noise", "Noise, as a share of the mean weight"),
        measure=_noise,
        conclude=_conclude_noise,
    ),
    Study(
        name="online",
        title="Online learning",
        question="Can the model learn from each day's routes as they arrive?",
        method="One model takes a single update for each route, day after day, and is scored on the same later "
        "routes throughout.",
        paper_finding="The algorithm can take examples one at a time as they arrive. The paper does not test this.",
        paper_data=_CHALLENGE,
        panels=_score_and_zones("learning", "day", "Days of routes seen", _BATCH),
        measure=_online,
        conclude=_conclude_online,
    ),
)
