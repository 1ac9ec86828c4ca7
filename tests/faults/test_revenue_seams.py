"""Own use and a turbine's rate, on every path. Expected values are worked out here from the acts' rates."""

import numpy as np
import polars as pl
import pytest

import wattwert
from wattwert import InputError

ANNUITY_20_YEARS_4_PERCENT = (1 - 1.04**-20) / 0.04


def codes(result):
    return [warning.code for warning in result.warnings]


def in_force(result, key):
    return next(one for one in result.assumptions if one.key == key)


@pytest.mark.parametrize(
    ("day", "tariff", "bonus"), [("2010-03-01", 0.3914, 0.2276), ("2009-09-01", 0.4301, 0.2501)]
)
def test_a_sweep_of_own_use_pays_bonus_and_retail_price_up_to_all_of_it(project, day, tariff, bonus):
    shares = np.array([0, 0.3, 0.6, 1])
    sweep = wattwert.sensitivity(
        project("roof_2010"), {"revenue.self_consumption_share": shares}, overrides={"commissioned": day}
    )
    yearly_eur = 10_000 * ((1 - shares) * tariff + shares * (bonus + 0.25))
    assert sweep.results["npv_eur"] == pytest.approx(yearly_eur * ANNUITY_20_YEARS_4_PERCENT - 40_000)


def test_all_own_use_in_a_single_run_keeps_the_bonus(project):
    result = wattwert.appraise(project("roof_2010"), {"revenue.self_consumption_share": 1})
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(4776)
    assert result.npv_eur == pytest.approx(24_907, abs=1)


@pytest.mark.parametrize("load_kwh", [20_000, 4000])
def test_the_hourly_choice_counts_the_bonus(project, load_kwh):
    hourly = wattwert.appraise(project("roof_2010_hourly"), {"hourly.load_kwh": load_kwh}).hourly
    own_kwh = hourly["options"]["partial_feed_in"]["direct_kwh"]
    assert hourly["best_option"] == "partial_feed_in"
    gain_eur = own_kwh * (0.2276 + 0.25 - 0.3914) * ANNUITY_20_YEARS_4_PERCENT
    assert hourly["partial_over_full_eur"] == pytest.approx(gain_eur)


@pytest.mark.parametrize("method", ["calibrated", "impres"])
def test_own_use_before_2009_is_worth_the_retail_price(project, method):
    changes = {"energy.method": method}
    given = wattwert.appraise(project("roof_2008"), changes | {"revenue.retail_price_eur_per_kwh": 0.2})
    assert given.cash_flow["revenue_eur"][1] == pytest.approx(7000 * 0.4675 + 3000 * 0.2)
    from_table = wattwert.appraise(project("roof_2008"), changes).cash_flow["revenue_eur"][1]
    assert 0.18 < (from_table - 7000 * 0.4675) / 3000 < 0.23  # households paid 21 to 23 ct in 2008 and 2009


@pytest.mark.parametrize("factor", [0.85, 1.1])
def test_the_rate_follows_the_yield_as_in_a_fleet(project, factor):
    plain = wattwert.appraise(project("wind"), {"commissioned": "2025-06-01"})
    changed = wattwert.appraise(
        project("wind"), {"commissioned": "2025-06-01", "energy.yield_factor": factor}
    )
    assert changed.site_quality_percent == pytest.approx(plain.site_quality_percent * factor)
    correction = np.interp(
        changed.site_quality_percent, [60, 70, 80, 90, 100, 110], [1.42, 1.29, 1.16, 1.07, 1, 0.94]
    )
    assert changed.tariff_eur_per_kwh == pytest.approx(0.07 * correction, abs=5e-5)
    row = {
        "technology": "wind",
        "capacity_kw": 5500,
        "commissioned": "2025-06-01",
        "postcode": "25813",
        "hub_height_m": 146,
        "rotor_diameter_m": 151,
        "award_eur_per_kwh": 0.07,
    }
    fleet = wattwert.appraise_fleet(pl.DataFrame([row]), settings={"yield_factor": factor})
    assert fleet.plants["tariff_eur_per_kwh"].item() == changed.tariff_eur_per_kwh


def test_the_correction_factor_damps_the_risk_of_a_poor_yield(project):
    following = wattwert.risk(project("wind"), cases=500)
    quality = wattwert.appraise(project("wind")).site_quality_percent
    held = {"revenue.award_eur_per_kwh": None, "commissioned": None}
    price = wattwert.appraise(project("wind")).tariff_eur_per_kwh
    fixed = wattwert.risk(project("wind"), held | {"revenue.price_eur_per_kwh": price}, cases=500)
    assert 60 < quality < 120
    spread = [one.spreads["npv_eur"].p50 - one.spreads["npv_eur"].p90 for one in (following, fixed)]
    assert spread[0] < 0.8 * spread[1]


@pytest.mark.parametrize("name", ["wind", "roof"])
def test_the_ageing_in_force_is_shown(project, name):
    modelled = wattwert.appraise(project(name))
    ageing, energy = in_force(modelled, "energy.degradation"), modelled.cash_flow["energy_kwh"]
    assert ageing.origin == "modelled"
    assert energy[16] / energy[15] == pytest.approx(1 - ageing.value)
    given = wattwert.appraise(project(name), {"energy.annual_kwh": modelled.energy_kwh})
    assert in_force(given, "energy.degradation").value == 0
    assert "no_ageing" in codes(given)


def test_a_rate_from_an_assumed_turbine_is_flagged(project):
    assumed = wattwert.appraise(project("wind_no_hardware"))
    assert "site_quality_from_assumed_turbine" in assumed.flags
    assert in_force(assumed, "revenue.site_quality_percent").value == assumed.site_quality_percent
    for known in (
        {"energy.hub_height_m": 160, "energy.rotor_diameter_m": 150},
        {"revenue.site_quality_percent": 80},
    ):
        assert (
            "site_quality_from_assumed_turbine"
            not in wattwert.appraise(project("wind_no_hardware"), known).flags
        )


@pytest.mark.parametrize(("key", "value"), [("energy.hub_height_m", 75), ("energy.rotor_diameter_m", 20)])
def test_impossible_hardware_is_refused_and_never_replaced(project, key, value):
    with pytest.raises(InputError, match=key):
        wattwert.appraise(project("wind"), {key: value})


def test_full_feed_in_shows_the_tariff_that_it_pays(project):
    changes = {"commissioned": "2026-12-01", "revenue.feed_in": "full", "hourly.feed_in_cap": 1}
    result = wattwert.appraise(project("roof_2010_hourly"), changes)
    assert result.tariff_eur_per_kwh == pytest.approx(0.1222)
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(1222)
