import json

import pytest
import shapely

from invroute import InputError, Rule, Settings, load_model, load_rules, save_model, save_rules
from tests.lastmile.every_kind import model_of

SQUARE = {"type": "Polygon", "coordinates": [[[7, 45], [7.1, 45], [7.1, 45.1], [7, 45.1], [7, 45]]]}
LINE = {"type": "LineString", "coordinates": [[7, 45], [7.1, 45]]}
RULES = (Rule("first", SQUARE, name="Café"), Rule("barrier", LINE, 2.5, enabled=False))


def feature(geometry=SQUARE, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def read(folder, *features, encoding="utf-8"):
    path = folder / "drawn.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False), encoding)
    return load_rules(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_gives_its_rules(tmp_path, encoding):
    features = (
        feature(rule="first", name="Café", fill="#555"),
        feature(LINE, rule="barrier", minutes=2.5, enabled=False),
    )
    assert read(tmp_path, *features, encoding=encoding) == RULES


def test_what_map_editors_write_is_understood(tmp_path):
    raised = {"type": "MultiLineString", "coordinates": [[[7, 45, 300], [7.1, 45, 310]]]}
    area, line = read(tmp_path, feature(RULE=" Last", Minutes="5"), feature(raised, rule="barrier", minutes=""))
    assert area == Rule("last", SQUARE, 5)
    assert line == Rule("barrier", shapely.MultiLineString([LINE["coordinates"]]))


def test_rules_come_back_from_their_file_and_from_a_model(tmp_path):
    save_rules(RULES, tmp_path / "rules.geojson")
    assert load_rules(tmp_path / "rules.geojson") == RULES
    with model_of("paper") as model:
        save_model(model.but(habit=0.3, rules=RULES), tmp_path / "model.json")
    settings = load_model(tmp_path / "model.json").settings
    assert (settings.habit, settings.rules) == (0.3, RULES)


@pytest.mark.parametrize(
    ("faulty", "cause"),
    [
        (feature(), "no property `rule`"),
        ("first", "no property `rule`"),
        (feature(rule="avoid"), "Choose one of: first, last, together, barrier"),
        (feature(LINE, rule="first"), "needs a Polygon, but it has a LineString"),
        (feature(rule="barrier"), "needs a LineString, but it has a Polygon"),
        (feature(None, rule="last"), "no shape"),
        (feature(rule="first", minutes=-1), "from 0 to 10000"),
        (feature(rule="first", minutes="five"), "cannot be 'five'"),
        (feature(rule="first", minutes=True), "cannot be True"),
        (feature(rule="first", minutes=float("nan")), "cannot be nan"),
        (feature(rule="first", price=5), "Call a price `minutes`"),
        (feature(rule="first", enabled="maybe"), "true or false"),
        (feature(LINE | {"coordinates": [[7, 45]]}, rule="barrier"), "do not make a LineString"),
        (feature(LINE | {"coordinates": [[7, 45], [7, None]]}, rule="barrier"), "do not make a LineString"),
        (feature(LINE | {"coordinates": [[7, 45], [7, 45]]}, rule="barrier"), "no length"),
        (feature(LINE | {"coordinates": [[34, -118], [35, -118]]}, rule="barrier"), "longitude first"),
        (feature(LINE | {"coordinates": [[7, n / 99] for n in range(501)]}, rule="barrier"), "limit is 500"),
        (feature(SQUARE | {"coordinates": [[[7, 45], [8, 45], [9, 45]]]}, rule="last"), "encloses nothing"),
        (feature(SQUARE | {"coordinates": []}, rule="last"), "encloses nothing"),
        (feature(SQUARE | {"coordinates": SQUARE["coordinates"][0]}, rule="last"), "do not make a Polygon"),
    ],
)
def test_a_faulty_feature_is_refused_by_file_place_and_cause(tmp_path, faulty, cause):
    with pytest.raises(InputError, match=rf"drawn\.geojson: Feature 2: .*{cause}"):
        read(tmp_path, feature(rule="first"), faulty)


def test_other_files_and_too_many_rules_are_refused(tmp_path):
    with pytest.raises(InputError, match="21 rules, and the limit is 20"):
        read(tmp_path, *[feature(rule="first")] * 21)
    (tmp_path / "shape.json").write_text(json.dumps(SQUARE))
    with pytest.raises(InputError, match="not a GeoJSON FeatureCollection"):
        load_rules(tmp_path / "shape.json")
    with pytest.raises(InputError, match="`load_rules` reads them"):
        Settings(rules="rules.geojson")
