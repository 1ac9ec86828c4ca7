"""Who pays, against the worked examples of the law and published sums."""

import pytest

from wattwert.eeg_flows.payers import (
    BUDGET_SPLITS,
    known_years,
    mean_levy_eur_per_kwh,
    paid_in,
    relief_eur,
    relieved_levy_eur,
)
from wattwert.eeg_flows.statistics import covered_years
from wattwert.errors import InputError
from wattwert.fleet.regions import LEVELS, places


def by_payer(*arguments, **options):
    return {one.payer: one.eur for one in paid_in(*arguments, **options)}


def test_a_household_of_3500_kwh_in_2017():
    assert 3500 * mean_levy_eur_per_kwh(2017) == pytest.approx(240.80)


def test_a_relieved_firm_of_11_gwh_in_2017():
    levy = mean_levy_eur_per_kwh(2017)
    assert 11e6 * levy == pytest.approx(756_800)
    assert relieved_levy_eur(11e6, levy, 0.15 * levy) == pytest.approx(172_000)
    assert relieved_levy_eur(0.5e6, levy, 0.15 * levy) == pytest.approx(34_400)


def test_the_budget_of_2025_is_about_200_eur_a_head():
    assert by_payer(2025) == {"federal_budget": 16.5e9}
    assert by_payer(2025, "01001000")["federal_budget"] / 96_326 == pytest.approx(200, rel=0.02)


@pytest.mark.parametrize(("year", "bn_eur"), [(2011, 13.5), (2014, 22.4), (2017, 24.2), (2020, 24)])
def test_the_levy_is_near_its_published_revenue(year, bn_eur):
    assert sum(by_payer(year).values()) == pytest.approx(bn_eur * 1e9, rel=0.05)


def test_households_and_relief_are_near_the_published_sums():
    assert by_payer(2017)["households"] == pytest.approx(8.8e9, rel=0.01)
    assert relief_eur(2015) == pytest.approx(5e9, rel=0.15)


def test_the_years_of_the_surplus():
    assert by_payer(2021)["federal_budget"] == 10.8e9
    assert by_payer(2022)["households"] == pytest.approx(125.6e9 * 0.03723 / 2)
    assert "federal_budget" not in by_payer(2022)
    assert paid_in(2023) == paid_in(2023, "09") == ()
    assert relief_eur(2023) == 0


def test_the_payers_are_known_in_every_year_that_flows_covers():
    assert set(covered_years()) <= set(known_years())


@pytest.mark.parametrize("level", LEVELS)
def test_places_add_up_to_germany(level):
    for split in BUDGET_SPLITS if level == "state" else ("income",):
        total = sum(one.eur for key in places(level)["key"] for one in paid_in(2021, key, budget_split=split))
        assert total == pytest.approx(sum(by_payer(2021).values()))


def test_the_split_moves_the_budget_and_not_the_levy():
    starnberg, by_income = by_payer(2021, "09188"), by_payer(2021, "09188", budget_split="income")
    assert by_income.pop("federal_budget") > 1.4 * starnberg.pop("federal_budget")
    assert by_income == starnberg
    berlin = by_payer(2025, "11", budget_split="electricity")["federal_budget"]
    assert berlin == pytest.approx(16.5e9 * 13_360 / 501_183, rel=0.001)


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="population, income, electricity"):
        paid_in(2025, budget_split="area")
    for year in (2009, 2030):
        with pytest.raises(InputError, match=f"year = {year} is out of range"):
            paid_in(year)
