import json

import numpy as np
import pytest
from pydantic import ValidationError

from wattwert import InputError, appraise, sensitivity
from wattwert.project.schema.solar_heat_keys import SolarHeat

REFERENCE = {
    "area_m2": 98,
    "yield_kwh_per_m2": 450,
    "owner": "commercial",
    "capex_eur_per_m2": 550,
    "subsidy_share": 0.3,
    "tax_relief_share": 0.3,
    "boiler": "old_gas",
    "fuel_price_eur_per_kwh": 0.09,
    "price_rise": 0.12,
}
ECONOMY = {
    "life_years": "lifetime_years",
    "interest": "finance.discount_rate",
    "inflation": "finance.inflation",
}
PROJECT = {
    "technology": "solar_thermal",
    "lifetime_years": 20,
    "finance": {"discount_rate": 0.04, "inflation": 0.03, "basis": "nominal"},
    "solar_heat": REFERENCE,
}


def keys(changes):
    return {ECONOMY.get(name, f"solar_heat.{name}"): value for name, value in changes.items()}


def figures(**changes):
    return appraise(PROJECT, keys(changes)).solar_heat


@pytest.mark.parametrize(
    ("key", "digits", "commercial", "private"),
    [
        ("net_investment_eur_per_m2", 6, 269.5, 489.5),
        ("payback_years", 3, 5.128, 7.005),
        ("gain_eur_per_m2", 2, 3494.48, 3211.17),
        ("return_on_gain", 4, 0.1367, 0.0986),
        ("return_on_investment", 4, 0.1421, 0.1085),
        ("heat_price_eur_per_kwh", 6, 0.030517, 0.055430),
        ("roi", 2, 12.97, 6.56),
        ("heat_kwh_per_m2", 2, 8831.03, 8831.03),
        ("heat_kwh", 0, 865_441, 865_441),
        ("savings_eur_per_m2", 2, 3841.54, 3841.54),
        ("savings_eur", 0, 376_471, 376_471),
        ("first_year_running_cost_eur", 2, 105.84, 105.84),
        ("co2_saved_t", 1, 259.6, 259.6),
        ("plain_payback_years", 1, 10.8, 10.8),
    ],
)
def test_meissners_reference_case(key, digits, commercial, private):
    found = [round(figures(owner=owner)[key], digits) for owner in ("commercial", "private")]
    assert found == [commercial, private]


def test_relief_granted_at_once_shortens_the_payback():
    assert figures(depreciation_years=1)["payback_years"] == pytest.approx(4.398, abs=5e-4)


def test_a_non_profit_bears_vat_and_has_relief():
    result = figures(owner="non_profit", subsidy_eur_per_m2=20)
    assert result["net_investment_eur_per_m2"] == pytest.approx(550 * 1.19 * 0.7 * 0.7 - 20)


def test_the_articles_loan():
    result = figures(loan_eur=26_460, loan_interest=0.1, loan_repayment=0.1)
    instalments = [year["instalment_eur"] for year in result["years"]]
    assert instalments == pytest.approx(
        [2646 + 264.6 * left for left in range(10, 0, -1)] + [0] * 10, abs=1e-6
    )
    assert result["first_instalment_eur"] == pytest.approx(5292)
    assert result["loan_shortfall_eur"] == pytest.approx(105.84)  # the running cost of year 1


def test_a_slow_annuity_loan_outlasts_the_plant():
    result = figures(loan_eur=1000, loan_interest=0.05, loan_repayment=0.01, loan_form="annuity")
    assert [year["instalment_eur"] for year in result["years"]] == pytest.approx([60] * 20)
    assert result["loan_left_eur"] == pytest.approx(1000 - 10 * (1.05**20 - 1) / 0.05)


def test_reinvested_roi_against_a_savings_account():
    result = figures(owner="private")
    account = before = 0
    for year in result["years"]:
        gain = max(year["total_savings_eur"] - year["capital_eur"], 0)
        account, before = account * 1.04 + gain - before, gain
    assert result["reinvested_roi"] == pytest.approx(account / (98 * 489.5))


