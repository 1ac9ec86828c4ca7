"""What a result says that it assumed is what it computed with."""

import re

import pytest
from lazy_appraisal import appraise
from random_projects import random_project
from sample_projects import SAMPLES

from wattwert import load_project
from wattwert.data import rows
from wattwert.project.project_file import parse
from wattwert.project.schema.keys import all_keys
from wattwert.project.templates import template_text

# What is looked up or worked out, and has no key of its own.
SHOWN_ONLY = {
    "energy.irradiation_kwh_m2",
    "energy.wind_100m_m_s",
    "energy.roughness_m",
    "energy.modelled_hours",
    "revenue.tariff_eur_per_kwh",
    "revenue.municipal_eur_per_kwh",
    "revenue.own_use_bonus_eur_per_kwh",
    "revenue.own_use_levy_eur_per_kwh",
    "costs.vat_rate",
    "tax.declining_rate",
    "hourly.profile_tilt_deg",
    "hourly.profile_azimuth_deg",
}
KINDS = ("turbine of 2011", "turbine of the study", "field of 2024", "gas", "private collector", "household")
PROJECTS = {name: SAMPLES[name][0] for name in KINDS}
PROJECTS |= {f"random {seed}": random_project(seed) for seed in (8, 30, 44)}


def numbers(result):
    return {name: value for name, value in result.figures.items() if isinstance(value, float)}


@pytest.mark.parametrize("name", PROJECTS)
def test_the_assumptions_given_back_as_settings_reproduce_the_result(name):
    result, known = appraise(PROJECTS[name]), all_keys()
    settable = [one for one in result.assumptions if one.key not in SHOWN_ONLY]
    assert [one.key for one in settable if re.sub(r"\.\d+", "", one.key) not in known] == []
    typed = {one.key: str(one.value) for one in settable if one.value is not None}
    assert numbers(appraise(PROJECTS[name], typed)) == pytest.approx(numbers(result), rel=1e-9)


def test_a_value_that_changes_by_year_is_shown_as_a_series():
    shown = {one.key: one for one in appraise(PROJECTS["turbine of 2011"]).assumptions}
    for key in ("energy.wind_curtailment", "revenue.wind_market_value_eur_per_kwh"):
        assert shown[key].value is None
        assert "in the first year and" in shown[key].source


@pytest.mark.parametrize(
    ("name", "segment"), [("roof-pv", "roof_small"), ("ground-pv", "ground"), ("wind", "wind")]
)
def test_a_template_takes_its_costs_from_the_fleets_table(name, segment):
    newest = [row for row in rows("capex") if row["segment"] == segment][-1]
    project = load_project(parse(template_text(name)))
    risen = 1.02 ** (project.price_year - max(int(newest["year"]), 2025))  # the price index ends in 2025
    assert project.costs.capex_eur_per_kw == round(float(newest["capex_eur_per_kw"]) * risen)
