"""What an instance file says, in TSPLIB's terms and with its line numbers.

vrplib's parser is not used: it drops the nodes' numbers, knows two of the nine matrix formats, and reads a decimal in
Solomon's table as -1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError


class Line(NamedTuple):
    number: int
    text: str

    def numbers(self) -> list[float]:
        words = self.text.replace("−", "-").split()
        if bad := [word for word in words if not is_number(word)]:
            raise self.fault(f"{bad[0]!r} is not a number. Write numbers as 1234.5, with spaces between them.")
        return list(map(float, words))

    def fault(self, message: str) -> InputError:
        return InputError(f"line {self.number}: {message}")


@dataclass
class Contents:
    """Keys are in capitals, and those of sections lack their ending `_SECTION`."""

    specifications: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def word(self, key: str) -> str:
        """The first word of a specification, in capitals; empty if there is none."""
        line = self.specifications.get(key)
        return line.text.upper().split()[0] if line and line.text else ""

    def number(self, key: str) -> float | None:
        if (line := self.specifications.get(key)) is None:
            return None
        if len(numbers := line.numbers()) != 1 or numbers[0] < 0:
            raise line.fault(f"{key} is {line.text!r}. Give one number of at least 0.")
        return numbers[0]

    def stream(self, section: str) -> list[float]:
        """A section's numbers, however they are wrapped."""
        return [number for line in self.sections.get(section, []) for number in line.numbers()]

    def rows(self, section: str, width: int) -> dict[int, list[float]]:
        """Each node's `width` values, by the number that begins its row."""
        rows: dict[int, list[float]] = {}
        for line in self.sections[section]:
            node, *values = line.numbers()
            if node == -1 and not values:
                continue
            if len(values) != width or node % 1:
                raise line.fault(
                    f"{section}_SECTION needs a node's number and then {width} more, not {line.text!r}. Correct it."
                )
            if node in rows:
                raise line.fault(f"node {node:.0f} is listed twice. Give each node one row.")
            rows[int(node)] = values
        return rows

    def table(self, section: str, width: int, nodes: Sequence[int], *, depot_is_optional: bool = False) -> FloatArray:
        """A section's rows in the order of `nodes`, of which the first is the depot."""
        rows = self.rows(section, width)
        if depot_is_optional:
            rows.setdefault(nodes[0], [0.0] * width)
        if missing := [node for node in nodes if node not in rows]:
            raise InputError(f"{section}_SECTION has no row for node {missing[0]}. Add it, or fetch the whole file.")
        if unknown := rows.keys() - set(nodes):
            raise InputError(
                f"{section}_SECTION lists node {min(unknown)}, which the other sections lack. Number the nodes alike."
            )
        return np.array([rows[node] for node in nodes])


def is_number(word: str) -> bool:
    try:
        return math.isfinite(float(word))
    except ValueError:
        return False
