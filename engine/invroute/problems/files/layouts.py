"""The layouts of instance files: TSPLIB's with its VRPLIB and LKH-3 extensions, Solomon's, and Li and Lim's."""

import re

from invroute.errors import InputError
from invroute.problems.files.contents import Contents, Line, is_number

_KEYWORD = re.compile(r"([A-Za-z][\w-]*)\s*([:=]?)\s*(.*)")
_GIVE = "Give a VRPLIB or Solomon file, or one in Li and Lim's layout."


def parse(text: str) -> Contents:
    numbered = (Line(number, line.strip("\x1a").strip()) for number, line in enumerate(text.splitlines(), start=1))
    lines = [line for line in numbered if line.text and not line.text.startswith("#")]
    if not lines:
        raise InputError(f"it is empty. {_GIVE}")
    if any(re.match(r"\w+_SECTION\b|DIMENSION\b", line.text, re.IGNORECASE) for line in lines):
        return _tsplib(lines)
    if any(line.text.upper().startswith("CUST") for line in lines):
        return _solomon(lines)
    if len(lines) > 1 and _is_numeric(lines[0]) and len(lines[1].text.split()) == 9:
        return _li_and_lim(lines)
    raise InputError(f"its layout is not one that is known. {_GIVE}")


def _tsplib(lines: list[Line]) -> Contents:
    contents, section = Contents(), None
    for line in lines:
        match = _KEYWORD.fullmatch(line.text)
        if match is None:
            if section is None:
                raise line.fault(f"{line.text[:40]!r} belongs to no section. Put a heading above it, or remove it.")
            section.append(line)
            continue
        key, sign, value = match[1].upper(), match[2], Line(line.number, match[3])
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            if key.removesuffix("_SECTION") in contents.sections:
                raise line.fault(f"there is a second {key}. Keep one of them.")
            section = contents.sections[key.removesuffix("_SECTION")] = [value] if value.text else []
        elif section is not None and not sign:
            section.append(line)  # A word among the numbers, which is reported when the section is read.
        elif contents.specifications.setdefault(key, value).text != value.text and key != "COMMENT":
            raise line.fault(f"there is a second {key}. Keep one of them.")
        else:
            section = None
    return contents


def _solomon(lines: list[Line]) -> Contents:
    """A name, the fleet's size and capacity, and a table under a heading that begins with CUST."""
    heading = max(place for place, line in enumerate(lines) if line.text.upper().startswith("CUST"))
    while heading + 1 < len(lines) and not any(map(is_number, lines[heading + 1].text.split())):
        heading += 1
    is_named = not lines[0].text.upper().startswith(("VEHICLE", "NUMBER"))
    fleet = [
        Line(line.number, word) for line in lines[is_named:heading] for word in line.text.split() if is_number(word)
    ]
    if len(fleet) != 2:
        raise InputError("it needs the number of vehicles and their capacity above the customers. Give those two.")
    columns = {
        "NODE_COORD": slice(1, 3),
        "DEMAND": slice(3, 4),
        "TIME_WINDOW": slice(4, 6),
        "SERVICE_TIME": slice(6, 7),
    }
    contents = _from_table(lines[heading + 1 :], columns, "number, x, y, demand, ready time, due date, service time")
    contents.specifications.update(VEHICLES=fleet[0], CAPACITY=fleet[1], **({"NAME": lines[0]} if is_named else {}))
    return contents


def _li_and_lim(lines: list[Line]) -> Contents:
    """The fleet's size, capacity and speed on one line, and then a table."""
    fleet = [Line(lines[0].number, word) for word in lines[0].text.split()]
    if len(fleet) not in (2, 3):
        raise lines[0].fault("this needs the number of vehicles, their capacity and their speed. Give those three.")
    columns = {"NODE_COORD": slice(1, 3), "PICKUP_AND_DELIVERY": slice(3, 9)}
    contents = _from_table(lines[1:], columns, "number, x, y, demand, earliest, latest, service, pickup, delivery")
    contents.specifications.update(zip(("VEHICLES", "CAPACITY", "SPEED"), fleet, strict=False))
    return contents


def _from_table(lines: list[Line], columns: dict[str, slice], names: str) -> Contents:
    """Deals a table's columns out to the sections that TSPLIB would put them in."""
    lines = [line for line in lines if line.text.upper() not in ("EOF", "-1")]
    width = names.count(",") + 1
    for line in lines:
        if (count := len(line.numbers())) != width:
            raise line.fault(f"the row has {count} numbers, but needs {width}: {names}. Correct it.")
    rows = [(line.number, line.text.split()) for line in lines]
    sections = {
        section: [Line(number, " ".join([words[0], *words[part]])) for number, words in rows]
        for section, part in columns.items()
    }
    return Contents({"EDGE_WEIGHT_TYPE": Line(1, "EUC_2D")}, sections)


def _is_numeric(line: Line) -> bool:
    return all(map(is_number, line.text.split()))
