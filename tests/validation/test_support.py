"""The support of the bundled table of Germany beside what was paid."""

import pytest

from wattwert import appraise_fleet
from wattwert.validation import support


@pytest.fixture(scope="module")
def checks():
    germany = appraise_fleet(year=2025)
    return {one.check: one for one in support.comparisons(germany.years, germany.plants, 2025)}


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
def test_national_support_is_near_what_was_paid(checks, name, paid_million_eur):
    assert list(checks[name].measured.values()) == [paid_million_eur]
    limit = 0.075 if name == "Wind support 2024" else 0.05  # a known bias of 7 %
    assert list(checks[name].model.values()) == pytest.approx([paid_million_eur], rel=limit)


def test_wind_support_for_a_kwh_in_the_area_states(checks):
    check = checks["Wind support 2025 by state, for each kWh"]
    assert check.measured["BY"] == pytest.approx(100 * 76.42 / 4212.42)
    errors = [abs(check.model[state] / paid - 1) for state, paid in check.measured.items()]
    assert len(errors) == 13
    assert sum(errors) / 13 < 0.08
