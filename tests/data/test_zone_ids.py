"""Zones that are described by the user, or clustered for want of any."""

import pytest

from invroute import Settings, evaluate, train
from invroute.data.clustering import with_zone_centres
from invroute.data.zone_ids import ZoneAddress, ZoneScheme
from invroute.errors import InputError
from tests.data.samples import HEADER, changed, read, stop_rows, write_table


@pytest.mark.parametrize(
    ("template", "zone_id", "address"),
    [
        (None, "T-7.1C", ("T-7.C", "T-7", (84, 7, 1, 67))),
        (None, "RTED3", ("RTED3", "RTED3", None)),
        ("{region}-{region}.{zone}{area}", "T-7.1C", ("T-7.*C", "T-7.**", (84, 7, 1, 67))),
        ("{region} - {area} - {zone}", "NORTH-12-3", ("NORTH-12-*", "NORTH-*-*", (0, 12, 3, 0))),
        ("{region:2}{area:1}{zone}", "10115", ("101*", "10**", (10, 1, 15, 0))),
        ("z{area}/{zone}", "Z4/B", ("Z4/*", "Z4/*", (4, 66, 0, 0))),
        ("{region}-{area}-{zone}", "N-12", ("N-12", "N-12", None)),
    ],
)
def test_how_an_id_nests(template, zone_id, address):
    assert ZoneScheme(template).address(zone_id) == ZoneAddress(*address)


@pytest.mark.parametrize("template", ["", "{zone}", "{city}-{area}", "{area", "{area}" * 7])
def test_a_pattern_that_says_nothing_is_refused(template):
    with pytest.raises(InputError, match="such as"):
        ZoneScheme(template)


def test_the_pattern_is_kept_and_misfits_are_noted(tmp_path):
    path = write_table(tmp_path, [HEADER, *changed(stop_rows(), zone_id=lambda zone: zone.replace("A-1.3B", "x"))])
    data = read(path, zone_template="{region}-{area}.{zone}")
    assert data.zone_scheme.address("A-1.2B").area == "A-1.*"
    assert "does not fit 1 of the 3 zone ids, such as 'X'" in data.notes[0]


def unzoned(rows, folder, name="routes.csv"):
    return read(write_table(folder, [HEADER, *changed(rows, zone_id=lambda zone: "")], name))


def zones_by_place(routes):
    return {
        (*place, zone)
        for route in routes
        for place, zone in zip(route.coordinates.tolist(), route.zone_ids, strict=True)
    }


def test_clusters_ignore_the_test_stops_and_hold_across_routes(tmp_path):
    history = stop_rows(8)[:30]
    revisits = changed(history[:10], route_id=lambda route: f"again {route}", date=lambda date: "2024-04-01")
    data = unzoned(history + revisits, tmp_path)
    other = unzoned(history + stop_rows(8, seed=5)[30:], tmp_path, "other.csv")
    assert 1 < len({zone for route in data.train for zone in route.zone_ids[1:]}) < 24
    assert data.zone_centres["Süd"].tolist() == other.zone_centres["Süd"].tolist()
    assert zones_by_place(data.test) <= zones_by_place(data.train) == zones_by_place(other.train)


def test_another_file_takes_the_zones_of_the_model(tmp_path):
    rows = stop_rows(12)
    trained, later = unzoned(rows, tmp_path), unzoned(changed(rows[10:20], sequence=lambda _: ""), tmp_path, "new.csv")
    assert not zones_by_place(later.test) <= zones_by_place(trained.train)
    assert zones_by_place(with_zone_centres(later, trained.zone_centres).test) <= zones_by_place(trained.train)


def test_validation_routes_have_no_say_in_the_clusters(tmp_path):
    data = unzoned(stop_rows(12), tmp_path).for_validation()
    assert {(lat, lng) for lat, lng, _ in data.zone_centres["Süd"].tolist()} == {
        (lat, lng) for route in data.train for lat, lng in route.coordinates[1:].tolist()
    }


def test_nor_have_the_routes_that_stop_training_early(tmp_path):
    data = unzoned(stop_rows(12), tmp_path)
    model = train(data, Settings(patience=1))
    assert model.zone_centres["Süd"].tolist() == data.for_validation().zone_centres["Süd"].tolist()
    assert len(model.zone_centres["Süd"]) < len(data.zone_centres["Süd"])
    assert evaluate(model, data).routes == len(data.test)


def test_the_papers_model_points_to_the_better_one_for_clustered_zones(tmp_path):
    def advised(data, model):
        return any("the features model" in note for note in evaluate(train(data, Settings(model=model)), data).notes)

    clustered = unzoned(stop_rows(12), tmp_path)
    assert advised(clustered, "paper") and not advised(clustered, "features")
    assert not advised(read(write_table(tmp_path, [HEADER, *stop_rows(12)], "zoned.csv")), "paper")
