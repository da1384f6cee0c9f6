"""XML can define entities, which swell to gigabytes or pull in other files. No log needs any."""

from pathlib import Path
from typing import IO
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from invroute.errors import InputError


def checked_root(path: Path, file: IO[bytes]) -> str:
    """The name of the first element, in lower case; empty if this is no XML. Refuses a file that defines entities."""
    try:
        # Entities can be defined only before the first element, so the rest need not be read.
        _, element = next(iter(iterparse(file, events=("start",))))
    except DefusedXmlException as error:
        raise InputError(
            f"{path} defines XML entities, which are not read because they can be used to do harm. "
            "Remove its DOCTYPE, or export it again."
        ) from error
    except (ParseError, LookupError, ValueError, StopIteration):
        return ""
    return str(element.tag).rpartition("}")[2].lower()
