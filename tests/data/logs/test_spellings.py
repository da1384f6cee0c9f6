"""Cells that can be read in two ways, as other companies write them."""

import numpy as np
import pandas as pd
import pytest

from tests.data.logs.helpers import clean, paths, paths_in, read, timed

CLEAN = clean()
EXPECTED = paths_in(CLEAN)
OVER_NOON = timed(CLEAN, "10:00", minutes=25)
HOUR = 3600


def in_turn(*cells):
    """A column that goes through these cells again and again along each route."""
    return [cells[number % len(cells)] for number in CLEAN.sequence]


def first_stops(reading, field, count):
    route = reading.routes[0]
    return getattr(route, field)[route.sequence][:count].tolist()


@pytest.mark.parametrize(
    "status",
    [
        "Delivered - no signature",
        "Delivered to neighbour, not home",
        "Delivered on 2nd attempt",
        "Completed (no POD)",
        "Completed with exception",
        "Left at door, no answer",
        "Mission complete",
        "No damage",
    ],
)
def test_a_remark_on_a_delivery_does_not_make_it_a_failure(status):
    assert paths(read(CLEAN.assign(status=in_turn("Delivered", status)))) == EXPECTED


@pytest.mark.parametrize(
    "status",
    [
        *("Unfinished", "Uncompleted", "Nobody home", "Missed", "Completed - failed", "Delivered: no"),
        *("Awaiting delivery", "Delivery pending", "To be delivered", "Scheduled for delivery", "On hold"),
    ],
)
def test_a_word_of_success_inside_another_status_is_no_success(status):
    rows = CLEAN.assign(status=np.where(CLEAN.sequence == 3, status, "Delivered"))
    assert paths(read(rows)) == paths_in(CLEAN[CLEAN.sequence != 3])


def test_the_state_in_an_address_is_no_status():
    reading = read(CLEAN.assign(State=in_turn("Kansas", "Missouri")))
    assert paths(reading) == EXPECTED
    assert reading.account.other_columns == ["State"]


@pytest.mark.parametrize("kinds", [("Shop", "Station", "Garage"), ("Warehouse", "Hotel"), ("Lunch", "Fuel", "Shop")])
def test_kinds_of_customer_are_neither_depots_nor_breaks(kinds):
    assert paths(read(CLEAN.assign(type=np.where(CLEAN.sequence == 0, "Depot", in_turn(*kinds))))) == EXPECTED


@pytest.mark.parametrize(("heading", "name"), [("customer_name", "Corner Shop"), ("stop_id", "NULL")])
def test_stops_at_different_places_may_share_what_is_no_id(heading, name):
    names = CLEAN.stop_id.mask(CLEAN.sequence % 5 == 1, name)
    assert paths(read(CLEAN.drop(columns="stop_id").assign(**{heading: names}))) == EXPECTED


@pytest.mark.parametrize(
    ("cells", "mark", "demands"),
    [
        (("1,200", "35"), ".", [1200, 35]),
        (("1,200 kg", "350 kg"), ".", [1200, 350]),
        (("1,200", "0,500"), ".", [1.2, 0.5]),
        (("1.200", "35"), ".", [1.2, 35]),
        (("1.200", "12,5"), ".", [1200, 12.5]),
        (("1.200", "35"), ",", [1200, 35]),
        (("1,200", "35"), ",", [1.2, 35]),
        (("1.200,5", "1,200.5"), ",", [1200.5, 1200.5]),
    ],
)
def test_thousands_are_told_from_decimals_by_the_other_numbers(cells, mark, demands):
    places = {axis: CLEAN[axis].astype(str).str.replace(".", mark) for axis in ("lat", "lng")}
    assert first_stops(read(CLEAN.assign(weight=in_turn(*cells), **places)), "demands", 2) == demands


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [(("00:30", "01:00", "00:45"), [1800, 3600, 2700]), (("04:30", "00:45", "12:10"), [270, 45, 730])],
)
def test_all_of_a_columns_service_times_have_one_unit(cells, seconds):
    assert first_stops(read(CLEAN.assign(service_time=in_turn(*cells))), "service_seconds", 3) == seconds


