import psutil
from streamlit.testing.v1 import AppTest

from invroute.data import import_dataset
from invroute.data.store.datasets import Store
from tests.data.samples import write_layout


def _open_and_remove():
    from invroute_dashboard import state

    state.choices().data = "routes"
    assert state.depot_data().train
    state.remove_dataset("routes")


def test_deleting_a_cached_data_set_closes_it_without_a_copy(empty_store, tmp_path, monkeypatch):
    copies = []
    monkeypatch.setattr("invroute.data.store.archives._temporary_copy", copies.append)
    import_dataset(write_layout(tmp_path / "routes"))
    assert not AppTest.from_function(_open_and_remove, default_timeout=60).run().exception
    assert (Store().names(), copies) == ([], [])
    assert not [file for file in psutil.Process().open_files() if str(empty_store) in file.path]
