"""What `risk` draws for a file that names nothing. Expected spreads are worked out by hand."""

import tomllib

import pytest

from wattwert import risk
from wattwert.project.templates import template_text
from wattwert.reports import document

ROOF = {  # half of 10,000 kWh saves 0.30 EUR each for 20 years, undiscounted: 30,000 EUR, which is its price
    "technology": "pv",
    "capacity_kw": 10,
    "lifetime_years": 20,
    "energy": {"annual_kwh": 10_000, "uncertainty": 0},
    "costs": {"capex_eur": 30_000},
    "finance": {"discount_rate": 0},
    "revenue": {"price_eur_per_kwh": 0, "self_consumption_share": 0.5, "retail_price_eur_per_kwh": 0.3},
}
PRICE = "revenue.retail_price_eur_per_kwh"


def codes(result):
    return {one.code for one in result.warnings}


def test_a_roofs_price_of_power_is_drawn_evenly_within_a_quarter():
    result = risk(ROOF)
    assert result.spreads["npv_eur"].p90 == pytest.approx(-0.8 * 0.25 * 30_000, rel=0.03)
    assert result.drivers[0].key == PRICE
    listed = {one.value for one in result.assumptions if one.key.startswith("risk.input")}
    assert {PRICE, "uniform"} <= listed
    assert codes(result) & {"usual_draws", "power_price_not_drawn", "draws_off_centre"} == {"usual_draws"}


@pytest.mark.parametrize(
    "own",
    [{"weather_sd": 0.05}, {"input": [{"key": "costs.capex_eur", "distribution": "normal", "sd": 100}]}],
)
def test_a_file_that_names_its_own_draws_keeps_them_and_is_warned(own):
    result = risk(ROOF | {"risk": own}, cases=100)
    assert PRICE not in {driver.key for driver in result.drivers}
    assert codes(result) & {"usual_draws", "power_price_not_drawn"} == {"power_price_not_drawn"}


@pytest.mark.parametrize(("changes", "key"), [({}, PRICE), ({PRICE: None}, "revenue.retail_escalation")])
def test_the_template_draws_the_given_or_the_tables_price(changes, key):
    result = risk(tomllib.loads(template_text("roof-pv")), changes, cases=100)
    drawn = {driver.key for driver in result.drivers}
    assert drawn == {key, "energy.yield_factor", "costs.capex_factor", "costs.opex_factor", "weather"}


def test_the_report_does_not_call_the_usual_spreads_the_users():
    report = document(risk(ROOF, cases=100))
    (listed,) = (chapter.blocks[0] for chapter in report.chapters if chapter.title == "Assumptions")
    sources = {source for name, _value, source in listed.rows if name.startswith("Drawn")}
    assert sources == {"Typical spreads"}
    assert any("typical spreads are drawn" in warning for warning in report.verdict.warnings)


@pytest.mark.parametrize(("opex", "chance", "tone"), [(25, 0.0, "good"), (55, 0.5, None), (85, 1.0, "bad")])
def test_a_running_plant_is_set_against_shutting_down_and_not_against_zero(opex, chance, tone):
    """It earns 550 EUR a year. Its dismantling outweighs any gain, but is due in any case."""
    old = ROOF | {
        "commissioned": "2010-01-01",
        "valued_on": "2027-01-01",
        "costs": {"fixed_opex_eur_per_kw": opex, "dismantling_eur_per_kw": 500},
        "revenue": {"price_eur_per_kwh": 0.055},
        "risk": {"weather_sd": 0.05},
    }
    result = risk(old, cases=1000)
    assert result.loss_probability == 1
    assert result.shut_down_probability == pytest.approx(chance, abs=0.05)
    verdict = document(result).verdict
    assert f"In {100 * result.shut_down_probability:.0f} of 100 cases, running on" in verdict.headline
    assert tone in (verdict.tone, None)
    assert any("Another choice may bring more" in warning for warning in verdict.warnings)
    assert risk(ROOF, cases=100).shut_down_probability is None
