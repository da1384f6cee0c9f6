"""Zones that are described by the user."""

import pytest

from invroute.errors import InputError
from invroute.routes.zone_ids import ZoneAddress, ZoneScheme
from tests.data.samples import HEADER, changed, read, stop_rows, write_table


@pytest.mark.parametrize(
    ("template", "zone_id", "address"),
    [
        (None, "T-7.1C", ("T-7.C", "T-7", (84, 7, 1, 67))),
        (None, "RTED3", ("RTED3", "RTED3", None)),
        ("{region}-{region}.{zone}{area}", "T-7.1C", ("T-7.*C", "T-7.**", (84, 7, 1, 67))),
        ("{region} - {area} - {zone}", "NORTH-12-3", ("NORTH-12-*", "NORTH-*-*", (0, 12, 3, 0))),
        ("{region:2}{area:1}{zone}", "10115", ("101*", "10**", (10, 1, 15, 0))),
        ("z{area}/{zone}", "Z4/B", ("Z4/*", "Z4/*", (4, 66, 0, 0))),
        ("{region}-{area}-{zone}", "N-12", ("N-12", "N-12", None)),
    ],
)
def test_how_an_id_nests(template, zone_id, address):
    assert ZoneScheme(template).address(zone_id) == ZoneAddress(*address)


@pytest.mark.parametrize("template", ["", "{zone}", "{city}-{area}", "{area", "{area}" * 7])
def test_a_pattern_that_says_nothing_is_refused(template):
    with pytest.raises(InputError, match="such as"):
        ZoneScheme(template)


def test_the_pattern_is_kept_and_misfits_are_noted(tmp_path):
    path = write_table(tmp_path, [HEADER, *changed(stop_rows(), zone_id=lambda zone: zone.replace("A-1.3B", "x"))])
    data = read(path, zone_template="{region}-{area}.{zone}")
    assert data.zone_scheme.address("A-1.2B").area == "A-1.*"
    assert "does not fit 1 of the 3 zone ids, such as 'X'" in data.notes[0]
