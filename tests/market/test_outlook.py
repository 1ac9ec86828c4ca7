"""One outlook gives the market values, the unpaid hours, the typical days and the levels of prices."""

import numpy as np
import polars as pl
import pytest
import typical_days as script
from lazy_appraisal import appraise

from wattwert import InputError
from wattwert.data import BUNDLED, tables_in
from wattwert.law.eeg.calendar import YEARS
from wattwert.market.price_paths import price_rows
from wattwert.market.typical_days import typical_days
from wattwert.model.payment.market import outlook
from wattwert.model.settings import Settings
from wattwert.reports.views import government
from wattwert.reports.views.assumptions import assumptions
from wattwert.reports.workbook.model.book import model_of

PARK = {
    "technology": "pv",
    "capacity_kw": 5000,
    "commissioned": "2028-01-01",
    "lifetime_years": 25,
    "energy": {"annual_kwh": 5e6, "degradation": 0, "mounting": "ground"},
    "costs": {"capex_eur_per_kw": 600},
    "revenue": {"award_eur_per_kwh": 0.06},
    "finance": {"discount_rate": 0.05, "inflation": 0.02, "basis": "nominal"},
}
OWN = {"base_eur_per_kwh": {2030: 0.1}, "pv_capture_rate": {2030: 0.3}, "pv_negative_share": {2030: 0.4}}
OWN_TABLE = "year,base_ct_per_kwh,pv_capture_rate,pv_negative_share\n2030,10,0.3,0.4\n"


def at(year):
    return year - YEARS[0]


def earned(result, year):
    return result.cash_flow["revenue_eur"][year - 2027] / result.cash_flow["energy_kwh"][year - 2027]


def with_table(folder, name, text):
    (folder / f"{name}.csv").write_text(text)
    return tables_in(folder)


def capture_rate(found, technology):
    return found.value_eur_per_kwh[technology] / found.base_eur_per_kwh


def test_the_governments_case_has_the_bills_figures():
    found, years = outlook(BUNDLED, Settings(price_case="government")), at(np.arange(2030, 2033))
    assert found.base_eur_per_kwh[years] == pytest.approx(0.07)
    assert capture_rate(found, "pv")[years] == pytest.approx(0.46)
    assert capture_rate(found, "wind")[years] == pytest.approx(0.89)


def test_the_past_is_the_record_and_pv_captures_less_and_less():
    found = outlook(BUNDLED, Settings(market_price_factor=2))
    assert found.base_eur_per_kwh[at(2024)] == pytest.approx(0.07851)
    assert found.negative_share["pv"][at(2024)] == 0.1704
    rates = capture_rate(found, "pv")[at(2027) : at(2033)]
    assert (np.diff(rates) < 0).all()
    assert rates[-1] == pytest.approx(0.46)


def test_the_table_of_market_values_repeats_the_outlook():
    columns = ["case", "year", "price_year", "pv_ct_per_kwh", "wind_ct_per_kwh"]
    stated, derived = (
        rows.select(columns).sort("case", "year")
        for rows in (BUNDLED["price_scenario"], price_rows(BUNDLED, "pv"))
    )
    assert stated.rows() == [pytest.approx(row) for row in derived.rows()]


@pytest.mark.parametrize("in_file", [True, False])
def test_an_own_path_sets_sales_and_unpaid_support(tmp_path, in_file):
    with_table(tmp_path, "price_outlook", OWN_TABLE)
    result = appraise(PARK, {"revenue.outlook": OWN}) if in_file else appraise(PARK, data=tmp_path)
    for year in (2030, 2040):
        value = 0.03 * 1.02 ** (year - 2030)
        assert earned(result, year) == pytest.approx(value + (0.06 - value) * 0.6)


def test_more_negative_hours_lengthen_the_term():
    none, usual, many = (
        appraise(
            PARK, {"revenue.outlook.pv_negative_share": {2030: share}}
        ).base.ledger.plants.payment.term_end[0]
        for share in (0, 0.2411, 0.4822)
    )
    assert many - none == pytest.approx(2 * (usual - none), abs=0.15)  # it ends with a whole month
    assert usual - none == pytest.approx(20 * 573 * 4 / 2 / 3800, abs=0.15)  # s.51a(2)


def test_an_own_table_of_negative_prices_still_holds_for_the_future(tmp_path):
    halved = BUNDLED["negative_prices"].with_columns(pl.col("pv_energy_share") / 2)
    with_table(tmp_path, "negative_prices", halved.write_csv())
    result = appraise(PARK, {"revenue.pv_market_value_eur_per_kwh": 0.02}, data=tmp_path)
    assert earned(result, 2035) == pytest.approx(0.02 + 0.04 * (1 - 0.2411 / 2))


