"""The download of the couriers' routes, against a server on localhost."""

import pytest

from invroute import open_dataset
from invroute.data.download import lade
from invroute.data.store.datasets import Store
from tests.data.server import public_server
from tests.data.test_data_commands import run


@pytest.fixture
def server(tmp_path, empty_store):
    with public_server(tmp_path / "served") as running:
        yield running


def test_the_terms_come_before_any_request(server):
    declined = run("data", "download", "lade", "--url", server.url, answer="n\n")
    assert ("non-commercial" in declined.stderr, "2 MB" in declined.stderr, server.requests) == (True, True, [])


def test_another_file_is_refused_and_not_kept(server):
    server.files["/copy.parquet"] = b"PAR1 of another day"
    for _ in range(2):
        refused = run("data", "download", "lade", "--yes", "--url", f"{server.url}copy.parquet")
        assert (refused.exit_code, "is not the published file" in refused.stderr) == (2, True)
    assert (len(server.requests), Store().names()) == (2, [])


def test_the_published_file_is_stored_as_open_routes(server, shared_data):
    server.files[f"/{lade.FILE}"] = (shared_data / "lade" / "delivery_jl.parquet").read_bytes()
    server.mishaps[lade.FILE] = ["cut"]
    assert "Stored as lade: 4 depots" in run("data", "download", "lade", "--yes", "--url", server.url).stdout
    data = open_dataset("lade")
    routes = [*data.train, *data.test]
    # Of the 1,933 courier-days, 135 have a single parcel.
    assert (len(routes), any(route.has_depot for route in routes)) == (1933 - 135, False)
    assert "delivery_time" in data.account["Order"]
    assert not Store().downloads("lade").exists()
    assert run("data", "download", "lade", "--url", server.url).exit_code == 0
    assert len(server.requests) == 2
