"""Fetching one large file over a connection that may break."""

import os
import re
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import requests
from urllib3.exceptions import HTTPError

from invroute.data.files.disk import WriteError, write_atomically, writing_to
from invroute.data.reading.limits import size_text
from invroute.errors import InvrouteError

ATTEMPTS = 6
"""In a row without getting any further."""
FIRST_PAUSE_SECONDS = 0.5
_TIMEOUT_SECONDS = 20
_CHUNK_BYTES = 1 << 20


class DownloadError(InvrouteError):
    """The server could not be reached, or would not give the file."""


class NotOnServer(DownloadError):
    pass


class _Interrupted(Exception):
    """A failure that another attempt may get past."""


def fetch(url: str, target: Path, on_progress: Callable[[int, int], None]) -> None:
    """Carries on from any earlier attempt. `target` appears only once it has the length that the server states."""
    if target.exists():
        return
    part, version = target.with_name(f"{target.name}.part"), target.with_name(f"{target.name}.version")
    failures, furthest = 0, _size(part)
    while True:
        try:
            _attempt(url, part, version, on_progress)
            break
        except _Interrupted as error:
            failures = 1 if _size(part) > furthest else failures + 1
            furthest = max(furthest, _size(part))
            if failures >= ATTEMPTS:
                raise DownloadError(
                    f"Cannot fetch {url}: {error}, in {ATTEMPTS} attempts. Check the connection and start the "
                    "download again. It carries on where it stopped."
                ) from error
            for _ in range(2 ** (failures - 1)):
                on_progress(_size(part), 0)  # Gives a cancel its chance.
                time.sleep(FIRST_PAUSE_SECONDS)
    with writing_to(target):
        part.replace(target)
        version.unlink(missing_ok=True)


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _attempt(url: str, part: Path, version: Path, on_progress: Callable[[int, int], None]) -> None:
    headers, held = {"Accept-Encoding": "identity"}, _size(part)
    if held:
        headers["Range"] = f"bytes={held}-"
        with suppress(OSError):  # If the file has changed since, the server then sends all of it.
            headers["If-Range"] = version.read_text("latin-1")
    try:
        response = requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS)
    except (requests.ConnectionError, requests.Timeout) as error:
        raise _Interrupted("the server does not answer") from error
    except requests.RequestException as error:
        raise DownloadError(f"Cannot fetch {url}. Check the address.") from error
    with response:
        start, total = _extent(url, response, part, held)
        if start == total:
            return
        with writing_to(part):
            part.parent.mkdir(parents=True, exist_ok=True)
            if (free := shutil.disk_usage(part.parent).free) < total - held:
                raise WriteError(
                    f"Cannot write {part}: it needs {size_text(total - held)}, and the disk has {size_text(free)} "
                    "free. Free some space and start the download again."
                )
            with part.open("ab" if start else "wb") as file:
                if not start:
                    version.unlink(missing_ok=True)
                    if tag := response.headers.get("ETag") or response.headers.get("Last-Modified"):
                        write_atomically(version, tag.encode("latin-1"))
                while file.tell() < total and (chunk := _read(response)):
                    file.write(chunk)
                    on_progress(file.tell(), total)
                file.flush()
                os.fsync(file.fileno())
    if (size := _size(part)) != total:
        if size > total:
            part.unlink()
        raise _Interrupted(f"{size:,} of its {total:,} bytes arrived")


def _read(response: requests.Response) -> bytes:
    try:
        return response.raw.read1(_CHUNK_BYTES)
    except (HTTPError, OSError):
        return b""  # The length check tells a broken connection from the end.


def _extent(url: str, response: requests.Response, part: Path, held: int) -> tuple[int, int]:
    """Where in the file the answer starts, and the length of the whole file."""
    status, extent = response.status_code, response.headers.get("Content-Range", "")
    if status == 200 and (length := response.headers.get("Content-Length", "")).isdecimal() and int(length):
        return 0, int(length)
    if status == 206 and (match := re.fullmatch(rf"bytes {held}-\d+/(\d+)", extent)):
        return held, int(match[1])
    if status == 416 and held and extent == f"bytes */{held}":
        return held, held
    if status in (206, 416):
        part.unlink(missing_ok=True)
        raise _Interrupted("the server does not resume where it is asked to")
    if status in (408, 429) or status >= 500:
        raise _Interrupted(f"the server answers {status}")
    if status == 200:
        raise DownloadError(f"{url} comes without a length, so it cannot be checked. Try without a proxy.")
    error = NotOnServer if status in (403, 404) else DownloadError
    raise error(f"Cannot fetch {url}: the server answers {status}. If the data has moved, give its address with --url.")
