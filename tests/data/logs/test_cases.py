"""Each sample log, and each real one, gives its right routes with no option."""

import numpy as np
import pandas as pd
import pytest

from invroute.data.matrices import SECONDS_PER_KM
from invroute.routes.splits import split_latest
from tests.data.logs.helpers import CASES, clean, paths, paths_in, read
from tests.support import SHARED_DATA, unavailable

AS_CLEAN = {
    "clean.csv": None,
    "time_as_sequence.csv": None,
    "epoch_as_sequence_driver_and_date.csv": None,
    "planned_and_actual_sequence.csv": "taken from 'actual_sequence', not from 'sequence'",
    "depot_in_columns.csv": None,
    "depot_row_missing_in_two_routes.csv": "The depot had no row in 2 routes",
    "parcel_rows_share_sequence.csv": "Merged 48 rows",
    "break_rows_without_place.csv": "Left out 12 breaks",
    "one_column_lat_lng.csv": None,
    "three_tables": "joined to the stops by route_id and stop_id",
    "one_file_a_day": None,
    "stops.geojson": "no dates",
    "routes.gpx": "no dates",
    "vroom_solution.json": "no dates",
    "calc.ods": None,
    "legacy.xls": None,
}
# The rows of the file that count, the routes, the drop-offs, whether there is a depot, and the note.
OTHERS = {
    "no_depot_rows.csv": ("lat > 0", 12, 157, False, "No depot was found"),
    "driver_and_date_one_first_stop_missing.csv": ("lat > 0", 12, 156, False, "Route ids repeat"),
    "failed_delivery_revisited.csv": ("status == 'done'", 12, 157, True, "2 visits that failed"),
    "unvisited_stop_without_sequence.csv": ("sequence >= 0", 12, 155, True, "never visited (rows 42 and 142)"),
    "four_stops_not_geocoded.csv": ("lat > 0", 12, 153, True, "no usable position (rows 6, 45, 97 and 161)"),
    "geocode_at_country_centre.csv": ("lat > 0", 12, 157, True, "384 km (row 147)"),
}


def test_every_case_is_tested():
    assert {path.name for path in CASES.iterdir()} == {*AS_CLEAN, *OTHERS, "reload_mid_route.csv"}


@pytest.mark.parametrize("name", AS_CLEAN)
def test_reads_as_the_clean_log(name):
    reading = read(CASES / name)
    assert paths(reading) == paths_in(clean())
    assert AS_CLEAN[name] in reading.said if AS_CLEAN[name] else not reading.notes


@pytest.mark.parametrize("name", OTHERS)
def test_reads_with_a_note(name):
    kept, routes, drop_offs, has_depot, note = OTHERS[name]
    rows = pd.read_csv(CASES / name).query(kept)
    reading = read(CASES / name)
    assert paths(reading) == paths_in(rows.assign(route_id=rows.route_id + rows.date), has_depot)
    assert (len(reading.routes), sum(route.drop_off_count for route in reading.routes)) == (routes, drop_offs)
    assert note in reading.said


def test_a_reload_starts_a_new_trip():
    rows = clean()
    is_later = rows.route_id.str.endswith("A") & (rows.sequence > 6)
    rows.loc[is_later, "route_id"] += " trip 2"
    rows = pd.concat([rows, rows[is_later].drop_duplicates("route_id").assign(sequence=0, lat=52.09, lng=5.05)])
    reading = read(CASES / "reload_mid_route.csv")
    assert paths(reading) == paths_in(rows)
    assert {route.id for route in reading.routes} == set(rows.route_id)


def test_a_depot_can_be_given():
    assert paths(read(CASES / "no_depot_rows.csv", depot_at="52.09,5.05")) == paths_in(clean())


def test_the_account_says_what_was_understood():
    account = read(CASES / "epoch_as_sequence_driver_and_date.csv").account
    assert account.columns["time"] == "attemptedAt"
    assert dict(account.lines()) == {
        "Routes": "A route is the work of one 'driver' on one day, going by 'date'.",
        "Order": "The stops are ordered by 'attemptedAt'.",
        "Depot": "The depot is at 52.09000, 5.05000, going by the rows that are marked or named as the depot.",
        "Positions": "The positions come from 'lat' and 'lng'. They lie around latitude 52.10, longitude 5.11.",
        "Left out": "Nothing was left out.",
    }


def shared(name):
    if not (SHARED_DATA / name).exists():
        unavailable(f"{SHARED_DATA / name} is not there")
    return SHARED_DATA / name


@pytest.mark.slow
def test_the_published_couriers_log_gives_the_prepared_routes():
    prepared, published = read(shared("lade/routes.csv.xz")), read(shared("lade/delivery_jl.parquet"))
    assert list(map(len, split_latest(prepared.routes))) == [1031, 343]
    assert (len(published.routes), len({route.depot for route in published.routes})) == (1933 - 135, 4)
    assert not any(route.has_depot for route in published.routes)

    def visits(route):
        places = route.coordinates[route.visits(route.sequence)]
        return places[np.r_[True, np.diff(places, axis=0).any(axis=1)]].tolist()

    days = {(route.driver, f"{route.date:%m%d}"): visits(route) for route in published.routes}
    # The prepared file puts 19 parcels on an earlier day than their delivery.
    assert sum(days[r.driver, f"{r.date:%m%d}"] != visits(r) for r in prepared.routes) <= 2 * 19


@pytest.mark.slow
def test_a_planners_days_without_coordinates():
    plans, distances = shared("fleet/plans.csv"), shared("fleet/distances_km.csv")
    reading, square = read(plans, times=distances, times_unit="km"), pd.read_csv(distances, index_col=0)
    expected = pd.read_csv(plans, dtype=str).groupby(["vehicle", "date"]).stop_id.agg(list).to_dict()
    assert {(r.driver, str(r.date)): [r.stop_ids[stop] for stop in r.sequence] for r in reading.routes} == expected
    for route, seconds in reading.matrices:
        assert (seconds / SECONDS_PER_KM == square.loc[list(route.stop_ids), list(route.stop_ids)].to_numpy()).all()
