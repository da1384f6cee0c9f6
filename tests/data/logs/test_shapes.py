"""Generated routes read back the same in any mixture of the shapes that logs have, from fixed seeds."""

import datetime
import json
import random

import pandas as pd
import pytest

from tests.data.logs.helpers import paths, read

DEPOT = (40.7, -73.95)
SPELLINGS = [
    "{:%Y-%m-%d %H:%M:%S}".format,
    "{:%Y-%m-%dT%H:%M:%S.000Z}".format,
    "{:%Y-%m-%dT%H:%M:%S-05:00}".format,
    "{:%d/%m/%Y %H:%M}".format,
    "{:%m/%d/%y %I:%M %p}".format,
    "{:%d.%m.%Y %H.%M}".format,
    "{:%d %b %Y, %H:%M}".format,
    "{:%a %b %d %H:%M:%S %Y}".format,
    "{:%Y%m%d%H%M%S}".format,
    "{:%m-%d %H:%M:%S}".format,
    lambda time: int(time.replace(tzinfo=datetime.UTC).timestamp()),
    lambda time: int(time.replace(tzinfo=datetime.UTC).timestamp() * 1000),
    lambda time: (time - datetime.datetime(1899, 12, 30)) / datetime.timedelta(1),
]


def generated(rng):
    """One row a drop-off, for two or three vans on the days around a new year, by day or by night."""
    start, rows = datetime.datetime(2024, 12, 30, rng.choice([8, 23])), []
    for day in range(4):
        for van in "ABC"[: rng.randint(2, 3)]:
            for number in range(1, rng.randint(4, 9)):
                time = start + datetime.timedelta(day, minutes=20 * number + rng.randrange(10))
                lat, lng = (round(centre + 0.02 + rng.random() / 20, 6) for centre in DEPOT)
                date = f"{start + datetime.timedelta(day):%Y-%m-%d}"
                rows.append([f"{van}{day}", van, date, f"S{rng.randrange(10**8)}", number, time, lat, lng])
    return pd.DataFrame(rows, columns=["route", "van", "date", "stop", "number", "time", "lat", "lng"])


def with_depot(rng, rows):
    """The rows, the options that they need, and whether the routes now have a depot."""
    firsts, lasts = (rows.drop_duplicates("route", keep=end) for end in ("first", "last"))
    gap, place = datetime.timedelta(minutes=15), {"lat": DEPOT[0], "lng": DEPOT[1], "stop": "X1"}
    ends = [firsts.assign(number=0, time=firsts.time - gap, **place)]
    ends += [lasts.assign(number=lasts.number + 1, time=lasts.time + gap, **place)] * rng.randint(0, 1)
    shape = rng.choice(["none", "option", "columns", "shared", "marked", "marked"])
    if shape == "marked":
        heading, depot, other = rng.choice(
            [("Stop Type", "Warehouse", "Delivery"), ("is_depot", 1, 0), ("type", 0, 1), ("depot", "yes", "no")]
        )
        rows, ends = rows.assign(**{heading: other}), [end.assign(**{heading: depot}) for end in ends]
    if shape == "columns":
        rows = rows.assign(**{"Warehouse Latitude": DEPOT[0], "Warehouse Longitude": DEPOT[1]})
    rows = pd.concat([rows, *ends], ignore_index=True) if shape in ("shared", "marked") else rows
    return rows, {"depot_at": DEPOT} if shape == "option" else {}, shape != "none"


def with_dirt(rng, rows):
    stops = rows[rows.stop != "X1"]
    if rng.random() < 0.5:
        rows = pd.concat([rows, stops.sample(frac=0.4, random_state=rng.randrange(99))], ignore_index=True)
    if rng.random() < 0.5:
        failed = stops[stops.number == 3]
        failed = failed.assign(number=1.5, time=failed.time - datetime.timedelta(minutes=30), status="Not at home")
        rows = pd.concat([rows.assign(status="Delivered"), failed], ignore_index=True)
    return rows


def with_order_and_route(rng, rows, options):
    order = rng.choice(["sequence", "time", "time", "clock", "rows"])
    rows = rows.sort_values("time") if order == "rows" else rows.sample(frac=1, random_state=rng.randrange(99))
    own = {}
    if order == "sequence":
        own = {rng.choice(["Stop Sequence Number", "seq", "Actual Order"]): rows.number}
        own |= {"Planned Sequence": 20 - rows.number} if rng.random() < 0.5 else {}
    elif order == "rows":
        options["row_order"] = True
    else:
        spelling = rng.choice(SPELLINGS if order == "time" else ["{:%H:%M}".format, "{:%I:%M:%S %p}".format])
        own = {rng.choice(["Stop Arrival Time", "completedAt", "timestamp", "POD Time"]): rows.time.map(spelling)}
        own |= {"accept_time": rows.time.map(spelling).to_numpy()[::-1]} if rng.random() < 0.5 else {}
    route = rng.choice([("Route Number", rows.route), ("Driver Name", rows.van), ("route_id", rows.van)])
    own |= {route[0]: route[1]} | ({"Date": rows.date} if order != "time" or rng.random() < 0.5 else {})
    return rows.drop(columns=["route", "van", "date", "number", "time"]).assign(**own)


def with_positions(rng, rows):
    form = rng.choice([None, None, "{0}, {1}", "({0} {1})", "POINT({1} {0})", "SRID=4326;POINT Z ({1} {0} 3)"])
    if form is None:
        return rows.rename(columns=rng.choice([{}, {"lat": "Delivery Latitude", "lng": "Delivery Longitude"}]))
    cells = [form.format(*place) for place in zip(rows.lat, rows.lng, strict=True)]
    return rows.drop(columns=["lat", "lng"]).assign(**{rng.choice(["location", "Geometry", "position"]): cells})


def saved(rng, rows, folder, options):
    form = rng.choice(["frame", "csv", "parquet", "xlsx", "stacked", "joined", "geojson"])
    if form == "frame":
        return rows
    places = [heading for heading in rows if heading.lower() in ("lat", "lng", "location", "geometry", "position")]
    if form == "stacked" and "row_order" not in options:
        is_second = rows.stop.str[-1] > "4"
        rows[~is_second].to_csv(folder / "a.csv", index=False)
        rows[is_second][rows.columns[::-1]].to_parquet(folder / "b.parquet", index=False)
    elif form == "joined" and places:
        rows.drop(columns=places).to_csv(folder / "visits.csv", index=False)
        rows[["stop", *places]].drop_duplicates().to_csv(folder / "customers.csv", index=False)
    elif form == "geojson" and "lat" in rows:
        features = [
            {"geometry": {"type": "Point", "coordinates": [row.pop("lng"), row.pop("lat")]}, "properties": row}
            for row in rows.to_dict("records")
        ]
        (folder / "log.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    elif form in ("parquet", "xlsx"):
        (rows.to_parquet if form == "parquet" else rows.to_excel)(folder / f"log.{form}", index=False)
    else:
        rows.to_csv(folder / "log.csv", index=False, sep=rng.choice(",;\t"))
    return folder


@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(12, 200))])
def test_routes_read_back_the_same(tmp_path, seed):
    rng = random.Random(seed)
    truth = generated(rng)
    rows, options, has_depot = with_depot(rng, truth)
    rows = with_positions(rng, with_order_and_route(rng, with_dirt(rng, rows), options))
    places = (own[["lat", "lng"]].to_numpy().tolist() for _, own in truth.groupby("route"))
    expected = sorted((has_depot, [list(DEPOT)] * has_depot + own) for own in places)
    assert paths(read(saved(rng, rows, tmp_path, options), **options)) == expected
