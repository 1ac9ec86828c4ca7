"""Typical costs as a project's [costs], and the table of uncertainties that projects and fleets share."""

import tomllib
from datetime import date

import polars as pl
import pytest

from wattwert import appraise, appraise_fleet
from wattwert.data import BUNDLED, Tables
from wattwert.model.assumptions.cost_tables import segment_of_plant
from wattwert.model.assumptions.typical_costs import typical_table
from wattwert.model.uncertainty import modelled_yield_spread, spread
from wattwert.project.templates import template_text

CPI = {2024: 119.3, 2025: 121.9}


@pytest.mark.parametrize(
    ("segment", "year", "price_year", "capex", "upkeep"),
    [
        ("wind", 2025, None, 1793, 19.3),
        ("wind", 2033, None, 1793 * 1.03**8, 19.3 * 1.03**8),
        ("wind", 2033, 2025, 1793, 19.3),
        ("wind", 2024, 2027, 1744 * CPI[2025] / CPI[2024] * 1.03**2, 19.6 * CPI[2025] / CPI[2024] * 1.03**2),
        ("roof_small", 2030, None, 1269 * 1.03**4, 26 * CPI[2025] / CPI[2024] * 1.03**5),
    ],
)
def test_costs_are_in_the_prices_of_the_year_asked_for(segment, year, price_year, capex, upkeep):
    table = typical_table(BUNDLED, segment, year, 0.03, price_year)
    first = next(item for item in table["running"] if "eur_per_kw" in item)
    assert (table["capex_eur_per_kw"], first["eur_per_kw"]) == pytest.approx((capex, upkeep))


@pytest.mark.parametrize(("technology", "kw", "year"), [("wind", 3000, 2015), ("pv", 200, 2027)])
def test_a_project_with_the_table_costs_what_the_fleet_says(technology, kw, year):
    plant = {"technology": technology, "capacity_kw": kw, "commissioned": date(year, 1, 1)}
    row = plant | {"state": "HE", "annual_kwh": 1000 * kw, "tariff_eur_per_kwh": 0.1, "feed_in": "full"}
    settings = {
        "discount_rate": 0.05,
        "inflation": 0.02,
        "degradation": 0,
        f"{technology}_lifetime_years": 20,
    }
    fleet = appraise_fleet(pl.DataFrame([row]), settings=settings)
    project = appraise(
        plant
        | {
            "lifetime_years": 20,
            "energy": {"annual_kwh": 1000 * kw, "degradation": 0, "state": "HE"},
            "costs": typical_table(BUNDLED, segment_of_plant(technology, kw, None), year, 0.02),
            "finance": {"discount_rate": 0.05, "basis": "nominal", "inflation": 0.02},
            "revenue": {"tariff_eur_per_kwh": 0.1},
        }
    )
    assert project.lcoe_nominal_eur_per_kwh == pytest.approx(fleet.plants["lcoe_eur_per_kwh"][0], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "year", "eur"), [("wind-bid", 2025, 1793), ("wind", 2025, 1793), ("pv-bid", 2026, 592)]
)
def test_a_templates_costs_are_in_the_money_of_its_first_year(name, year, eur):
    file = tomllib.loads(template_text(name))
    assert file["price_year"] == file["commissioned"].year > 2025
    assert file["costs"]["capex_eur_per_kw"] == round(eur * 1.02 ** (file["price_year"] - year))


def test_a_users_rows_win_and_the_bundled_ones_fill_the_rest(tmp_path):
    (tmp_path / "uncertainty.csv").write_text(
        "assumption,technology,low_change,high_change\ninvestment,wind,-0.3,0.4\nsingle_yield,pv,0,0\n"
    )
    tables = Tables(tmp_path)
    assert spread(tables, "investment", "wind") == (-0.3, 0.4)
    assert spread(tables, "investment", "fuel") == (-0.15, 0.15)
    assert spread(tables, "co2_price", "fuel") == (-0.35, 0.35)
    assert modelled_yield_spread(tables, "pv").high == pytest.approx((0.03**2 + 0.06**2) ** 0.5)
