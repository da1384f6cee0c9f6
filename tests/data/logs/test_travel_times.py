"""The user's own matrix, by stop id."""

import numpy as np
import pandas as pd
import pytest

from invroute.data import ImportOptions, open_dataset
from invroute.data.matrices import SECONDS_PER_KM
from invroute.data.store.datasets import Store
from invroute.routes.geography import metres_between
from tests.data.logs.helpers import clean, read, refusal

LOG = clean().query("date < '2025-03-15'")
PLACES = LOG.drop_duplicates("stop_id").set_index("stop_id")[["lat", "lng"]]
KM = pd.DataFrame(metres_between(PLACES.to_numpy(), PLACES.to_numpy()) / 1000, PLACES.index, PLACES.index.rename(None))
ONE_WAY = (KM * 2 + np.triu(KM)).round(2)
PAIRS = ONE_WAY.stack().rename_axis(["From Stop", "To Stop"]).reset_index(name="duration")

FORMS = {
    "square.csv": ONE_WAY.to_csv,
    "shuffled.csv": lambda path: ONE_WAY.sample(frac=1, random_state=0).to_csv(path, sep=";", decimal=","),
    "no corner.csv": lambda path: ONE_WAY.to_csv(path, index_label=False),
    "square.xlsx": ONE_WAY.to_excel,
    "square.parquet": ONE_WAY.to_parquet,
    "pairs.csv": lambda path: PAIRS.assign(distance=1).query("duration > 0").to_csv(path, index=False),
    "pairs.parquet": PAIRS.to_parquet,
}


def between(square, route):
    return square.loc[list(route.stop_ids), list(route.stop_ids)].to_numpy()


@pytest.mark.parametrize("form", FORMS)
def test_each_route_gets_its_own_times(tmp_path, form):
    FORMS[form](tmp_path / form)
    matrices = list(read(LOG, times=tmp_path / form, times_unit="min").matrices)
    assert len(matrices) == 4
    assert all((seconds == between(ONE_WAY, route) * 60).all() for route, seconds in matrices)


def test_a_triangle_holds_both_ways_and_a_file_may_name_its_unit(tmp_path):
    KM.where(np.tril(np.ones(KM.shape, bool))).to_csv(tmp_path / "distances_km.csv")
    route, seconds = next(iter(read(LOG, times=tmp_path / "distances_km.csv").matrices))
    assert (seconds / SECONDS_PER_KM == between(KM, route)).all()


def test_without_positions_the_stops_are_laid_out(tmp_path):
    KM.to_csv(tmp_path / "km.csv")
    LOG.drop(columns=["lat", "lng"]).to_csv(tmp_path / "log.csv", index=False)
    options, store = ImportOptions(times=tmp_path / "km.csv", times_unit="km"), Store(tmp_path / "store")
    data = open_dataset(tmp_path / "log.csv", store=store, options=options)
    assert data.schematic and data.times_estimated
    places = {}
    for route in (*data.train, *data.test):
        assert metres_between(route.coordinates, route.coordinates) / 1000 == pytest.approx(
            between(KM, route), abs=0.01
        )
        for stop_id, place in zip(route.stop_ids, route.coordinates.tolist(), strict=True):
            assert places.setdefault(stop_id, place) == place
    (KM * 2).to_csv(tmp_path / "km.csv")
    again = open_dataset(tmp_path / "log.csv", store=store, options=options)
    assert (again.travel_times(again.train[0]) == 2 * data.travel_times(data.train[0])).all()


@pytest.mark.parametrize(
    ("pairs", "words"),
    [
        (PAIRS[~PAIRS["From Stop"].isin(["DEPOT", "C16015"])], "no value from 'DEPOT' to 'C16015', which route 'R1A'"),
        (PAIRS.replace("C", "K", regex=True), "times.csv has no stop 'C16015'"),
        (PAIRS.assign(duration=-PAIRS.duration), "is negative"),
        (PAIRS.assign(duration="soon"), "row 2: 'soon' is not a number"),
        (pd.concat([PAIRS, PAIRS[1:2].assign(duration=1)]), "is given twice"),
        (PAIRS.rename(columns={"duration": "distance"}), "seems to hold distances"),
        (ONE_WAY[:5].reset_index(), "may be cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_flawed_matrix_is_refused(tmp_path, pairs, words):
    pairs.to_csv(tmp_path / "times.csv", index=False)
    assert words in refusal(LOG, times=tmp_path / "times.csv")
