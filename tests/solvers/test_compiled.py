import os
import subprocess
import sys

import pytest

CALLER = """
from invroute.compiled import kernel
from sample.callee import value

@kernel
def answer():
    return value()
"""
CALLEE = """
from invroute.compiled import subroutine

@subroutine
def value():
    return {}
"""


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "sample"
    folder.mkdir()
    (folder / "caller.py").write_text(CALLER)
    (folder / "callee.py").write_text(CALLEE.format(1))
    return folder


def run(package, **variables):
    """The kernel's answer in a fresh process, and whether it came from the cache."""
    code = (
        "from invroute.compiled import is_stored; from sample.caller import answer; "
        "print(int(bool(is_stored(answer))), answer(), len(answer.stats.cache_hits))"
    )
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | variables
    process = subprocess.run(
        [sys.executable, "-B", "-c", code], cwd=package.parent, env=environment, capture_output=True, text=True
    )
    assert process.returncode == 0, process.stderr
    foretold, answer, hits = map(int, process.stdout.split())
    assert foretold == hits
    return answer, bool(hits)


@pytest.mark.slow
def test_the_cache_is_used_until_a_callee_in_another_file_changes(package):
    assert run(package) == (1, False)
    assert run(package) == (1, True)
    (package / "callee.py").write_text(CALLEE.format(2))
    assert run(package) == (2, False)


@pytest.mark.slow
def test_a_damaged_cache_is_replaced(package):
    run(package)
    for file in (package / "__pycache__").iterdir():
        file.write_bytes(file.read_bytes()[:40])
    assert run(package) == (1, False)
    assert run(package) == (1, True)


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache with XDG_CACHE_HOME")
@pytest.mark.parametrize("user_cache_works", [True, False])
def test_an_unwritable_install_folder(package, user_cache_works):
    # A file in a folder's place stops even root from writing there.
    (package / "__pycache__").touch()
    user_cache = package.parent / "cache" if user_cache_works else package / "__pycache__"
    assert run(package, XDG_CACHE_HOME=str(user_cache)) == (1, False)
    assert any(user_cache.rglob("*.nbc")) == user_cache_works
