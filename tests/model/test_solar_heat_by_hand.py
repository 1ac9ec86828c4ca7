"""Meißner's formulas, year by year, for a plant in which no input is at its default."""

import pytest

from wattwert import appraise, sensitivity

AREA, LIFE = 40, 14
PROJECT = {
    "technology": "solar_thermal",
    "lifetime_years": LIFE,
    "finance": {"discount_rate": 0.05, "inflation": 0.02, "basis": "nominal"},
    "solar_heat": {
        "area_m2": AREA,
        "yield_kwh_per_m2": 500,
        "ageing": 0.01,
        "owner": "non_profit",
        "capex_eur_per_m2": 400,
        "vat": 0.1,
        "subsidy_share": 0.2,
        "subsidy_eur_per_m2": 30,
        "tax_relief_share": 0.25,
        "depreciation_years": 5,
        "running_cost_share": 0.03,
        "overhaul_share": 0.08,
        "overhaul_year": 9,
        "boiler_efficiency": 0.8,
        "fuel_price_eur_per_unit": 1.2,
        "fuel_unit": "litre",
        "fuel_kwh_per_unit": 10,
        "price_rise": 0.04,
        "co2_kg_per_kwh": 0.25,
        "cooling_share": 0.3,
        "power_price_eur_per_kwh": 0.3,
        "solar_chiller_cop": 0.6,
        "electric_chiller_cop": 2.5,
        "cooling_running_cost_share": 0.15,
        "chiller": "new",
        "chiller_eur_per_m2": 100,
        "loan_interest": 0.06,
        "loan_repayment": 0.0625,
        "loan_eur": 24_000,
    },
}
PRICE, RELIEF = 550, 0.25 * 0.8 * 550
FUEL_EUR, POWER_EUR = 500 * 0.7 * 0.12 / 0.8, 500 * 0.3 * 0.24 * 0.3
SAVING, RUNNING = FUEL_EUR + POWER_EUR, 0.03 * FUEL_EUR + 0.15 * POWER_EUR
YEARS = range(1, LIFE + 1)


def investment(t):
    return 0.8 * PRICE - 30 - RELIEF * min(t / 5, 1)


def savings(t):
    return SAVING * ((1.04**t - 1) / 0.04 + (1 - 0.99**t) / 0.01 - t) - RUNNING * (1.02**t - 1) / 0.02


def capital(t):
    return investment(t) * (0.98 * 1.05) ** t * 1.08 ** (t / 9)


def instalment(year):
    return 1500 + 0.06 * (24_000 - 1500 * (year - 1))


def shortfall(life):
    return sum(max(instalment(t) - AREA * (savings(t) - savings(t - 1)), 0) for t in range(1, life + 1))


