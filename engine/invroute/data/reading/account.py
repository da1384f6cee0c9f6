"""How a source was understood, in plain words, for the user to check before anything is stored."""

from dataclasses import dataclass, field


@dataclass
class Account:
    """Each text is one or more whole sentences. One that does not apply to the source is empty."""

    route: str = ""
    """What makes a route."""
    order: str = ""
    """What orders a route's stops."""
    depot: str = ""
    """Where the depot is."""
    positions: str = ""
    """Where the stops' positions come from."""
    left_out: list[str] = field(default_factory=list)
    """One sentence for each kind of row that is in no route. These are among the reading's notes too."""
    columns: dict[str, str] = field(default_factory=dict)
    """Our column -> the heading that was taken for it."""
    other_columns: list[str] = field(default_factory=list)
    """The headings that are only carried along, to be handed back with results."""

    def lines(self) -> list[tuple[str, str]]:
        """The account as (topic, sentences), ready to show."""
        left_out = [sentence.removeprefix("Left out ") for sentence in self.left_out]  # The topic says that already.
        nothing = "Nothing was left out." if self.route else ""
        topics = [
            ("Routes", self.route),
            ("Order", self.order),
            ("Depot", self.depot),
            ("Positions", self.positions),
            ("Left out", " ".join(text[:1].upper() + text[1:] for text in left_out) or nothing),
        ]
        return [(topic, text) for topic, text in topics if text]
