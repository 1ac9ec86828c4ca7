import json
from statistics import NormalDist

import numpy as np
import pytest
from lazy_appraisal import appraise

from wattwert import InputError, risk, sensitivity, solve

ANNUITY = 0.04 / (1 - 1.04**-20)


@pytest.mark.parametrize("name", ["wind_bid", "muensterwald", "solar_heat_cooling", "household_battery"])
def test_a_tornado_equals_single_appraisals(examples, name):
    path = examples / f"{name}.toml"
    result = sensitivity(path)
    assert len(result.tornado) > 5
    for bar in (bar for bar in result.tornado if not bar.key.endswith("_deg")):  # cases share one daily shape
        assert bar.at_high == pytest.approx(appraise(path, {bar.key: bar.high}).figures[result.result]), (
            bar.key
        )


def test_a_grid_with_lifetimes_and_a_key_that_the_file_lacks(examples):
    result = sensitivity(
        examples / "wind_bid.toml", {"lifetime_years": [18, 30], "costs.grant_share": [0, 0.1]}
    )
    for at in range(4):
        one = appraise(
            examples / "wind_bid.toml", {key: float(values[at]) for key, values in result.values.items()}
        )
        assert {name: values[at] for name, values in result.results.items()} == pytest.approx(
            {name: np.nan if one.figures[name] is None else one.figures[name] for name in result.results},
            nan_ok=True,
        )


@pytest.mark.parametrize(
    ("key", "chiller"),
    [
        *(
            (f"solar_heat.{key}", "existing")
            for key in ("yield_kwh_per_m2", "price_rise", "capex_eur_per_m2", "fuel_price_eur_per_kwh")
        ),
        *(
            (f"solar_heat.{key}", "existing")
            for key in ("boiler_efficiency", "subsidy_share", "cooling_share")
        ),
        ("finance.inflation", "existing"),
        ("lifetime_years", "existing"),
        ("solar_heat.cooling_share", "new"),
    ],
)
def test_the_ten_sweeps_of_solar_heat(examples, key, chiller):
    path, fixed = examples / "solar_heat_cooling.toml", {"solar_heat.chiller": chiller}
    result = sensitivity(path, {key: None}, overrides=fixed)
    last = appraise(path, fixed | {key: float(result.values[key][-1])})
    assert result.results["solar_heat.gain_eur"][-1] == pytest.approx(last.solar_heat["gain_eur"])


def test_risk_of_a_normal_investment_is_known_in_closed_form(core):
    draws = {
        "weather_sd": 0,
        "cases": 100_000,
        "input": [{"key": "costs.capex_eur_per_kw", "distribution": "normal", "sd": 150}],
    }
    result, npv = risk(core | {"risk": draws}), NormalDist(360_000 / ANNUITY - 4.5e6, 450_000)
    assert result.spreads["npv_eur"].p90 == pytest.approx(npv.inv_cdf(0.1), abs=8000)
    assert result.loss_probability == pytest.approx(npv.cdf(0), abs=0.005)
    assert result.spreads["lcoe_real_eur_per_kwh"].p90 == pytest.approx(
        ((1500 + 1.2816 * 150) * ANNUITY + 60) / 1800, rel=2e-3
    )
    assert (
        result.to_dict()
        == risk(core | {"risk": draws}).to_dict()
        != risk(core | {"risk": draws}, seed=2).to_dict()
    )


@pytest.mark.parametrize(
    ("shape", "p50", "p90"),
    [
        ({"distribution": "uniform", "low": 1000, "high": 2000}, 1500, 1100),
        (
            {"distribution": "triangular", "low": 1000, "mode": 2000, "high": 2000},
            1000 + 1000 * 0.5**0.5,
            1000 + 1000 * 0.1**0.5,
        ),
        (
            {"distribution": "lognormal", "sd": 360},
            1800 / 1.04**0.5,
            1800 / 1.04**0.5 * np.exp(-1.2816 * np.log(1.04) ** 0.5),
        ),
    ],
)
def test_distributions(core, shape, p50, p90):
    draws = {"weather_sd": 0, "cases": 50_000, "input": [shape | {"key": "energy.full_load_hours"}]}
    spread = risk(core | {"risk": draws}).spreads["mean_energy_kwh"]
    assert (spread.p50 / 3000, spread.p90 / 3000) == pytest.approx((p50, p90), rel=0.006)


def test_correlation_and_weather(core):
    keys = ["costs.capex_eur_per_kw", "costs.fixed_opex_eur_per_kw"]
    inputs = [
        {"key": key, "distribution": "normal", "sd": sd}
        for key, sd in zip(keys, (100, 100 * ANNUITY), strict=True)
    ]
    draws = {"weather_sd": 0, "cases": 50_000, "input": inputs, "correlation": [{"keys": keys, "value": 0.5}]}
    result = risk(core | {"risk": draws})
    spread = result.spreads["npv_eur"]
    assert spread.p50 - spread.p90 == pytest.approx(1.2816 * 300_000 * 3**0.5, rel=0.03)
    assert [driver.variance_share for driver in result.drivers] == pytest.approx([0.5, 0.5], abs=0.02)
    loan = [{"dscr": 1.15, "rate": 0.04, "term_years": 10}]  # breaks when a year is 8.7 % short of energy
    stormy = risk(core | {"loan": loan, "risk": {"weather_sd": 0.05}})
    short = 360_000 * (1 - 1 / 1.15) / 540_000
    assert stormy.dscr_breach_probability == pytest.approx(
        1 - NormalDist(0, 0.05).cdf(short) ** 10, abs=0.015
    )


def test_the_highest_investment_that_breaks_even(core):
    assert solve(core, "costs.capex_eur_per_kw").value == pytest.approx(120 / ANNUITY)


def test_the_lowest_bid(cli, examples):
    path, key = examples / "wind_bid.toml", "revenue.award_eur_per_kwh"
    bid = json.loads(cli("solve", path, key, "--target", "equity_irr_after_tax=8%", "--json").out)["value"]
    below, at = (appraise(path, {key: value}) for value in (bid - 1e-6, bid))
    assert below.equity_irr_after_tax < 0.08 <= at.equity_irr_after_tax
    assert at.tariff_eur_per_kwh == pytest.approx(bid * 1.16, abs=1e-4)


def test_it_says_when_no_value_does(core):
    result = solve(core, "costs.fixed_opex_eur_per_kw", "irr", 0.3)
    assert (result.status, result.value) == ("none", None)


@pytest.mark.parametrize(
    ("vary", "named"),
    [
        ({"costs.capex": None}, "Did you mean"),
        ({"name": None}, "not a quantity"),
        ({"finance.discount_rate": [0.01, 4]}, "write 0.04"),
        ({"lifetime_years": [10.5]}, "whole numbers"),
        ({"energy.annual_kwh": [1e6]}, "contradict"),
    ],
)
def test_refusals(core, vary, named):
    with pytest.raises(InputError, match=named):
        sensitivity(core, vary)