def test_every_figure_and_year():
    found = appraise(PROJECT).solar_heat
    heat, net, gain = (
        sum(500 * 0.99**age for age in range(LIFE)),
        investment(LIFE),
        savings(LIFE) - capital(LIFE),
    )
    expected = {
        "net_investment_eur": AREA * net,
        "heat_kwh": AREA * heat,
        "first_year_saving_eur": AREA * SAVING,
        "first_year_running_cost_eur": AREA * RUNNING,
        "savings_eur": AREA * savings(LIFE),
        "gain_eur": AREA * gain,
        "plain_payback_years": 500 * 1.08 / SAVING,
        "roi": gain / net,
        "return_on_gain": (gain / net) ** (1 / LIFE) - 1,
        "return_on_investment": (savings(LIFE) / net) ** (1 / LIFE) - 1,
        "heat_price_eur_per_kwh": net / heat,
        "cooling_price_eur_per_kwh": net / heat / 0.24,
        "fuel_saved_units": AREA * heat * 0.7 / 0.8 / 10,
        "power_saved_kwh": AREA * heat * 0.3 * 0.24,
        "co2_saved_t": AREA * heat * (0.7 + 0.3 * 0.24) * 0.25 / 1000,
        "loan_eur": 24_000,
        "first_instalment_eur": instalment(1),
        "loan_shortfall_eur": shortfall(LIFE),
        "loan_left_eur": 3000,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert savings(found["payback_years"]) == pytest.approx(capital(found["payback_years"]))
    for t, year in zip(YEARS, found["years"], strict=True):
        saved = AREA * (savings(t) - savings(t - 1))
        assert year == pytest.approx(
            {
                "year": t,
                "saving_eur": saved,
                "total_savings_eur": AREA * savings(t),
                "capital_eur": AREA * capital(t),
                "instalment_eur": instalment(t),
                "saving_after_instalment_eur": saved - instalment(t),
            }
        )


@pytest.mark.parametrize("overhaul_year", [9, LIFE])
def test_the_discounted_appraisal_books_each_sum_in_its_year(overhaul_year):
    """Nobody overhauls a plant in its last year."""
    bank = {"loan": [{"share": 0.5, "rate": 0.03, "term_years": 5}], "count": 2, "capacity_kw": 28}
    result = appraise(PROJECT | bank, {"solar_heat.overhaul_year": overhaul_year})
    costs = [
        (RUNNING + 0.08 * PRICE * (t == overhaul_year < LIFE)) * 1.02 ** (t - 1) - RELIEF / 5 * (t <= 5)
        for t in YEARS
    ]
    assert result.cash_flow["costs_eur"] == pytest.approx([2 * AREA * eur for eur in (investment(0), *costs)])
    assert result.cash_flow["revenue_eur"][1:] == pytest.approx(
        [2 * AREA * SAVING * (1.04 * 0.99) ** (t - 1) for t in YEARS]
    )
    assert result.debt_eur == pytest.approx(AREA * investment(0))


def test_the_loan_of_each_case_ends_with_its_life():
    results = sensitivity(PROJECT, {"lifetime_years": [3, LIFE]}).results
    assert results["solar_heat.loan_left_eur"] == pytest.approx([19_500, 3000])
    assert results["solar_heat.loan_shortfall_eur"] == pytest.approx([shortfall(3), shortfall(LIFE)])


def test_a_plant_that_grants_pay_for_has_no_loan_and_no_return():
    found = appraise(PROJECT, {"solar_heat.subsidy_eur_per_m2": 500, "solar_heat.loan_eur": None}).solar_heat
    assert (found["payback_years"], found["loan_eur"], found["roi"]) == (0, 0, None)


def test_a_payback_within_the_first_year_and_a_gain_below_the_investment():
    still = {"price_rise": 0, "ageing": 0, "tax_relief_share": 0, "overhaul_share": 0}
    plant = PROJECT | {"finance": {"discount_rate": 0}, "solar_heat": PROJECT["solar_heat"] | still}
    quick = appraise(plant, {"solar_heat.subsidy_eur_per_m2": 420}).solar_heat
    assert quick["payback_years"] == pytest.approx(20 / (SAVING - RUNNING))
    slow = appraise(plant, {"lifetime_years": 10}).solar_heat
    assert slow["return_on_gain"] == pytest.approx((10 * (SAVING - RUNNING) / 410 - 1) ** 0.1 - 1)


def test_tax_relief_is_a_grant_that_the_market_does_not_see():
    plant = PROJECT | {
        "finance": {"discount_rate": 0},
        "market": {"price_eur_per_kwh": 0.1},
        "capacity_kw": 28,
    }
    result, heat = appraise(plant), sum(500 * 0.99**age for age in range(LIFE))
    operator, market = (view.costs["LCOE"] for view in result.views)
    assert market - operator == pytest.approx(RELIEF / heat)
    assert result.levelised_hours == pytest.approx(AREA * heat / LIFE / 28)


def test_a_payback_just_before_the_end_of_a_year():
    still = {"price_rise": 0, "ageing": 0, "tax_relief_share": 0, "overhaul_share": 0}
    still |= {"subsidy_eur_per_m2": 440 - 2.99 * (SAVING - RUNNING)}
    plant = PROJECT | {"finance": {"discount_rate": 0}, "solar_heat": PROJECT["solar_heat"] | still}
    assert appraise(plant).solar_heat["payback_years"] == pytest.approx(2.99)
