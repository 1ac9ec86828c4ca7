"""What a bank counts as cash, how much it lends, and what is said when that is little."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lazy_appraisal import appraise
from loan_projects import INVERTERS, PARTNERSHIP, TWO_LOANS

from wattwert.data import BUNDLED
from wattwert.model.reserves import maintenance_reserve_eur
from wattwert.project.advice.short_loans import short_loans
from wattwert.project.evaluation import BaseCase, evaluate
from wattwert.project.project_file import load_project
from wattwert.reports.views import bank

from .by_hand import annuity

CASH_EUR = 10_000 * (1050 * 0.05 - 14)  # of the park, in a year without a replacement


def warnings_of(project, changes=None):
    return {one.code: one.message for one in short_loans(appraise(project, changes).base)}


def test_a_partnership_borrows_on_the_cash_after_its_trade_tax():
    result = appraise(PARTNERSHIP)
    assert result.debt_eur == pytest.approx(8.99e6, abs=5e3)
    assert result.equity_npv_after_tax_eur == pytest.approx(0.75e6, abs=5e3)


def test_the_owners_income_tax_moves_their_cash_but_nothing_that_the_bank_sees():
    sole_owner = INVERTERS | {
        "commissioned": "2026-01-01",
        "energy": {"full_load_hours": 1050, "mounting": "ground"},
        "loan": [{"share": 0.85, "rate": 0.04, "term_years": 15}],
        "bank": {"reserve_months": 6},
        "tax": {"owner": "personal", "rate": 0, "trade_tax_multiplier": 4, "losses": "offset"},
    }
    untaxed, taxed = (appraise(sole_owner, {"tax.rate": rate}) for rate in (0, 0.42))
    for column in ("dscr_after_tax", "debt_reserve_eur"):
        assert taxed.cash_flow[column] == untaxed.cash_flow[column]
    assert taxed.equity_npv_after_tax_eur != pytest.approx(untaxed.equity_npv_after_tax_eur, rel=0.01)


def test_a_corporation_pays_all_its_tax_before_the_bank():
    flow = appraise(PARTNERSHIP | {"tax": {"owner": "corporation", "trade_tax_multiplier": 3.8}}).cash_flow
    service_eur = flow["interest_eur"][20] + flow["repayment_eur"][20]
    assert flow["dscr_after_tax"][20] == pytest.approx(
        (flow["net_eur"][20] - flow["tax_eur"][20]) / service_eur
    )


def test_a_second_loan_does_not_stop_the_search_for_a_bid(released_prices):
    result = appraise(TWO_LOANS, data=released_prices)
    assert result.debt_eur == pytest.approx(3.65e6, abs=5e3)
    assert result.lowest_bid["eur_per_kwh"] > 0.05


@pytest.mark.parametrize("limit", [{}, {"share": 0.95}, {"amount_eur": 9e6}, {"repayment": "sculpted"}])
@pytest.mark.parametrize("other", [{"amount_eur": 5e5}, {"share": 0.1}])
@pytest.mark.parametrize(("order", "case"), [(1, "P50"), (-1, "P50"), (1, "P90")])
def test_a_sized_loan_takes_only_what_the_others_leave(limit, other, order, case):
    terms = {"rate": 0.04, "term_years": 12}
    rich = INVERTERS | {
        "loan": [terms | {"dscr": 1.2} | limit, terms | other][::order],
        "bank": {"sizing_case": case},
    }
    base = BaseCase.of(load_project(rich), BUNDLED)
    found = evaluate(base, {"revenue.price_eur_per_kwh": np.array([0.2, 0.3])}, 2, ["debt_eur"])
    assert found["debt_eur"].tolist() == pytest.approx([5e6, 5e6])


def test_new_inverters_are_saved_for_in_equal_parts():
    result, saved_eur = appraise(INVERTERS), 400_000 / 15
    assert result.debt_eur == pytest.approx((CASH_EUR - saved_eur) / 1.2 / annuity(0.042, 18))
    assert result.cash_flow["dscr"][1:16] == pytest.approx([1.2] * 15)
    assert result.cash_flow["equity_eur"][1:16] == pytest.approx([(CASH_EUR - saved_eur) / 6] * 15)
    assert result.cash_flow["net_eur"][15] == pytest.approx(CASH_EUR - 400_000)
    assert not warnings_of(INVERTERS)


@pytest.mark.parametrize(
    ("costs", "term_years", "saved_eur"),
    [
        ({"investment": [{"name": "Battery", "eur": 6e5, "life_years": 8}]}, 18, 6e5 / 8),
        ({"dismantling_eur_per_kw": 50}, 25, 5e5 / 25),
        ({"one_off": [{"name": "Cables", "eur": 6e5, "year": 19}]}, 18, 0),
        ({"one_off": [{"name": "A", "eur": 1e5, "year": 5}, {"name": "B", "eur": 5e5, "year": 6}]}, 18, 1e5),
    ],
)
def test_every_large_cost_within_the_term_is_saved_for(costs, term_years, saved_eur):
    project = INVERTERS | {"costs": {"capex_eur_per_kw": 500, "fixed_opex_eur_per_kw": 14} | costs}
    result = appraise(project, {"loan.0.term_years": term_years})
    assert result.debt_eur == pytest.approx((CASH_EUR - saved_eur) / 1.2 / annuity(0.042, term_years))


def test_a_reserve_for_dismantling_counts_without_tax_too():
    changes = {"costs.dismantling_eur": 5e5, "bank.dismantling_reserve_years": 10, "loan.0.term_years": 25}
    assert appraise(INVERTERS, changes).debt_eur == pytest.approx((CASH_EUR - 5e4) / 1.2 / annuity(0.042, 25))


@given(st.lists(st.sampled_from([0.0, 0.0, 10.0, 35.0, 200.0]), min_size=1, max_size=12))
def test_the_reserve_is_never_overdrawn_and_no_plan_has_a_smaller_largest_deposit(due):
    balance = maintenance_reserve_eur(np.array(due)[:, None]).ravel()
    deposits = np.diff(balance) + due
    assert balance.min() > -1e-9
    assert balance[-1] == 0
    assert deposits.min() > -1e-9
    assert deposits.max() == pytest.approx(max(sum(due[:year]) / year for year in range(1, len(due) + 1)))


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"bank.maintenance_reserve": False}, "no_loan", "In year 15,"),
        ({"costs.one_off.0.year": 1}, "no_loan", "In year 1,"),
        ({"costs.one_off.0.year": 2}, "loan_cut", "A usual year has"),
        ({"revenue.price_eur_per_kwh": 0.01}, "no_loan", "cover of 1.20"),
        ({"revenue.price_eur_per_kwh": 0.03, "loan.0.share": 0.8}, "loan_cut", "cover of 1.20"),
        ({"revenue.price_years": 16, "revenue.later_price_eur_per_kwh": 0.02}, "loan_cut", "In year 17,"),
        ({"loan.0.share": 0}, "no_loan", "No more is asked for"),
        ({"costs.grant_share": 1}, "no_loan", "Nothing is left to invest"),
    ],
)
def test_a_loan_of_little_or_nothing_is_explained(changes, code, words):
    assert words in warnings_of(INVERTERS, changes)[code]


def test_the_report_says_why_there_is_no_loan_and_shows_no_cover():
    result = appraise(INVERTERS, {"bank.maintenance_reserve": False})
    result = replace(result.whole, warnings=tuple(short_loans(result.base)))
    assert "nothing is lent. In year 15," in bank.answer(result)
    assert not bank.headline(result)


def test_a_loan_that_the_others_crowd_out_is_explained():
    loans = [*INVERTERS["loan"], {"share": 1, "rate": 0.01, "term_years": 25}]
    assert "the whole investment" in warnings_of(INVERTERS | {"loan": loans})["no_loan"]


def test_without_a_loan_the_owners_keep_no_reserve():
    flow = appraise(INVERTERS, {"loan.0.share": 0}).cash_flow
    assert flow["equity_eur"] == flow["net_eur"]
