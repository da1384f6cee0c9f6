"""Fetching one large file over a connection that may break."""

import math
import os
import re
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import requests
from urllib3.exceptions import HTTPError, InvalidHeader
from urllib3.util import Retry

from invroute.data.files.disk import WriteError, write_atomically, writing_to
from invroute.data.reading.limits import size_text
from invroute.errors import InvrouteError

ATTEMPTS = 6
"""In a row without getting any further."""
FIRST_PAUSE_SECONDS = 0.5
_LONGEST_WAIT_SECONDS = 300
_TIMEOUT_SECONDS = 20
_CHUNK_BYTES = 1 << 20
_FIRST_BYTES = {".json": b"{", ".parquet": b"PAR1"}
_PAGE = "a web page came in place of the file, as happens on a network that asks you to sign in"


class DownloadError(InvrouteError):
    """The server could not be reached, or would not give the file."""


class NotOnServer(DownloadError):
    pass


class _Interrupted(Exception):
    """A failure that another attempt may get past."""

    def __init__(self, reason: str, retry_after: float = 0) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


class _Part:
    """What has arrived of a file. Beside it lie the tag and the length that the server gave when it began."""

    def __init__(self, target: Path) -> None:
        self.target = target
        self.path, self._version = target.with_name(f"{target.name}.part"), target.with_name(f"{target.name}.version")

    @property
    def size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    def version(self) -> tuple[str, str]:
        """The ETag or else the date, and the length. Either is empty when it is unknown."""
        with suppress(OSError):
            tag, _, length = self._version.read_text("latin-1").partition("\n")
            return tag, length
        return "", ""

    def is_start_of(self, response: requests.Response, total: int) -> bool:
        """Some mirrors ignore If-Range, so the answer itself has to show that the file is still the same."""
        (tag, length), etag, date = self.version(), response.headers.get("ETag"), response.headers.get("Last-Modified")
        if length not in ("", str(total)):
            return False
        if tag.endswith("GMT") and not date:  # The answer to If-Range has to repeat an ETag, but not a date.
            return response.status_code == 206
        return not tag or tag in (etag, date)

    def start_again(self, response: requests.Response, total: int) -> None:
        self.path.unlink(missing_ok=True)
        tag = response.headers.get("ETag") or response.headers.get("Last-Modified") or ""
        write_atomically(self._version, f"{tag}\n{total}".encode("latin-1"))

    def finish(self) -> None:
        with writing_to(self.target):
            self.path.replace(self.target)
            self._version.unlink(missing_ok=True)


def fetch(url: str, target: Path, on_progress: Callable[[int, int], None]) -> None:
    """Carries on from any earlier attempt. `target` appears only once it has the length that the server states."""
    if target.exists():
        return
    part = _Part(target)
    failures, furthest = 0, part.size
    while True:
        try:
            _attempt(url, part, on_progress)
            part.finish()
            return
        except _Interrupted as error:
            failures = 1 if part.size > furthest else failures + 1
            furthest = max(furthest, part.size)
            if error.retry_after > _LONGEST_WAIT_SECONDS:
                raise DownloadError(
                    f"Cannot fetch {url}: {error}, and asks us to wait {math.ceil(error.retry_after / 60)} minutes. "
                    "Start the download again then. It carries on where it stopped."
                ) from error
            if failures >= ATTEMPTS:
                raise DownloadError(
                    f"Cannot fetch {url}: {error}, in {ATTEMPTS} attempts. Check the connection and start the "
                    "download again. It carries on where it stopped."
                ) from error
            pause = max(error.retry_after, FIRST_PAUSE_SECONDS * 2 ** (failures - 1))
            steps = max(math.ceil(2 * pause), 1)
            for _ in range(steps):
                on_progress(part.size, 0)  # Gives a cancel its chance.
                time.sleep(pause / steps)


