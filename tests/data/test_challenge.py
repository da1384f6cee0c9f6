"""The challenge's layout, as a folder and as a zip."""

import gzip
import json
import lzma
import shutil
import zipfile
from pathlib import Path

import pytest

from invroute.data import open_dataset
from invroute.data.files.json_files import read_json
from invroute.data.importing.uploads import Upload, UploadedFile
from invroute.data.reading import limits
from invroute.data.reading.options import ImportOptions
from invroute.data.store.datasets import Store
from invroute.errors import InputError
from tests.data.samples import STOP_IDS, challenge_files, driven, read, refusal, stop_rows, write_layout


def ids(routes):
    return [route.id for route in routes]


@pytest.fixture
def folder(tmp_path):
    return write_layout(tmp_path / "data")


def zipped(folder):
    return Path(shutil.make_archive(folder, "zip", folder.parent, folder.name))


def test_the_real_sample_loads_to_the_last_bit(shared_data, tmp_path):
    sample = shared_data / "amazon-sample"
    data = open_dataset(sample, store=Store(tmp_path))
    times = json.loads((sample / "model_apply_inputs/eval_travel_times.json").read_text())
    actual = json.loads((sample / "model_score_inputs/eval_actual_sequences.json").read_text())
    assert (len(data.train), len(data.test), data.times_estimated) == (10, 10, False)
    assert {route.depot for route in data.test} - {route.depot for route in data.train}
    for route in data.test:
        assert data.travel_times(route).tolist() == [
            [times[route.id][a][b] for b in route.stop_ids] for a in route.stop_ids
        ]
        assert [actual[route.id]["actual"][stop] for stop in driven(route)] == list(range(len(route.stop_ids)))


def test_routes_sequences_and_scores(tmp_path):
    def edit(train, test):
        train["route_data"]["R1"]["stops"]["NA"]["zone_id"] = float("nan")
        train["route_data"]["R1"]["route_score"] = "High"
        test["invalid_sequence_scores"] = {"R5": 0.8}

    data = read(write_layout(tmp_path / "data", edit=edit))
    assert (ids(data.train), ids(data.test)) == (["R1", "R2", "R3", "R4"], ["R5", "R6"])
    route = data.train[0]
    assert (route.stop_ids, driven(route)) == (("DP", "007", "B2", "Café", "NA"), list(STOP_IDS))
    assert (route.zone_ids, route.quality) == ((None, "A-1.2B", "A-1.3B", "A-1.2B", None), "High")
    assert [route.invalid_score for route in data.test] == [0.8, None]


@pytest.mark.parametrize("seconds", [0.1 + 0.2, 6553.6, 1e7, 12])
def test_any_travel_time_comes_back_exactly(tmp_path, seconds):
    data = read(
        write_layout(tmp_path / "data", edit=lambda train, _: train["travel_times"]["R1"]["DP"].update(NA=seconds))
    )
    assert data.travel_times(data.train[0])[0, 4] == seconds


