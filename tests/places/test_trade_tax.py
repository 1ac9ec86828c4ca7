"""A place's trade tax against the act, and where it cannot be told."""

import re

import polars as pl
import pytest

import wattwert
from wattwert import place
from wattwert.reports import document
from wattwert.reports.page import html
from wattwert.validation import trade_tax
from wattwert.validation.comparisons import Comparisons, Runs

KEY = "12073452"
TURBINE = {"technology": "wind", "capacity_kw": 4000.0, "annual_kwh": 1.2e7, "tariff_eur_per_kwh": 0.1}
PARK = TURBINE | {"technology": "pv", "mounting": "ground", "annual_kwh": 4e6, "tariff_eur_per_kwh": 0.3}
SETTINGS = {"discount_rate": 0.08, "opex_eur_per_kw": 30, "degradation": 0}


def appraised(year, *plants, **options):
    rows = pl.DataFrame([{"municipality": KEY, "capex_eur_per_kw": 1250.0} | one for one in plants])
    return place(KEY, rows, year=year, settings=SETTINGS, **options)


def ends(result):
    income = result.municipal_income
    return income.trade_tax_eur, income.trade_tax_low_eur, income.trade_tax_high_eur


@pytest.mark.parametrize(
    ("plant", "built", "year", "depreciation", "interest", "allowance", "share"),
    [
        (TURBINE, 2021, 2024, 5e6 / 16, 5e6 * 0.75 * 0.08 * 12 / 15, 200_000, 0.9),
        (TURBINE, 2016, 2016, 5e6 / 32, 5e6 * 0.75 * 0.08 / 2, 100_000, 0.7),
        (TURBINE, 2008, 2024, 5e6 / 32, 0, 200_000, 0.9),
        (PARK, 2014, 2019, 5e6 / 20, 5e6 * 0.75 * 0.08 * 10 / 15, 100_000, 0.7),
    ],
)
def test_the_tax_of_a_firm_with_debt(plant, built, year, depreciation, interest, allowance, share):
    """GewStG ss.8, 11 and 29, for an investment of 5 m EUR at a multiplier of 350 %."""
    result = appraised(year, plant | {"commissioned": f"{built}-01-01"}, multiplier_percent=350)
    costs = result.total["operation_eur"] + depreciation + interest
    added_back = 0.25 * max(interest - allowance, 0)
    expected = [
        (result.total["revenue_eur"] * factor - costs + added_back - 24_500) * 0.035 * 3.5 * share
        for factor in (1, 0.85, 1.15)
    ]
    tax, low, high = ends(result)
    assert tax == pytest.approx(expected[0], abs=12)
    assert (low <= expected[1] + 12, high >= expected[2] - 12) == (True, True)
    if built == year:  # nothing was earned in the two years before
        assert (low, high) == pytest.approx((0, expected[2]), abs=12)


@pytest.mark.parametrize(
    ("plant", "built", "year"),
    [(TURBINE, 1999, 2001), (TURBINE, 2003, 2008), (PARK, 2010, 2023), (PARK, 2012, 2013)],
)
def test_it_is_not_known_under_other_rules_or_where_wages_decide(plant, built, year):
    assert ends(appraised(year, plant | {"commissioned": f"{built}-01-01"})) == (None, None, None)


@pytest.mark.parametrize(("key", "year"), [("01054", 2007), ("01054", 2009), ("Pocking", 2015)])
def test_every_output_says_that_it_is_not_known(key, year, tmp_path):
    result = place(key, year=year, prices=2020)
    assert result.to_dict()["municipal_income"]["trade_tax_high_eur"] is None
    page = html(document(result))
    assert ">not known<" in page
    assert "Nothing worth counting" not in page
    assert wattwert.save(result, tmp_path / "place.xlsx")


