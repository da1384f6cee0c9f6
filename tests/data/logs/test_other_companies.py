"""Layouts of trackers, couriers' apps and published data sets, and headings in other languages."""

import datetime

import numpy as np
import pandas as pd
import pytest

from tests.data.logs.helpers import clean, paths, paths_in, read, refusal, timed

STOPS = clean().query("sequence > 0").reset_index(drop=True)
EXPECTED = paths_in(STOPS, has_depot=False)
WITHOUT_THIRD = paths_in(STOPS[STOPS.sequence != 3], has_depot=False)
LOG = timed(STOPS)[["driver", "time", "lat", "lng"]]
DAYS = STOPS.date.rank(method="dense").astype(int)
# No two rows share a clock time, so nothing but the days keeps a driver's routes apart.
CLOCKS = LOG.assign(time=(LOG.time + pd.to_timedelta(DAYS, "s")).dt.strftime("%H:%M:%S"))


def dates(reading):
    return sorted({str(route.date) for route in reading.routes})


def test_the_date_of_delivery_counts_before_a_plain_date():
    reading = read(CLOCKS.assign(date="2020-01-01", delivery_date=STOPS.date))
    assert paths(reading) == EXPECTED
    assert dates(reading) == sorted(set(STOPS.date))


@pytest.mark.parametrize("month", ["%m", "%B"])
def test_year_month_and_day_may_be_three_columns(month):
    reading = read(CLOCKS.assign(Day=LOG.time.dt.day, Month=LOG.time.dt.strftime(month), Year=LOG.time.dt.year))
    assert paths(reading) == EXPECTED
    assert dates(reading) == sorted(set(STOPS.date))


