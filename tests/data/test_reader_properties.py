"""The readers on generated input, from a fixed seed."""

import io
import json
import tempfile
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from invroute.data.files import disk as files
from invroute.data.files import json_files
from invroute.errors import InputError
from tests.data.samples import HEADER, as_text, challenge_files, driven, read, stop_rows, write_table


def seeded(test):
    return seed(7)(settings(max_examples=50, deadline=None, database=None)(test))


@contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def check_sound_or_refused(path):
    with suppress(InputError):
        data = read(path)
        for route in (*data.train, *data.test):
            stops = len(route.stop_ids)
            assert len(set(route.stop_ids)) == len(route.zone_ids) == stops > route.has_depot
            assert (np.abs(route.coordinates) <= (90, 180)).all()
            assert route.sequence is None or sorted(route.sequence) == list(range(stops))
            assert route.sequence is None or not route.has_depot or route.sequence[0] == 0
            assert (data.travel_times(route) >= 0).all()


IDS = st.sampled_from(["NA", "007", "7", "null", "1e3"]) | st.text('abÉß01 ,;"|', min_size=1, max_size=6).map(
    lambda text: f"<{text}>"
)
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text('a}{"\\é\n', max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text('a}"', max_size=3), inner, max_size=3),
    max_leaves=8,
)


@pytest.mark.slow
@seeded
@given(
    routes=st.dictionaries(IDS, st.lists(IDS, min_size=2, max_size=6, unique=True), min_size=1, max_size=3),
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    mark=st.sampled_from(".,"),
    first=st.integers(0, 3),
    rng=st.randoms(),
)
def test_any_table_reads_back_as_written(routes, separator, encoding, mark, first, rng):
    rows = [
        [route, stop, first + position, f"50{mark}{position}1", f"8{mark}25"]
        for route, stops in routes.items()
        for position, stop in enumerate(stops)
    ]
    rng.shuffle(rows)
    with scratch() as folder:
        text = as_text([["route", "stop", "seq", "lat", "lon"], *rows], separator)
        data = read(write_table(folder, text.encode(encoding)))
    assert {route.id: driven(route) for route in (*data.train, *data.test)} == routes


@pytest.mark.slow
@seeded
@given(st.lists(st.tuples(st.integers(0, 10), st.integers(0, 7), st.text(max_size=8) | st.floats()), max_size=3))
def test_any_cell_is_read_or_refused(edits):
    table = [list(HEADER), *stop_rows(2)]
    for row, column, value in edits:
        table[row][column] = value
    with scratch() as folder:
        check_sound_or_refused(write_table(folder, table))


@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet", "zip"])
@seeded
@given(place=st.floats(0, 1), noise=st.binary(min_size=1, max_size=4), cut=st.booleans())
def test_any_damage_is_read_or_refused(kind, place, noise, cut):
    file, frame = io.BytesIO(), pd.DataFrame(stop_rows(2), columns=HEADER)
    if kind == "zip":
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("routes.csv", frame.to_csv())
    else:
        {"csv": frame.to_csv, "xlsx": frame.to_excel, "parquet": frame.to_parquet}[kind](file)
    data = file.getvalue()
    at = int(place * len(data))
    with scratch() as folder:
        check_sound_or_refused(
            write_table(folder, data[:at] + noise + data[at + len(noise) :] * (not cut), f"a.{kind}")
        )


@seeded
@given(st.data())
def test_any_value_in_the_challenges_files_is_read_or_refused(data):
    content = node = challenge_files(stop_rows(2))
    key = data.draw(st.sampled_from(list(node)))
    for _ in range(data.draw(st.integers(0, 4))):
        if isinstance(node[key], dict):
            node = node[key]
            key = data.draw(st.sampled_from(list(node)))
    node[key] = data.draw(JSON_VALUES)
    with scratch() as folder:
        for kind, entries in content.items():
            (folder / f"{kind}.json").write_text(json.dumps(entries))
        check_sound_or_refused(folder / "route_data.json")


@seeded
@given(
    content=st.dictionaries(st.text('a}"é', max_size=4), JSON_VALUES, max_size=5),
    chunk=st.integers(4, 40),
    indent=st.sampled_from([None, 1]),
    encoding=st.sampled_from(["utf-8", "utf-16"]),
    tables=st.booleans(),
)
def test_streaming_agrees_with_json_wherever_the_chunks_end(content, chunk, indent, encoding, tables):
    with scratch() as folder, patch.object(files, "_CHUNK_BYTES", chunk), patch.object(json_files, "_READ_AHEAD", 1):
        path = write_table(folder, json.dumps(content, indent=indent, ensure_ascii=False).encode(encoding))
        assert json.dumps(dict(json_files.stream_members(path, tables=tables))) == json.dumps(content)
