"""Whole columns as numbers and places. Arrow reads the plain cells, and `values` the others, each text once."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from invroute.arrays import BoolArray, FloatArray
from invroute.data.tables.table import Texts, mapped, matches
from invroute.data.tables.values import NO_VALUE, parse_number, parse_place

PLAIN_NUMBER = r"^-?\d{1,19}(\.\d{1,30})?$"
_PLAIN_PAIR = r"^(?P<point>POINT ?\()?(?P<first>-?\d{1,3}\.\d{1,30})(?:, ?| )(?P<second>-?\d{1,3}\.\d{1,30})\)?$"


def blanks(texts: Texts) -> BoolArray:
    """For numbers and dates only: as an id, `NA` is as good as any."""
    return pc.is_in(pc.utf8_lower(texts), pa.array(sorted(NO_VALUE))).to_numpy(zero_copy_only=False)


def numbers(texts: Texts, parse: Callable[[str], float | None] = parse_number, plain: str = PLAIN_NUMBER) -> FloatArray:
    """NaN where there is none. The cells that match `plain` are read without `parse`."""
    is_plain = matches(texts, plain)
    values = np.empty(len(texts))
    values[is_plain] = texts.filter(is_plain).cast(pa.float64()).to_numpy()
    values[~is_plain] = mapped(texts.filter(~is_plain), parse, float)
    return values


def places(texts: Texts, *, longitude_first: bool) -> FloatArray:
    """The latitude and longitude in each cell, or NaN."""
    found = pc.extract_regex(texts, _PLAIN_PAIR)
    is_plain = found.is_valid().to_numpy(zero_copy_only=False)
    found = found.drop_null()
    pairs = np.column_stack([found.field(name).cast(pa.float64()).to_numpy() for name in ("first", "second")])
    values = np.empty((len(texts), 2))
    values[is_plain] = np.where((matches(found.field("point"), ".") | longitude_first)[:, None], pairs[:, ::-1], pairs)
    values[~is_plain] = mapped(
        texts.filter(~is_plain), lambda text: parse_place(text, longitude_first=longitude_first) or (None, None), float
    )
    return values