def test_cooling():
    cooling = {"power_price_eur_per_kwh": 0.2, "chiller": "new"}
    assert figures(**cooling) == figures()
    half = figures(cooling_share=0.5, **cooling)
    # 225 kWh save 27 EUR of gas; 225 x 0.7 / 3 = 52.5 kWh of power are 10.50 EUR.
    assert half["first_year_saving_eur"] == pytest.approx(98 * 37.5)
    assert half["first_year_running_cost_eur"] == pytest.approx(98 * (0.54 + 2.1))
    assert half["net_investment_eur_per_m2"] == pytest.approx(490)
    assert half["cooling_price_eur_per_kwh"] == pytest.approx(490 / 8831.03 * 3 / 0.7)
    with pytest.raises(InputError, match="power_price_eur_per_kwh"):
        figures(cooling_share=0.5)


def test_presets_and_oil_by_the_litre():
    oil = {
        "fuel_price_eur_per_unit": 1.0,
        "fuel_unit": "litre",
        "fuel_kwh_per_unit": 10,
        "boiler": "modern_oil",
    }
    use = {"yield_kwh_per_m2": None, "application": "hot_water_preheating", "location": "coast"}
    result = figures(fuel_price_eur_per_kwh=None, life_years=2, **oil, **use)
    assert result["first_year_saving_eur"] == pytest.approx(98 * 62.5)
    assert result["fuel_saved_units"] == pytest.approx(98 * 62.5 * 1.995)


@pytest.mark.parametrize("chiller", ["existing", "new"])
@pytest.mark.parametrize(
    ("key", "values"),
    {
        "yield_kwh_per_m2": [250, 550],
        "price_rise": [0, 0.15],
        "capex_eur_per_m2": [300, 3000],
        "fuel_price_eur_per_kwh": [0, 0.2],
        "inflation": [0, 0.08],
        "boiler_efficiency": [0.5, 0.95],
        "life_years": [4, 30],
        "subsidy_share": [0, 1],
        "cooling_share": [0, 1],
        "area_m2": [10, 20],
        "loan_interest": [0, 0.1],
    }.items(),
)
def test_a_sweep_equals_its_single_cases(key, values, chiller):
    base = {"power_price_eur_per_kwh": 0.2, "chiller": chiller, "loan_interest": 0.05, "loan_repayment": 0.1}
    if key == "boiler_efficiency":
        base |= {"boiler": None, key: 0.75}
    swept = sensitivity(PROJECT, keys({key: values}), overrides=keys(base)).results
    for case, value in enumerate(values):
        single = appraise(PROJECT, keys(base | {key: value}))
        json.dumps(single.to_dict(), allow_nan=False)
        alone = dict(single.figures) | {
            f"solar_heat.{name}": each for name, each in single.solar_heat.items()
        }
        expected = [np.nan if alone[name] is None else alone[name] for name in swept]
        assert [column[case] for column in swept.values()] == pytest.approx(expected, nan_ok=True)


def test_a_plant_that_never_pays_back():
    result = figures(fuel_price_eur_per_kwh=0.001)
    assert result["gain_eur"] < 0
    assert result["payback_years"] is result["return_on_gain"] is None


def test_flows_for_the_discounted_appraisal():
    flows = appraise(PROJECT, keys({"area_m2": 1})).cash_flow
    running = [1.08 * 1.03**age for age in range(20)]
    relief = [11.55] * 10 + [0] * 10
    overhaul = [33 * 1.03**14 * (year == 15) for year in range(1, 21)]
    assert flows["costs_eur"] == pytest.approx([385, *(np.array(running) - relief + overhaul)])
    assert sum(flows["energy_kwh"]) == pytest.approx(8831.03, abs=0.005)
    assert flows["revenue_eur"][1:3] == pytest.approx([54, 54 * 1.12 * 0.998])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"boiler_efficiency": 0.8}, "boiler_efficiency and boiler contradict"),
        ({"boiler": "old_gass"}, "Did you mean old_gas"),
        ({"yield_kwh_per_m2": None}, "Give one of yield_kwh_per_m2, application"),
        ({"fuel_price_eur_per_kwh": None, "fuel_price_eur_per_unit": 1}, "needs fuel_kwh_per_unit"),
        ({"loan_interest": 0.05}, "needs loan_repayment"),
        ({"subsidy_share": 30}, "subsidy_share"),
    ],
)
def test_bad_sections_are_named(changes, message):
    with pytest.raises(ValidationError, match=message):
        SolarHeat(**REFERENCE | changes)
