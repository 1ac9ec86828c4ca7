"""The support of the bundled table of Germany beside what was paid."""

import pytest

from wattwert.validation import support
from wattwert.validation.comparisons import Comparisons, Runs


@pytest.fixture(scope="module")
def found():
    found = Comparisons()
    support.check(found, Runs(None, {}, None))
    return found


@pytest.mark.parametrize(
    ("name", "paid_million_eur"),
    [
        ("PV support 2012", 9200),
        ("PV support 2016", 10200),
        ("PV support 2024", 10176),
        ("Wind support 2024", 2252.2),
        ("Wind support 2025", 1341.45),
    ],
)
def test_national_support_is_near_what_was_paid(found, name, paid_million_eur):
    (row,) = (one for one in found.rows if one.check == name)
    assert row.measured == paid_million_eur
    limit = 0.075 if name == "Wind support 2024" else 0.05  # a known bias of 7 %
    assert row.model == pytest.approx(paid_million_eur, rel=limit)


def test_wind_support_for_a_kwh_in_the_area_states(found):
    name = "Wind support 2025 by state, for each kWh"
    states = {one.group: one for one in found.details if one.check == name}
    assert states["BY"].measured == pytest.approx(100 * 76.42 / 4212.42)
    errors = [abs(one.model / one.measured - 1) for one in states.values()]
    assert len(errors) == 13
    assert sum(errors) / 13 < 0.08
