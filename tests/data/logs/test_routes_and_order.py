"""What makes a route, what orders it, and what is left out of it."""

import datetime

import numpy as np
import pandas as pd
import pytest

from tests.data.logs.helpers import clean, paths, paths_in, read, refusal, timed

CLEAN = clean()
EXPECTED = paths_in(CLEAN)
STOPS = CLEAN[CLEAN.sequence > 0]


def test_no_order_suggests_the_rows():
    assert "--row-order" in refusal(CLEAN.drop(columns="sequence"))
    assert paths(read(CLEAN.drop(columns="sequence"), row_order=True)) == EXPECTED


@pytest.mark.parametrize("form", ["timestamps", "calendar dates", "shift dates"])
def test_a_night_shift_is_one_route_of_the_day_it_began(form):
    rows = timed(CLEAN, "23:00", minutes=20)
    if form != "timestamps":
        dates = CLEAN.date if form == "shift dates" else rows.time.dt.date
        rows = rows.assign(date=dates, time=rows.time.dt.strftime("%H:%M"))
    reading = read(rows.sample(frac=1, random_state=0))
    assert paths(reading) == EXPECTED
    first = reading.routes[0]
    assert (first.id, first.driver) == ("A 2025-03-13", "A")
    assert first.visit_seconds[first.sequence][[0, 4]].tolist() == [23 * 3600, 24 * 3600 + 1200]


def test_a_long_lunch_does_not_split_a_day():
    rows = timed(CLEAN)
    assert paths(read(rows.assign(time=rows.time + pd.to_timedelta((CLEAN.sequence > 6) * 9, unit="h")))) == EXPECTED


def test_times_with_different_offsets_are_compared_as_instants():
    rows = timed(CLEAN)
    local = (rows.time + pd.Timedelta(hours=2)).dt.strftime("%Y-%m-%dT%H:%M+02:00")
    mixed = local.where(CLEAN.sequence % 2 == 0, rows.time.dt.strftime("%Y-%m-%dT%H:%MZ"))
    assert paths(read(rows.assign(time=mixed))) == EXPECTED


def test_dates_without_a_year_keep_their_order_over_new_year():
    rows = timed(CLEAN)
    reading = read(rows.assign(time=(rows.time - pd.Timedelta(days=74)).dt.strftime("%d %b %H:%M")))
    assert [str(reading.routes[end].date) for end in (0, -1)] == ["2001-12-29", "2002-01-03"]
    assert "have no year" in reading.said


def test_recorded_times_outweigh_a_sequence_that_they_contradict():
    rows = CLEAN.assign(completed_at=timed(CLEAN).time, sequence=(20 - CLEAN.sequence) % 20)
    assert paths(read(rows)) == EXPECTED
    assert "the sequence for a plan" in read(rows).said
    assert paths(read(rows, columns={"sequence": "sequence"})) == paths_in(rows)
    promised = read(rows.rename(columns={"completed_at": "delivery_time"}))
    assert paths(promised) == paths_in(rows)
    assert "The sequence was followed" in promised.said


def test_the_actual_time_is_taken_and_a_tie_is_asked_about():
    rows = timed(CLEAN).rename(columns={"time": "Actual Arrival"})
    rows["Planned Arrival"] = rows["Actual Arrival"].to_numpy()[::-1]
    assert paths(read(rows)) == EXPECTED
    assert "not from 'Planned Arrival'" in read(rows).said
    tie = rows.rename(columns={"Actual Arrival": "Scan Time", "Planned Arrival": "POD Time"})
    assert "'Scan Time' and 'POD Time' could each be time" in refusal(tie)


def test_times_that_cannot_order_the_stops_are_refused():
    rows = timed(CLEAN)
    assert "share their time" in refusal(rows.assign(time=rows.time.dt.floor("h")))


def test_vans_are_not_mixed_when_their_heading_is_unknown():
    rows = timed(CLEAN).rename(columns={"driver": "Wer"})
    assert "--column driver=HEADING" in refusal(rows)
    assert paths(read(rows, columns={"driver": "Wer"})) == EXPECTED
    assert len(read(rows[rows.Wer == "A"], columns={"driver": ""}).routes) == 6


def test_trip_numbers_that_every_driver_uses():
    assert paths(read(CLEAN.assign(driver=CLEAN.route_id.str[-1], route_id=1))) == EXPECTED


def test_numbers_that_start_again_with_a_second_trip():
    assert paths(read(CLEAN.drop(columns="route_id").assign(driver="Ann"))) == EXPECTED


@pytest.mark.parametrize("column", ["lat", "sequence"])
def test_up_to_a_twentieth_of_the_stops_may_be_unusable(column):
    def without(count):
        return CLEAN.assign(**{column: CLEAN[column].mask(CLEAN.index.isin(STOPS.index[5::19][:count]))})

    assert paths(read(without(7))) == paths_in(without(7).dropna(subset=column))
    assert "8 of 157 stops cannot be used" in refusal(without(8))


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [("Delivery Status", "DELIVERED", "DELIVERY_FAILED"), ("delivered", 1, 0), ("is_failed", False, True)],
)
def test_failed_visits_do_not_count_against_the_twentieth(heading, good, bad):
    fails = CLEAN.sequence.isin([3, 4])
    assert paths(read(CLEAN.assign(**{heading: np.where(fails, bad, good)}))) == paths_in(CLEAN[~fails])


