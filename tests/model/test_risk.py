"""Monte Carlo runs whose outcome is known in closed form. Tolerances are about four standard errors."""

import math
from statistics import NormalDist, stdev

import pytest

from wattwert import risk
from wattwert.data import rows

from .by_hand import annuity, in_force, irr, present

Z75, Z90 = NormalDist().inv_cdf(0.75), NormalDist().inv_cdf(0.9)
FACTOR = 1 / annuity(0.05, 4)
PLANT = {
    "technology": "other",
    "lifetime_years": 4,
    "energy": {"annual_kwh": 3000},
    "costs": {"capex_eur": 1000},
    "finance": {"discount_rate": 0.05},
    "revenue": {"price_eur_per_kwh": 0.1},
}


def run(*inputs, plant=PLANT, result=None, cases=10_000, **settings):
    return risk(plant | {"risk": {"input": list(inputs)} | settings}, cases=cases, result=result)


def normal(key, sd, **more):
    return {"key": key, "distribution": "normal", "sd": sd} | more


def uniform(key, low, high):
    return {"key": key, "distribution": "uniform", "low": low, "high": high}


def fixed_at(key, value):
    return normal(key, 1e-12, mean=value)


def triangular(share, low, mode, high):
    if share < (mode - low) / (high - low):
        return low + math.sqrt(share * (high - low) * (mode - low))
    return high - math.sqrt((1 - share) * (high - low) * (high - mode))


def lognormal(share, mean, sd):
    variance = math.log(1 + (sd / mean) ** 2)
    return math.exp(NormalDist(math.log(mean) - variance / 2, math.sqrt(variance)).inv_cdf(share))


