"""Own use, site quality and ageing: what a kWh is paid, wherever the project is run."""

import numpy as np
import pytest
from reported_projects import NEW_ROOF, ROOF_2010, TURBINE, annuity_value, assumed, codes

from wattwert import InputError, appraise, risk, sensitivity
from wattwert.project.project_file import parse
from wattwert.project.templates import template_text

SHARE = "revenue.self_consumption_share"
# The tariff, and the bonus on own use up to and above 30 % of the output (EEG 2009 s.33, and from July 2010).
RATES = {"2010-03-01": (0.3914, 0.2276, 0.2276), "2011-03-01": (0.2874, 0.1236, 0.1674)}
# EEG 2023 s.36h(1): site quality in percent, and the correction factor.
CORRECTION = (
    [60, 70, 80, 90, 100, 110, 120, 130, 140, 150],
    [1.42, 1.29, 1.16, 1.07, 1, 0.94, 0.89, 0.85, 0.81, 0.79],
)


def yearly_revenue_eur(commissioned, share):
    tariff, first_bonus, further_bonus = RATES[commissioned]
    bonus = min(share, 0.3) * first_bonus + max(share - 0.3, 0) * further_bonus
    return 10_000 * ((1 - share) * tariff + share * 0.25 + bonus)


@pytest.mark.parametrize("commissioned", RATES)
def test_a_sweep_of_own_use_rises_with_the_bonus(commissioned):
    shares = [0, 0.3, 0.6, 1]
    study = sensitivity(ROOF_2010 | {"commissioned": commissioned}, {SHARE: shares})
    expected = [
        yearly_revenue_eur(commissioned, share) * annuity_value(0.04, 20) - 40_000 for share in shares
    ]
    assert study.results["npv_eur"] == pytest.approx(expected)


@pytest.mark.parametrize("commissioned", RATES)
def test_a_roof_that_feeds_in_nothing_keeps_its_bonus(commissioned):
    result = appraise(ROOF_2010, {"commissioned": commissioned, SHARE: 1})
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(yearly_revenue_eur(commissioned, 1))


@pytest.mark.parametrize(("commissioned", "load_kwh"), [("2010-03-01", 20_000), ("2011-03-01", 9000)])
def test_the_hourly_choice_counts_the_bonus(commissioned, load_kwh):
    found = appraise(
        ROOF_2010, {"commissioned": commissioned, SHARE: None, "hourly.load_kwh": load_kwh}
    ).hourly
    share = found["options"]["partial_feed_in"]["self_consumption_share"]
    gain_eur = yearly_revenue_eur(commissioned, share) - yearly_revenue_eur(commissioned, 0)
    assert found["best_option"] == "partial_feed_in"
    assert found["partial_over_full_eur"] == pytest.approx(gain_eur * annuity_value(0.04, 20))


@pytest.mark.parametrize("method", ["calibrated", "impres"])
@pytest.mark.parametrize(("commissioned", "tariff"), [("2008-06-01", 0.4675), ("2005-06-01", 0.5453)])
def test_own_use_without_a_given_price_saves_the_retail_price(tmp_path, method, commissioned, tariff):
    rows = "".join(f"{year},20,15\n" for year in range(1991, 2027))
    (tmp_path / "retail_prices.csv").write_text(f"year,household_ct_per_kwh,business_ct_per_kwh\n{rows}")
    changes = {
        "commissioned": commissioned,
        "energy.method": method,
        "revenue.retail_price_eur_per_kwh": None,
    }
    result = appraise(ROOF_2010, changes, data=tmp_path)
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(7000 * tariff + 3000 * 0.20)


@pytest.mark.parametrize("method", ["calibrated", "impres"])
def test_own_use_of_a_turbine_saves_the_retail_price(method):
    turbine = TURBINE | {"energy": {"method": method, "full_load_hours": 2500}}
    sold = appraise(turbine).cash_flow
    used = appraise(turbine, {SHARE: 0.3, "revenue.retail_price_eur_per_kwh": 0.2}).cash_flow
    expected_eur = 0.7 * sold["revenue_eur"][1] + 0.3 * sold["energy_kwh"][1] * 0.2 * 1.018
    assert used["revenue_eur"][1] == pytest.approx(expected_eur)


