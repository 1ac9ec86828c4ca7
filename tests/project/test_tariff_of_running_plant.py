"""A site keeps its car and its tariff when its roof grows old or is replaced. Expected prices are compounded by hand."""

from datetime import date

import pytest

from wattwert import appraise
from wattwert.data import BUNDLED
from wattwert.project.advice.replacement import new_projects
from wattwert.project.advice.running_plant import choices_of
from wattwert.project.advice.turning_points import repair_turn
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import load_project
from wattwert.reports.views import power_bill

ROOF = {
    "technology": "pv",
    "capacity_kw": 5,
    "lifetime_years": 30,
    "commissioned": "2012-01-01",
    "valued_on": "2027-01-01",
    "energy": {"annual_kwh": 4500, "mounting": "building"},
    "costs": {"fixed_opex_eur_per_kw": 15},
    "finance": {"discount_rate": 0.03, "basis": "nominal", "inflation": 0.02},
    "revenue": {"retail_price_eur_per_kwh": 0.3},
    "hourly": {"load_kwh": 4000, "heat_pump_kwh": 3000},
}


def prices(rise=1.0):
    return {
        "revenue.retail_price_eur_per_kwh": 0.3 * rise,
        "hourly.heat_pump_price_eur_per_kwh": 0.2 * rise,
        "hourly.grid_fee_eur_per_kwh": 0.07 * rise,
        "hourly.demand_charge_eur_per_kw": 50 * rise,
        "hourly.grid_fee": [{"hours": [10, 16], "price_eur_per_kwh": 0.01 * rise}],
    }


def run(project, changes=None):
    return BaseCase.of(load_project(project, changes), BUNDLED)


def test_a_new_roof_serves_the_same_car_on_the_same_tariff():
    base = run(ROOF, prices() | {"car.km": 12_000, "hourly.tariff": "dynamic"})
    new, rise = run(next(new_projects(base, date(2031, 1, 1)))).project, 1.02**4
    assert (new.car.km, new.hourly.tariff) == (12_000, "dynamic")
    assert new.hourly.heat_pump_price_eur_per_kwh == pytest.approx(0.2 * rise)
    assert new.hourly.demand_charge_eur_per_kw == pytest.approx(50 * rise)
    assert new.hourly.grid_fee[0].price_eur_per_kwh == pytest.approx(0.01 * rise)
    assert new.hourly.markup_eur_per_kwh == pytest.approx(0.02 * rise)  # the default


def test_the_tariff_of_an_old_file_is_brought_forward_with_its_retail_price():
    no_costs = {"costs.fixed_opex_eur_per_kw": 0, "energy.degradation": 0}
    old = run(ROOF, no_costs | prices() | {"price_year": 2012})
    today = run(ROOF, no_costs | prices(1.02**15))
    assert old.value("npv_eur") == pytest.approx(today.value("npv_eur"))


@pytest.mark.parametrize(("charge", "levies"), [(None, 0.02946 + 0.0159), (100, 0.02946 + 0.0011)])
def test_a_firm_pays_the_concession_fee_of_a_special_contract(charge, levies):
    base = run(ROOF, {"hourly.tariff": "dynamic", "hourly.demand_charge_eur_per_kw": charge})
    assumed = {one.key: one.value for one in base.disclosure.assumptions}
    assert assumed["hourly.levies_eur_per_kwh"] == pytest.approx(levies)


@pytest.mark.parametrize(("charging", "words"), [("surplus", "charge at once"), ("cheapest", "by the bill")])
def test_the_bill_says_how_the_car_charges_without_the_plant(charging, words):
    changes = prices() | {"car.km": 12_000, "car.charging": charging, "choices.new_count": 0}
    (chapter,) = power_bill.chapters(appraise(ROOF, changes))
    assert words in chapter.blocks[-1]


def test_the_new_plant_sells_on_the_same_market_and_under_the_same_law_as_the_old():
    future = {"revenue.price_growth": -0.05, "revenue.law": "eeg2027_bill", "revenue.bill_from": "2033-01-01"}
    for new in new_projects(run(ROOF, future | {"costs.grid_fee_eur_per_kw": 5}), date(2031, 1, 1)):
        revenue = load_project(new).revenue
        assert (revenue.price_growth, revenue.bill_from) == (-0.05, date(2033, 1, 1))
        assert new["costs"]["grid_fee_eur_per_kw"] == 5
    agreed = {"revenue.price_eur_per_kwh": 0.1, "revenue.price_growth": -0.05}  # that is the contract's own
    assert "price_growth" not in next(new_projects(run(ROOF, agreed), date(2031, 1, 1)))["revenue"]


def test_a_turbine_without_running_costs_has_no_repair_bill_to_try():
    turbine = {"technology": "wind", "energy.mounting": None, "hourly": None, "costs.opex_factor": 0}
    base = run(ROOF, turbine | {"revenue": {"price_eur_per_kwh": 0.1}, "choices.new_count": 0})
    assert repair_turn(base, choices_of(base).order[0]) is None
