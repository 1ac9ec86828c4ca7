"""Each size of a battery gains what a plain file with that size and price gains over one without a battery."""

import tomllib

import numpy as np
import pytest

from wattwert.data import BUNDLED
from wattwert.project import load_project
from wattwert.project.advice.battery_sizes import _resized
from wattwert.project.advice.feed_in import hourly_results
from wattwert.project.appraisal import appraisal_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.templates import template_text
from wattwert.reports import document
from wattwert.reports.views import battery


def project(template, changes=None):
    return load_project(tomllib.loads(template_text(template)), changes)


def value(start, changes, figure="npv_eur"):
    return BaseCase.of(load_project(start, changes), BUNDLED).value(figure)


def appraised(start, is_brief=False):
    return appraisal_of(BaseCase.of(start, BUNDLED), is_brief=is_brief, probes=False)


@pytest.mark.parametrize(
    ("price", "fixed_eur"), [({}, 0), ({"battery.capex_eur": 3000, "battery.capex_eur_per_kwh": None}, 1000)]
)
def test_a_homes_sizes_are_plain_files_with_their_own_price(price, fixed_eur):
    home = project("home", price | {"battery.power_kw": 2})
    hourly = appraised(home).hourly
    sizes = {size["capacity_kwh"]: size for size in hourly["battery_sizes"]}
    # The 6 kWh cost 3,000 EUR, and the roof alone 14,000. A price per kWh holds for every size.
    prices = {kwh: fixed_eur + (3000 - fixed_eur) * kwh / 6 for kwh in (3, 4, 6, 12)}
    assert {kwh: sizes[kwh]["capex_eur"] for kwh in prices} == pytest.approx(prices)
    half = {"capacity_kwh": 3, "power_kw": 1, "capex_eur": prices[3]}
    half = home.battery.model_dump(exclude={"capex_eur_per_kwh", "price_included"}) | half
    with_half, without = (value(home, {"costs.capex_eur": 14_000, "battery": one}) for one in (half, None))
    assert sizes[3]["gain_eur"] == pytest.approx(with_half - without)
    assert sizes[6]["gain_eur"] == pytest.approx(hourly["battery"]["npv_eur"])
    assert sizes[hourly["best_battery_kwh"]]["gain_eur"] == max(size["gain_eur"] for size in sizes.values())


@pytest.mark.parametrize(
    ("kwh", "eur_per_kwh", "words"),
    [(24, 300, "too large"), (1, 10, "the largest that was tried"), (6, 2500, "No other size")],
)
def test_the_answer_says_what_is_wrong_with_the_size(kwh, eur_per_kwh, words):
    changes = {
        "battery.capacity_kwh": kwh,
        "battery.capex_eur_per_kwh": eur_per_kwh,
        "battery.price_included": False,
    }
    assert words in battery.answer(appraised(project("home", changes)))


def test_a_set_without_a_battery_is_told_what_one_would_add():
    balcony = project("balcony")
    gains = {size["capacity_kwh"]: size["gain_eur"] for size in appraised(balcony).hourly["battery_sizes"]}
    with_one = value(balcony, {"battery.capacity_kwh": 1, "costs.capex_eur": 500 + 300})
    assert gains[1] == pytest.approx(with_one - value(balcony, {}))


def best_kwh(changes):
    unfading = {"battery.fade": 0, "battery.standby_kw": 0, "battery.efficiency": 0.85}
    return hourly_results(BaseCase.of(project("home", unfading | changes), BUNDLED))["best_battery_kwh"]


def test_the_best_size_follows_the_home_and_not_the_offer():
    (best,) = {best_kwh({"battery.capacity_kwh": kwh}) for kwh in (0, 1, 12, 30)}
    assert 5 <= best <= 8  # about a night's load, half of a day's 11 kWh, after losing a sixth on average
    assert best_kwh({"car": {"km": 15_000, "charging": "at_once"}}) > best


def test_the_quick_opening_tries_no_sizes():
    hourly = appraised(project("home"), is_brief=True).hourly
    assert (hourly["battery_sizes"], hourly["best_battery_kwh"]) == (None, None)


def test_a_farms_battery_is_judged_by_what_the_owners_gain_in_all():
    battery = {"control": "prices", "capacity_kwh": 10_000, "capex_eur": 2_501_000}
    farm, figure = project("wind-bid", {"battery": battery}), "equity_npv_after_tax_eur"
    hourly = appraised(farm).hourly
    without = value(farm, {"battery.left_out": True}, figure)
    half = value(farm, {"battery.capacity_kwh": 5000, "battery.capex_eur": 1_251_000}, figure)
    assert farm.count > 1
    assert hourly["battery_sizes"][2] == pytest.approx(
        {"capacity_kwh": 5000, "capex_eur": 1_251_000, "gain_eur": half - without}
    )
    assert hourly["battery"]["gain_eur"] == pytest.approx(value(farm, {}, figure) - without)
    assert hourly["battery"]["npv_eur"] == pytest.approx(
        value(farm, {}) - value(farm, {"battery.left_out": True})
    )


def test_a_battery_alone_gets_a_report_without_a_cost_of_energy():
    alone = {"technology": "pv", "capacity_kw": 1000, "lifetime_years": 2, "commissioned": "2027-01-01"}
    alone |= {"energy": {"annual_kwh": 0}, "costs": {"capex_eur": 0}, "revenue": {"price_eur_per_kwh": 0.05}}
    alone["finance"] = {"discount_rate": 0.05, "basis": "nominal", "inflation": 0.02}
    alone["battery"] = {
        "control": "prices",
        "capacity_kwh": 2000,
        "capex_eur": 5e5,
        "charges_from_grid": True,
    }
    result = appraised(load_project(alone), is_brief=True)
    report = document(result)
    assert result.hourly["battery"]["gain_eur"] == pytest.approx(result.npv_eur)
    assert "Its energy" not in report.answer
    assert [chart.name for chart in report.charts][:2] == ["summer-week", "winter-week"]
    assert "cost-stack" not in [chart.name for chart in report.charts]


def test_a_batterys_upkeep_follows_its_size():
    flat = {"lifetime_years": 15, "finance.discount_rate": 0, "finance.inflation": 0}
    free, dear = (
        hourly_results(BaseCase.of(project("home", flat | {"battery.fixed_opex_eur": eur}), BUNDLED))
        for eur in (0, 60)
    )
    for one, other in zip(free["battery_sizes"], dear["battery_sizes"], strict=True):
        assert one["gain_eur"] - other["gain_eur"] == pytest.approx(15 * 60 * one["capacity_kwh"] / 6)


def test_sizes_beyond_a_keys_bound_are_left_out_and_refuse_nothing():
    """Twice this battery's size is more than a file may give."""
    start = project("home", {"battery.capacity_kwh": 8e6, "battery.price_included": False})
    assert list(_resized(start, np.empty(0))["battery.capacity_kwh"]) == [2e6, 4e6, 8e6]
