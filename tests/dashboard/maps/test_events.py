from dataclasses import replace

import numpy as np
import pytest
from streamlit.runtime.scriptrunner import StopException

from invroute.errors import InputError
from invroute.routes.route import Route
from invroute_dashboard.maps import events, layers
from invroute_dashboard.maps.editing import Editing, Shape, ShownShape
from invroute_dashboard.maps.inbox import Inbox
from invroute_dashboard.maps.messages import read_event
from invroute_dashboard.maps.parts import Panel
from invroute_dashboard.maps.paths import RoutePath

ROUTE = Route("r", "d", None, tuple("ABC"), np.eye(3, 2), (None,) * 3)
TRIANGLE = Shape("polygon", ((50, 1), (50, 2), (51, 2)))
CORNERS = [[1, 50], [2, 50], [2, 51]]
MOVE = {"type": "stop moved", "route": "r", "stop": 1, "after": 2}
DRAWN = {"type": "shape drawn", "kind": "polygon", "corners": CORNERS}


def read(message, route=ROUTE):
    dots = layers.dots([{"position": [0, 0], "stop": 1}, {"position": [0, 0], "pick": "x"}], [0, 0, 0])
    editing = Editing([ShownShape("a", TRIANGLE, "#000000")], {"polygon": "Draw"})
    return read_event(message, [Panel([dots], movable=RoutePath(route, np.arange(3)))], editing)


def test_messages_become_events_with_latitude_first():
    assert read(DRAWN) == events.ShapeDrawn(TRIANGLE)
    assert read({"type": "shape edited", "id": "a", "corners": CORNERS}) == events.ShapeEdited("a", TRIANGLE)
    assert read({"type": "stop clicked", "stop": 1}) == events.StopClicked(1)
    assert read({"type": "picked", "pick": "x"}) == events.Picked("x")
    assert read(MOVE).applied_to(np.arange(3)).tolist() == [0, 2, 1]
    new_start = read(MOVE | {"after": None}, replace(ROUTE, has_depot=False))
    assert new_start.applied_to(np.arange(3)).tolist() == [1, 0, 2]


@pytest.mark.parametrize(
    "message",
    [
        None,
        {"type": "picked", "pick": "y"},
        {"type": "shape removed", "id": "b"},
        *({"type": "stop clicked", "stop": stop} for stop in (2, True, "1", None)),
        *(MOVE | {"stop": stop} for stop in (0, 2, 3, -1, 1.0, True, [1])),
        *(MOVE | {"after": after} for after in (None, 3, "2")),
        MOVE | {"route": "another"},
        *(DRAWN | {"kind": kind} for kind in ("line", "circle", [])),
        *(DRAWN | {"corners": [*CORNERS, odd]} for odd in ([1], ["1", 2], [1, 91], [np.nan, 1], [10**400, 1], None)),
        DRAWN | {"corners": CORNERS[:2]},
        DRAWN | {"corners": [[0, 0], [1, 1], [2, 2]]},
        DRAWN | {"corners": [[0, 0], [1, 1], [1, 0], [0, 1]]},
        DRAWN | {"corners": [[step / 10, (step / 100) ** 2] for step in range(201)]},
    ],
)
def test_what_the_map_did_not_allow_is_refused(message):
    with pytest.raises(InputError):
        read(message)


def mail(inbox, *numbers, sender="first"):
    return {**inbox.receipt(), "sender": sender, "events": [{"number": number} for number in numbers]}


def test_repeated_mail_is_delivered_once_and_a_new_map_counts_afresh():
    inbox, got = Inbox(), []
    for numbers in ([1], [1], [1, 2, 3], [3]):
        inbox.deliver(mail(inbox, *numbers), got.append)
    inbox.deliver(mail(inbox, 1, sender="second"), got.append)
    assert [message["number"] for message in got] == [1, 2, 3, 1]


def test_another_sessions_mail_and_nonsense_are_ignored():
    inbox = Inbox()
    for odd in (mail(Inbox(), 1), mail(inbox, "1"), mail(inbox) | {"events": [3]}, None, []):
        assert not inbox.deliver(odd, pytest.fail)


def test_an_interrupted_delivery_is_made_by_the_next_run():
    def interrupted(message):
        raise StopException

    inbox, got = Inbox(), []
    with pytest.raises(StopException):
        inbox.deliver(mail(inbox, 1), interrupted)
    inbox.deliver(mail(inbox, 1), got.append)
    assert got == [{"number": 1}]