SAVED_AS = {
    ".gz": lambda text: gzip.compress(text.encode()),
    ".xz": lambda text: lzma.compress(text.encode(), preset=0),
    "marked": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "indented and sorted": lambda text: json.dumps(json.loads(text), indent="\t", sort_keys=True).encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_saved_another_way(tmp_path, folder, form):
    other = write_layout(tmp_path / "other", prefix="eval_")
    for path in list(other.glob("*/*.json")):
        path.with_name(path.name + form * form.startswith(".")).write_bytes(SAVED_AS[form](path.read_text()))
        if form.startswith("."):
            path.unlink()
    assert read(other).fingerprint == read(folder).fingerprint


def test_each_part_alone(folder):
    for source in (folder / "model_build_inputs", folder / "model_build_inputs/route_data.json"):
        assert (ids(read(source).train), ids(read(source).test)) == (["R1", "R2", "R3"], ["R4"])
    shutil.rmtree(folder / "model_score_inputs")
    assert [route.sequence for route in read(folder).test] == [None, None]
    shutil.rmtree(folder / "model_build_inputs")
    for source in (folder, folder / "model_apply_inputs"):
        assert (ids(read(source).train), ids(read(source).test)) == ([], ["R5", "R6"])


def test_the_full_datas_two_halves_test_on_the_evaluation_routes(tmp_path):
    def repeat_a_training_route(train, test):
        test.update(challenge_files(stop_rows(1)))

    training = write_layout(tmp_path / "full/almrrc2021-data-training", edit=repeat_a_training_route)
    shutil.rmtree(write_layout(tmp_path / "full/almrrc2021-data-evaluation", prefix="eval_") / "model_build_inputs")
    data = read(tmp_path / "full")
    assert (ids(data.train), ids(data.test)) == (["R1", "R2", "R3", "R4"], ["R5", "R6"])
    assert (ids(read(training).train), ids(read(training).test)) == (["R2", "R3", "R4"], ["R1"])


def test_a_folder_of_several_data_sets_is_refused(tmp_path):
    for name in "ab":
        write_layout(tmp_path / "both" / name)
    assert "several data sets" in refusal(tmp_path / "both")


@pytest.mark.parametrize("packed", [False, True])
def test_predicting_never_reads_the_answers(folder, packed):
    (folder / "model_score_inputs/new_actual_sequences.json").write_text("{damaged")
    source = zipped(folder) if packed else folder
    assert [route.sequence for route in read(source, test_sequences=False).test] == [None, None]
    assert "new_actual_sequences.json" in refusal(source)


def test_missing_travel_times_are_estimated(folder):
    (folder / "model_apply_inputs/new_travel_times.json").unlink()
    data = read(folder)
    assert data.times_estimated
    assert "for 2 routes" in data.notes[0]
    seconds = data.travel_times(data.test[0])
    assert (seconds == seconds.T).all()
    assert 30 < seconds[0, 1:].min() < seconds.max() < 900  # The stops lie within 3 km.


def spoil(train, test):
    del train["travel_times"]["R1"]["NA"]
    del train["travel_times"]["R2"]["DP"]["007"]
    train["actual_sequences"]["R3"]["actual"]["B2"] = 1
    test["route_data"]["R5"]["stops"]["NA"].update(lat=-122.3, lng=47.3)


@pytest.mark.parametrize("packed", [False, True])
def test_faults_come_together_and_can_be_skipped(tmp_path, packed):
    folder = write_layout(tmp_path / "data", edit=spoil)
    source = zipped(folder) if packed else folder
    message = refusal(source)
    assert message.count(str(source)) == 4
    assert "travel_times.json, route 'R1': the travel times lack stop 'NA'. Add" in message
    assert "route 'R2', stop 'DP': the travel time to stop '007' is missing" in message
    assert "actual_sequences.json, route 'R3': stops 'B2' and 'NA' both have position 1" in message
    assert "swapped" in message
    data = read(source, skip_bad_routes=True)
    assert (ids(data.train), ids(data.test), data.skipped_routes) == (["R4"], ["R6"], 4)


def test_coordinates_that_are_swapped_everywhere_yet_in_range(tmp_path):
    rows = [[*row[:5], row[6] + 51, row[5], row[7]] for row in stop_rows(6)]
    assert refusal(write_layout(tmp_path / "data", rows)).count("look swapped") == 6


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda data: data[:-40], "line 1, column"),
        (lambda data: data[:-40], "cut off"),
        (lambda data: gzip.compress(data)[:-40], "cut off"),
        (lambda data: lzma.compress(data, preset=0)[:-40], "cut off"),
        (lambda data: b"", "is empty"),
        (lambda data: data + data, "extra data"),
        (lambda data: data.replace(b'"R2"', b'"R1"'), "listed twice"),
        (lambda data: data.replace(b'"B2"', b'"NA"'), "gives 'NA' twice"),
        (lambda data: b'{"R1": ' + b"[" * 65 + b"]" * 65 + b"}", "limit of 64 levels"),
        (lambda data: b'{"R1": ' + b"[" * 1_000_000, "limit of 64 levels"),
    ],
)
def test_a_broken_file_is_named(folder, change, words):
    path = folder / "model_build_inputs/route_data.json"
    path.write_bytes(change(path.read_bytes()))
    assert str(path) in refusal(folder)
    assert words in refusal(folder)


