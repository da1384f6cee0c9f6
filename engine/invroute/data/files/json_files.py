"""JSON as the challenge writes it, with bare NaN and gigabytes in one object, and as editors save it."""

import codecs
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from invroute.data.files.disk import read_bytes, read_chunks
from invroute.data.reading import limits
from invroute.errors import InputError

_SPACE = re.compile(r"[ \t\r\n]*")
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_TABLE_END = re.compile(r"\}\s*\}")
_LONGEST_TOKEN = 16
_READ_AHEAD = 1 << 20


def read_json(path: Path | str, *, limit: int = limits.MAX_JSON_BYTES) -> Any:
    """A whole JSON file, plain or packed, in UTF-8 or UTF-16. Any failure is an `InputError` that names the place."""
    path = Path(path)
    data = read_bytes(path, limit)
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        raise _not_text(path) from error
    _check_depth(path, text)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise _not_json(path, error, error.lineno, error.colno) from error
    except RecursionError as error:
        raise _too_deep(path) from error
    except ValueError as error:
        raise _long_number(path) from error


def stream_members(
    path: Path,
    on_read: Callable[[int], None] = lambda size: None,
    *,
    tables: bool = False,
    limit: int = limits.MAX_UNPACKED_BYTES,
) -> Iterator[tuple[str, Any]]:
    """The keys and values of a file's one big object, with only one value in memory at a time.

    `on_read` hears how many of the file's bytes are done. `tables` says that the values are objects of objects of
    numbers, which a quicker parser can read.
    """
    with closing(read_chunks(path, limit)) as chunks, ThreadPoolExecutor(1) as pool:
        text = _Window(path, chunks, pool, on_read)
        if text.peek() not in ("{", ""):
            raise InputError(f'{path} must hold one JSON object with an entry for each route: {{"route id": ...}}.')
        text.expect("{")
        more = text.peek() != "}"
        while more:
            if text.peek() != '"':
                raise text.error("Expecting a route id in double quotes")
            key = text.value()
            text.expect(":")
            yield key, text.value(table=tables)
            if more := text.peek() == ",":
                text.expect(",")
        text.expect("}")
        if text.peek():
            raise text.error("Extra data")


