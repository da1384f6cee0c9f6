"""A text table's bytes as UTF-8."""

import codecs
import json
import re
from contextlib import suppress
from pathlib import Path

from invroute.errors import InputError

_CHUNK_BYTES = 1 << 22
_WESTERN = "cp1252"
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[a-z][³¹¿¾¥£]|[³¹¾¥£][a-z]")


def as_utf8(path: Path, data: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """The same text in UTF-8, and a note if its encoding had to be guessed. A file that is so already is not copied."""
    if encoding is None and json.detect_encoding(data).startswith("utf-8") and _is_utf8(data):
        return data, []
    text, notes = _decode(path, data, encoding)
    return text.encode(errors="replace"), notes


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK_BYTES):
            decoder.decode(data[start : start + _CHUNK_BYTES], final=start + _CHUNK_BYTES >= len(data))
    except UnicodeError:
        return False
    return True


def _decode(path: Path, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    marked = json.detect_encoding(data)  # Goes by the byte-order mark, or by where the zero bytes fall.
    chosen = marked if marked != "utf-8" else encoding or marked
    is_open = chosen == "utf-8" and encoding is None
    decoder = codecs.getincrementaldecoder(chosen)()
    try:
        text = decoder.decode(data)
    except UnicodeError as error:
        if is_open and not _is_mostly_utf8(data) and (guess := _code_page(data)):
            note = (
                f"The file is not UTF-8, and was read as the code page {guess}. If names look wrong, give its encoding."
            )
            return data.decode(guess, errors="replace"), [note]
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{path}, row {row}: this is not {chosen} text. Save the file as CSV UTF-8, or give its encoding "
            "(`invroute data import --encoding`)."
        ) from error
    if pending := decoder.getstate()[0]:
        if is_open and text.isascii():
            return text + pending.decode(_WESTERN, errors="replace"), []
        raise InputError(f"{path} ends in the middle of a character, so it is cut off. Export it again.")
    return text, []


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    return len(text) - len(text.encode("ascii", errors="ignore")) > 4 * text.count("\ufffd")


def _code_page(data: bytes) -> str | None:
    """Western European wherever that reads plausibly: detectors mistake it on the few words that a table has."""
    with suppress(UnicodeError):
        if not _NOT_WESTERN.search(data.decode(_WESTERN)):
            return _WESTERN
    from charset_normalizer import from_bytes

    words = dict.fromkeys(word for word in re.split(rb"[,;\t\r\n]", data[:5_000_000]) if not word.isascii())
    best = from_bytes(b" ".join(words), cp_isolation=[_WESTERN, *_CODE_PAGES]).best()
    return best.encoding if best else _WESTERN
