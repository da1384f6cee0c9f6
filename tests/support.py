import importlib.util
import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHARED_DATA = ROOT.parent / "shared" / "data"


def unavailable(reason):
    """Skips the test, except in CI, where everything must be there."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def need_module(name):
    if name == "elkai" and sys.version_info >= (3, 14):
        pytest.skip("elkai cannot be installed on Python 3.14")
    if importlib.util.find_spec(name) is None:
        unavailable(f"the optional package {name} is not installed")
