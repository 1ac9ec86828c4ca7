"""What a project earns outside the EEG, and the prices of the market and of retail under it."""

from itertools import product

import numpy as np
import pytest
from lazy_appraisal import appraise

from wattwert import sensitivity
from wattwert.data import rows
from wattwert.energy.seasons import season

from .by_hand import ENERGY_KWH, FARM, INFLATION, YEARS, in_force, inflated, levelised, looked_up

LAST_RECORDED = max(int(row["period"][:4]) for row in rows("market_values"))
# On a kWh of own use: 40 % of the EEG levy, which ended with June 2022.
LEVY_FROM_2020 = [0.4 * 0.06756, 0.4 * 0.065, 0.4 * 0.03723 * sum(season("pv")[:6])]
ROOF = FARM | {
    "technology": "pv",
    "commissioned": "2020-01-01",
    "lifetime_years": 25,
    "energy": {"full_load_hours": 1000, "mounting": "building"},
    "revenue": {},
}


def earned(result):
    """EUR per kWh in each year from 1."""
    flow = result.cash_flow
    return [eur / kwh for eur, kwh in zip(flow["revenue_eur"][1:], flow["energy_kwh"][1:], strict=True)]


def test_a_price_grows_from_year_2_until_the_later_one_takes_over():
    revenue = {"price_growth": 0.03, "price_years": 4, "later_price_eur_per_kwh": 0.05}
    result = appraise(FARM | {"revenue": FARM["revenue"] | revenue})
    assert earned(result) == pytest.approx([0.1, 0.103, 0.1 * 1.03**2, 0.1 * 1.03**3, *[0.05] * 8])


def test_own_use_saves_a_retail_price_that_rises_with_inflation_and_its_escalation():
    revenue = {"self_consumption_share": 0.3, "retail_price_eur_per_kwh": 0.25, "retail_escalation": 0.015}
    result = appraise(FARM | {"revenue": FARM["revenue"] | revenue})
    retail = [0.25 * ((1 + INFLATION) * 1.015) ** year for year in YEARS[1:]]
    assert earned(result) == pytest.approx([0.7 * 0.1 + 0.3 * price for price in retail])
    assert result.parts["own_kwh"] == pytest.approx([0.3 * kwh for kwh in ENERGY_KWH])
    assert result.parts["sales_eur"] == pytest.approx([0.7 * 0.1 * kwh for kwh in ENERGY_KWH])


def test_heat_is_worth_the_fuel_and_co2_that_a_boiler_would_need():
    heat = {"efficiency": 0.8, "price_eur_per_kwh": 0.07, "escalation": 0.01}
    heat |= {"co2_kg_per_kwh": 0.2, "co2_price_eur_per_t": 50}
    result = appraise(FARM | {"revenue": {}, "heat": heat})
    assert earned(result) == pytest.approx(inflated([(0.07 * 1.01**t + 0.01) / 0.8 for t in YEARS])[1:])
    assert result.lcoe_eur_per_kwh_of_fuel_saved == pytest.approx(0.8 * levelised([150_000]))


@pytest.mark.parametrize("energy", [{"full_load_hours": 2000}, {"annual_kwh": 100_000}])
def test_a_given_yield_takes_the_factor_and_does_not_age(energy):
    result = appraise(FARM | {"energy": energy | {"yield_factor": 0.9}})
    assert result.cash_flow["energy_kwh"] == pytest.approx([0, *[270_000] * 12])
    assert in_force(result)["energy.degradation"] == 0


def test_without_a_price_only_the_costs_are_known():
    result = appraise(FARM | {"revenue": {}})
    assert (result.npv_eur, result.irr) == (None, None)
    assert set(result.cash_flow["net_eur"]) == set(result.cash_flow["revenue_eur"]) == {None}


def source_of(result, key):
    return next(one.source for one in result.assumptions if one.key == key)


def scenario_ct(column, year, case="middle", inflation=0.02):
    """A path in the money of the last recorded year. The price index ends a year before that."""
    path = [row for row in rows("price_scenario") if row["case"] == case]
    values = [
        float(row[column]) * (1 + inflation) ** (LAST_RECORDED - int(row["price_year"])) for row in path
    ]
    return np.interp(year, [int(row["year"]) for row in path], values)


