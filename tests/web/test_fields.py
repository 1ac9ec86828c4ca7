import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattwert import InputError
from wattwert.web.forms import values_of
from wattwert.web.questions import BALCONY, HOME, OLD_ROOF, SOLAR_HEAT, WIND_FARM
from wattwert.web.questions.common_fields import LOAD

PRICE = "revenue.retail_price_eur_per_kwh"


def applied(form, typed, lang="de"):
    return values_of(form.applied(form.project(lang), typed, lang))


@pytest.mark.parametrize(
    ("lang", "key", "text", "stored"),
    [
        ("de", "capacity_kw", "9,8 kWp", 9.8),
        ("de", "capacity_kw", "9.8", 9.8),
        ("de", "capacity_kw", "9.840 Wp", 9.84),
        ("de", "costs.capex_eur", "18.500,- €", 18500),
        ("de", "costs.capex_eur", "18 500", 18500),
        ("en", "costs.capex_eur", "18,500", 18500),
        ("en", "costs.capex_eur", "18.500 €", 18500),
        ("de", PRICE, "35", 0.35),
        ("de", PRICE, "0,35 €", 0.35),
        ("de", PRICE, "35 ct/kWh", 0.35),
        ("de", "finance.discount_rate", "2,5 %", 0.025),
        ("de", "lifetime_years", "25 Jahre", 25),
        ("de", "battery.capacity_kwh", "", 0),
    ],
)
def test_what_people_type(lang, key, text, stored):
    assert applied(HOME, {key: text}, lang)[key] == pytest.approx(stored)


@pytest.mark.parametrize(
    ("lang", "key", "text", "cause"),
    [
        ("en", "costs.capex_eur", "18.500", "thousands mark"),
        ("de", "costs.capex_eur", "18,500", "thousands mark"),
        ("de", "capacity_kw", "9 m", "Enter a number"),
        ("de", "capacity_kw", "", "Enter a number"),
        ("de", "capacity_kw", "nan", "Enter a number"),
        ("de", "capacity_kw", "-3", "positive"),
        ("de", "energy.tilt_deg", "120", "between 0 and 90"),
        ("de", "lifetime_years", "20,5", "whole"),
        ("de", "commissioned", "2012", "or a month"),
        ("de", "commissioned", "Juni", "Enter a day"),
    ],
)
def test_what_is_refused(lang, key, text, cause):
    with pytest.raises(InputError, match=cause) as refused:
        applied(HOME, {key: text}, lang)
    assert refused.value.key == key


@given(st.integers(1, 99_999), st.sampled_from([1, 10, 100]), st.sampled_from(["en", "de"]))
def test_a_field_reads_what_it_shows(digits, divisor, lang):
    value = digits / divisor
    assert LOAD.typed(LOAD.shown({LOAD.key: value}, lang), lang) == pytest.approx(value)


def test_fields_that_stand_for_more_than_one_key():
    heat = applied(
        SOLAR_HEAT,
        {"solar_heat.capex_eur_per_m2": "11.900", "solar_heat.area_m2": "10", "solar_heat.boiler": "pellets"},
    )
    assert heat["solar_heat.capex_eur_per_m2"] == pytest.approx(1000)
    assert heat["solar_heat.subsidy_share"] * 10_000 == pytest.approx(0.3 * 11_900)
    assert heat["solar_heat.fuel_price_eur_per_kwh"] < 0.1
    assert applied(BALCONY, {"capacity_kw": "1.720"})["capacity_kw"] == 1.72
    assert applied(OLD_ROOF, {"capacity_kw": "10"})["choices.new_capacity_kw"] == 16
    assert str(applied(OLD_ROOF, {"commissioned": "03/2005"})["commissioned"]) == "2005-03-15"
    farm = applied(WIND_FARM, {"costs.capex_eur_per_kw": "1.000"})
    before = applied(WIND_FARM, {})
    for end in ("risk.input.0.low", "risk.input.0.high"):
        assert farm[end] / 1000 == pytest.approx(before[end] / before["costs.capex_eur_per_kw"])
    assert "battery.capex_eur_per_kwh" not in applied(HOME, {"battery.capex_eur": "4.000"})
