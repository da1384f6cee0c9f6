"""Where roads come from, as the user names it. There is no default: no position is sent to a server unasked."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from invroute.errors import InputError, require_choice

PROFILES = {"car": "by car", "bicycle": "by bicycle", "foot": "on foot"}
"""OSRM's names for the ways to travel, with the words for a sentence."""
_FORMS = "Give the address of an OSRM server, such as http://localhost:5000, or a file that ends in .osm.pbf."


@dataclass(frozen=True)
class RoadSource:
    address: str
    """A server's URL, or an extract's absolute path."""
    profile: str
    digest: str = ""
    """Of an extract's content. A server has none."""
    prepared_in: str = ""
    """The folder of prepared extracts, where that is not the one in the data set's own store."""

    @classmethod
    def named(cls, address: str | Path, profile: str = "car") -> "RoadSource":
        """Checks what the user typed, without asking a server anything."""
        require_choice("The road profile", profile, PROFILES)
        text = str(address).strip()
        if "://" in text:
            return cls(_checked_url(text), profile)
        path = Path(os.path.abspath(os.path.expanduser(text)))  # noqa: PTH100, PTH111 (these never raise)
        if path.suffix.lower() != ".pbf":
            raise InputError(f"Roads cannot come from {text[:200]!r}. {_FORMS}")
        return cls(str(path), profile, extract_digest(path))

    @property
    def is_server(self) -> bool:
        return not self.digest

    @property
    def key(self) -> str:
        """The same for sources that give the same answers, such as an extract that has been moved."""
        return hashlib.sha256(f"{self.digest or self.shown} {self.profile}".encode(errors="replace")).hexdigest()[:16]

    @property
    def shown(self) -> str:
        """The address without any password or key."""
        if not self.is_server:
            return self.address
        url = urlsplit(self.address)
        return f"{url.scheme}://{url.netloc.rpartition('@')[2]}{url.path}"

    @property
    def in_words(self) -> str:
        """For notes, which a shared server's visitors read too, so it has no address or folder."""
        if self.is_server:
            return f"an OSRM server, which was asked for times {PROFILES[self.profile]}"
        return f"{Path(self.address).name}, {PROFILES[self.profile]}"


def extract_digest(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file. {_FORMS}")
        with path.open("rb") as file:
            if b"OSMHeader" not in file.read(64):
                raise InputError(f"{path} is not an OpenStreetMap extract in the PBF format. Download it again.")
            file.seek(0)
            return hashlib.file_digest(file, "sha256").hexdigest()[:24]
    except OSError as error:
        raise InputError(f"Cannot read the extract {path}: {error.strerror}. Check the path.") from error


def _checked_url(text: str) -> str:
    try:
        url = urlsplit(text)
        usable = url.scheme in ("http", "https") and url.hostname and url.port != 0 and " " not in text
    except ValueError:
        usable = False
    if not usable:
        raise InputError(f"The address of the roads is not a URL that starts with http:// or https://. {_FORMS}")
    if url.path.lower().endswith(".pbf"):
        raise InputError("That is the address of an extract, not of an OSRM server. Download it, and give its path.")
    if any(f"/{service}/v1/" in f"{url.path}/" for service in ("table", "route", "nearest")):
        raise InputError("That is the address of one request. Give only the part before /route/v1 or /table/v1.")
    return url._replace(path=url.path.rstrip("/"), fragment="").geturl()