@pytest.mark.parametrize("case", ["low", "middle", "high"])
@pytest.mark.parametrize("inflation", [0, 0.04])
def test_future_prices_rise_with_the_projects_own_inflation(case, inflation):
    keys = {"finance.inflation": inflation, "finance.basis": "nominal", "revenue.price_case": case}
    result = appraise(ROOF, keys | {"capacity_kw": 200, "revenue.feed_in": "full"})
    real = scenario_ct("pv_ct_per_kwh", 2044, case, inflation) / 100
    assert earned(result)[24] == pytest.approx(real * (1 + inflation) ** (2044 - LAST_RECORDED))


def test_a_scenario_without_a_price_year_stays_nominal(tmp_path):
    head = "year,pv_ct_per_kwh,wind_ct_per_kwh,household_ct_per_kwh,business_ct_per_kwh"
    (tmp_path / "price_scenario.csv").write_text(f"{head}\n2026,5,7,30,16\n")
    keys = {"capacity_kw": 200, "revenue.feed_in": "full", "finance.inflation": 0.03, "finance.basis": "real"}
    middle, low = (
        earned(appraise(ROOF, keys | {"revenue.price_case": case}, data=tmp_path))
        for case in ("middle", "low")
    )
    assert middle[21:] == pytest.approx([0.05] * 4)
    assert low[24] == pytest.approx(
        0.05 * scenario_ct("pv_ct_per_kwh", 2044, "low") / scenario_ct("pv_ct_per_kwh", 2044)
    )


@pytest.mark.parametrize(("kw", "customer"), [(30, "household"), (31, "business"), (101, "industry")])
def test_own_use_under_the_eeg_saves_the_recorded_and_then_the_scenarios_price(kw, customer):
    revenue = {"self_consumption_share": 1, "retail_escalation": 0.01, "price_growth": 0.03}
    result, column = appraise(ROOF | {"capacity_kw": kw, "revenue": revenue}), f"{customer}_ct_per_kwh"
    last = max(int(row["year"]) for row in rows("retail_prices"))
    ct = [
        looked_up("retail_prices", column, year)
        if year <= last
        else scenario_ct(column, year) * 1.03 ** max(year - LAST_RECORDED, 0)
        for year in range(2020, 2045)
    ]
    levy = [*(LEVY_FROM_2020 if kw > 30 else LEVY_FROM_2020[:1]), *[0] * 25]
    saved = [price / 100 * 1.01**t - levy[t - 1] for t, price in enumerate(ct, 1)]
    assert earned(result) == pytest.approx(saved)
    assert f"{ct[0] / 100:.4g} in the first year" in source_of(result, "revenue.retail_price_eur_per_kwh")


@pytest.mark.parametrize("technology", ["pv", "wind"])
@pytest.mark.parametrize("given", [None, 0.04])
def test_after_the_term_a_plant_earns_the_future_market_value(technology, given):
    key = f"{technology}_market_value_eur_per_kwh"
    revenue = {"market_price_factor": 1.2, "price_growth": 0.01} | ({key: given} if given else {})
    revenue |= {"feed_in": "full"} if technology == "pv" else {"site_quality_percent": 100}
    plant = {"technology": technology, "capacity_kw": 200, "energy": {"full_load_hours": 1000}}
    result = appraise(ROOF | plant | {"revenue": revenue})

    def expected(year):
        level = given or scenario_ct(f"{technology}_ct_per_kwh", year) / 100
        return level * 1.2 * 1.01 ** (year - LAST_RECORDED)

    assert earned(result)[21:] == pytest.approx([expected(year) for year in range(2041, 2045)])
    assert given or f"{expected(2045):.4g} in the last" in source_of(result, f"revenue.{key}")


def test_future_months_repeat_the_pattern_of_the_last_two_full_years():
    """At a market value as high as the award, only the cheaper months draw a premium."""
    months = {}
    for row in rows("market_values"):
        if (row["series"], row["period_type"]) == ("wind_onshore", "month"):
            months.setdefault(row["period"][:4], []).append(float(row["ct_per_kwh"]))
    before, last = [year for _name, year in sorted(months.items()) if len(year) == 12][-2:]
    pattern, shares = [a + b for a, b in zip(before, last, strict=True)], season("wind")
    mean = sum(share * value for share, value in zip(shares, pattern, strict=True))
    expected = sum(share * 0.06 * max(value / mean, 1) for share, value in zip(shares, pattern, strict=True))
    revenue = {"award_eur_per_kwh": 0.06, "site_quality_percent": 100, "negative_prices": False}
    plant = {"technology": "wind", "capacity_kw": 3000, "energy": {"full_load_hours": 2000}}
    result = appraise(ROOF | plant | {"revenue": revenue | {"wind_market_value_eur_per_kwh": 0.06}})
    assert earned(result)[15] == pytest.approx(expected)


