import os
import sys

import pytest

from invroute import open_dataset
from tests.support import SHARED_DATA, unavailable


def pytest_collection_modifyitems(config, items):
    """OSRM cannot be installed on Python 3.11. `make test-newest` runs its tests."""
    if sys.version_info < (3, 12):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("osrm")])
        items[:] = [item for item in items if not item.get_closest_marker("osrm")]


@pytest.fixture(scope="session", autouse=True)
def store_home(tmp_path_factory):
    """Keeps every test away from the user's own store."""
    home = tmp_path_factory.mktemp("home")
    os.environ["INVROUTE_HOME"] = str(home)
    return home


@pytest.fixture
def empty_store(tmp_path, monkeypatch):
    monkeypatch.setenv("INVROUTE_HOME", str(tmp_path / "store"))
    return tmp_path / "store"


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        unavailable("the real data is not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def small_demo():
    """A slice of two of the demo city's depots."""
    city = open_dataset("demo")
    depots = city.depots[:2]
    train = [route for depot in depots for route in city.select([depot]).train[-16:]]
    return city.with_routes(train, [route for depot in depots for route in city.select([depot]).test[:5]])
