import pytest

from invroute import InputError, zone_error


def test_the_papers_example():
    first = ["T-7.1C", "T-7.1B", "T-8.1B", "T-8.1C", "T-8.2C"]
    assert zone_error(first, ["T-7.1B", "T-7.1C", "T-8.1B", "T-8.2C", "T-8.1C"]) == 4
    assert zone_error(first, first) == 0


def test_refuses_different_zones():
    with pytest.raises(InputError, match="different zones"):
        zone_error(["A", "B"], ["A", "C"])
