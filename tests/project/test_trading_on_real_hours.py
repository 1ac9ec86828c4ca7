"""Project files with real prices and output, against the revenue that a separate linear programme found."""

import polars as pl
import pytest

import wattwert

PROJECT = """
technology = "pv"
capacity_kw = 15000
lifetime_years = 2
energy.annual_kwh = {annual_kwh}
costs.capex_eur_per_kw = 600
finance = {{ discount_rate = 0.06, basis = "nominal", inflation = 0 }}
connection.export_kw = 12000

[hourly]
price_file = {{ path = "hours.csv", column = "price_eur_mwh", unit = "EUR/MWh" }}
generation_file = {{ path = "hours.csv", column = "pv_mw", unit = "MW" }}
feed_in_paid = "market"
"""
BATTERY = '[battery]\ncontrol = "prices"\ncapex_eur_per_kwh = 250\nforesight = 1\nfade = 0\n'
AT_PARK = BATTERY + "capacity_kwh = 20000\npower_kw = 10000\nefficiency = 0.87\nwear_eur_per_kwh = 0.01"
ALONE = BATTERY + "capacity_kwh = 2000\nefficiency = 0.9025\nwear_eur_per_kwh = 0\ncharges_from_grid = true"


@pytest.mark.parametrize(
    ("year", "annual_kwh", "battery", "eur"),
    [
        (2024, 0, ALONE, 82_596),
        (2025, 15_750_000, "", 777_952),
        (2025, 15_750_000, AT_PARK, 1_410_302),
    ],
    ids=["alone in a leap year", "park", "park with battery"],
)
def test_the_first_year_earns_the_same(samples, tmp_path, year, annual_kwh, battery, eur):
    hours = pl.read_parquet(samples / "other" / "market_hourly_2022_2025.parquet").filter(year=year)
    hours.drop("year").write_csv(tmp_path / "hours.csv", datetime_format="%Y-%m-%dT%H:%M:%SZ")
    project = tmp_path / "park.toml"
    project.write_text(PROJECT.format(annual_kwh=annual_kwh) + battery, encoding="utf-8")
    assert wattwert.appraise(project).cash_flow["revenue_eur"][1] == pytest.approx(eur, rel=0.01)