def test_of_two_calls_at_one_customer_the_last_counts():
    early = CLEAN[CLEAN.sequence == 9].assign(sequence=2.5)
    reading = read(pd.concat([CLEAN, early]))
    assert paths(reading) == EXPECTED
    assert "Left out 12 calls" in reading.said


def test_an_order_without_a_position_is_unrouted_and_not_lost():
    rows = CLEAN.assign(sequence=CLEAN.sequence.mask(CLEAN.route_id == "R6B"), phone="0612")
    rows.loc[rows.index[-3:], "lat"] = np.nan
    route = read(rows).routes[-1]
    assert [(stop.stop_id, stop.extras) for stop in route.unrouted] == [
        (i, {"phone": "0612"}) for i in rows.stop_id[-3:]
    ]
    assert (route.sequence, route.has_depot) == (None, True)
    assert len(route.stop_ids) == (rows.route_id == "R6B").sum() - 3


def test_parcels_add_up_and_keep_their_own_cells():
    rows = timed(STOPS).rename(columns={"stop_id": "order_id"})
    rows = rows.assign(**{"Weight (kg)": 2.5, "Capacity": 90, "Time Window": "08:00 - 12:00", "Service (min)": 3})
    second = rows.iloc[:1].assign(order_id="A1", time=rows.time.iloc[0] + pd.Timedelta(seconds=20))
    route = read(pd.concat([rows, second.assign(**{"Time Window": "9:00-14:00"})])).routes[0]
    first = route.sequence[0]
    assert (route.stop_ids[first], route.extras["order_id"][first]) == ("A1", "C16015; A1")
    assert (route.demands[first], route.service_seconds[first], route.capacity) == (5, 180, 90)
    assert route.windows[route.sequence[:2]].tolist() == [[9 * 3600, 12 * 3600], [8 * 3600, 12 * 3600]]


@pytest.mark.parametrize(
    "cells",
    [
        {"tw_start": "8:00 AM", "tw_end": "2:30 PM", "service_time": "00:05:00"},
        {"Ready Time": 480, "Due Time": 870, "Service Time": 5},
        {"time_window_start": 28_800, "time_window_end": 52_200, "service_duration": 300},
        {"Earliest": "0800", "Latest": "1430", "Dwell Time": "5 min"},
        {"window_start": 1741852800, "window_end": 1741876200, "service": "PT5M"},
        {"Delivery Window": "2025-03-13 08:00 to 2025-03-13 14:30", "service_minutes": 5},
    ],
)
def test_windows_and_service_times_in_their_usual_spellings(cells):
    route = read(CLEAN[CLEAN.date == "2025-03-13"].assign(**cells)).routes[0]
    assert (route.windows[1].tolist(), route.service_seconds[1]) == ([28_800, 52_200], 300)


def test_rows_with_no_vehicle_are_a_days_orders():
    history = CLEAN.assign(vehicle=CLEAN.route_id.str[-1], demand=1).drop(columns="route_id")
    lat = 52 + np.arange(2_500) / 1e4
    orders = pd.DataFrame({"date": "2025-03-20", "stop_id": lat.round(4), "lat": lat, "lng": 5.1, "demand": 2})
    reading = read(pd.concat([history, orders]))
    (day,) = reading.test
    assert paths(reading) == EXPECTED
    assert (day.id, day.date, day.driver, day.sequence) == ("orders 2025-03-20", datetime.date(2025, 3, 20), None, None)
    assert (day.depot_point.tolist(), np.nansum(day.demands)) == ([52.09, 5.05], 5_000)
    assert [route.drop_off_count for route in read(orders[:9].assign(depot=list("NNNNSSSSS"))).test] == [4, 5]
    assert "row 1, column demand: 'lots'" in refusal(orders[:9].assign(demand=["lots", *[1] * 8]))


def test_numbers_that_count_on_past_midnight_are_one_route():
    rows = timed(CLEAN, "23:30", minutes=10)
    assert paths(read(rows.assign(date=rows.time.dt.date, seq=CLEAN.sequence).drop(columns="time"))) == EXPECTED


def test_headings_with_extra_words():
    headings = {"route_id": "Vehicle Reg", "date": "Run Date", "sequence": "Stop #", "stop_id": "Order No"}
    assert paths(read(CLEAN.rename(columns=headings | {"lat": "Address Latitude", "lng": "AddressLon"}))) == EXPECTED


def test_a_log_with_nothing_left_says_why():
    assert "holds no routes. Left out 157 visits that failed" in refusal(CLEAN.assign(status="failed"))
    assert "there is no sequence column" in refusal(timed(CLEAN).assign(time=""))


@pytest.mark.parametrize("order", ["sequence", "time"])
def test_two_depots_may_each_have_a_van_of_the_same_name(order):
    south = CLEAN.assign(lat=CLEAN.lat - 0.5, stop_id="S" + CLEAN.stop_id)
    rows = pd.concat([CLEAN.assign(depot="North"), south.assign(depot="South")], ignore_index=True)
    rows = timed(rows) if order == "time" else rows.assign(vehicle=rows.route_id.str[-1]).drop(columns="route_id")
    reading = read(rows)
    assert paths(reading) == sorted(EXPECTED + paths_in(south))
    assert [route.depot for route in reading.routes].count("South") == 12
