"""Values with units are understood, and likely slips are named."""

import tomllib

import pytest

from wattwert import InputError, appraise, load_project
from wattwert.project.advice.unusual_values import unusual_values
from wattwert.project.templates import FOLDER, template_text
from wattwert.reports import document


def template(name):
    return tomllib.loads(template_text(name))


@pytest.mark.parametrize(
    ("name", "key", "value", "meant"),
    [
        ("home", "revenue.retail_price_eur_per_kwh", "0,35 ct", "35.0 ct"),
        ("roof-pv", "costs.capex_eur_per_kw", 15000, "1,500 € for each kW"),
        ("roof-pv", "energy.full_load_hours", 8000, "800 hours"),
        ("home", "energy.azimuth_deg", 0, "give 180°"),
        ("home", "capacity_kw", 9800, "9.8 kW"),
        ("home", "hourly.load_kwh", 300, "3,600 kWh"),
        ("home-heat", "solar_heat.fuel_price_eur_per_kwh", "1,05 €", "10.5 ct"),
        ("home-heat", "solar_heat.fuel_price_eur_per_kwh", "1,05 ct", "10.5 ct"),
        ("home", "revenue.retail_price_eur_per_kwh", "120 ct", "instalment"),
        ("home", "hourly.heat_pump_kwh", 9, "size in kW"),
        ("balcony", "capacity_kw", 3, "2,000 Wp"),
        ("wind-bid", "capacity_kw", 16500, "5,500 kW"),
        ("wind-bid", "tax.trade_tax_multiplier", "3,8 %", "380%"),
        ("pv-bid", "capacity_kw", 10, "10,000 kW"),
        ("park-battery", "battery.capacity_kwh", 1e7, "10000.0 kWh"),
        ("wind", "capacity_kw", 5.5, "5,500 kW"),
    ],
)
def test_a_slip_is_named_with_its_likely_meaning(name, key, value, meant):
    (slip,) = unusual_values(load_project(template(name), {key: value}))
    assert (slip.code, slip.key) == ("unusual_value", key)
    assert meant in slip.message


def test_no_verdict_stands_on_a_slip():
    result = appraise(template("roof-pv"), {"costs.capex_eur_per_kw": 15000})
    assert "unusual_value" in [one["code"] for one in result.to_dict()["warnings"]]
    assert document(result).verdict.headline == "Check your input first."


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.toml")))
def test_no_template_has_one(name):
    assert unusual_values(load_project(template(name))) == []


def test_units_are_understood_and_a_wrong_one_is_refused():
    project = load_project(
        template("roof-pv"), {"capacity_kw": "9,8 kWp", "costs.capex_eur_per_kw": "1.500 €"}
    )
    assert (project.capacity_kw, project.costs.capex_eur_per_kw) == (9.8, 1500)
    with pytest.raises(InputError, match="unit"):
        load_project(template("roof-pv"), {"capacity_kw": "9,8 kWh"})
