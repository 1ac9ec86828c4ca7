"""A plant that runs already: its worth, the year from which it loses money, and the choices."""

import tomllib
from datetime import date

import numpy as np
import pytest
from lazy_appraisal import appraise
from random_projects import random_plant

from wattwert import InputError
from wattwert.project.templates import template_text

OLD_ROOF = tomllib.loads(template_text("old-roof"))
PLANT = {
    "technology": "other",
    "lifetime_years": 20,
    "commissioned": date(2012, 1, 1),
    "valued_on": date(2026, 1, 1),
    "energy": {"annual_kwh": 1000},
    "costs": {"capex_eur": 5000, "fixed_opex_eur": 60, "dismantling_eur": 100},
    "finance": {"discount_rate": 0.05},
    "revenue": {"price_eur_per_kwh": 0.1, "price_years": 17, "later_price_eur_per_kwh": 0.03},
}


def present(flows):
    return float(np.sum(flows / 1.05 ** np.arange(1, len(flows) + 1)))


def by_name(result):
    return {choice.name: choice for choice in result.choices}


def test_past_costs_are_sunk_and_a_buyer_stops_when_it_loses_money():
    result = appraise(PLANT)
    assert result.npv_eur == pytest.approx(present(np.array([40, 40, 40, -30, -30, -130])))
    assert result.buyer_value_eur == pytest.approx(present(np.array([40, 40, -60])))
    assert result.loss_from_year == 2029
    assert {name: one.npv_eur for name, one in by_name(result).items()} == {
        "keep": result.npv_eur,
        "shut_down": pytest.approx(present(np.array([40, 40, -60]))),
    }
    assert any(one.code == "no_effect" and "capex_eur" in one.message for one in result.warnings)


def test_the_years_of_costs_count_from_commissioning():
    costs = {
        "investment": [{"name": "Inverter", "eur": 300, "life_years": 8, "residual_value": False}],
        "one_off": [{"name": "Past", "eur": 999, "year": 14}, {"name": "Next", "eur": 7, "year": 15}],
        "running": [{"name": "Late", "eur": 10, "first_year": 18}],
    }
    assert appraise(PLANT | {"costs": costs}).cash_flow["costs_eur"] == [0, 7, 300, 0, 10, 10, 10]


@pytest.mark.parametrize("seed", [1, 6, 16, 26, 2, 7])
def test_from_an_anniversary_on_it_is_the_tail_of_the_whole_appraisal(seed):
    project = random_plant(seed)
    built = project["commissioned"].replace(month=6, day=1)
    project |= {"commissioned": built, "energy": project["energy"] | {"degradation": 0}}
    whole, rest = appraise(project), appraise(project, {"valued_on": built.replace(year=built.year + 7)})
    assert rest.cash_flow["net_eur"] == pytest.approx([0, *whole.cash_flow["net_eur"][8:]])


def test_the_end_of_support_is_the_year_from_which_it_loses_money():
    result = appraise(OLD_ROOF, {"valued_on": "2025-07-01", "costs.fixed_opex_eur_per_kw": 100})
    assert result.loss_from_year == 2027
    assert by_name(result)["own_use"].day == "2027-01-01"  # 51.8 ct are worth more than own use


def test_each_choice_of_an_old_roof_is_a_project_of_its_own():
    choices = by_name(appraise(OLD_ROOF))
    assert list(choices) == ["keep", "own_use", "own_use_with_battery", "replace", "shut_down"]
    converted = {"hourly.load_kwh": 4000, "revenue.feed_in": "partial"}
    assert choices["own_use"].npv_eur == pytest.approx(appraise(OLD_ROOF, converted).npv_eur - 800)
    free_battery = appraise(OLD_ROOF, converted | {"battery.capacity_kwh": 5, "battery.capex_eur": 0})
    assert choices["own_use_with_battery"].npv_eur == pytest.approx(free_battery.npv_eur - 3800)
    dearer = by_name(appraise(OLD_ROOF, {"choices.new_capex_eur_per_kw": 2000}))["replace"]
    assert dearer.investment_eur == 17_000
    assert dearer.npv_eur + 17_000 == pytest.approx(
        choices["replace"].npv_eur + choices["replace"].investment_eur
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"valued_on": "2011-12-31"}, "before commissioned"),
        ({"valued_on": "2032-01-01"}, "such as 30"),
        ({"commissioned": None}, "how old"),
        ({"valued_on": None, "choices.load_kwh": 3000}, "needs valued_on"),
    ],
)
def test_days_that_do_not_fit_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        appraise(PLANT, changes)


def test_the_new_plant_faces_the_same_market_and_names_its_law():
    turbine = {"technology": "wind", "capacity_kw": 1500, "energy": {"postcode": "25813"}, "revenue": {}}
    project = PLANT | turbine | {"valued_on": date(2027, 1, 1)}
    result, weak = appraise(project), appraise(project, {"revenue.market_price_factor": 0.5})
    assert by_name(weak)["replace"].npv_eur < by_name(result)["replace"].npv_eur
    assert "law_not_settled" in [one.code for one in result.warnings]


def test_a_new_plant_counts_only_for_the_years_that_the_old_one_has_left():
    """Of 30 years, ten are left. Without real interest, that is a third of the new plant's gain."""
    terms = {
        "commissioned": "2007-01-01",
        "finance.discount_rate": 0.02,
        "finance.inflation": 0.02,
        "revenue.price_eur_per_kwh": 0.04,
        "revenue.feed_in": None,
    }
    choices = by_name(appraise(OLD_ROOF, terms))
    replace, removal_eur = choices["replace"], 1000
    assert replace.comparable_eur + removal_eur == pytest.approx((replace.npv_eur + removal_eur) / 3)
    assert choices["own_use"].comparable_eur == choices["own_use"].npv_eur


def test_a_choice_on_a_later_day_is_worth_what_it_is_worth_then():
    """The plant's income is the same either way until its support ends. So conversion adds the same, in the money of that day."""
    lease = {
        "costs.running": [{"name": "Roof", "revenue_share": 0.1}],
        "finance.inflation": 0.1,
        "finance.discount_rate": 0.12,
    }
    early = by_name(appraise(OLD_ROOF, lease | {"valued_on": "2026-01-01"}))
    prices = {
        "costs.fixed_opex_eur_per_kw": 22,
        "costs.dismantling_eur_per_kw": 220,
        "choices.conversion_eur": 880,
    }
    prices["revenue.retail_price_eur_per_kwh"] = 1.1 * OLD_ROOF["revenue"]["retail_price_eur_per_kwh"]
    late = by_name(appraise(OLD_ROOF, lease | prices))
    gains = [one["own_use"].npv_eur - one["keep"].npv_eur for one in (early, late)]
    assert gains[0] * 1.12 == pytest.approx(gains[1], rel=1e-3)
