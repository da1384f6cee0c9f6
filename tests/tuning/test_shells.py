import shlex

import pytest

from invroute import Settings
from invroute.tuning.repeat_command import repeat_command
from invroute.tuning.shells import quoted_for


@pytest.mark.parametrize(
    ("depot", "powershell", "cmd"),
    [
        ("DLA-3.b", "DLA-3.b", "DLA-3.b"),
        ("North Yard", "'North Yard'", '"North Yard"'),
        ("O'Hare’s", "'O''Hare’’s'", '"O\'Hare’s"'),
        ("A&B,$x#1", "'A&B,$x#1'", '"A&B,$x#1"'),
        ("%CD% & co", "'%CD% & co'", '^"^%CD^% ^& co^"'),
        ('the "hub"', "'the \"hub\"'", '^"the \\^"hub\\^"^"'),
        ("a b\\", "'a b\\'", '"a b\\\\"'),
    ],
)
def test_a_name_is_quoted_for_each_shell(depot, powershell, cmd):
    command = repeat_command("demo", depot, Settings(epochs=2))
    assert shlex.split(quoted_for("posix", command))[4] == depot
    assert quoted_for("powershell", command) == f"invroute evaluate demo --depot {powershell} --epochs 2"
    assert quoted_for("cmd", command) == f"invroute evaluate demo --depot {cmd} --epochs 2"


def test_several_commands_stay_on_their_lines():
    command = repeat_command("demo", "North Yard", Settings(), Settings(area_penalty=2))
    assert quoted_for("cmd", command) == command.replace("'", '"')
    assert len(command.splitlines()) == 3
