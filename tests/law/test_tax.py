"""Each expected figure is worked out in its comment, from the statute."""

from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattwert.data import rows
from wattwert.errors import InputError
from wattwert.law.tax import TaxLaw, after_losses, depreciation, flat_tax

START = date(2026, 1, 1)


def column(*values):
    return np.array(values, dtype=float)[:, None]


def test_a_company_follows_the_steps_of_corporation_tax():
    law = TaxLaw("wind", START)
    taxes = law.taxes(np.full((8, 1), 100_000.0), "corporation", multiplier=4)
    assert taxes.trade_tax == pytest.approx(14_000)  # 3.5 % x 400 %
    # 15, 15, 14, 13, 12, 11, 10, 10 %, each x 1.055
    assert taxes.income_tax == pytest.approx(
        column(15_825, 15_825, 14_770, 13_715, 12_660, 11_605, 10_550, 10_550)
    )
    assert not taxes.notices


def test_a_plant_of_late_2027_is_mostly_taxed_in_2028():
    taxes = TaxLaw("wind", date(2027, 10, 1)).taxes(column(100_000), "corporation", multiplier=4)
    assert taxes.income_tax == pytest.approx(14_770)


def test_interest_and_lease_are_added_back():
    taxes = TaxLaw("wind", START).taxes(
        column(300_070, -20_000), "corporation", multiplier=3.8, interest=500_000, lease=120_000
    )
    # A quarter of (500,000 + 60,000 - 200,000) is 90,000. 390,070 rounds down to 390,000; x 13.3 %.
    # In the second year the add-back turns a loss into 70,000 of trade income.
    assert taxes.trade_tax == pytest.approx(column(51_870, 9_310))
    assert taxes.income_tax == pytest.approx(column(300_070 * 0.15825, 0))


@pytest.mark.parametrize(
    ("multiplier", "rate", "trade_tax", "income_tax"),
    [
        (4.5, 0.42, 11_891.25, 31_430),  # base (100,000 - 24,500) x 3.5 % = 2,642.50; credit 4 x base
        (3.5, 0.42, 9_248.75, 32_751.25),  # the credit stops at the trade tax paid
        (4.0, 0.05, 10_570, 0),  # and at the income tax
    ],
)
def test_a_person_has_the_allowance_and_the_credit(multiplier, rate, trade_tax, income_tax):
    taxes = TaxLaw("wind", START).taxes(column(100_000), "personal", multiplier=multiplier, rate=rate)
    assert (taxes.trade_tax.item(), taxes.income_tax.item()) == pytest.approx((trade_tax, income_tax))


def test_minimum_taxation_differs_between_the_two_taxes():
    taxes = TaxLaw("wind", START).taxes(column(-6e6, 3e6, 3e6, 3e6), "corporation", multiplier=4)
    # Trade tax uses 1 + 60 % x 2 = 2.2 m twice, then the last 1.6 m.
    assert taxes.trade_tax == pytest.approx(0.14 * column(0, 0.8e6, 0.8e6, 1.4e6))
    # Corporation tax uses 2.4 m in 2027 (70 %), 2.2 m in 2028, then the last 1.4 m.
    assert taxes.income_tax == pytest.approx(column(0, 94_950, 118_160, 219_440))


def test_an_offset_loss_lowers_income_tax_but_not_trade_tax():
    taxes = TaxLaw("pv", START).taxes(
        column(-40_000, 60_000), "personal", multiplier=4, rate=0.4, losses="offset"
    )
    assert taxes.total == pytest.approx(column(-16_000, 24_000))  # 60,000 - 40,000 is within the allowance


def test_flat_tax():
    assert flat_tax(column(-100, 60, 60), 0.25).total == pytest.approx(column(0, 0, 5))
    assert flat_tax(column(-100, 60, 60), 0.25, "offset").total == pytest.approx(column(-25, 15, 15))


def test_the_multiplier_has_a_floor_that_rises_in_2027():
    law = TaxLaw("wind", START)
    taxes = law.taxes(column(1e5, 1e5), "corporation", multiplier=2.5)
    assert taxes.trade_tax == pytest.approx(column(8_750, 9_800))
    assert [notice.code for notice in taxes.notices] == ["least_trade_tax_multiplier"]


@pytest.mark.parametrize(
    ("commissioned", "on_building", "kw", "units", "exempt"),
    [
        (START, True, 30, 1, True),
        (START, True, 30.1, 1, False),
        (START, False, 10, 1, False),
        (START, True, 90, 3, True),
        (START, True, 101, 9, False),
        (date(2024, 1, 1), True, 46, 3, False),  # 15 kW a unit before 2025
    ],
)
def test_small_pv_is_exempt(commissioned, on_building, kw, units, exempt):
    law = TaxLaw("pv", commissioned, on_building)
    taxes = law.taxes(column(1000, -1000), "personal", rate=0.3, losses="offset", capacity_kw=kw, units=units)
    assert taxes.total == pytest.approx(column(0, 0) if exempt else column(300, -300))