def test_reading_a_whole_file(tmp_path):
    path = tmp_path / "file.json"
    path.write_text(json.dumps({"text": "[" * 100}), "utf-16")
    assert read_json(path) == {"text": "[" * 100}
    for text, words in (
        ('{\n"a": 1,, "b": 2}', "line 2, column 8"),
        ("[" * 65 + "]" * 65, "64 levels"),
        ("1" * 5000, "digits"),
    ):
        path.write_text(text)
        with pytest.raises(InputError, match=words):
            read_json(path)
    path.write_bytes(gzip.compress(b" " * 2000))
    with pytest.raises(InputError, match="limit of 1 kB"):
        read_json(path, limit=1000)


def test_a_zip_gives_the_same_and_leaves_nothing_unpacked(tmp_path, folder):
    assert read(zipped(folder)).fingerprint == read(folder).fingerprint
    assert not list(tmp_path.glob("store/**/*.tmp"))


@pytest.mark.parametrize("name", ["../../../route_data.json", "..\\..\\route_data.json", "C:/route_data.json", "{}"])
def test_a_zip_cannot_write_outside_its_folder(tmp_path, name):
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.writestr(name.format(tmp_path / "route_data.json"), "{}")
    assert "points outside" in refusal(tmp_path / "data.zip")
    assert not list(tmp_path.rglob("route_data.json"))


def test_a_cut_off_zip(folder):
    path = zipped(folder)
    path.write_bytes(path.read_bytes()[:-100])
    assert "data.zip is cut off" in refusal(path)


def test_all_visitors_together_have_a_limit_too(tmp_path, folder, monkeypatch):
    upload, visitors = Upload([UploadedFile("data.zip", zipped(folder).read_bytes())]), tmp_path / "visitors"
    ann, bob, eve = (Store(visitors / name) for name in ("ann", "bob", "eve"))
    upload.save(ann, "mine", ImportOptions(), visitors=visitors)
    monkeypatch.setattr("invroute.data.importing.uploads.MAX_ALL_VISITORS_BYTES", ann.entry("mine").size + 1)
    upload.save(bob, "mine", ImportOptions(), visitors=visitors)
    with pytest.raises(InputError, match="used up"):
        upload.save(eve, "mine", ImportOptions(), visitors=visitors)
    bob.remove("mine")
    upload.save(eve, "mine", ImportOptions(), visitors=visitors)
    assert [store.names() for store in (ann, bob, eve)] == [["mine"], [], ["mine"]]


def test_uploads_have_limits_and_their_errors_show_no_path(tmp_path, folder, monkeypatch):
    store, options = Store(tmp_path / "store"), ImportOptions()
    with pytest.raises(InputError) as caught:
        bad = UploadedFile("mine.zip", zipped(write_layout(tmp_path / "bad", edit=spoil)).read_bytes())
        Upload([bad]).save(store, "mine", options)
    assert [line.split("/")[0] for line in str(caught.value).splitlines()[1:5]] == ["- mine.zip"] * 4
    upload = Upload([UploadedFile("../../data.zip", zipped(folder).read_bytes())])
    for number in range(limits.MAX_VISITOR_DATASETS):
        upload.save(store, f"copy{number}", options, visitors=tmp_path)
    for name, words in (("copy0", "already stored"), ("more", "for each visitor"), ("../out", "cannot be called")):
        with pytest.raises(InputError, match=words):
            upload.save(store, name, options, visitors=tmp_path)
    for limit, words in (("MAX_UPLOAD_UNPACKED_BYTES", "unpacks to"), ("MAX_UPLOAD_BYTES", "larger than")):
        monkeypatch.setattr(f"invroute.data.importing.uploads.{limit}", 1000)
        with pytest.raises(InputError, match=words):
            upload.preview(options)
