"""Opening files that may be packed, and writing files so that none is ever half there."""

import errno
import gzip
import lzma
import os
import secrets
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase, BufferedReader
from pathlib import Path
from typing import BinaryIO

from invroute.data.reading.limits import size_text
from invroute.errors import InputError

PACKED_SUFFIXES = (".gz", ".xz")
_CHUNK_BYTES = 1 << 22


class WriteError(InputError):
    """A file could not be written. Whatever was there before is unchanged."""


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turns the operating system's failures to write into a message for the user."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            advice = "the disk is full. Free some space and try again"
        else:
            advice = f"{error.strerror or error}. Choose a place that you can write to"
        raise WriteError(f"Cannot write {path}: {advice}. Nothing that was saved before has changed.") from error


@contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` when the block ends well, and vanishes otherwise."""
    draft = path.parent / f".{path.name[:100]}.{secrets.token_hex(4)}.tmp"
    try:
        with writing_to(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
            _sync_folder(path.parent)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_atomically(path: Path | str, data: bytes) -> None:
    """Writes all of `data` or nothing, and makes the folder if it is missing."""
    path = Path(path)
    if path.is_char_device() or path.is_fifo():
        # Renaming over /dev/stdout or a pipe would replace it.
        with writing_to(path):
            path.write_bytes(data)
        return
    with atomic_file(path.resolve() if path.is_symlink() else path) as file:
        file.write(data)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some network drives cannot sync a folder.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def unpacked_name(path: Path) -> str:
    """The file's name in lower case, without .gz or .xz."""
    return (path.stem if path.suffix.lower() in PACKED_SUFFIXES else path.name).lower()


def read_chunks(path: Path, limit: int) -> Generator[tuple[bytes, int], None, None]:
    """The file's content, unpacked if it is gzip or xz, with how many bytes of the file itself have been read."""
    try:
        with path.open("rb") as raw:
            file, size = _unpacking(raw), 0
            while chunk := file.read(_CHUNK_BYTES):
                size += len(chunk)
                if max(size, os.fstat(raw.fileno()).st_size) > limit:
                    raise InputError(f"{path} holds more than the limit of {size_text(limit)}. Split it into parts.")
                yield chunk, raw.tell() if raw.seekable() else size
    except (EOFError, lzma.LZMAError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{path} is cut off or damaged, and cannot be unpacked. Copy or fetch it again.") from error
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror or error}. Check the path and its permissions."
        ) from error


def _unpacking(raw: BufferedReader) -> BufferedIOBase:
    """Goes by the content, since browsers often unpack a .gz file and keep its name."""
    if raw.peek(2).startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=raw)
    return lzma.LZMAFile(raw) if raw.peek(6).startswith(b"\xfd7zXZ\x00") else raw


def read_bytes(path: Path, limit: int) -> bytes:
    return b"".join(chunk for chunk, _ in read_chunks(path, limit))
