"""Loans, tax and the studies that vary them."""

import pytest

import wattwert
from wattwert import InputError
from wattwert.finance.roots import sturm

WHOLE_LOAN = {"loan.0.dscr": None, "loan.0.repayment": "annuity", "loan.0.share": 1}


@pytest.mark.parametrize("changes", [{}, WHOLE_LOAN])
def test_without_equity_there_is_no_equity_return(project, changes):
    result = wattwert.appraise(project("sculpted_dismantling"), changes)
    assert result.debt_eur == pytest.approx(3 * 5600 * 1750)
    assert (result.equity_irr, result.equity_irr_after_tax) == (None, None)
    assert "no_equity" in [warning.code for warning in result.warnings]


def test_a_sized_loan_keeps_its_size_and_bears_the_drawn_rate(project):
    found = wattwert.risk(project("loan_rate_risk"), cases=2000, result="debt_eur")
    agreed = wattwert.appraise(project("loan_rate_risk"))
    assert found.spreads["debt_eur"].p90 == pytest.approx(agreed.debt_eur)
    at_90_percent_of_the_range = {
        "loan.0.dscr": None,
        "loan.0.share": None,
        "loan.0.amount_eur": agreed.debt_eur,
        "loan.0.rate": 0.084,
    }
    single = wattwert.appraise(project("loan_rate_risk"), at_90_percent_of_the_range)
    assert found.spreads["min_dscr"].p90 == pytest.approx(single.min_dscr, rel=0.01)


@pytest.mark.parametrize("figure", ["investment_eur", "tax_eur", "debt_eur", "lcoe_real_eur_per_kwh"])
def test_p90_of_a_cost_lies_above_p50(project, figure):
    spread = wattwert.risk(project("wind_no_hardware"), cases=300, result=figure).spreads[figure]
    assert spread.p90 > spread.p75 > spread.p50


def test_each_roof_of_a_farm_counts_alone_for_tariff_and_vat(project):
    four = wattwert.appraise(project("roof"), {"count": 4, "costs.add_vat": True})
    assert four.investment_eur == pytest.approx(4 * 10 * 1500)
    assert four.tariff_eur_per_kwh == pytest.approx(0.077)


@pytest.mark.parametrize(("key", "value"), [("loan.0.term_years", 12), ("loan.0.grace_years", 4)])
def test_solve_finds_a_whole_number_of_years(project, key, value):
    target = wattwert.appraise(project("wind_no_hardware"), {key: value}).equity_npv_eur
    assert wattwert.solve(project("wind_no_hardware"), key, "equity_npv_eur", target - 1e-3).value == value


@pytest.mark.parametrize("varied", [{"loan.0.share": [0.5, 0.75]}, {"loan.1.share": [0.1, 0.56]}])
def test_a_sweep_refuses_loans_above_the_investment(project, varied):
    loans = [{"share": share, "rate": 0.04, "term_years": 15} for share in (0.5, 0.45)]
    with pytest.raises(InputError, match="loan"):
        wattwert.sensitivity(project("wind_no_hardware"), varied, overrides={"loan": loans})


@pytest.mark.parametrize("life_years", [15, 40])
def test_a_residual_value_is_no_cash(project, life_years):
    def appraised(residual_value):
        part = {"name": "Gearbox", "eur": 1e6, "life_years": life_years, "residual_value": residual_value}
        changes = {"costs.investment": [part], "lifetime_years": 18}
        return wattwert.appraise(project("wind_no_hardware"), changes)

    valued, unvalued = appraised(True), appraised(False)
    left = -18 % life_years / life_years
    assert valued.npv_eur - unvalued.npv_eur == pytest.approx(3e6 * left * (1.02 / 1.055) ** 18)
    assert valued.lcoe_real_eur_per_kwh < unvalued.lcoe_real_eur_per_kwh
    for column in ("dscr", "tax_eur"):
        assert valued.cash_flow[column][1:] == pytest.approx(unvalued.cash_flow[column][1:])


def test_an_irr_of_zero_is_found_without_the_slow_exact_search(project, monkeypatch):
    monkeypatch.delattr(sturm, "smallest_root")
    found = wattwert.solve(project("sculpted_dismantling"), "costs.capex_eur_per_kw", "irr", 0.0)
    at_value = wattwert.appraise(project("sculpted_dismantling"), {"costs.capex_eur_per_kw": found.value})
    assert sum(at_value.cash_flow["net_eur"]) == pytest.approx(0, abs=1)