@pytest.mark.parametrize(
    ("columns", "last"),
    [
        ({"day": DAYS}, "2001-01-06"),
        ({"Day ID": "Day " + (DAYS * 10).astype(str)}, "2001-03-01"),
        ({"Day": DAYS.map(lambda day: f"{datetime.date(2001, 1, day):%A}")}, "2001-01-06"),
        ({"Week ID": (DAYS + 1) // 2, "Day of Week": np.where(DAYS % 2, "Tue", "Fri")}, "2001-01-19"),
    ],
)
def test_days_may_be_counted_or_named(columns, last):
    reading = read(CLOCKS.assign(**columns))
    assert paths(reading) == EXPECTED
    assert dates(reading)[-1] == last
    assert "1 January 2001" in reading.said


def test_any_column_of_day_numbers_can_be_assigned():
    assert paths(read(CLOCKS.assign(shift=DAYS), columns={"date": "shift"})) == EXPECTED


def test_a_cell_that_counts_no_week_is_refused():
    assert "week ?" in refusal(CLOCKS.assign(day=DAYS, week=np.where(CLOCKS.index == 5, "?", "1")))


def test_weekdays_make_dates_only_where_route_ids_need_them():
    rows = STOPS[["route_id", "sequence", "lat", "lng"]].assign(weekday=DAYS)
    assert dates(read(rows)) == ["None"]
    assert paths(read(rows.assign(route_id=LOG.driver))) == EXPECTED


def test_a_day_column_does_not_replace_the_dates_of_the_times():
    assert dates(read(LOG.assign(day=DAYS))) == sorted(set(STOPS.date))


def test_days_or_drivers_that_were_taken_for_one_are_noticed():
    assert "have no dates" in read(CLOCKS).said
    one_login = LOG.assign(driver="tablet", time=LOG.time + pd.to_timedelta((LOG.driver == "A") * 5, "s"))
    assert "over 100 km/h" in read(one_login).said
    assert "km/h" not in read(LOG).said


def test_a_kind_of_vehicle_is_no_driver():
    rows = LOG.rename(columns={"driver": "Agent_ID"}).assign(Vehicle=np.where(DAYS % 2, "van", "motorcycle"))
    assert paths(read(rows)) == EXPECTED


def test_a_trip_id_for_each_row_is_no_route():
    reading = read(LOG.assign(trip_id=np.maximum(LOG.index, 1)))
    assert paths(reading) == EXPECTED
    assert "its own 'trip_id'" in reading.said


def test_scan_events_are_statuses():
    loaded = LOG.assign(event="Out for delivery", time=LOG.time.dt.normalize() + pd.Timedelta("7h"), lat=52.09)
    tried = LOG.assign(event=np.where(STOPS.sequence == 3, "Delivery failed", "Delivered"))
    assert paths(read(pd.concat([loaded, tried]))) == WITHOUT_THIRD


def test_an_arrival_and_its_departure_are_one_stop():
    departures = LOG.assign(event="Departed", time=LOG.time + pd.Timedelta("2min"), lat=LOG.lat + 2e-4)
    assert paths(read(pd.concat([departures, LOG.assign(event="Arrived")]))) == EXPECTED


@pytest.mark.parametrize("parts", [10**6, 10**7])
def test_degrees_may_be_whole_millionths(parts):
    reading = read(LOG.assign(**{axis: (LOG[axis] * parts).round().astype(int) for axis in ("lat", "lng")}))
    assert paths(reading) == EXPECTED
    assert f"divided by {parts:,}" in reading.said


def test_the_metres_of_a_grid_are_no_millionths():
    metres = LOG.assign(lat=(LOG.lat * 111_000).astype(int), lng=(LOG.lng * 68_000).astype(int))
    assert "not on the globe" in refusal(metres)


@pytest.mark.parametrize(
    ("headings", "done", "failed"),
    [
        ("Fecha de entrega|Repartidor|Hora de entrega|Latitud|Longitud|Estado", "Entregado", "Fallido"),
        ("Date de livraison|Livreur|Heure de livraison|Latitude|Longitude|Statut", "Livré", "Échec"),
        ("Lieferdatum|Zusteller|Ankunftszeit|Breitengrad|Längengrad|Status", "Geliefert", "Nicht geliefert"),
        ("Data|Motorista|Hora da entrega|Latitude|Longitude|Status", "Entregue", "Não entregue"),
        ("Leverdatum|Bezorger|Aankomsttijd|Breedtegraad|Lengtegraad|Status", "Bezorgd", "Niet bezorgd"),
        ("Data|Autista|Ora consegna|Latitudine|Longitudine|Stato", "Consegnato", "Non consegnato"),
        ("Day|Delivery_person_ID|Time In|Lat|Long|Result", "Successful", "Failed"),
    ],
)
def test_headings_and_statuses_of_other_companies(headings, done, failed):
    cells = [STOPS.date, LOG.driver, CLOCKS.time, LOG.lat, LOG.lng, np.where(STOPS.sequence == 3, failed, done)]
    reading = read(pd.DataFrame(dict(zip(headings.split("|"), cells, strict=True))))
    assert paths(reading) == WITHOUT_THIRD
    assert "could not be told" not in reading.said


def test_the_day_of_an_export_in_a_files_name_is_not_the_day_of_its_visits(tmp_path):
    rows = LOG.assign(demand=1)
    rows[DAYS <= 4].to_csv(tmp_path / "export 2025-03-17.csv", index=False)
    rows[DAYS >= 3].to_csv(tmp_path / "export 2025-03-19.csv", index=False)
    reading = read(tmp_path)
    assert paths(reading) == EXPECTED
    assert dates(reading) == sorted(set(STOPS.date))
    assert sum(route.demands.sum() for route in reading.routes) == len(rows)


def with_orders(**cells):
    """The clean log by van, whose last day is still to be planned."""
    rows = clean().drop(columns=["zone_id", "type"], errors="ignore")
    rows = rows.assign(van=rows.pop("route_id").str[-1])
    is_open = rows.date == rows.date.max()
    orders = rows[is_open & (rows.sequence > 0)].assign(**({"van": None, "sequence": np.nan} | cells))
    return rows[~is_open], orders


def planned_ids(reading):
    [orders] = [route for route in reading.routes if route.sequence is None]
    return set(orders.stop_ids[orders.drop_off_rows])


def test_orders_with_no_vehicle_may_all_have_the_sequence_zero():
    past, orders = with_orders(van="Unassigned", sequence=0)
    assert planned_ids(read(pd.concat([past, orders]))) == set(orders.stop_id)


def test_a_customer_at_the_depots_position_is_kept_also_when_served_last():
    past, orders = with_orders()
    next_door = {"stop_id": "Next door", "lat": 52.09, "lng": 5.05}
    last = past[past.sequence > 0].iloc[[-1]].assign(sequence=99, **next_door)
    orders = pd.concat([orders, orders.head(1).assign(**next_door)])
    reading = read(pd.concat([past, last, orders]))
    assert planned_ids(reading) == set(orders.stop_id)
    assert sum(route.stop_ids.count("Next door") for route in reading.routes) == 2


@pytest.mark.parametrize(
    ("early", "late", "opens"),
    [("01:00-03:00", "22:00-23:30", [22, 25]), ("05:00-09:00", "18:00-22:00", [5, 18])],
)
def test_windows_after_midnight_follow_those_of_the_evening_only_in_a_night_shift(early, late, opens):
    reading = read(STOPS.assign(time_window=np.where(STOPS.sequence % 2, early, late)))
    assert sorted({hour for route in reading.routes for hour in route.windows[:, 0] / 3600}) == opens


@pytest.mark.parametrize(
    ("columns", "drivers"),
    [
        ({"driver_name": LOG.driver + "nne"}, {"Anne", "Bnne"}),
        ({"driver_name": "Jan"}, {"A", "B"}),
        ({"driver": "Jan"}, {"A", "B"}),
        ({"courier": "Parcel Ltd"}, {"A", "B"}),
    ],
)
def test_of_a_drivers_id_and_name_the_one_that_tells_them_apart_is_taken(columns, drivers):
    reading = read(LOG.rename(columns={"driver": "driver_id"}).assign(**columns))
    assert paths(reading) == EXPECTED
    assert {route.driver for route in reading.routes} == drivers


def test_a_drivers_number_may_have_been_saved_as_a_decimal_in_some_rows():
    numbers = LOG.driver.map({"A": "7", "B": "8"}) + np.where(STOPS.sequence > 8, ".0", "")
    assert paths(read(LOG.assign(driver=numbers))) == EXPECTED


def test_the_minutes_that_a_delivery_took_do_not_order_the_stops():
    assert paths(read(LOG.rename(columns={"time": "timestamp"}).assign(delivery_time=LOG.index * 7 % 50))) == EXPECTED


def test_a_pair_in_square_brackets_gets_a_note_on_its_order():
    pairs = "[" + LOG.lng.astype(str) + ", " + LOG.lat.astype(str) + "]"
    assert "call the column lng_lat" in read(LOG[["driver", "time"]].assign(coordinates=pairs)).said
    reading = read(LOG[["driver", "time"]].assign(lng_lat=pairs))
    assert paths(reading) == EXPECTED
    assert "latitude first" not in reading.said
