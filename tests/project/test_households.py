"""The templates `home` and `balcony`, from the file to the result."""

import tomllib

import pytest
from lazy_appraisal import appraise

from wattwert.project.templates import template_text

HOME, BALCONY = (tomllib.loads(template_text(name)) for name in ("home", "balcony"))


# HTW Berlin's Stecker-Solar-Simulator for Lindenberg. The load profile `flat` is fitted to these shares.
@pytest.mark.parametrize(("tilt_deg", "kwh", "share"), [(35, 791, 0.483), (90, 552, 0.563)])
def test_a_balcony_is_near_that_of_htw_berlin(tilt_deg, kwh, share):
    result = appraise(BALCONY, {"capacity_kw": 0.8, "energy.postcode": "15848", "energy.tilt_deg": tilt_deg})
    year = result.hourly["options"]["partial_feed_in"]
    assert year["generation_kwh"] == pytest.approx(kwh, rel=0.1)
    assert year["self_consumption_share"] == pytest.approx(share, rel=0.1)
    assert year["direct_kwh"] == pytest.approx(kwh * share, rel=0.11)  # the two errors add up
    assert year["feed_in_eur"] == 0


def test_a_balcony_loses_what_is_above_800_watts():
    large = {"capacity_kw": 2, "energy.tilt_deg": 35}
    limited, free = (appraise(BALCONY, large | {"hourly.inverter_kw": kw}).energy_kwh for kw in (0.8, 2))
    assert 0.7 * free < limited < 0.9 * free


def test_the_offers_total_is_the_investment_and_the_months_add_up():
    result = appraise(HOME, {"hourly.heat_pump_kwh": 4000})
    assert result.investment_eur == pytest.approx(HOME["costs"]["capex_eur"])
    months, year = result.hourly["months"], result.hourly["options"]["battery"]
    assert sum(month["load_kwh"] for month in months) == pytest.approx(8000)
    assert sum(month["savings_eur"] for month in months) == pytest.approx(year["savings_eur"])
    assert months[0]["load_kwh"] > 2 * months[6]["load_kwh"]
    assert (
        0.4 < year["self_sufficiency_share"] < 0.7
    )  # between the consumer centres' figure and HTW's best case
