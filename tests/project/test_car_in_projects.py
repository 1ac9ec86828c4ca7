"""From [car] in a file to the money."""

import tomllib

import pytest

from wattwert.data import BUNDLED
from wattwert.errors import InputError
from wattwert.project import load_project
from wattwert.project.advice.feed_in import hourly_results
from wattwert.project.evaluation import BaseCase
from wattwert.project.templates import template_text

FLAT_PRICE = {"finance.inflation": 0, "revenue.retail_price_eur_per_kwh": 0.3, "revenue.retail_escalation": 0}


def case(changes, template="home"):
    return BaseCase.of(load_project(tomllib.loads(template_text(template)), changes), BUNDLED)


def options(changes):
    return hourly_results(case({"lifetime_years": 16} | changes), is_brief=True)["options"]


def test_the_roof_saves_what_is_bought_less_than_with_the_same_car_and_no_roof():
    found = options(FLAT_PRICE | {"car.km": 12_000, "hourly.heat_pump_kwh": 3000})
    without_pv_kwh = 4000 + 3000 + 12_000 * 0.175 * 0.75 / (0.92 - 0.225 / 11)
    for name in ("partial_feed_in", "battery"):
        assert found[name]["savings_eur"] == pytest.approx(0.3 * (without_pv_kwh - found[name]["bought_kwh"]))
        assert found[name]["load_kwh"] > without_pv_kwh  # slow charging loses more
    assert found["full_feed_in"]["car_solar_share"] == 0
    assert 11 < found["battery"]["peak_kw"] <= found["full_feed_in"]["peak_kw"]


def test_solar_shares_lie_in_the_ranges_that_htw_berlin_quotes():
    at_once, surplus, cheapest = (
        options({"car.km": 15_000, "car.charging": way}) for way in ("at_once", "surplus", "cheapest")
    )
    assert 0.05 <= at_once["partial_feed_in"]["car_solar_share"] <= 0.15
    assert 0.20 <= surplus["partial_feed_in"]["car_solar_share"] <= 0.70
    assert 0 < surplus["battery"]["car_solar_share"] - surplus["partial_feed_in"]["car_solar_share"] < 0.15
    assert cheapest == surplus


def test_a_car_that_is_not_driven_changes_nothing():
    parked, none = options({"car.km": 0}), options({})
    assert parked == none
    assert none["battery"]["car_solar_share"] is None


def test_a_car_makes_own_use_worth_more_to_an_old_roof():
    rewired = {"choices.retrofit": "own_use"}
    with_car, without = (case(rewired | car, "old-roof") for car in ({"car.km": 15_000}, {}))
    assert with_car.value("npv_eur") > without.value("npv_eur")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"car.km": 150_000, "car.battery_kwh": 40}, "more than the car's battery holds"),
        ({"car.km": 80_000, "car.charger_kw": 2.3}, "shortest stay of 13 h"),
        ({"car.leaves_hour": 17}, "same hour"),
        ({"car.charger_kw": 1}, "below the lowest"),
        ({"car.lowest_kw": 0.2}, "take all"),
        ({"hourly": None, "battery": None}, "needs the load"),
    ],
)
def test_a_car_that_cannot_be_charged_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        case({"car.km": 10_000} | changes).value("npv_eur")