class _Window:
    """The part of a long text that is being parsed. The next chunk is unpacked on another thread meanwhile."""

    def __init__(
        self, path: Path, chunks: Iterator[tuple[bytes, int]], pool: ThreadPoolExecutor, on_read: Callable[[int], None]
    ) -> None:
        self._path, self._on_read = path, on_read
        self._fetch = lambda: pool.submit(next, chunks, None)
        self._coming = self._fetch()
        self._decoder: codecs.IncrementalDecoder | None = None
        self._parser = json.JSONDecoder(object_pairs_hook=self._without_repeats)
        self._text, self._at, self._ended = "", 0, False
        self._lines_before = self._columns_before = 0

    def peek(self) -> str:
        """The next character that is not a space, or nothing at the end."""
        while True:
            self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._text) or self._ended:
                return self._text[self._at : self._at + 1]
            self._extend()

    def expect(self, character: str) -> None:
        if self.peek() != character:
            raise self.error(f"Expecting '{character}'")
        self._at += 1

    def value(self, *, table: bool = False) -> Any:
        self.peek()
        self._reach(_READ_AHEAD)
        if table and (end := _TABLE_END.search(self._text, self._at)):
            with suppress(orjson.JSONDecodeError):  # A wrong guess at the end never parses.
                value, self._at = orjson.loads(self._text[self._at : end.end()]), end.end()
                return value
        while True:
            try:
                value, stop = self._parser.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                if self._ended or not _ran_out(error):
                    raise _not_json(self._path, error, *self._place(error.pos)) from error
                self._grow()
            except RecursionError as error:
                raise _too_deep(self._path) from error
            except InputError:
                raise
            except ValueError as error:
                raise _long_number(self._path) from error
            else:
                if self._ended or len(self._text) - stop >= _LONGEST_TOKEN:
                    _check_depth(self._path, self._text[self._at : stop])
                    self._at = stop
                    return value
                self._grow()  # A number may go on in the next chunk.

    def error(self, message: str) -> InputError:
        return _not_json(self._path, json.JSONDecodeError(message, self._text, self._at), *self._place(self._at))

    def _grow(self) -> None:
        held = len(self._text) - self._at
        if held >= limits.MAX_ROUTE_BYTES:
            raise InputError(
                f"{self._path}, line {self._place(self._at)[0]}: one route's entry is larger than the limit of "
                f"{limits.size_text(limits.MAX_ROUTE_BYTES)}. Split the route."
            )
        self._reach(min(2 * held + 1, limits.MAX_ROUTE_BYTES))

    def _reach(self, length: int) -> None:
        while not self._ended and len(self._text) - self._at < length:
            self._extend()

    def _extend(self) -> None:
        fetched = self._coming.result()
        self._ended = fetched is None
        chunk = b""
        if fetched is not None:
            chunk, done = fetched
            self._coming = self._fetch()
            self._on_read(done)
        self._decoder = self._decoder or codecs.getincrementaldecoder(json.detect_encoding(chunk))()
        line, column = self._place(self._at)
        self._lines_before, self._columns_before = line - 1, column - 1
        try:
            self._text, self._at = self._text[self._at :] + self._decoder.decode(chunk, self._ended), 0
        except UnicodeError as error:
            raise _not_text(self._path) from error

    def _place(self, position: int) -> tuple[int, int]:
        line_start = self._text.rfind("\n", 0, position)
        if line_start < 0:
            return self._lines_before + 1, self._columns_before + position + 1
        return self._lines_before + self._text.count("\n", 0, position) + 1, position - line_start

    def _without_repeats(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            line, column = self._place(self._at)
            raise InputError(
                f"{self._path}, line {line}, column {column}: the entry that starts here gives {key[:60]!r} twice. "
                "Remove or rename one of them."
            )
        return members


def _ran_out(error: json.JSONDecodeError) -> bool:
    return error.msg.startswith("Unterminated string") or len(error.doc) - error.pos < _LONGEST_TOKEN


def _depth(text: str) -> int:
    codes = np.frombuffer(text.encode(errors="replace"), np.uint8) | 0x20  # Folds [ and ] onto { and }.
    brackets = codes[(codes == ord("{")) | (codes == ord("}"))]
    return int(np.cumsum(np.where(brackets == ord("{"), np.int8(1), np.int8(-1)), dtype=np.int32).max(initial=0))


def _check_depth(path: Path, text: str) -> None:
    if _depth(text) > limits.MAX_JSON_DEPTH and _depth(_STRING.sub("", text)) > limits.MAX_JSON_DEPTH:
        raise _too_deep(path)


def _too_deep(path: Path) -> InputError:
    return InputError(
        f"{path} nests deeper than the limit of {limits.MAX_JSON_DEPTH} levels. Check that it is the right file."
    )


def _long_number(path: Path) -> InputError:
    return InputError(f"{path} holds a number with thousands of digits. Check that it is the right file.")


def _not_text(path: Path) -> InputError:
    return InputError(f"{path} is not text in UTF-8 or UTF-16. If it is JSON, save it again as UTF-8.")


def _not_json(path: Path, error: json.JSONDecodeError, line: int, column: int) -> InputError:
    if not error.doc.strip() and (line, column) == (1, 1):
        return InputError(f"{path} is empty. Copy or fetch it again.")
    place = f"{path}, line {line}, column {column}"
    if _ran_out(error) and error.msg != "Extra data" and "}" not in error.doc[error.pos :]:
        return InputError(f"{place}: the JSON ends too early, so the file is cut off. Copy or fetch it again.")
    found = error.doc[error.pos : error.pos + 20]
    return InputError(f"{place}: this is not valid JSON ({error.msg.lower()}, at {found!r}). Correct it there.")
