import pytest

from invroute.data.roads import fetching, stored
from invroute.data.roads.router import Patience
from tests.data.roads.grid_town import grid_town


@pytest.fixture
def town(empty_store, monkeypatch):
    """A stand-in for OSRM, and less patience with it than users have."""
    brief = Patience(timeout=5.0, pauses=(0.01, 0.01), longest_wait=3.0)
    for module, name in ((fetching, "PATIENCE"), (stored, "PATIENCE"), (stored, "LINE_PATIENCE")):
        monkeypatch.setattr(module, name, brief)
    with grid_town() as running:
        yield running