def test_own_market_values_imply_a_base_price(tmp_path):
    head = "year,pv_ct_per_kwh,wind_ct_per_kwh,household_ct_per_kwh,business_ct_per_kwh"
    tables = with_table(tmp_path, "price_scenario", f"{head}\n2035,5,12.7,30,16\n")
    found = outlook(tables, Settings())
    assert found.value_eur_per_kwh["pv"][at(2040)] == pytest.approx(0.05)
    assert found.base_eur_per_kwh[at(2040)] == pytest.approx(2 * 0.079, rel=1e-4)


@pytest.mark.parametrize("row", ["2030,80,0.4,0.2", "2030,0.08,0.4,0.2", "2030,8,46,0.2", "2030,8,0.4,24"])
def test_a_wrong_unit_in_the_table_is_refused(tmp_path, row):
    with pytest.raises(InputError, match=r"price_outlook\.csv"):
        with_table(tmp_path, "price_outlook", f"{OWN_TABLE.splitlines()[0]}\n{row}\n")


@pytest.mark.parametrize("path", [{"base_eur_per_kwh": {2030: 80}}, {"pv_capture_rate": {3: 0.4}}])
def test_a_wrong_path_in_the_file_is_refused(path):
    with pytest.raises(InputError, match=r"revenue\.outlook"):
        appraise(PARK, {"revenue.outlook": path})


@pytest.mark.parametrize("case", ["low", "middle", "high", "government"])
@pytest.mark.parametrize("technology", ["pv", "wind"])
def test_days_and_levels_have_the_years_figures(case, technology):
    found, years = outlook(BUNDLED, Settings(price_case=case)), np.array([2020, 2026, 2031, 2055])
    values = found.value_eur_per_kwh[technology][at(years)]
    for year, value in zip(years, values, strict=True):
        days = found.days(year)
        base = np.average(days.price_eur_per_kwh.mean(axis=1), weights=days.weight_days)
        assert base == pytest.approx(found.base_eur_per_kwh[at(year)])
        assert days.weight_days @ (days.price_eur_per_kwh * days.output(technology)).sum(
            axis=1
        ) == pytest.approx(value)
    prices, shares = found.energy_by_price(technology, years)
    assert shares.sum(axis=1) == pytest.approx(1)
    assert (prices * shares).sum(axis=1) == pytest.approx(values)
    assert (shares * (prices < 0)).sum(axis=1) == pytest.approx(found.negative_share[technology][at(years)])


def test_the_gap_to_the_government_is_explained():
    """At the government's prices PV earns 3.22 ct, so an award of 6 ct gets 2.78 ct in 75.89 % of its kWh."""
    (chapter,) = government.chapters(appraise(PARK, {"revenue.price_case": "government"}))
    table, gap, _note = chapter.blocks
    assert [cell.split()[0] for cell in table.rows[-1]] == ["2032", "2.11", "2.30", "0.30", "3.10"]
    for part in ("is -0.19", "value accounts for 0.00", "value accounts for 0.48", "other -0.67"):
        assert part in gap.text.replace("−", "-")
    assert not government.chapters(appraise(PARK, {"commissioned": "2026-01-01"}))


def test_a_premium_that_cannot_be_negative_is_named():
    (chapter,) = government.chapters(appraise(PARK, {"revenue.pv_market_value_eur_per_kwh": 0.08}))
    assert "2.00\xa0ct/kWh arise because this plant pays nothing back" in chapter.blocks[1].text


@pytest.fixture
def hours(samples):
    return script.read_hours(samples / "other/market_hourly_2022_2025.parquet")


def test_the_bundled_days_are_the_scripts(hours):
    fresh = script.days_of(hours, script.YEARS)
    assert typical_days().price_eur_per_kwh == pytest.approx(fresh.price_eur_per_kwh, abs=1e-5)
    assert typical_days().weight_days.sum() == pytest.approx(365)


@pytest.mark.parametrize("year", [2023, 2024, 2025])
@pytest.mark.parametrize("technology", ["pv", "wind"])
def test_the_levels_give_what_a_capped_price_gives_in_real_hours(hours, technology, year):
    real = hours.filter(year=year)
    expected = np.average((real["price_eur_per_mwh"] / 1000).clip(0, 0.03), weights=real[technology])
    prices, shares = outlook(BUNDLED, Settings()).energy_by_price(technology, np.array([year]))
    assert (shares * prices.clip(0, 0.03)).sum() == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("changes", [{"revenue.price_case": "government"}, {"revenue.outlook": OWN}])
def test_the_workbook_follows_the_outlook(changes):
    result = appraise(PARK, changes)
    assert model_of(result.base).results["npv_eur"].value() == pytest.approx(result.npv_eur)


def test_a_report_shows_an_own_path_with_its_unit():
    table, _note = assumptions(appraise(PARK, {"revenue.outlook": OWN}).assumptions).blocks
    assert ("Own outlook: Base price", "2030: 10.00\xa0ct/kWh") in [row[:2] for row in table.rows]
