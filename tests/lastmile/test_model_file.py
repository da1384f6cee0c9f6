import json
import os

import pytest

from invroute import InputError, Move, Settings, evaluate, load_model, save_model, train
from invroute.lastmile.kinds import KINDS
from invroute.lastmile.proposals import read_proposals


@pytest.fixture
def saved(small_demo, tmp_path):
    save_model(train(small_demo, Settings(epochs=1)), tmp_path / "model.json")
    return tmp_path / "model.json"


@pytest.mark.parametrize("kind", list(KINDS))
def test_a_loaded_model_predicts_the_same(small_demo, tmp_path, kind):
    model = train(small_demo, Settings(model=kind, epochs=1, moves=[Move("D", "a", "b")]))
    save_model(model, tmp_path / "model.json")
    loaded = load_model(tmp_path / "model.json")
    assert loaded.settings == model.settings
    assert evaluate(loaded, small_demo).per_route == evaluate(model, small_demo).per_route


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda content: content.update(format=99), "newer invroute"),
        (lambda content: content.update(invroute="run"), "not an invroute model"),
        (lambda content: content.pop("costs"), "damaged: it lacks 'costs'"),
        (lambda content: content["settings"].update(epochs="many"), "damaged"),
        (lambda content: next(iter(content["costs"].values()))["origins"].__setitem__(0, 10**6), "damaged"),
        (lambda content: next(iter(content["costs"].values()))["changes"].__setitem__(0, float("nan")), "damaged"),
    ],
)
def test_a_damaged_or_newer_file_is_named(saved, damage, message):
    content = json.loads(saved.read_text())
    damage(content)
    saved.write_text(json.dumps(content))
    with pytest.raises(InputError, match=message) as caught:
        load_model(saved)
    assert "model.json" in str(caught.value)


def test_a_pickle_is_not_run(tmp_path):
    (tmp_path / "model.json").write_bytes(b"cos\nmkdir\n(V" + bytes(tmp_path / "ran") + b"\ntR.")
    with pytest.raises(InputError):
        load_model(tmp_path / "model.json")
    assert not (tmp_path / "ran").exists()


def test_a_full_disk_leaves_the_earlier_model(saved, small_demo, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="full"):
        save_model(train(small_demo, Settings(epochs=0)), saved)
    assert [path.read_bytes() for path in saved.parent.iterdir()] == [before]


def test_proposals_with_bad_positions_are_marked(tmp_path):
    positions = {"good": {"b": 1, "a": 0}, "twice": {"a": 0, "b": 0}, "gap": {"a": 0, "b": 2}, "text": {"a": "0"}}
    (tmp_path / "p.json").write_text(json.dumps({name: {"proposed": stops} for name, stops in positions.items()}))
    assert read_proposals(tmp_path / "p.json") == {"good": ["a", "b"], "twice": None, "gap": None, "text": None}
