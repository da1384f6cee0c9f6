"""Zones that a model clusters, for want of any."""

from invroute import Settings, evaluate, train
from invroute.lastmile.zones.clustering import with_zones
from tests.data.samples import HEADER, changed, read, stop_rows, write_table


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
    data = with_zones(unzoned(history + revisits, tmp_path))
    other = with_zones(unzoned(history + stop_rows(8, seed=5)[30:], tmp_path, "other.csv"))
    assert 1 < len({zone for route in data.train for zone in route.zone_ids[1:]}) < 24
    assert data.zone_centres["Süd"].tolist() == other.zone_centres["Süd"].tolist()
    assert zones_by_place(data.test) <= zones_by_place(data.train) == zones_by_place(other.train)


def test_another_file_takes_the_zones_of_the_model(tmp_path):
    rows = stop_rows(12)
    trained, later = unzoned(rows, tmp_path), unzoned(changed(rows[10:20], sequence=lambda _: ""), tmp_path, "new.csv")
    trained = with_zones(trained)
    assert not zones_by_place(with_zones(later).test) <= zones_by_place(trained.train)
    assert zones_by_place(with_zones(later, trained.zone_centres).test) <= zones_by_place(trained.train)


def test_validation_routes_have_no_say_in_the_clusters(tmp_path):
    data = with_zones(with_zones(unzoned(stop_rows(12), tmp_path)).for_validation())
    assert {(lat, lng) for lat, lng, _ in data.zone_centres["Süd"].tolist()} == {
        (lat, lng) for route in data.train for lat, lng in route.coordinates[1:].tolist()
    }


def test_nor_have_the_routes_that_stop_training_early(tmp_path):
    data = unzoned(stop_rows(12), tmp_path)
    model = train(data, Settings(patience=1))
    assert model.zone_centres["Süd"].tolist() == with_zones(data.for_validation()).zone_centres["Süd"].tolist()
    assert len(model.zone_centres["Süd"]) < len(with_zones(data).zone_centres["Süd"])
    assert evaluate(model, data).routes == len(data.test)
