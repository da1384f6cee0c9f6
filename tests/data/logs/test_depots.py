"""A depot is found wherever the log shows one, and a customer never becomes one."""

import numpy as np
import pandas as pd
import pytest

from tests.data.logs.helpers import clean, paths, paths_in, read, refusal, timed

CLEAN = clean()
BARE = CLEAN.drop(columns=["stop_id", "zone_id"])
STOPS = CLEAN[CLEAN.sequence > 0]
VAN_B = STOPS[STOPS.route_id.str.endswith("B")]
IS_DEPOT = CLEAN.sequence == 0
HOMES = BARE.assign(lat=BARE.lat + IS_DEPOT * BARE.index / 1e4)

CLOSED = {
    "shared, with nothing else to go by": BARE.assign(sequence=BARE.sequence + 1),
    "two depots with no names": BARE.assign(lat=BARE.lat + BARE.route_id.str.endswith("B"), sequence=BARE.sequence + 1),
    "recorded by a phone": BARE.assign(lat=BARE.lat + IS_DEPOT * BARE.index / 1e6),
    "each its own, without a zone": HOMES.assign(zone_id=CLEAN.zone_id),
    "each its own, by a letter": HOMES.assign(type=np.where(IS_DEPOT, "D", "C")),
    "each its own, by a flag": HOMES.assign(**{"Is Depot": IS_DEPOT}),
    "each its own, by a word": HOMES.assign(**{"Step Type": np.where(IS_DEPOT, "Route start", "Service")}),
    "each its own, numbered 0 and out of town": HOMES,
    "a second depot with one route": BARE.assign(lat=BARE.lat + (BARE.route_id == "R1A") / 2),
    "one place under many names": BARE.assign(depot=BARE.route_id, sequence=BARE.sequence + 1),
    "one type on every row": BARE.assign(type="Delivery"),
    "one route from 0": BARE[BARE.route_id == "R1A"],
}
OPEN = {
    "often first": VAN_B,
    "often first, with no zones": VAN_B.drop(columns="zone_id"),
    "counted from 0": STOPS.assign(sequence=STOPS.sequence - 1).drop(columns="zone_id"),
    "always first, in a zone with others": VAN_B[VAN_B.route_id != "R6B"],
    "always first, and typed": VAN_B[VAN_B.route_id != "R6B"].drop(columns="zone_id").assign(type="Delivery"),
    "each van's first": STOPS[STOPS.date < "2025-03-15"].drop(columns="zone_id"),
    "called Station": STOPS.assign(stop_id=STOPS.stop_id.replace("C16317", "Station")),
    "one route from 1": STOPS[STOPS.route_id == "R1A"],
}


@pytest.mark.parametrize("shape", CLOSED)
def test_the_depot_is_found(shape):
    assert paths(read(CLOSED[shape])) == paths_in(CLOSED[shape])


@pytest.mark.parametrize("shape", OPEN)
def test_a_customer_stays_a_customer(shape):
    assert paths(read(OPEN[shape])) == paths_in(OPEN[shape], has_depot=False)


@pytest.mark.parametrize("rows", [CLEAN, BARE], ids=["named", "bare"])
def test_a_missing_row_is_added_without_a_type_column(rows):
    reading = read(rows[~(IS_DEPOT & CLEAN.route_id.isin(["R1A", "R2A", "R4B"]))])
    assert paths(reading) == paths_in(CLEAN)
    assert "no row in 3 routes" in reading.said


def test_a_return_without_a_type_splits_the_day():
    rows = timed(BARE)
    rows = rows.assign(driver="Ann", time=rows.time + pd.to_timedelta((rows.driver == "B") * 4, unit="h"))
    assert paths(read(rows)) == paths_in(CLEAN)


def test_a_depot_row_without_a_time_or_a_place():
    rows = timed(CLEAN).drop(columns=["stop_id", "zone_id"]).assign(date=CLEAN.date)
    assert paths(read(rows.assign(time=rows.time.mask(IS_DEPOT)))) == paths_in(CLEAN)
    assert paths(read(CLEAN.assign(lat=CLEAN.lat.mask(IS_DEPOT)), depot_at=(52.09, 5.05))) == paths_in(CLEAN)


def test_a_given_depot_is_not_doubled_and_is_checked():
    assert paths(read(BARE, depot_at=(52.09, 5.05))) == paths_in(CLEAN)
    assert "Give its latitude first" in refusal(STOPS, depot_at=(5.05, 52.09))


def test_a_parcel_return_is_no_depot():
    kinds = np.where(IS_DEPOT, "Depot", np.where(CLEAN.sequence == 5, "Return", "Delivery"))
    assert paths(read(CLEAN.assign(type=kinds))) == paths_in(CLEAN)


def test_an_order_may_have_the_id_that_the_depot_has_in_another_route():
    rows = CLEAN.assign(stop_id=(CLEAN.sequence + CLEAN.route_id.str[1].astype(int)) % 20)
    rows = rows.assign(sequence=rows.sequence.mask((rows.route_id == "R1A") & ~IS_DEPOT))
    assert [route.drop_off_count for route in read(rows).test] == [13]
