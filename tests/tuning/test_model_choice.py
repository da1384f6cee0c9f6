import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from invroute import Evaluation, Settings, choose_model, evaluate, load_model, train
from invroute.cli import main
from invroute.lastmile.kinds import KINDS
from invroute.lastmile.suitability import opening_model
from invroute.lastmile.zones.clustering import with_zones
from invroute.routes.zone_ids import ZoneScheme
from invroute.tuning.model_choice import (
    SHORTEST,
    UNTRAINED,
    Standing,
    standing_labels,
    standings,
    verdict,
)
from tests.small_routes import round_data


@pytest.fixture(scope="module")
def rounds():
    return round_data(days=36, tested=8)


def test_the_choice_is_the_best_on_validation_routes_and_says_why(rounds):
    choice = choose_model(rounds.with_routes(rounds.train, ()), seed=3)
    assert choice.settings == Settings(model="places", seed=3)
    assert choice.scores.keys() == {*KINDS, SHORTEST} and min(choice.scores, key=choice.scores.get) == "places"
    validation = rounds.for_validation()
    assert choice.scores["paper"] == evaluate(train(validation, Settings(seed=3)), validation).score
    assert f"Chose the places model. It scores {choice.scores['places']:.4f} on 9 validation routes" in choice.reason
    assert choose_model(rounds, seed=3) == choice


def test_with_too_few_routes_the_choice_goes_by_the_zones(rounds, small_demo):
    bare = choose_model(rounds.with_routes(rounds.train[:5], ()))
    assert (bare.settings.model, bare.scores) == ("places", {}) and "this data has 1." in bare.reason
    assert choose_model(small_demo.with_routes(small_demo.train[:5], ())).settings.model == "features"


def test_the_table_holds_every_model_and_both_baselines(rounds):
    rows = list(standings(rounds))
    assert {row.name: row.label for row in rows} == standing_labels()
    assert [row.name for row in rows if row.is_baseline] == [SHORTEST, UNTRAINED]
    assert verdict(rows[:2]) == "" and verdict(rows).startswith("The places model comes closest")


def table(count=40, **means):
    random = np.random.default_rng(0)
    noise = {name: random.normal(0, 0.02, count) for name in means}
    scores = {name: means[name] + values - values.mean() for name, values in noise.items()}
    return [Standing(name, name, Evaluation({}, dict(enumerate(values)))) for name, values in scores.items()]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (table(shortest=0.2, paper=0.3, places=0.199), "No model beats the shortest tour beyond noise."),
        (table(shortest=0.2, untrained=0.1, paper=0.3), "No model beats the shortest tour beyond noise."),
        (
            table(shortest=0.2, paper=0.101, places=0.1),
            "Its lead over the paper model is within noise.",
        ),
        (table(shortest=0.2, paper=0.15, places=0.1), "50% below the shortest tour's. Its lead over every"),
        (table(3, shortest=0.9, places=0.1), "With only 3 routes to score"),
    ],
)
def test_the_verdict_tells_a_lead_from_noise(rows, words):
    assert words in verdict(rows)


def rezoned(data, rename):
    def changed(route):
        return replace(route, zone_ids=tuple(zone and rename(zone) for zone in route.zone_ids))

    return data.with_routes(map(changed, data.train), map(changed, data.test))


def one_stop_zones(data):
    return data.with_routes((replace(route, zone_ids=route.stop_ids) for route in data.train), ())


def test_only_routes_with_amazons_zone_ids_open_on_the_papers_model(small_demo):
    plain = rezoned(small_demo, lambda zone: zone.replace(".", "-"))
    bare = rezoned(small_demo, lambda zone: None)
    assert opening_model(small_demo) == "paper"
    assert opening_model(replace(plain, zone_scheme=ZoneScheme("{region}-{area}-{zone}"))) == "features"
    assert opening_model(plain) == "features"
    assert {opening_model(data) for data in (one_stop_zones(small_demo), bare, with_zones(bare))} == {"places"}


def test_a_note_names_the_better_model_where_one_is_a_poor_fit(rounds, small_demo):
    def advised(data, better="places"):
        models = (train(data, Settings(model=name, epochs=0)) for name in KINDS)
        return {model.kind.name for model in models if f"--model {better}" in str(model.cautions(model.adapt(data)))}

    assert advised(rounds) == advised(one_stop_zones(small_demo)) == {"paper", "general", "features"}
    assert advised(rezoned(small_demo, lambda zone: zone.replace(".", "-")), "features") == {"paper", "general"}
    assert advised(small_demo, "") == set()


def test_the_commands_choose_and_name_the_model(rounds, tmp_path, empty_store):
    log, saved = str(tmp_path / "log.csv"), str(tmp_path / "model.json")
    rounds.to_frame().to_csv(log, index=False)

    def run(*arguments):
        return CliRunner().invoke(main, [*arguments, log, "--model", "auto", "--epochs", "1"])

    for result in (run("evaluate", "--json"), run("train", "--json", "--all-routes", "--out", saved)):
        printed = json.loads(result.stdout)
        assert printed["kind"] == "places" and printed["notes"][0].startswith("Chose the places model. It scores")
        assert printed["notes"][0] in result.stderr
    assert load_model(saved).settings == Settings(model="places", epochs=1)
    assert "Chose the places model" in run("sweep", "--vary", "share", "1").stderr
    refused = run("train", "--from", saved, "--out", saved)
    assert refused.exit_code == 2 and "Leave out --model auto or --from" in refused.stderr
