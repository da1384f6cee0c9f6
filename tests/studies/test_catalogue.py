from dataclasses import replace

import numpy as np
import pytest

from invroute.data import open_dataset
from invroute.data.store.datasets import Store
from invroute.errors import Cancelled, InputError
from invroute.lastmile import Settings, evaluate, train
from invroute.solvers import solver_statuses
from invroute.studies import last_mile, scenario
from invroute.studies.catalogue import STUDIES, StudyRun
from invroute.studies.charts import Colours, panel_chart, route_charts
from invroute.studies.last_mile_tasks import NoisyWeights, mean_weight
from invroute.studies.report import report_html
from invroute.studies.study import Panel, mean, values

pytestmark = pytest.mark.usefixtures("empty_store")


@pytest.fixture(autouse=True)
def tiny_sizes(monkeypatch):
    size = last_mile.Size(seeds=2, epochs=2, checkpoints=3)
    monkeypatch.setitem(last_mile.SIZES, "quick", size)
    monkeypatch.setitem(last_mile._SOLVER_SIZES, "quick", replace(size, seeds=1))
    monkeypatch.setitem(scenario.SIZES, "quick", scenario.Size(10, 2, 8, 4, 2, 20, 60))
    statuses = [replace(status, available=status.name == "native") for status in solver_statuses()]
    monkeypatch.setattr(last_mile, "solver_statuses", lambda: statuses)


@pytest.fixture(scope="module")
def data():
    depot = open_dataset("demo").select(["Northgate"])
    # So few routes teach little about others. Scoring some of the same ones makes every setting show.
    return depot.with_routes(depot.train[-20:], depot.train[-20::4])


def score(data, **settings):
    return evaluate(train(data, Settings(**settings)), data).score


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_gives_rows_charts_and_words(name, data):
    run = StudyRun(name, data if STUDIES[name].on_routes else None)
    assert run.finished() is None
    result = run.run()
    assert run.finished() == result
    rows = result.measurements.rows
    assert len({tuple(row) for row in rows}) == 1
    for panel in result.study.panels:
        assert np.isfinite(panel_chart(panel, rows, Colours())["data"][-1]["y"]).all()
    assert "synthetic" in result.caveat and "not comparable" in result.caveat
    assert report_html(result, "").count("<div data-chart=") == len(result.study.panels) + 3 * (name == "time-windows")


@pytest.mark.parametrize(
    ("name", "where", "settings"),
    [
        ("tailored", {"model": "General", "epoch": 2, "seed": 1}, {"model": "general", "seed": 1}),
        ("start", {"start": "Uniform", "epoch": 2, "seed": 0}, {"start": "uniform"}),
        ("data-share", {"share": "40%", "seed": 1}, {"share": 0.4, "seed": 1}),
        ("noise", {"noise": "0%", "seed": 0}, {}),
        ("online", {"learning": "All routes at once"}, {}),
    ],
)
def test_rows_are_what_evaluate_gives_for_their_labels(data, name, where, settings):
    rows = StudyRun(name, data).run().measurements.rows
    assert set(values(rows, "score", **where)) == {score(data, epochs=2, **settings)}


def test_online_learning_starts_untrained_and_sees_every_route(data):
    rows = StudyRun("online", data).run().measurements.rows
    seen = values(rows, "routes_seen", learning="Online")
    assert seen == sorted(set(seen)) and (seen[0], seen[-1]) == (0, 20)
    assert len(set(values(rows, "score", learning="Online"))) > 1


def test_noise_has_the_size_that_it_claims(data):
    learned = train(data, Settings(epochs=1)).costs.by_depot
    weights = learned["Northgate"]
    every_pair = weights.keys(np.arange(len(weights.zones)))
    assert mean_weight(weights) == pytest.approx((weights.start_of(every_pair) + weights.change_of(every_pair)).mean())
    noisy = NoisyWeights(learned, {"Northgate": 0.5}, 0)
    noise = [noisy.zone_costs(data, route, None, Settings())["Noise"].ravel() for route in data.train]
    assert np.abs(np.concatenate(noise)).mean() == pytest.approx(0.5, rel=0.1)


def test_missing_solvers_are_named(data):
    assert "Not installed: gurobi" in StudyRun("solvers", data).run().measurements.setup


def test_time_windows_learn_towards_the_floor_of_the_true_weights():
    found = StudyRun("time-windows", None).run().measurements
    start, end, floor = (
        mean(found.rows, "excess_cost", method=method, epoch=epoch)
        for method, epoch in (("Algorithm 1", 0), ("Algorithm 1", 2), ("True weights", 2))
    )
    assert start > end > floor
    assert len(found.rows) == 2 * 4 * 3
    expert, before, _ = route_charts(found.drawing, Colours())
    assert not expert["data"][1]["x"] and before["data"][1]["x"]


def test_a_cancelled_study_resumes_to_the_same_result(data, tmp_path):
    def cancel_midway(stage, done, total):
        if done > total / 3:
            raise Cancelled

    run, reports = StudyRun("tailored", data), []
    with pytest.raises(Cancelled):
        run.run(workers=1, progress=cancel_midway)
    assert run.finished() is None
    resumed = run.run(progress=lambda stage, done, total: reports.append(done))
    assert reports[0] > 0
    assert resumed == StudyRun("tailored", data, store=Store(tmp_path / "other")).run()
    run.forget()
    assert run.finished() is None


def test_data_that_cannot_serve_is_refused(data):
    with pytest.raises(InputError, match="has both training routes and test routes"):
        StudyRun("start", data.with_routes(data.train, ())).run()
    with pytest.raises(InputError, match="has no date"):
        StudyRun("online", data.with_routes([replace(data.train[0], date=None)], data.test)).run()


def test_a_band_spans_the_5th_to_95th_percentile_around_the_mean():
    rows = [{"method": "A", "epoch": 0, "cost": cost} for cost in range(101)]
    band, line = panel_chart(Panel("Cost", "method", "cost", ".0f", "epoch"), rows, Colours())["data"]
    assert (band["y"], line["y"]) == ([95, 5], [50])


def test_the_report_escapes_a_data_sets_name(data):
    assert "<img" not in report_html(StudyRun("solvers", replace(data, name="<img src=x>")).run(), "")