def _attempt(url: str, part: _Part, on_progress: Callable[[int, int], None]) -> None:
    """What has arrived is given up only once the server is seen to send the file itself from its start."""
    if held := part.size:
        tag, _ = part.version()
        with _get(url, {"Range": f"bytes={held}-"} | ({"If-Range": tag} if tag else {})) as response:
            if response.status_code == 200:
                return _receive_whole(url, response, part, on_progress)
            extent = re.fullmatch(rf"bytes (?:{held}-\d+|\*)/(\d+)", response.headers.get("Content-Range", ""))
            if extent and part.is_start_of(response, total := int(extent[1])):
                if held == total:
                    return None
                if response.status_code == 206:
                    return _receive(response, _read(response), part, total, on_progress)
    with _get(url, {}) as response:
        if response.status_code != 200:
            raise _Interrupted(f"the server answers {response.status_code}")
        return _receive_whole(url, response, part, on_progress)


def _get(url: str, headers: dict[str, str]) -> requests.Response:
    """An answer with the status 200, 206 or 416, whose body has not been read."""
    try:
        headers = {"Accept-Encoding": "identity", **headers}
        response = requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS)
    except (requests.ConnectionError, requests.Timeout) as error:
        raise _Interrupted("the server does not answer") from error
    except requests.RequestException as error:
        raise DownloadError(f"Cannot fetch {url}. Check the address.") from error
    if (status := response.status_code) in (200, 206, 416):
        return response
    response.close()
    if status in (408, 429) or status >= 500:
        raise _Interrupted(f"the server answers {status}", _retry_after(response))
    kind = NotOnServer if status in (403, 404) else DownloadError
    raise kind(f"Cannot fetch {url}: the server answers {status}. If the data has moved, give its address with --url.")


def _retry_after(response: requests.Response) -> float:
    with suppress(InvalidHeader, OverflowError, ValueError):
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    return 0


def _receive_whole(url: str, response: requests.Response, part: _Part, on_progress: Callable[[int, int], None]) -> None:
    chunk = _read(response)
    start, expected = chunk.lstrip(b"\xef\xbb\xbf \t\r\n"), _FIRST_BYTES.get(part.target.suffix, b"")
    if start.startswith(b"<") or not expected.startswith(start[: len(expected)]):
        raise _Interrupted(_PAGE)
    length = response.headers.get("Content-Length", "")
    if not (length.isdecimal() and (total := int(length))):
        raise DownloadError(f"{url} comes without a length, so it cannot be checked. Try without a proxy.")
    if part.size == total and part.is_start_of(response, total):
        return
    if not start and "html" in response.headers.get("Content-Type", ""):
        raise _Interrupted(_PAGE)
    if not chunk:
        raise _Interrupted("the connection breaks at once")
    with writing_to(part.path):
        part.start_again(response, total)
    _receive(response, chunk, part, total, on_progress)


def _require_room(part: _Part, total: int) -> None:
    with writing_to(part.path):
        if (free := shutil.disk_usage(part.path.parent).free) < total - part.size:
            raise WriteError(
                f"Cannot write {part.path}: it needs {size_text(total - part.size)}, and the disk has "
                f"{size_text(free)} free. Free some space and start the download again."
            )


def _receive(
    response: requests.Response, chunk: bytes, part: _Part, total: int, on_progress: Callable[[int, int], None]
) -> None:
    """Adds `chunk` and the rest of the answer to the part."""
    _require_room(part, total)
    with writing_to(part.path), part.path.open("ab") as file:
        while chunk:
            file.write(chunk)
            file.flush()
            on_progress(file.tell(), total)
            chunk = _read(response) if file.tell() < total else b""
        os.fsync(file.fileno())
    if (size := part.size) != total:
        if size > total:
            part.path.unlink()
        raise _Interrupted(f"{size:,} of its {total:,} bytes arrived")


def _read(response: requests.Response) -> bytes:
    try:
        return response.raw.read1(_CHUNK_BYTES)
    except (HTTPError, OSError):
        return b""  # The length check tells a broken connection from the end.