@pytest.mark.parametrize(("feed_in", "tariff"), [("full", 0.13), ("partial", 0.082)])
def test_an_hourly_project_shows_the_tariff_that_it_pays(feed_in, tariff):
    result = appraise(NEW_ROOF, {SHARE: None, "hourly.load_kwh": 4500, "revenue.feed_in": feed_in})
    fed_in_kwh = result.energy_kwh - result.parts["own_kwh"][1]
    assert result.tariff_eur_per_kwh == pytest.approx(tariff)
    assert result.parts["sales_eur"][1] == pytest.approx(fed_in_kwh * tariff)


@pytest.mark.parametrize("factor", [0.85, 1.2])
def test_a_turbines_rate_follows_its_yield(factor):
    planned, changed = appraise(TURBINE), appraise(TURBINE, {"energy.yield_factor": factor})
    quality = planned.site_quality_percent * factor
    assert changed.site_quality_percent == pytest.approx(quality)
    assert changed.tariff_eur_per_kwh == pytest.approx(0.07 * np.interp(quality, *CORRECTION), abs=0.00005)


def test_a_drawn_yield_moves_the_rate_too():
    uncertain = {"key": "energy.yield_factor", "distribution": "uniform", "low": 0.9, "high": 1.1}
    found = risk(TURBINE | {"risk": {"input": [uncertain]}}, cases=2000, result="tariff_eur_per_kwh")
    quality = appraise(TURBINE).site_quality_percent * 1.08  # nine draws in ten lie below
    assert found.spreads["tariff_eur_per_kwh"].p90 == pytest.approx(
        0.07 * np.interp(quality, *CORRECTION), rel=0.005
    )


@pytest.mark.parametrize("own_yield", [{}, {"energy.full_load_hours": 2500}])
def test_the_ageing_that_is_shown_is_in_force(own_yield):
    result = appraise(TURBINE, own_yield)
    energy_kwh = result.cash_flow["energy_kwh"]
    assert energy_kwh[11] / energy_kwh[10] == pytest.approx(1 - assumed(result, "energy.degradation"))
    assert ("no_ageing" in codes(result)) == bool(own_yield)


@pytest.mark.parametrize("name", ["wind", "roof-pv"])
def test_a_template_ages_alike_with_a_modelled_and_a_given_yield(name):
    modelled, given = (
        appraise(parse(template_text(name)), changes).cash_flow["energy_kwh"]
        for changes in ({}, {"energy.full_load_hours": 1000})
    )
    assert given[11] / given[10] == pytest.approx(modelled[11] / modelled[10])
    assert given[11] < given[10]


@pytest.mark.parametrize(
    ("known", "is_flagged"),
    [
        ({}, True),
        ({"energy.hub_height_m": 160}, True),
        ({"energy.hub_height_m": 160, "energy.rotor_diameter_m": 150}, False),
        ({"revenue.site_quality_percent": 80}, False),
    ],
)
def test_a_rate_from_an_assumed_rotor_or_tower_is_flagged(known, is_flagged):
    result = appraise(TURBINE | {"energy": {"full_load_hours": 2700}}, known)
    assert ("site_quality_from_assumed_turbine" in result.flags) == is_flagged
    assert result.correction_factor == pytest.approx(np.interp(result.site_quality_percent, *CORRECTION))


@pytest.mark.parametrize(
    ("key", "value"),
    [("energy.hub_height_m", 75), ("energy.rotor_diameter_m", 40), ("revenue.site_quality_percent", 20)],
)
def test_an_impossible_value_is_refused_and_not_replaced(key, value):
    for study in (lambda: appraise(TURBINE, {key: value}), lambda: sensitivity(TURBINE, {key: [120, value]})):
        with pytest.raises(InputError) as refusal:
            study()
        assert refusal.value.key == key


def test_a_low_tower_that_is_possible_is_used():
    low, high = sensitivity(TURBINE, {"energy.hub_height_m": [80, 100]}).results["energy_kwh"]
    assert low < high < appraise(TURBINE).energy_kwh


def test_a_sweep_of_a_price_takes_a_plant_out_of_the_eeg():
    study = sensitivity(ROOF_2010, {"revenue.price_eur_per_kwh": [0.1, 0.2]})
    expected = [(7000 * price + 3000 * 0.25) * annuity_value(0.04, 20) - 40_000 for price in (0.1, 0.2)]
    assert study.results["npv_eur"] == pytest.approx(expected)
    assert np.isnan(study.results["tariff_eur_per_kwh"]).all()
