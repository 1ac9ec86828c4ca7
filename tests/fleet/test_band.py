"""The band against whole runs with each assumption moved, and the way of each euro."""

from datetime import date
from functools import cache

import numpy as np
import polars as pl
import pytest
import pyxirr

from wattwert import appraise, appraise_fleet, read_plants
from wattwert.data import BUNDLED
from wattwert.fleet.columns import SOURCES, USES
from wattwert.reports.views import document

COLUMNS = ("technology", "capacity_kw", "commissioned", "postcode", "mounting")
PLANTS = pl.DataFrame(
    [
        ("pv", 9.0, date(2019, 5, 1), "48143", "building"),
        ("pv", 150.0, date(2011, 5, 1), "48143", "building"),
        ("pv", 900.0, date(2015, 5, 1), "48143", "ground"),
        ("wind", 2000.0, date(2003, 5, 1), "25813", None),
        ("wind", 3000.0, date(2016, 5, 1), "25813", None),
    ],
    schema=COLUMNS,
    orient="row",
)
YEAR = 2027


@cache
def register():
    return read_plants(PLANTS)


def figures(column, year=YEAR, **settings):
    return appraise_fleet(register(), year=year, settings=settings).summary[column].to_numpy()


def only(folder, assumption, low, high, plants=None, year=YEAR):
    """A table in which one assumption is uncertain, and prices that are not."""
    is_it = pl.col("assumption") == assumption
    BUNDLED["uncertainty"].with_columns(low_change=is_it * low, high_change=is_it * high).write_csv(
        folder / "uncertainty.csv"
    )
    scenario = BUNDLED["price_scenario"]
    if assumption != "prices":
        middle = scenario.filter(case="middle")
        scenario = pl.concat(middle.with_columns(case=pl.lit(case)) for case in ("low", "middle", "high"))
    scenario.write_csv(folder / "price_scenario.csv")
    return appraise_fleet(register() if plants is None else plants, year=year, data=folder).summary


PREMIUMS = [{"pv_risk_premium": 0.0324 + step, "wind_risk_premium": 0.0298 + step} for step in (0.01, -0.01)]


@pytest.mark.parametrize(
    ("assumption", "change", "worse", "better", "tolerance"),
    [
        ("investment", 0.1, {"capex_factor": 1.1}, {"capex_factor": 0.9}, 1e-9),
        ("running_costs", 0.2, {"opex_factor": 1.2}, {"opex_factor": 0.8}, 1e-9),
        ("prices", 0, {"price_case": "low"}, {"price_case": "high"}, 1e-9),
        ("cost_of_capital", 0.01, *PREMIUMS, 0.1),
        ("yield", 0.04, {"yield_factor": 0.96}, {"yield_factor": 1.04}, 0.35),  # variable costs damp it
    ],
)
def test_one_assumption_gives_the_band_of_whole_runs(tmp_path, assumption, change, worse, better, tolerance):
    year = 2033 if assumption == "prices" else YEAR  # the price cases share the futures
    found = only(tmp_path, assumption, -change, change, year=year)
    for end, settings in (("low", worse), ("high", better)):
        for figure in ("profit", "npv"):
            middle = found[f"{figure}_eur"].to_numpy()
            moved = figures(f"{figure}_eur", year, **settings) - middle
            reach = found[f"{figure}_{end}_eur"].to_numpy() - middle
            assert reach == pytest.approx(moved, rel=tolerance)
        irr = found["irr"] if assumption == "cost_of_capital" else figures("irr", **settings)
        assert found[f"irr_{end}"].to_numpy() == pytest.approx(np.asarray(irr), abs=0.008)


def test_shared_errors_do_not_average_out():
    one, many = (appraise_fleet(PLANTS.with_columns(count=count)).summary for count in (1000, 10**6))
    for column in ("profit_low_eur", "npv_high_eur"):
        assert many[column].to_numpy() == pytest.approx(1000 * one[column].to_numpy(), rel=1e-3)
    assert many["irr_low"].to_numpy() == pytest.approx(one["irr_low"].to_numpy(), rel=1e-3)


def test_the_error_of_single_plants_falls_with_the_root_of_their_number():
    def down(count):
        parts = appraise_fleet(PLANTS[-1].with_columns(count=count), year=2024).band_parts()
        return parts.filter(assumption="single_yield")["down_eur"].item() / count

    assert down(1) == pytest.approx(10 * down(100))


