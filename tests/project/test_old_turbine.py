"""A turbine whose support has ended: its choices, and where the advice turns."""

import tomllib
from functools import cache

import pytest

from wattwert import load_project
from wattwert.data import BUNDLED
from wattwert.project.advice.running_plant import choices_of, rivals
from wattwert.project.advice.unusual_values import unusual_values
from wattwert.project.appraisal import appraisal_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.templates import template_text
from wattwert.reports.views import running
from wattwert.reports.views.appraisal import opening
from wattwert.units import EUR

TURBINE, ROOF = (tomllib.loads(template_text(name)) for name in ("old-turbine", "old-roof"))
TURBINE["finance"]["discount_rate"] = 0.0513  # at which repowering is just ahead
CASES = {
    "repower": {"ppa": None},
    "no permit": {"choices.new_count": 0, "costs.opex_factor": 1.1},
    "farm": {"count": 6, "energy.annual_kwh": 3e6, "ppa": None},
}


def base_of(changes):
    return BaseCase.of(load_project(TURBINE, changes), BUNDLED)


@cache
def appraised(case):
    return appraisal_of(base_of(CASES[case]), probes=False)


@pytest.mark.parametrize("case", CASES)
def test_the_advice_turns_at_the_repair_bill(case):
    result, factor = appraised(case), CASES[case].get("costs.opex_factor", 1)
    turn = result.to_dict()["repair_turn"]

    def advice(bill_eur):
        inspections = TURBINE["costs"]["running"][1]["eur"] + bill_eur / factor
        best = rivals(choices_of(base_of(CASES[case] | {"costs.running.1.eur": inspections})))[0]
        return best.alternative.name, str(best.case.project.decommissioned)

    before = result.advised["name"], str(result.rivals[0].case.project.decommissioned)
    assert advice(turn["eur_per_year"] - 5) == before
    assert advice(turn["eur_per_year"] + 5) == (turn["name"], turn["decommissioned"]) != before


def test_the_verdict_has_a_turbines_words_and_the_sums_of_the_result():
    result = appraised("no permit")
    report, lead = opening(result), result.contract_lead
    text = report.answer.replace("\xa0", " ").replace("−", "-")
    assert [one.name for one in result.choices] == ["keep", "ppa", "shut_down"]
    assert "“Run on at the market”" in report.verdict.headline
    assert f"over {result.repair_turn['eur_per_year']:,.0f} € a year" in text
    assert (
        f"{lead['lead_eur']:,.0f} €: {lead['low_prices_eur']:,.0f} € if market prices are 25% lower, "
        f"and {lead['high_prices_eur']:,.0f} €"
    ) in text
    headline = opening(appraised("repower")).verdict.headline  # a lead of 89,000 € against 3 million at risk
    assert headline.startswith("“Repower” is ahead, but may turn out far worse than “Run on at the market”.")
    assert "Plan for a start on 2031-01-01" in headline


def test_a_contracts_lead_hangs_on_the_market():
    result = appraised("no permit")
    keep, contract, _shut_down = result.choices
    assert result.contract_lead["lead_eur"] == pytest.approx(contract.npv_eur - keep.npv_eur)
    low = CASES["no permit"] | {"revenue.market_price_factor": 0.75}
    expected = base_of(low).value("npv_eur") - base_of(low | {"ppa": None}).value("npv_eur")
    assert result.contract_lead["low_prices_eur"] == pytest.approx(expected)
    assert expected > 0 > result.contract_lead["lead_eur"]
    verdict = opening(result).verdict
    assert verdict.tone == "open"
    assert verdict.hinges[0].startswith("Future market prices")


def test_a_good_contract_is_seen_out_before_repowering():
    best = rivals(choices_of(base_of({"ppa.price_eur_per_kwh": 0.15})))[0]
    assert (best.alternative.name, best.case.project.ppa.years) == ("replace", 3)


@pytest.mark.parametrize(
    ("project", "changes", "words"),
    [
        (ROOF, {"capacity_kw": 600}, "old-turbine"),
        (ROOF, {"capacity_kw": 2000}, "old-turbine"),
        (TURBINE, {"capacity_kw": 1.8}, "1,800 kW"),
        (TURBINE, {"energy.annual_kwh": 2900}, "2,900,000 kWh"),
        (TURBINE, {"energy.annual_kwh": 15e6, "count": 5}, "each makes 3,000,000"),
    ],
)
def test_a_turbines_owner_is_not_asked_about_watts(project, changes, words):
    (slip,) = unusual_values(load_project(project, changes))
    assert words in slip.message
    assert "watts" not in slip.message


def test_the_workbook_names_what_the_old_turbine_adds_alone():
    result = appraised("repower")
    best = result.rivals[0]
    assert best.successor
    alone = base_of({"ppa": None, "decommissioned": best.case.project.decommissioned})
    assert f"The old plant adds {EUR.amount(alone.value('npv_eur'))} until" in running.in_workbook(result)
