"""A key that moves only a choice or a side result is not called idle."""

import pytest

from wattwert import load_project
from wattwert.data import tables_in
from wattwert.project.advice.idle_keys import idle_keys
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import parse
from wattwert.project.templates import template_text

ROOF_OF_2010 = {
    "technology": "pv",
    "capacity_kw": 10,
    "lifetime_years": 20,
    "commissioned": "2010-03-01",
    "energy": {"annual_kwh": 9000, "mounting": "building"},
    "costs": {"capex_eur": 30000},
    "finance": {"discount_rate": 0.04},
}


def run(project, overrides):
    return BaseCase.of(load_project(project, overrides), tables_in(None))


def built_anew(base):
    """A side result: the same roof, built in 2027."""
    return {"anew": [base.changed({"commissioned": "2027-06-01"}).value("npv_eur")]}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("revenue.law", "eeg2027_bill"),  # found by trying
        ("revenue.negative_prices", False),  # found by a rule
        ("revenue.smart_meter_year", 2035),
    ],
)
def test_a_key_that_moves_only_a_side_result_is_not_idle(key, value):
    base = run(ROOF_OF_2010, {key: value, "energy.weather": "mean"})
    assert key in idle_keys(base)
    with_side_result = idle_keys(base, beside=built_anew)
    assert key not in with_side_result
    assert with_side_result["energy.weather"] == "the yield is given"


def test_the_side_results_are_not_run_where_no_given_key_is_idle():
    asked = []
    idle_keys(run(parse(template_text("gas")), {}), beside=asked.append)
    assert asked == []


def test_a_rule_of_a_table_comes_before_those_of_its_keys():
    loan = {"share": 0.5, "rate": 0.04, "term_years": 10, "fixed_years": 10, "later_rate": 0.05}
    new, running = (run(ROOF_OF_2010 | {"loan": [loan]}, {"valued_on": day}) for day in (None, "2015-01-01"))
    assert idle_keys(new)["loan.0.later_rate"] == "the loan is repaid before"
    assert idle_keys(running)["loan.0.later_rate"] == "a running plant is valued before debt and tax"