def test_the_exemption_reaches_older_plants_in_2022():
    law = TaxLaw("pv", date(2020, 3, 1), on_building=True)
    taxes = law.taxes(
        np.full((4, 1), 1000.0), "personal", multiplier=4, rate=0.3, capacity_kw=np.array([9, 40])
    )
    assert pytest.approx(np.array([[300, 300, 0, 0], [300] * 4])) == taxes.total.T
    assert "tax_rule_recalled" in [notice.code for notice in taxes.notices]


def test_vat():
    assert TaxLaw("pv", date(2023, 1, 1), True).vat_rate([30, 31]).tolist() == [0, 0.19]
    assert TaxLaw("pv", date(2022, 12, 31), True).vat_rate(5) == 0.19
    assert TaxLaw("solar_thermal", START, True).vat_rate(5) == 0.19


def test_vat_is_zero_near_dwellings_at_any_size_and_presumed_so_for_any_mounting():
    assert TaxLaw("pv", date(2023, 1, 1), True).vat_rate([40, 400], near_dwellings=True).tolist() == [0, 0]
    assert TaxLaw("pv", date(2022, 12, 31), True).vat_rate(40, near_dwellings=True) == 0.19
    assert TaxLaw("wind", START).vat_rate(5, near_dwellings=True) == 0.19
    assert TaxLaw("pv", START, on_building=False).vat_rate([30, 31]).tolist() == [0, 0.19]


@pytest.mark.parametrize(
    ("technology", "day", "rate"),
    [("pv", date(2025, 7, 1), 0.15), ("wind", START, 0.1875), ("wind", date(2024, 4, 1), 0.125)],
)
def test_declining_rates(technology, day, rate):
    law = TaxLaw(technology, day)
    assert law.declining_rate(law.depreciation_years()) == pytest.approx(rate)


def test_declining_depreciation_switches_to_the_straight_line():
    # 30 % until year 7. Then 8,235.43 is left, and a third of it is more than 30 %.
    expected = column(30_000, 21_000, 14_700, 10_290, 7_203, 5_042.1, 3_529.47, *[8_235.43 / 3] * 3, 0)
    assert depreciation(100_000, 10, 11, TaxLaw("pv", START).declining_rate(8)) == pytest.approx(expected)


@given(st.integers(1, 30), st.floats(0, 0.3), st.integers(1, 25))
def test_all_of_the_cost_is_written_off_by_the_last_year(life, rate, last):
    assert depreciation(100, life, 25, rate, last)[: min(last, life)].sum() == pytest.approx(100)


@given(st.lists(st.floats(-5e6, 5e6), min_size=1, max_size=12))
def test_no_loss_is_used_twice(profits):
    taxable = after_losses(column(*profits), 1e6, 0.6)
    assert taxable.min() >= 0
    assert taxable.sum() >= sum(profits) - 1e-6
    assert after_losses(column(*profits)).sum() == pytest.approx(max(0, *np.cumsum(profits)), abs=1e-6)


def test_the_municipality_is_paid_by_large_turbines_and_ground_pv():
    assert TaxLaw("wind", START).municipal_eur_per_kwh([1000, 5000], 2).tolist() == [[0, 0.002]] * 2
    assert TaxLaw("pv", START).municipal_eur_per_kwh(5000, 1).tolist() == [[0.002]]
    assert not TaxLaw("pv", START, on_building=True).municipal_eur_per_kwh(5000, 2).any()
    assert TaxLaw("wind", date(2020, 1, 1)).municipal_eur_per_kwh(3000, 4) == pytest.approx(
        column(0, 0, 0, 0.002)
    )


def test_what_the_tables_do_not_cover_is_refused():
    with pytest.raises(InputError, match="begin in 2008"):
        TaxLaw("wind", date(2007, 12, 31))
    with pytest.raises(InputError, match="2025-07-01 – 2027-12-31"):
        TaxLaw("pv", date(2025, 6, 30)).declining_rate(20)
    with pytest.raises(InputError, match="Give depreciation_years"):
        TaxLaw("fuel", START).depreciation_years()


def test_rows_have_a_source_and_do_not_overlap():
    table = sorted(rows("tax_rules"), key=lambda row: (row["rule"], row["valid_from"]))
    assert all(row["section"] and row["source_id"] and row["status"] for row in table)
    assert all("" < a["valid_to"] < b["valid_from"] for a, b in pairwise(table) if a["rule"] == b["rule"])
