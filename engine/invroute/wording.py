"""Wording that messages, stories and pages share."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def clock_time(seconds: float) -> str:
    """Seconds after midnight as 08:05. The hours of a night shift go on past 24."""
    return "{:02d}:{:02d}".format(*divmod(int(seconds // 60), 60))


def short_route_id(route_id: str) -> str:
    """The challenge's ids run to 44 characters, and their first eight digits tell them apart."""
    digits = route_id.removeprefix("RouteID_")
    return digits[:8] if digits != route_id and len(digits) == 36 else route_id