SHAPES = {
    "normal": ({"sd": 50}, 1000, NormalDist(1000, 50).inv_cdf),
    "normal elsewhere": ({"sd": 50, "mean": 1200}, 1200, NormalDist(1200, 50).inv_cdf),
    "lognormal": ({"sd": 300}, 1000, lambda share: lognormal(share, 1000, 300)),
    "lognormal below 1": ({"sd": 0.2, "mean": 0.5}, 0.5, lambda share: lognormal(share, 0.5, 0.2)),
    "uniform": ({"low": 800, "high": 1400}, 1100, lambda share: 800 + 600 * share),
    "uniform from zero": ({"low": 0, "high": 2}, 1, lambda share: 2 * share),
    "triangular": ({"low": 600, "high": 1250}, 950, lambda share: triangular(share, 600, 1000, 1250)),
    "triangular falling": ({"low": 0, "mode": 0, "high": 9}, 3, lambda share: triangular(share, 0, 0, 9)),
    "triangular rising": ({"low": 700, "high": 1000}, 900, lambda share: triangular(share, 700, 1000, 1000)),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_drawn_cost_has_the_quantiles_of_its_distribution(name):
    keys, mean, quantile = SHAPES[name]
    spreads = run(
        {"key": "costs.capex_eur", "distribution": name.split()[0]} | keys, result="investment_eur"
    ).spreads
    cost, npv, margin = spreads["investment_eur"], spreads["npv_eur"], 0.03 * (quantile(0.9) - quantile(0.1))
    expected = [1000, mean, quantile(0.5), quantile(0.75), quantile(0.9)]
    assert [cost.base, cost.mean, cost.p50, cost.p75, cost.p90] == pytest.approx(expected, abs=margin)
    assert [npv.base, npv.mean, npv.p50, npv.p75, npv.p90] == pytest.approx(
        [300 * FACTOR - eur for eur in expected], abs=margin
    )
    assert cost.undefined_share == 0


@pytest.mark.parametrize(
    ("technology", "table", "column"),
    [("pv", "irradiation_years", "factor"), ("wind", "wind_index", "index_de")],
)
def test_the_weather_varies_as_much_as_the_record_and_anew_each_year(technology, table, column):
    sd, result = (
        stdev(float(row[column]) for row in rows(table)),
        run(plant=PLANT | {"technology": technology}),
    )
    assert (result.weather_sd, in_force(result)["risk.weather_sd"]) == pytest.approx((sd, sd))
    energy = result.spreads["mean_energy_kwh"]
    assert energy.mean == pytest.approx(3000, rel=sd / 50)
    assert energy.p50 - energy.p90 == pytest.approx(Z90 * 3000 * sd / math.sqrt(4), rel=0.06)
    assert [(one.key, one.variance_share) for one in result.drivers] == [
        ("weather", pytest.approx(1, abs=0.01))
    ]


def test_drivers_share_the_variance_of_correlated_inputs():
    cost, income, link = 40, 3000 * FACTOR * 0.008, 0.3
    inputs = normal("costs.capex_eur", cost), normal("revenue.price_eur_per_kwh", 0.008)
    result = run(*inputs, correlation=[{"keys": [one["key"] for one in inputs], "value": link}])
    sd = math.sqrt(cost**2 + income**2 - 2 * link * cost * income)
    with_income, with_cost = (income - link * cost) / sd, (link * income - cost) / sd
    assert [driver.key for driver in result.drivers] == ["revenue.price_eur_per_kwh", "costs.capex_eur"]
    assert [x for one in result.drivers for x in (one.correlation, one.variance_share)] == pytest.approx(
        [with_income, with_income * income / sd, with_cost, -with_cost * cost / sd], abs=0.04
    )
    assert result.loss_probability == pytest.approx(NormalDist(300 * FACTOR - 1000, sd).cdf(0), abs=0.02)


def test_a_loss_is_counted_after_tax():
    plant = PLANT | {"tax": {"owner": "flat", "rate": 0.5, "depreciation_years": 4, "losses": "offset"}}
    result, break_even = (
        run(uniform("costs.capex_eur", 900, 1100), plant=plant),
        150 * FACTOR / (1 - FACTOR / 8),
    )
    assert result.result == "npv_after_tax_eur"
    assert result.loss_probability == pytest.approx((1100 - break_even) / 200, abs=0.02)


def test_the_histogram_and_the_draws_that_were_cut():
    result = run(uniform("costs.capex_eur", -250, 750), result="investment_eur")
    assert result.clipped_shares == {"costs.capex_eur": pytest.approx(0.25, abs=0.02)}
    assert result.histogram_edges == pytest.approx([750 * step / 40 for step in range(41)], abs=1)
    assert result.histogram_shares == pytest.approx([0.25 + 0.75 / 40, *[0.75 / 40] * 39], abs=0.02)
    returns = result.spreads["irr"]  # without an investment there is none, which counts as the worst
    assert (returns.undefined_share, returns.p90) == (pytest.approx(0.25, abs=0.02), -math.inf)


def test_the_cover_breaks_when_the_price_falls_below_the_instalment():
    plant = PLANT | {"loan": [{"amount_eur": 800, "rate": 0.05, "term_years": 4}]}
    result = run(uniform("revenue.price_eur_per_kwh", 0.08, 0.12), plant=plant, least_dscr=1.2)
    assert result.dscr_breach_probability == pytest.approx(
        (1.2 * 800 / FACTOR / 3000 - 0.08) / 0.04, abs=0.02
    )


@pytest.mark.parametrize("form", ["annuity", "sculpted"])
def test_a_loan_sized_to_the_least_cover_does_not_break_it(form):
    plant = PLANT | {"loan": [{"dscr": 1.3, "rate": 0.05, "term_years": 4, "repayment": form}]}
    result = run(uniform("costs.capex_eur", 900, 1100), plant=plant, least_dscr=1.3, cases=100)
    assert result.dscr_breach_probability == 0


@pytest.mark.parametrize("form", ["annuity", "linear", "sculpted"])
@pytest.mark.parametrize("capex_eur", [1200, 400, 100])
def test_a_sized_loan_keeps_its_plan_but_bears_the_drawn_rate_and_stops_at_the_drawn_cost(form, capex_eur):
    """The bank planned on 300 EUR a year, of which the first loan takes 50."""
    first = {"amount_eur": 100, "rate": 0.5, "term_years": 4, "repayment": "bullet"}
    second = {"dscr": 1.5, "rate": 0.05, "term_years": 3, "grace_years": 1, "repayment": form}
    drawn = {"loan.1.rate": 0.08, "revenue.price_eur_per_kwh": 0.12, "costs.capex_eur": capex_eur}
    inputs = (fixed_at(key, value) for key, value in drawn.items())
    result = run(*inputs, plant=PLANT | {"loan": [first, second]}, result="equity_npv_eur", cases=100)
    debt = min(150 / 0.55 if form == "linear" else 150 / annuity(0.05, 2), capex_eur - 100)
    repaid = {"annuity": annuity(0.08, 2) - 0.08, "linear": 0.5, "sculpted": annuity(0.05, 2) - 0.05}[form]
    paid = [0.08, 0.08 + repaid, 1.08 * (1 - repaid)]
    equity = [100 + debt - capex_eur, *(310 - debt * share for share in paid), 210]
    assert result.spreads["equity_npv_eur"].mean == pytest.approx(present(equity, 0.05))


@pytest.mark.parametrize("life", [3, 6])
def test_a_sized_loan_keeps_its_size_when_the_life_is_drawn(life):
    plant = PLANT | {"loan": [{"dscr": 1.5, "rate": 0.05, "term_years": 3}]}
    result = run(fixed_at("lifetime_years", life), plant=plant, result="debt_eur", cases=100, weather_sd=0.1)
    assert result.spreads["debt_eur"].mean == pytest.approx(200 / annuity(0.05, 3))


def test_the_seed_decides_the_draws():
    plant = PLANT | {"risk": {"input": [normal("costs.capex_eur", 50)], "weather_sd": 0.1}}
    one, again, other = (risk(plant, cases=100, seed=seed).spreads["npv_eur"] for seed in (5, 5, 6))
    assert one == again != other


def test_overrides_come_before_the_draws():
    plant = PLANT | {"risk": {"input": [normal("costs.capex_eur", 1e-9)]}}
    result = risk(plant, {"costs.capex_eur": 700}, cases=100)
    assert result.spreads["npv_eur"].p90 == pytest.approx(300 * FACTOR - 700)


def test_a_third_loan_was_sized_on_the_room_that_both_earlier_ones_leave():
    bullet = {"amount_eur": 100, "rate": 0.5, "term_years": 4, "repayment": "bullet"}
    plant = PLANT | {"loan": [bullet, bullet, {"dscr": 1.5, "rate": 0.05, "term_years": 3}]}
    result = run(fixed_at("costs.capex_eur", 1200), plant=plant, result="debt_eur", cases=100)
    assert result.spreads["debt_eur"].mean == pytest.approx(200 + 100 / annuity(0.05, 3))


@pytest.mark.parametrize(
    "shape", [{"distribution": "lognormal", "sd": 20}, {"distribution": "uniform", "low": 900, "high": 1100}]
)
def test_inputs_of_different_shapes_move_together(shape):
    inputs = {"key": "costs.capex_eur"} | shape, normal("revenue.price_growth", 0.01)
    link = [{"keys": [one["key"] for one in inputs], "value": 0.8}]
    drivers = run(*inputs, correlation=link, result="investment_eur", cases=2000).drivers
    assert [driver.correlation for driver in drivers] == pytest.approx([1, 0.8], abs=0.05)


def test_draws_may_end_at_zero_and_are_cut_at_an_upper_bound():
    falling = run(uniform("finance.discount_rate", -0.1, 0), result="nominal_rate").spreads["nominal_rate"]
    assert (falling.p50, falling.p90) == pytest.approx((-0.05, -0.01), abs=0.002)
    grant = run(uniform("costs.grant_share", 0.5, 1.5), result="investment_eur")
    assert grant.spreads["investment_eur"].mean == pytest.approx(125, abs=7)


@pytest.mark.parametrize(("npv_eur", "chance"), [(0.01, 0), (-0.01, 1)])
def test_a_loss_begins_with_the_first_cent(npv_eur, chance):
    assert run(fixed_at("costs.capex_eur", 300 * FACTOR - npv_eur), cases=100).loss_probability == chance


@pytest.mark.parametrize(
    ("tax", "name"),
    [(None, "equity_irr"), ({"owner": "flat", "rate": 0, "depreciation_years": 4}, "equity_irr_after_tax")],
)
def test_the_owners_return_is_reported_after_any_tax(tax, name):
    plant = PLANT | {"loan": [{"amount_eur": 500, "rate": 0.05, "term_years": 4}], "tax": tax}
    result = run(fixed_at("costs.capex_eur", 900), plant=plant, cases=100)
    assert result.spreads[name].p50 == pytest.approx(irr([-400, *[300 - 500 / FACTOR] * 4]))


def test_without_revenue_the_costs_still_spread():
    result = run(normal("costs.capex_eur", 1e-5, mean=900), plant=PLANT | {"revenue": {}}, cases=100)
    means = {name: spread.mean for name, spread in result.spreads.items()}
    assert means == pytest.approx({"lcoe_real_eur_per_kwh": 900 / FACTOR / 3000, "mean_energy_kwh": 3000})
    assert result.loss_probability is None


def test_a_result_that_varies_only_by_rounding_fills_one_bin():
    result = run(fixed_at("costs.capex_eur", 900), plant=PLANT | {"revenue": {}}, cases=100)
    assert max(result.histogram_shares) == 1


def test_a_loan_was_sized_on_the_weakest_year_of_its_term():
    plant = PLANT | {"energy": {"annual_kwh": 3000, "degradation": 0.1}}
    plant |= {"loan": [{"dscr": 1.5, "rate": 0.05, "term_years": 3}]}
    result = run(fixed_at("costs.capex_eur", 1200), plant=plant, result="debt_eur", cases=100)
    assert result.spreads["debt_eur"].mean == pytest.approx(200 * 0.9**2 / annuity(0.05, 3))
