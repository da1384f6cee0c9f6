"""Wording that messages, stories and pages share."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def short_route_id(route_id: str) -> str:
    """The challenge's ids run to 44 characters, and their first eight digits tell them apart."""
    digits = route_id.removeprefix("RouteID_")
    return digits[:8] if digits != route_id and len(digits) == 36 else route_id