def test_the_bonus_on_own_use_counts_with_the_savings():
    """A roof of March 2010 gets 39.14 ct for what it feeds in and 22.76 ct for what it uses."""
    revenue = {"self_consumption_share": 0.4, "retail_price_eur_per_kwh": 0.2}
    result = appraise(ROOF | {"capacity_kw": 10, "commissioned": "2010-03-15", "revenue": revenue})
    assert earned(result)[0] == pytest.approx(0.6 * 0.3914 + 0.4 * (0.2276 + 0.2 * 1.02))
    assert result.parts["sales_eur"][1] == pytest.approx(30_000 * 0.6 * 0.3914)


def test_years_without_monthly_values_take_the_best_yearly_one():
    """Without a tariff, a turbine that sells its power earns the market value alone."""
    yearly = {}
    for series, weighting in (
        ("day_ahead", None),
        ("wind_onshore", "mean_of_months"),
        ("wind_onshore", "generation_weighted"),
    ):
        for row in rows("market_values"):
            if (row["series"], row["period_type"]) == (series, "year") and weighting in (
                None,
                row["weighting"],
            ):
                yearly[int(row["period"])] = float(row["ct_per_kwh"]) / 100
    revenue = {"tariff_factor": 0, "wind_direct_sale_year": 1991, "site_quality_percent": 100}
    plant = {"technology": "wind", "capacity_kw": 900, "commissioned": "2001-01-01", "lifetime_years": 11}
    result = appraise(ROOF | plant | {"energy": {"full_load_hours": 2000}, "revenue": revenue})
    assert earned(result) == pytest.approx([yearly[max(year, min(yearly))] for year in range(2001, 2012)])


def test_prices_begin_to_grow_after_the_last_recorded_year():
    plant = ROOF | {"commissioned": "2001-01-01", "lifetime_years": LAST_RECORDED - 2000, "capacity_kw": 200}
    flat, growing = (appraise(plant, {"revenue.price_growth": growth}) for growth in (0, 0.2))
    assert earned(growing) == pytest.approx(earned(flat))


def test_the_last_recorded_retail_price_comes_before_the_scenario(tmp_path):
    (tmp_path / "retail_prices.csv").write_text(
        "year,household_ct_per_kwh,business_ct_per_kwh\n2020,50,40\n2021,70,60\n"
    )
    result = appraise(ROOF, {"revenue.self_consumption_share": 1, "revenue.price_growth": 0}, data=tmp_path)
    later = scenario_ct("business_ct_per_kwh", 2022) / 100
    saved = [price - levy for price, levy in zip([0.4, 0.6, later], LEVY_FROM_2020, strict=True)]
    assert earned(result)[:3] == pytest.approx(saved)


def test_each_case_of_a_sweep_takes_its_own_settings():
    """A roof of 2010 gets 39.14 ct for what it feeds in and 22.76 ct for what it uses."""
    plant = ROOF | {"capacity_kw": 10, "commissioned": "2010-01-01", "lifetime_years": 5}
    factors, shares = [2, 0.5, 1], [0.4, 0]
    vary = {"revenue.tariff_factor": factors, "revenue.self_consumption_share": shares}
    result = sensitivity(plant, vary, overrides={"revenue.retail_price_eur_per_kwh": 0})
    assert result.results["revenue_nominal_eur_per_kwh"] == pytest.approx(
        [factor * ((1 - share) * 0.3914 + share * 0.2276) for factor in factors for share in shares]
    )


def test_a_sweep_of_two_settings_of_the_market():
    plant = ROOF | {
        "capacity_kw": 50,
        "commissioned": "2028-01-01",
        "lifetime_years": 2,
        "finance": {"discount_rate": 0},
    }
    plant |= {"revenue": {"tariff_factor": 0, "feed_in": "full", "law": "eeg2027_bill"}}
    vary = {"revenue.price_growth": [0.1, 0], "revenue.pv_market_value_eur_per_kwh": [0.08, 0.03, 0.05]}
    found = sensitivity(plant, vary)
    ahead = [2028 - LAST_RECORDED, 2029 - LAST_RECORDED]
    assert found.results["revenue_nominal_eur_per_kwh"] == pytest.approx(
        [
            sum(value * (1 + growth) ** years for years in ahead) / 2
            for growth, value in product(*vary.values())
        ]
    )