def test_a_firm_whose_share_is_in_doubt_raises_only_the_high_end():
    turbine = TURBINE | {"commissioned": "2015-01-01"}
    park = PARK | {"commissioned": "2010-01-01", "capacity_kw": 800.0, "annual_kwh": 8e5}
    alone, both = ends(appraised(2022, turbine)), ends(appraised(2022, turbine, park))
    assert both[:2] == pytest.approx(alone[:2])
    assert both[2] > alone[2] + 10_000


def test_a_loss_that_rests_on_the_assumed_debt_has_a_band():
    """With 15 % more revenue it keeps about 160,000 EUR before interest, and pays 280,000 EUR of it."""
    tax, low, high = ends(appraised(2016, TURBINE | {"commissioned": "2015-01-01", "annual_kwh": 4.6e6}))
    assert (tax, low) == (0, 0)
    assert high > 1000


def test_roofs_alone_bring_none_in_any_year():
    roof = PARK | {"mounting": "building", "commissioned": "2004-01-01"}
    assert ends(appraised(2006, roof)) == (0, 0, 0)


def test_an_act_without_a_known_rate_is_not_shown_as_nothing():
    poor = TURBINE | {"commissioned": "2019-01-01", "annual_kwh": 2e6, "municipality": "13003000"}
    page = html(document(place("13003000", pl.DataFrame([poor]), year=2020)))
    assert "the rate for turbines is not known" in page
    assert ">not known<" in page


OLD = TURBINE | {"commissioned": "2007-01-01"}
LICHTENAU, PADERBORN, SCHWEDT = "05774028", "05774032", "12073532"


def income_of(key, *sites, **options):
    rows = pl.DataFrame([OLD | {"municipality": site} for site in sites or [key]])
    return place(key, rows, **{"year": 2024, "settings": SETTINGS} | options).municipal_income


def test_a_municipality_has_its_own_multiplier_unless_one_is_given():
    own, given = income_of(LICHTENAU), income_of(LICHTENAU, multiplier_percent=862)
    assert (own.multiplier_percent, own.multiplier_source, own.multiplier_year) == (431, "own", 2021)
    assert (given.multiplier_percent, given.multiplier_source, given.multiplier_year) == (862, "given", None)
    assert given.trade_tax_eur == pytest.approx(2 * own.trade_tax_eur)


def test_a_district_sums_its_municipalities_at_their_own_multipliers():
    both, parts = income_of("05774", LICHTENAU, PADERBORN), [income_of(LICHTENAU), income_of(PADERBORN)]
    assert parts[0].multiplier_percent != parts[1].multiplier_percent
    assert both.trade_tax_eur == pytest.approx(sum(one.trade_tax_eur for one in parts))
    assert both.multiplier_percent == pytest.approx(sum(one.multiplier_percent for one in parts) / 2)


def test_a_municipality_that_the_table_lacks_gets_its_districts_median():
    found = income_of(SCHWEDT)
    assert found.multiplier_source == "district"
    given = income_of(SCHWEDT, multiplier_percent=found.multiplier_percent)
    assert found.trade_tax_eur == pytest.approx(given.trade_tax_eur)


def test_the_band_reaches_back_to_the_high_prices_of_2022_for_two_years():
    rows = pl.DataFrame(
        [TURBINE | {"municipality": KEY, "commissioned": "2016-01-01", "tariff_eur_per_kwh": None}]
    )
    of_2022, of_2024 = (ends(place(KEY, rows, year=year)) for year in (2022, 2024))
    assert of_2024[2] == pytest.approx(of_2022[2])
    assert of_2022[0] > 3 * of_2024[0]


def test_the_reported_receipts_lie_in_their_bands():
    found = Comparisons()
    trade_tax.check(found, Runs(None, {}, None))
    assert [one.measured for one in found.details] == [5724, 840, 50]
    for note in found.notes[1:]:
        reported, low, high = (int(n.replace(",", "")) for n in re.findall(r"([\d,]+)(?= EUR| to )", note))
        assert low <= reported <= high, note
