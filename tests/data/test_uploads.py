"""Several files from a browser as one data set."""

import io
import tempfile
import zipfile

import pytest

from invroute import ImportOptions, InputError
from invroute.data.importing.uploads import Upload, UploadedFile
from invroute.data.store.datasets import Store
from tests.data.samples import HEADER, STOP_IDS, as_text, stop_rows, write_layout

PLAIN = ImportOptions()


def table(name, rows):
    return UploadedFile(name, as_text(rows).encode())


def test_files_of_one_name_are_both_read():
    rows = stop_rows()
    upload = Upload([table("a/log.csv", [HEADER, *rows[:10]]), table("a log.csv", [HEADER, *rows[10:]])])
    preview = upload.preview(PLAIN)
    assert [route.id for route in (*preview.train, *preview.test)] == ["R1", "R2", "R3", "R4"]
    assert tempfile.gettempdir() not in str([preview.account, preview.notes])


def test_a_fault_names_the_visitors_own_file():
    rows = stop_rows()
    for row in rows[10:]:
        row[5] = "north"
    with pytest.raises(InputError, match=r"Week 2 \(final\)\.csv, row 2") as caught:
        Upload([table("Week 1.csv", [HEADER, *rows[:10]]), table("Week 2 (final).csv", [HEADER, *rows[10:]])]).preview(
            PLAIN
        )
    assert tempfile.gettempdir() not in str(caught.value)


def test_the_challenges_files_can_come_one_by_one(tmp_path):
    files = write_layout(tmp_path).glob("model_build_inputs/*")
    upload, store = Upload([UploadedFile(path.name, path.read_bytes()) for path in files]), Store(tmp_path / "store")
    assert upload.glimpse(PLAIN) is None
    assert not store.load(upload.save(store, upload.suggested_name, PLAIN)).times_estimated


def test_a_zipped_table_has_columns_to_correct_and_is_never_passed_over():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("log.csv", as_text([HEADER, *stop_rows()]))
    zipped = UploadedFile("old logs.zip", content.getvalue())
    assert Upload([zipped]).glimpse(PLAIN).headings == HEADER
    with pytest.raises(InputError, match=r"old logs\.zip cannot be read along"):
        Upload([table("new.csv", [HEADER, *stop_rows()]), zipped]).preview(PLAIN)


def test_a_matrix_comes_only_as_an_upload(tmp_path):
    rows = [["", *STOP_IDS], *([a, *(2 * (a != b) for b in STOP_IDS)] for a in STOP_IDS)]
    (tmp_path / "on the server.csv").write_text(as_text(rows), encoding="utf-8")
    log, store = table("log.csv", [HEADER, *stop_rows()]), Store(tmp_path / "store")
    Upload([log]).save(store, "path", ImportOptions(times=tmp_path / "on the server.csv"))
    Upload([log], table("log.csv", rows), "min").save(store, "upload", PLAIN)
    data = store.load("upload")
    assert (store.load("path").times_estimated, data.travel_times(data.test[0])[0, 1]) == (True, 120)
    assert tempfile.gettempdir() not in str([data.account, data.notes])
