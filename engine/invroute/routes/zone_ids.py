"""What a zone's id says about where it belongs."""

import re
from dataclasses import dataclass
from functools import lru_cache

from invroute.errors import InputError

_AMAZON_ID = re.compile(r"([A-Z])-(\d{1,6})\.(\d{1,6})([A-Z])")
_LEVELS = ("region", "area", "zone")
_FIELD = re.compile(r"\{\s*(region|area|zone)\s*(?::\s*([1-9]\d?)\s*)?\}", re.IGNORECASE)
_SPACE_AT_PUNCTUATION = re.compile(r" ?([-./_:]) ?")
_MAX_FIELDS = 6


def tidy_zone_id(text: str) -> str | None:
    """One spelling for ids that differ only in letter case or stray spaces; None for no id."""
    zone_id = _SPACE_AT_PUNCTUATION.sub(r"\1", " ".join(text.upper().split()))
    if _AMAZON_ID.fullmatch(unspaced := zone_id.replace(" ", "")):
        return unspaced
    return None if zone_id in ("", "NAN", "NULL", "NONE", "#N/A", "N/A", "-") else zone_id


@dataclass(frozen=True)
class ZoneAddress:
    """A zone's place in the hierarchy. An id that fits no pattern is alone in its area and region."""

    area: str
    region: str
    parts: tuple[int, int, int, int] | None
    """Four numbers that lie close for ids that do; None for an id that has none.

    They are W, x, y and Z of an id `W-x.yZ`, letters by code point. Under a template they are its fields from left
    to right, padded with zeros. A field that is neither a number nor one letter counts as 0.
    """


@dataclass(frozen=True)
class ZoneScheme:
    """How ids nest into areas and regions."""

    template: str | None = None
    """Such as `{region}-{area}-{zone}`, or `{region:2}{area:1}{zone}` with widths. None stands for `W-x.yZ`."""

    def __post_init__(self) -> None:
        if self.template is not None:
            _compile(self.template)

    def address(self, zone_id: str) -> ZoneAddress:
        if self.template is not None:
            return _address(self.template, zone_id)
        if match := _AMAZON_ID.fullmatch(zone_id):
            w, x, y, z = match.groups()
            return ZoneAddress(f"{w}-{x}.{z}", f"{w}-{x}", (ord(w), int(x), int(y), ord(z)))
        return ZoneAddress(zone_id, zone_id, None)

    def fits(self, zone_id: str) -> bool:
        return self.address(zone_id).parts is not None


@lru_cache(maxsize=64)
def _compile(template: str) -> tuple[re.Pattern[str], tuple[str, ...]]:
    """The pattern, and the level of each of its groups."""
    pieces = _FIELD.split(template.strip())
    literals, levels, widths = pieces[::3], tuple(level.lower() for level in pieces[1::3]), pieces[2::3]
    if not {"region", "area"} & set(levels) or len(levels) > _MAX_FIELDS or re.search("[{}]", "".join(literals)):
        raise InputError(
            f"The zone pattern cannot be {template[:80]!r}. Write an id with {{region}}, {{area}} and {{zone}} in "
            "place of its parts, such as {region}-{area}-{zone}. Give a part a width as in {region:2}."
        )
    literals = [_SPACE_AT_PUNCTUATION.sub(r"\1", re.sub(r"\s+", " ", literal)) for literal in literals]
    pattern = re.escape(literals[0])
    for index, (width, following) in enumerate(zip(widths, literals[1:], strict=True)):
        if width:
            field = f".{{{width}}}"
        elif following:
            field = f"[^{re.escape(following[0])}]++"
        else:  # With nothing to end it, a field ends where letters turn to digits or back.
            field = ".+" if index == len(levels) - 1 else r"\d++|[^\W\d]++"
        pattern += f"({field}){re.escape(following)}"
    return re.compile(pattern, re.IGNORECASE), levels


def _address(template: str, zone_id: str) -> ZoneAddress:
    pattern, levels = _compile(template)
    if not (match := pattern.fullmatch(zone_id)):
        return ZoneAddress(zone_id, zone_id, None)

    def down_to(level: str) -> str:
        """The id with a star for each field below `level`."""
        name = zone_id
        for group in range(len(levels), 0, -1):
            if _LEVELS.index(levels[group - 1]) > _LEVELS.index(level):
                name = f"{name[: match.start(group)]}*{name[match.end(group) :]}"
        return name

    w, x, y, z = [*map(_rank, match.groups()), 0, 0, 0][:4]
    return ZoneAddress(down_to("area"), down_to("region" if "region" in levels else "area"), (w, x, y, z))


def _rank(field: str) -> int:
    if field.isdecimal() and len(field) <= 6:
        return int(field)
    return ord(field) if len(field) == 1 else 0