def test_a_weak_investment_has_twice_the_error():
    park = PLANTS[2].with_columns(commissioned=date(2025, 5, 1))
    result = appraise_fleet(park, year=2026)
    down_eur = result.band_parts().filter(assumption="investment")["down_eur"].item()
    assert down_eur == pytest.approx(-0.3 * result.total["capital_cost_eur"])


def test_a_years_loss_stands_beside_the_verdict_on_the_whole_life():
    answer = document(appraise_fleet(register(), year=2024, settings={"capex_factor": 3})).answer
    assert "In 2024 alone" in answer
    assert "whole life, there is a clear loss" in answer


def own_use(kw, mounting, **settings):
    plant = PLANTS[0].with_columns(
        capacity_kw=kw, mounting=pl.lit(mounting), feed_in=pl.lit("partial"), commissioned=date(2024, 6, 1)
    )
    return appraise_fleet(plant, year=2025, settings=settings).total


def test_own_use_stops_growing_at_a_megawatt():
    assert own_use(150_000.0, "ground")["own_use_eur"] == 0
    assert own_use(5000.0, "building")["own_use_eur"] == pytest.approx(
        own_use(1000.0, "building")["own_use_eur"], rel=0.01
    )


def test_a_given_share_is_charged_the_battery_that_it_needs():
    none, half, whole, more = (
        own_use(10.0, "building", self_consumption_share=share)["capital_cost_eur"]
        for share in (0.28, 0.4, 0.52, 0.9)
    )
    assert none < half < whole
    assert (half, more) == pytest.approx(((none + whole) / 2, whole), rel=0.01)


def test_a_small_plant_on_the_ground_costs_what_a_roof_does():
    assert own_use(31.0, "ground")["capital_cost_eur"] == pytest.approx(
        own_use(31.0, "building")["capital_cost_eur"], rel=0.01
    )


def test_what_the_user_gives_has_no_band():
    given = PLANTS.with_columns(annual_kwh=pl.col("capacity_kw") * 1000, capex_eur_per_kw=1500.0)
    settings = {
        "opex_eur_per_kw": 20,
        "discount_rate": 0.04,
        "self_consumption_share": 0.2,
        "retail_price_eur_per_kwh": 0.3,
    }
    total = appraise_fleet(given, year=2024, settings=settings).total
    assert total["profit_low_eur"] == pytest.approx(total["profit_high_eur"])


@pytest.mark.parametrize("prices", [None, 2015])
def test_each_euro_is_accounted_for_in_groups_and_years(prices):
    result = appraise_fleet(register(), year=2024, prices=prices)
    for table in (result.groups("size_class"), result.years):
        for side in (SOURCES, USES):
            assert table.select(side).sum_horizontal().to_numpy() == pytest.approx(
                table["revenue_eur"].to_numpy()
            )
    names = [*SOURCES, *USES, "profit_low_eur", "profit_high_eur"]
    assert result.years.filter(year=2024).select(names).to_numpy() == pytest.approx(
        result.summary.select(names).to_numpy()
    )
    assert result.plants["lease_eur"].sum() == pytest.approx(result.total["lease_eur"])


def test_a_groups_irr_is_that_of_its_cash_flows_together():
    roofs = [("2010-01-01", 3000.0), ("2020-07-01", 1200.0)]
    plant = {"technology": "pv", "capacity_kw": 20.0}
    project = plant | {
        "lifetime_years": 30,
        "energy": {"annual_kwh": 19_000, "mounting": "building"},
        "revenue": {"feed_in": "full", "price_growth": 0},
        "finance": {"discount_rate": 0.04, "inflation": 0.02, "basis": "nominal"},
    }
    flows = [
        appraise(
            project | {"commissioned": day, "costs": {"capex_eur_per_kw": capex, "fixed_opex_eur_per_kw": 10}}
        )
        for day, capex in roofs
    ]
    row = plant | {"annual_kwh": 19_000.0, "mounting": "building", "feed_in": "full", "state": "BY"}
    table = pl.DataFrame([row | {"commissioned": day, "capex_eur_per_kw": capex} for day, capex in roofs])
    found = appraise_fleet(table, settings={"opex_eur_per_kw": 10, "inflation": 0.02, "price_growth": 0})
    together = np.sum([one.cash_flow["net_eur"] for one in flows], axis=0)
    assert found.summary["irr"].item() == pytest.approx(pyxirr.irr(together))


