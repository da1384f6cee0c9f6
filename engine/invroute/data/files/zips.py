"""Unpacking the data in a zip, within limits and never outside one folder."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from invroute.data.amazon.layout import is_layout_file
from invroute.data.files.disk import writing_to
from invroute.data.files.suffixes import tables_among
from invroute.data.reading.faults import shown
from invroute.data.reading.limits import MAX_ZIP_FILES, size_text
from invroute.errors import InputError
from invroute.progress import Progress, Tally

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, NotImplementedError)
_MAX_FOLDERS = 16


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip"


def unpack(path: Path, folder: Path, limit: int, progress: Progress, *, times: bool = True) -> list[Path]:
    """Writes the zip's challenge files under `folder`, or else its tables, and returns them.

    Links become plain files.
    """
    try:
        archive = zipfile.ZipFile(path)
    except _DAMAGE as error:
        raise _damaged(path) from error
    with archive:
        members = _wanted(path, archive, limit)
        members = {
            name: member for name, member in members.items() if times or "travel_times.json" not in name.name.lower()
        }
        # Reading stops at the size that a member declares, so a zip cannot lie its way past the limit.
        tally = Tally(progress, "Unpacking", sum(member.file_size for member in members.values()))
        for name, member in members.items():
            with writing_to(folder / name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with (folder / name).open("wb") as file:
                    for chunk in _chunks(path, archive, member):
                        file.write(chunk)
                        tally.add(len(chunk))
    return [folder / name for name in members]


def _wanted(path: Path, archive: zipfile.ZipFile, limit: int) -> dict[Path, zipfile.ZipInfo]:
    members = archive.infolist()
    if len(members) > MAX_ZIP_FILES:
        raise InputError(f"{path} holds more than the limit of {MAX_ZIP_FILES:,} files. Zip only the data.")
    if (size := sum(member.file_size for member in members)) > limit:
        raise InputError(f"{path} unpacks to {size_text(size)}, and the limit is {size_text(limit)}. Split it.")
    files = {}
    for member in members:
        name = PurePosixPath(member.filename.replace("\\", "/"))
        if (
            name.is_absolute()
            or len(name.parts) > _MAX_FOLDERS
            or any(":" in p or not p.strip(". ") for p in name.parts)
        ):
            raise InputError(f"{path} holds {shown(member.filename)}, which points outside it. Zip the folder again.")
        if member.flag_bits & 1:
            raise InputError(f"{path} has a password. Zip the data again without one.")
        if (
            name.parts
            and not member.filename.endswith(("/", "\\"))
            and not any(p.startswith((".", "__MACOSX")) for p in name.parts)
        ):
            files[Path(*name.parts)] = member
    if layout := {name: member for name, member in files.items() if is_layout_file(name)}:
        return layout
    if not (tables := tables_among(files)):
        raise InputError(
            f"{path} holds no route_data.json and no table. Zip a folder in the challenge's layout, or tables of stops."
        )
    return {name: files[name] for name in tables}


def _chunks(path: Path, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # The other methods unpack a whole block into memory, however little is asked for.
        raise InputError(f"{path} is packed by an unusual method. Zip it again with the standard one, Deflate.")
    try:
        with archive.open(member) as file:
            while chunk := file.read(1 << 20):
                yield chunk
    except _DAMAGE as error:
        raise _damaged(path) from error


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is cut off or damaged, or is no zip. Zip or fetch it again.")
