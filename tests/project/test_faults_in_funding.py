"""Loans, tax and returns, alone and in the studies."""

import numpy as np
import pytest
from reported_projects import NEW_ROOF, PLAIN, annuity_value, codes

from wattwert import InputError, appraise, risk, sensitivity, solve
from wattwert.energy.hourly import balance
from wattwert.finance.roots import sturm

LOAN = {"rate": 0.04, "term_years": 15}
FLAT_TAX = {"tax": {"owner": "flat", "rate": 0.3, "depreciation_years": 20}}


def uncertain(key, low, high):
    return {
        "risk": {"cases": 4000, "input": [{"key": key, "distribution": "uniform", "low": low, "high": high}]}
    }


@pytest.mark.parametrize("loan", [{"dscr": 1.2, "repayment": "sculpted"}, {"share": 1}])
def test_without_equity_there_is_no_return_on_it(loan):
    result = appraise(PLAIN | FLAT_TAX | {"loan": [LOAN | loan]}, {"costs.dismantling_eur": 300})
    assert result.debt_eur == pytest.approx(1000)
    assert (result.equity_irr, result.equity_irr_after_tax) == (None, None)
    assert result.equity_npv_eur > 0
    assert "no_equity" in codes(result)


@pytest.mark.parametrize("grant", [{"costs.grant_share": 1}, {"costs.grant_eur": 5000}])
def test_a_grant_of_everything_leaves_no_return_and_no_debt(grant):
    parts = [{"name": "Part", "eur": 0.1}, {"name": "Side costs", "share": 0.07}]
    project = PLAIN | {"count": 3, "loan": [LOAN | {"share": 0.5}]}
    study = sensitivity(
        project,
        {"costs.capex_eur": np.linspace(900, 1100, 50)},
        overrides={"costs.investment": parts} | grant,
    )
    assert not study.results["debt_eur"].any()
    assert np.isnan([study.results["irr"], study.results["equity_irr"]]).all()
    assert "no_investment" in codes(study)


@pytest.mark.parametrize("repayment", ["annuity", "bullet"])
def test_a_sized_loan_keeps_its_size_and_bears_the_drawn_rate(repayment):
    def service(rate):
        return 1 / annuity_value(rate, 15) if repayment == "annuity" else 1 + rate

    project = (
        PLAIN | {"loan": [LOAN | {"dscr": 2, "repayment": repayment}]} | uncertain("loan.0.rate", 0.03, 0.09)
    )
    spreads, principal_eur = risk(project, result="debt_eur").spreads, 150 / 2 / service(0.04)
    assert (spreads["debt_eur"].p50, spreads["debt_eur"].p90) == pytest.approx((principal_eur, principal_eur))
    covers = [150 / (principal_eur * service(rate)) for rate in (0.06, 0.084)]  # the median, and nine in ten
    assert [spreads["min_dscr"].p50, spreads["min_dscr"].p90] == pytest.approx(covers, rel=0.01)


@pytest.mark.parametrize(
    ("figure", "p50", "p90"),
    [
        ("investment_eur", 1000, 1160),
        ("tax_eur", 0.3 * (3000 - 1000), 0.3 * (3000 - 840)),
        ("debt_eur", 500, 580),
    ],
)
def test_the_p90_of_a_burden_lies_above_its_median(figure, p50, p90):
    project = PLAIN | FLAT_TAX | uncertain("costs.capex_eur", 800, 1200)
    project |= {"loan": [{"share": 0.5, "rate": 0, "term_years": 15}]}
    spread = risk(project, result=figure).spreads[figure]
    assert (spread.p50, spread.p90) == pytest.approx((p50, p90), rel=0.01)


def test_a_figure_that_differs_only_by_rounding_has_no_drivers():
    """The tariff of a small roof is its capacity times the rate, over its capacity."""
    found = risk(NEW_ROOF | uncertain("capacity_kw", 5, 9.9), cases=200, result="tariff_eur_per_kwh")
    assert found.drivers == ()
    assert max(found.histogram_shares) == 1