@pytest.mark.parametrize(("capex", "words"), [(0.2, "keep about"), (3, "fall short"), (None, "gain or lose")])
def test_the_report_gives_a_verdict_only_where_the_band_allows(capex, words):
    if capex is None:
        total = appraise_fleet(register(), year=2024).total
        capex = 1 + total["profit_eur"] / total["capital_cost_eur"]
    report = document(appraise_fleet(register(), year=2024, settings={"capex_factor": capex}), full=False)
    assert words in report.answer + report.verdict.sureness


def test_a_shorter_life_is_the_low_end_of_the_npv_and_leaves_the_years_profit(tmp_path):
    found = only(tmp_path, "life", -0.2, 0.1, PLANTS[[1, 4]])
    shorter = {"pv_lifetime_years": 24, "wind_lifetime_years": 20}
    given = appraise_fleet(PLANTS[[1, 4]], year=YEAR, settings=shorter, data=tmp_path).summary
    assert (found["npv_low_eur"] < found["npv_eur"]).all()
    assert found["npv_low_eur"].to_numpy() == pytest.approx(given["npv_eur"].to_numpy())
    assert found["profit_low_eur"].to_numpy() == pytest.approx(given["profit_eur"].to_numpy())
    assert given["npv_low_eur"].to_numpy() == pytest.approx(given["npv_eur"].to_numpy())


def test_years_that_a_plant_has_lived_are_sure():
    old = appraise_fleet(PLANTS[3].with_columns(commissioned=date(1999, 5, 1)))
    assert old.band_parts("npv").filter(assumption="life")["down_eur"].item() == 0


@pytest.mark.parametrize(("prices", "money"), [(None, 2024), (2015, 2015)])
def test_the_real_npv_is_in_one_years_money(prices, money):
    cpi = dict(BUNDLED["cpi"]["year", "cpi_2020_100"].rows())
    nominal = appraise_fleet(register(), year=2024).groups("commissioning_year")
    factor = np.array([cpi[money] / cpi[year] for year in nominal["commissioning_year"]])
    result = appraise_fleet(register(), year=2024, prices=prices)
    for key in ("npv_eur", "npv_low_eur", "npv_high_eur"):
        found = result.groups("commissioning_year")[f"real_{key}"].to_numpy()
        assert found == pytest.approx(nominal[key].to_numpy() * factor)
    assert result.total["real_npv_eur"] == pytest.approx(nominal["npv_eur"].to_numpy() @ factor)


def test_a_span_of_vintages_is_the_fleet_of_those_plants():
    result, alone = appraise_fleet(register()), appraise_fleet(PLANTS[1:3]).total
    span = result.vintages("pv", 2011, 2015)
    assert {key: span[key] for key in alone} == pytest.approx(alone)
    assert result.vintages("wind", 2004, 2015) is None


def market_eur_per_kwh(series, year):
    rows = BUNDLED["market_values"].filter(series=series, period=str(year))
    return rows.sort(pl.col("weighting") == "generation_weighted")["ct_per_kwh"][-1] / 100


@pytest.mark.parametrize("year", [2022, 2024])
def test_net_support_leaves_out_what_the_power_on_a_tariff_fetches(year):
    result = appraise_fleet(PLANTS[[0, 4]], year=year, settings={"self_consumption_share": 0.25})
    roof, turbine = result.summary.to_dicts()
    assert roof["fed_in_kwh"] == pytest.approx(0.75 * roof["energy_kwh"], rel=0.01)
    resale_eur = roof["fed_in_kwh"] * market_eur_per_kwh("solar", year)
    assert roof["net_support_eur"] == pytest.approx(roof["support_eur"] - resale_eur)
    assert (turbine["net_support_eur"], turbine["fed_in_kwh"]) == (
        turbine["support_eur"],
        turbine["energy_kwh"],
    )
    names = ["fed_in_kwh", "net_support_eur", "avoided_fees_eur"]
    assert result.years.filter(year=year)[names].to_numpy() == pytest.approx(result.summary[names].to_numpy())


@pytest.mark.parametrize("price", [0.3, 0.05])
def test_own_use_avoids_fees_as_far_as_it_saves_more_than_the_power_costs(price):
    total = own_use(10.0, "building", retail_price_eur_per_kwh=price)
    power = np.mean([market_eur_per_kwh("day_ahead", year) for year in (2023, 2024, 2025)])
    own_kwh = total["energy_kwh"] - total["fed_in_kwh"]
    assert total["avoided_fees_eur"] == pytest.approx(own_kwh * max(price - power, 0), rel=0.01)
