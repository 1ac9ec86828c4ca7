"""A table of one's own reaches every kind of run. Here the consumer prices double from 2010 to 2020."""

import re
from importlib.resources import files

import polars as pl
import pytest

from wattwert import appraise, compare, risk, sensitivity, solve, tariff
from wattwert.data import rows

from .by_hand import in_force

PLANT = {
    "technology": "other",
    "lifetime_years": 10,
    "price_year": 2020,
    "energy": {"annual_kwh": 1000},
    "costs": {"capex_eur": 300, "price_year": 2010},
    "finance": {"discount_rate": 0},
    "revenue": {"price_eur_per_kwh": 0.1},
    "risk": {"weather_sd": 1e-12, "cases": 100},
}
RUNS = {
    "appraise": lambda data: appraise(PLANT, data=data).investment_eur,
    "compare": lambda data: 1e4 * compare([PLANT] * 2, data=data).projects[0].lcoe_real_eur_per_kwh,
    "risk": lambda data: 1000 - risk(PLANT, data=data).spreads["npv_eur"].mean,
    "sweep": lambda data: sensitivity(PLANT, {"count": [1]}, data=data).results["investment_eur"][0],
    "solve": lambda data: 1e4 * solve(PLANT, "revenue.price_eur_per_kwh", between=(0, 1), data=data).value,
}


@pytest.mark.parametrize("name", RUNS)
def test_old_prices_are_converted_by_the_users_index(name, tmp_path):
    (tmp_path / "cpi.csv").write_text("year,cpi_2020_100\n2010,50\n2020,100\n")
    assert RUNS[name](tmp_path) == pytest.approx(600)


def test_a_quote_takes_the_users_auctions(tmp_path):
    lines = (files("wattwert.data") / "tables/auctions.csv").read_text().splitlines()
    own = [re.sub(r"^(wind_onshore,round,2023-02),[^,]*", r"\1,5.55", line) for line in lines]
    (tmp_path / "auctions.csv").write_text("\n".join(own))
    quote = tariff("wind", "2024-06-01", 5000, award_number="WIN23-1/001", data=tmp_path)
    assert quote.tariff_eur_per_kwh == pytest.approx(0.0555)


EEG_PLANT = {
    "capacity_kw": 3000,
    "lifetime_years": 12,
    "costs": {"capex_eur": 1},
    "finance": {"discount_rate": 0},
    "energy": {"annual_kwh": 100},
}


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    """In 2024 each month fetched 4 ct, while the published value of the year is 5 ct."""
    folder = tmp_path_factory.mktemp("market")
    lines = [
        "series,period_type,period,weighting,ct_per_kwh",
        "day_ahead,year,2020,time_weighted,1",
        "day_ahead,year,2021,time_weighted,2",
        "solar,year,2021,mean_of_months,9",
        "wind_onshore,year,2022,mean_of_months,3",
        "wind_onshore,year,2023,generation_weighted,6",
        "wind_onshore,year,2024,generation_weighted,5",
        *(f"wind_onshore,month,2024-{month:02},generation_weighted,4" for month in range(1, 13)),
    ]
    (folder / "market_values.csv").write_text("\n".join(lines))
    return folder


@pytest.mark.parametrize(("day", "first_ct"), [("2018-01-01", [1, 1, 1, 2, 3, 6, 4]), ("2024-01-01", [5])])
def test_a_direct_seller_earns_the_monthly_or_the_published_value(market, day, first_ct):
    revenue = {"tariff_factor": 0, "site_quality_percent": 100, "wind_award_lag_months": 0}
    result = appraise(
        EEG_PLANT | {"technology": "wind", "commissioned": day, "revenue": revenue}, data=market
    )
    assert result.cash_flow["revenue_eur"][1 : len(first_ct) + 1] == pytest.approx(first_ct)


def test_shares_of_own_use_may_come_in_any_order(tmp_path):
    lines = ["from_year,up_to_kw,share", "2020,,0.1", "2020,30,0.2", "2020,10,0.7", "2024,,0.6", "1991,,0.9"]
    (tmp_path / "self_consumption.csv").write_text("\n".join(lines))
    roof = EEG_PLANT | {"technology": "pv", "capacity_kw": 8, "commissioned": "2022-01-01"}
    assert appraise(roof, data=tmp_path).parts["own_kwh"][1] == pytest.approx(70)


def with_column(folder, table, column, factor):
    own = [row | {column: float(row[column]) * factor} for row in rows(table)]
    pl.DataFrame(own).write_csv(folder / f"{table}.csv")
    return folder


def test_a_modelled_yield_takes_the_users_sites_and_hardware(tmp_path):
    roof = EEG_PLANT | {"technology": "pv", "energy": {"postcode": "48143"}}
    bundled = appraise(roof)
    (tmp_path / "sites.csv").write_text("postcode,irradiation_kwh_m2\n48143,1200\n")
    own = appraise(roof, data=with_column(tmp_path, "pv_vintages", "relative_performance", 0.9))
    sunnier = 1200 / in_force(bundled)["energy.irradiation_kwh_m2"]
    assert own.energy_kwh / bundled.energy_kwh == pytest.approx(0.9 * sunnier)


def test_the_study_takes_the_users_towers(tmp_path):
    turbine = EEG_PLANT | {"technology": "wind", "energy": {"postcode": "48143", "method": "impres"}}
    lower = appraise(turbine, data=with_column(tmp_path, "turbine_vintages", "hub_height_m", 0.8))
    assert lower.energy_kwh < 0.97 * appraise(turbine).energy_kwh