@pytest.mark.parametrize(
    ("count", "capacity_kw", "vat", "is_taxed"),
    [(4, 10, 0, False), (1, 40, 0.19, True), (12, 10, 0, True)],
)
def test_count_means_separate_plants_for_tariff_vat_and_tax(count, capacity_kw, vat, is_taxed):
    """UStG s.12(3) goes by each plant. EStG s.3 no.72 does too, up to 100 kW for one owner."""
    tax = {"tax": {"owner": "corporation", "trade_tax_multiplier": 4}}
    changes = {"count": count, "capacity_kw": capacity_kw, "energy.annual_kwh": 1000 * capacity_kw}
    result = appraise(NEW_ROOF | tax, changes | {"costs.add_vat": True})
    assert result.investment_eur == pytest.approx(count * capacity_kw * 1500 * (1 + vat))
    assert result.tariff_eur_per_kwh == pytest.approx((10 * 0.082 + (capacity_kw - 10) * 0.071) / capacity_kw)
    assert (result.tax_eur > 0) == is_taxed


@pytest.mark.parametrize(("key", "expected"), [("term_years", 11), ("grace_years", 9)])
def test_solve_finds_a_loans_whole_years(key, expected):
    """A cover of 1.5 allows 100 EUR a year. On 600 EUR at 4 %, that takes 7 instalments: 6.002 a euro."""
    project = PLAIN | {"loan": [{"share": 0.6, "rate": 0.04, "term_years": 16, "grace_years": 4}]}
    assert annuity_value(0.04, 6) < 6 < annuity_value(0.04, 7)
    assert solve(project, f"loan.0.{key}", "min_dscr", 1.5).value == expected


@pytest.mark.parametrize(
    "vary",
    [{"loan.0.share": [0.5, 0.91]}, {"loan.1.amount_eur": [400, 700]}, {"costs.grant_share": [0, 0.5]}],
)
def test_a_sweep_cannot_borrow_more_than_the_investment(vary):
    project = PLAIN | {"loan": [LOAN | {"share": 0.5}, LOAN | {"amount_eur": 400}]}
    with pytest.raises(InputError, match="more than the investment"):
        sensitivity(project, vary)


@pytest.mark.parametrize(("life_years", "residual_eur"), [(40, 500), (25, 200)])
def test_a_residual_value_counts_in_npv_and_lcoe_only(life_years, residual_eur):
    project = PLAIN | FLAT_TAX | {"loan": [{"share": 0.5, "rate": 0.04, "term_years": 20}]}
    project["costs"] = {"investment": [{"name": "Tower", "eur": 1000, "life_years": life_years}]}
    credited, plain = appraise(project), appraise(project, {"costs.investment.0.residual_value": False})
    present_eur = residual_eur / 1.04**20
    assert credited.npv_eur == pytest.approx(150 * annuity_value(0.04, 20) - 1000 + present_eur)
    assert credited.lcoe_real_eur_per_kwh == pytest.approx(
        (1000 - present_eur) / 1500 / annuity_value(0.04, 20)
    )
    assert credited.cash_flow["dscr"][20] == pytest.approx(150 / 500 * annuity_value(0.04, 20))
    assert (credited.tax_eur, credited.llcr) == pytest.approx((plain.tax_eur, plain.llcr))


@pytest.mark.parametrize(
    ("key", "low", "high"), [("hourly.load_kwh", 3000, 5000), ("hourly.feed_in_cap", 0.4, 0.7)]
)
def test_a_risk_run_simulates_far_fewer_years_than_it_has_cases(monkeypatch, key, low, high):
    simulated, step_through_year, steps = [], balance.step_through_year, []

    def counting(profiles, generation_kwh, *setup):
        simulated.append(len(generation_kwh))
        return step_through_year(profiles, generation_kwh, *setup)

    monkeypatch.setattr(balance, "step_through_year", counting)
    project = NEW_ROOF | {"revenue": {"retail_price_eur_per_kwh": 0.3}, "hourly": {"load_kwh": 4000}}
    risk(
        project | uncertain(key, low, high), {"risk.weather_sd": 0}, progress=lambda *done: steps.append(done)
    )
    assert sum(simulated) < 4000 / 10
    assert steps[0] < steps[-1] == (4000, 4000)


@pytest.mark.parametrize(
    ("key", "expected"), [("costs.capex_eur", 3000 - 300), ("energy.annual_kwh", 1300 / 2)]
)
def test_solve_for_a_return_of_zero_needs_no_exact_arithmetic(monkeypatch, key, expected):
    """At a rate of 0, all money in and out adds up to nothing."""
    monkeypatch.delattr(sturm, "smallest_root")
    found = solve(PLAIN, key, "irr", 0, overrides={"costs.dismantling_eur": 300})
    assert found.value == pytest.approx(expected, rel=1e-6)