@pytest.mark.parametrize(
    ("window", "hours"),
    [
        ("2:00-4:00 PM", [14, 16]),
        ("1-3pm", [13, 15]),
        ("11-1pm", [11, 13]),
        ("10:30-12 PM", [10.5, 12]),
        ("9:00-5:00", [9, 17]),
        ("06:00-02:00", [6, 26]),
        ("22:00-6:00", [22, 30]),
        ("9:00 AM - 1:00 AM", [9, 25]),
        ("8.30-12.00", [8.5, 12]),
        ("08:00-12:00, 14:00-18:00", [8, 12]),
    ],
)
def test_windows(window, hours):
    assert first_stops(read(CLEAN.assign(time_window=window)), "windows", 1) == [[hour * HOUR for hour in hours]]


@pytest.mark.parametrize(("zero", "opens", "closes"), [("00:00", "08:00", "10:00"), (0, 480, 600)])
def test_a_window_from_zero_to_zero_is_none(zero, opens, closes):
    reading = read(CLEAN.assign(window_start=in_turn(zero, opens), window_end=in_turn(zero, closes)))
    np.testing.assert_array_equal(first_stops(reading, "windows", 2), [[np.nan, np.nan], [8 * HOUR, 10 * HOUR]])


@pytest.mark.parametrize(
    ("form", "morning", "afternoon"),
    [
        ("%d/%m/%Y %I:%M %p", "a. m.", "p. m."),
        ("%m/%d/%Y %I:%M%p", "a", "p"),
        ("%Y/%m/%d %p %I:%M:%S", "上午", "下午"),
        ("%Y-%m-%d %p %I:%M:%S", "오전", "오후"),
        ("%Y-%m-%d %p %I:%M", "AM", "PM"),
        ("%d-%b-%y %I.%M.%S.000000 %p", "AM", "PM"),
        ("%Y-%m-%d %I:%M%p", "", ""),
    ],
)
def test_the_afternoon_follows_the_morning(form, morning, afternoon):
    times = OVER_NOON.time.dt.strftime(form).str.replace("AM", morning).str.replace("PM", afternoon)
    reading = read(OVER_NOON.assign(time=times))
    assert paths(reading) == EXPECTED
    assert first_stops(reading, "visit_seconds", 9)[-1] == 13 * HOUR + 1200
    assert ("12-hour clock" in reading.said) == (not afternoon)


def test_a_shift_from_the_small_hours_to_noon_is_no_twelve_hour_clock():
    rows = timed(CLEAN).assign(
        time=pd.to_datetime(CLEAN.date) + pd.to_timedelta(60 + CLEAN.sequence * 660 // CLEAN.sequence.max(), "min")
    )
    assert paths(read(rows)) == EXPECTED


def test_a_morning_in_utc_with_a_long_pause_is_no_twelve_hour_clock():
    rows = timed(CLEAN, "01:00")
    times = rows.time + pd.to_timedelta((CLEAN.sequence > 6) * 9.5, unit="h")
    assert paths(read(rows.assign(time=times.dt.strftime("%Y-%m-%dT%H:%MZ")))) == EXPECTED


def test_hours_minutes_and_seconds_in_one_number():
    reading = read(OVER_NOON.assign(date=CLEAN.date, time=OVER_NOON.time.dt.strftime("%H%M%S")))
    assert first_stops(reading, "visit_seconds", 2) == [10 * HOUR, 10 * HOUR + 1500]


def test_midnight_in_a_log_of_day_shifts_stands_for_no_time():
    rows = timed(CLEAN)
    rows.loc[3, "time"] = rows.time[3].normalize()
    assert paths(read(rows)) == paths_in(CLEAN.drop(3))


def test_a_short_year_may_come_first():
    reading = read(CLEAN.assign(date=CLEAN.date.str[2:]))
    assert sorted({str(route.date) for route in reading.routes}) == sorted(set(CLEAN.date))


def test_a_parcel_belongs_to_the_day_on_which_it_was_delivered_and_not_to_the_promised_one():
    rows = timed(CLEAN)
    promised = rows.time - pd.to_timedelta((CLEAN.sequence == 4) * 2, unit="D")
    reading = read(rows.assign(delivery_date=promised.dt.date))
    assert paths(reading) == EXPECTED
    assert "'delivery_date'" in reading.said
