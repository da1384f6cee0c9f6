"""What a zone's id says about where it belongs."""

import re
from dataclasses import dataclass

_AMAZON_ID = re.compile(r"([A-Z])-(\d{1,6})\.(\d{1,6})([A-Z])")


@dataclass(frozen=True)
class ZoneAddress:
    """A zone's place in the hierarchy. An id that fits no pattern is alone in its area and region."""

    area: str
    region: str
    parts: tuple[int, int, int, int] | None
    """W, x, y and Z of an id `W-x.yZ`, letters by code point; None for any other id."""


@dataclass(frozen=True)
class ZoneScheme:
    """How ids nest into areas and regions."""

    template: str | None = None
    """None stands for Amazon's `W-x.yZ`."""

    def address(self, zone_id: str) -> ZoneAddress:
        if match := _AMAZON_ID.fullmatch(zone_id):
            w, x, y, z = match.groups()
            return ZoneAddress(f"{w}-{x}.{z}", f"{w}-{x}", (ord(w), int(x), int(y), ord(z)))
        return ZoneAddress(zone_id, zone_id, None)
