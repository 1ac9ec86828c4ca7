"""A farm as a bank models it, against hand calculations, the law's examples and SAM."""

from datetime import date

import numpy as np
import pytest
from lazy_appraisal import appraise
from random_projects import random_farm

from wattwert import risk, sensitivity, solve

PLANT = {
    "technology": "wind",
    "capacity_kw": 5000,
    "lifetime_years": 20,
    "energy": {"annual_kwh": 12e6, "degradation": 0},
    "costs": {"capex_eur": 7e6, "fixed_opex_eur": 2e5, "variable_opex_eur_per_kwh": 0},
    "finance": {"discount_rate": 0.05, "inflation": 0.0, "basis": "real"},
    "revenue": {"price_eur_per_kwh": 0.08},
}
LOAN = {"share": 0.7, "rate": 0.04, "term_years": 15}
FINANCED = PLANT | {"loan": [LOAN]}
FLAT = {"tax": {"owner": "flat", "rate": 0.3, "depreciation_years": 16}}
# The law's example: an award of 7.00 ct at a quality of 80, and 60 GWh in the first five years.
REVIEWED = PLANT | {
    "commissioned": date(2027, 1, 1),
    "energy": {"annual_kwh": 12e6 / 0.925, "yield_factor": 0.925},
    "revenue": {
        "award_eur_per_kwh": 0.07,
        "site_quality_percent": 80,
        "site_quality_review": True,
        "negative_prices": False,
        "wind_market_value_eur_per_kwh": 0.05,
    },
}


def flow(project, name, **changes):
    overrides = {key.replace("__", "."): value for key, value in changes.items()}
    return np.array(appraise(project, overrides).cash_flow[name], float)


def test_the_review_of_the_laws_example():
    result = appraise(REVIEWED)
    revenue, settled = (np.array(result.cash_flow[name]) for name in ("revenue_eur", "settlement_eur"))
    assert result.tariff_eur_per_kwh == pytest.approx(0.0812)
    assert settled == pytest.approx(330_000 * (np.arange(21) == 6))
    assert (revenue - settled)[1:] == pytest.approx(12e6 * np.repeat([0.0812, 0.0867], [5, 15]))


def test_within_two_points_the_new_value_holds_but_nothing_is_settled():
    changes = {
        "energy__yield_factor": 0.975,
        "energy__annual_kwh": 12e6 / 0.975,
    }  # a quality of 78: factor 1.186
    assert not flow(REVIEWED, "settlement_eur", **changes).any()
    assert flow(REVIEWED, "revenue_eur", **changes)[6] == pytest.approx(12e6 * 0.083)


def test_a_repayment_bears_interest():
    settled = flow(REVIEWED, "settlement_eur", energy__yield_factor=1.125, energy__annual_kwh=12e6 / 1.125)
    assert settled[6] == pytest.approx(-12e6 * (0.0812 - 0.0749) * sum(1.03**years for years in range(1, 6)))


def test_in_risk_the_review_damps_a_weak_yield():
    uncertain = {
        "risk": {"cases": 400, "input": [{"key": "energy.yield_factor", "distribution": "normal", "sd": 0.1}]}
    }
    spreads = [
        risk(REVIEWED | uncertain, {"revenue.site_quality_review": reviewed}).spreads["npv_eur"]
        for reviewed in (True, False)
    ]
    with_review, without = (one.p50 - one.p90 for one in spreads)
    assert with_review < 0.6 * without


def test_fee_building_interest_and_reserve_are_paid_at_the_start():
    result = appraise(
        FINANCED | {"bank": {"building_months": 18, "reserve_months": 6}}, {"loan.0.fee_share": 0.01}
    )
    annuity = 4.9e6 * 0.04 / (1 - 1.04**-15)
    uses = {
        "investment_eur": 7e6,
        "building_interest_eur": 147_000,
        "loan_fees_eur": 49_000,
        "debt_reserve_eur": annuity / 2,
    }
    assert result.sources_and_uses["uses"] == pytest.approx(uses)
    assert result.cash_flow["equity_eur"][0] == pytest.approx(4.9e6 - sum(uses.values()))
    assert result.cash_flow["equity_eur"][15] == pytest.approx(760_000 - annuity / 2)


def test_after_the_fixed_period_the_annuity_is_set_anew():
    changes = {"loan__0__fixed_years": 10, "loan__0__later_rate": 0.07}
    service = flow(FINANCED, "interest_eur", **changes) + flow(FINANCED, "repayment_eur", **changes)
    first = 4.9e6 * 0.04 / (1 - 1.04**-15)
    owed = first * (1 - 1.04**-5) / 0.04
    assert service[1:16] == pytest.approx([first] * 10 + [owed * 0.07 / (1 - 1.07**-5)] * 5)


def test_the_reserve_pays_a_shortfall_before_the_owners_do():
    repair = {
        "costs": PLANT["costs"]
        | {"running": [{"name": "Repairs", "eur": 4e5, "first_year": 5, "last_year": 5}]}
    }
    project = FINANCED | repair | {"bank": {"reserve_months": 6}}
    assert flow(project, "equity_eur")[5] == pytest.approx(0, abs=1e-6)
    assert np.diff(flow(project, "debt_reserve_eur"))[4] == pytest.approx(
        360_000 - 4.9e6 * 0.04 / (1 - 1.04**-15)
    )


def test_dismantling_is_paid_from_its_reserve():
    project = FINANCED | {"bank": {"dismantling_reserve_years": 4}}
    assert flow(project, "equity_eur", costs__dismantling_eur=4e5)[16:] == pytest.approx(
        [760_000] + [660_000] * 4
    )


@pytest.mark.parametrize("repayment", ["annuity", "sculpted"])
def test_a_loan_sized_after_tax_in_p90_meets_its_cover_there(repayment):
    loan = {"dscr": 1.5, "rate": 0.04, "term_years": 15, "repayment": repayment}
    result = appraise(PLANT | FLAT | {"loan": [loan], "bank": {"size_after_tax": True, "sizing_case": "P90"}})
    p50, _p75, p90 = result.yield_cases.values()
    assert p90["energy_kwh"] == pytest.approx(12e6 * (1 - 1.28155 * 0.12), rel=1e-5)
    assert p90["min_dscr_after_tax"] == pytest.approx(1.5, abs=1e-8)
    assert p90["min_dscr"] > 1.5
    assert p90["debt_eur"] == pytest.approx(p50["debt_eur"])


def test_the_cost_of_equity_discounts_only_the_equity():
    result = appraise(FINANCED, {"finance.cost_of_equity": 0.09})
    assert result.equity_npv_eur == pytest.approx(
        np.sum(result.cash_flow["equity_eur"] / 1.09 ** np.arange(21))
    )
    assert result.npv_eur == appraise(FINANCED).npv_eur


def test_the_marketers_fee_is_on_what_is_fed_in():
    own_use = {"revenue__self_consumption_share": 0.25, "revenue__retail_price_eur_per_kwh": 0.2}
    assert flow(PLANT, "costs_eur", costs__marketing_eur_per_kwh=0.002, **own_use)[1] == pytest.approx(
        2e5 + 18_000
    )


def test_the_trade_tax_of_the_laws_example_is_split():
    """A profit of 1 m EUR gives a base amount of 35,000 EUR."""
    tax = {
        "owner": "corporation",
        "trade_tax_multiplier": 3.5,
        "seat_trade_tax_multiplier": 4.5,
        "depreciation_years": 20,
    }
    project = PLANT | {
        "commissioned": date(2024, 1, 1),
        "tax": tax,
        "revenue": {"price_eur_per_kwh": 1.55e6 / 12e6},
    }
    assert flow(project, "site_trade_tax_eur")[1] == pytest.approx(110_250)
    assert flow(project, "seat_trade_tax_eur")[1] == pytest.approx(15_750)


@pytest.mark.parametrize(
    ("state", "day", "section_6", "eur"),
    [
        ("BB", "2024-01-01", False, 10_000),
        ("BB", "2026-01-01", True, 25_000),
        ("NI", "2028-01-01", False, 36_000),
        ("NI", "2028-01-01", True, 12_000),
        ("NW", "2028-01-01", True, 0),
        ("ST", "2026-01-01", False, 36_000),
        ("ST", "2025-01-01", False, 0),
        ("HE", "2028-01-01", False, 0),
    ],
)
def test_the_states_participation_acts(state, day, section_6, eur):
    changes = {"energy__state": state, "commissioned": day, "revenue__municipal_payment": section_6}
    with_act, without = (
        flow(PLANT, "costs_eur", **changes, revenue__state_participation=on) for on in (True, False)
    )
    assert (with_act - without)[1] == pytest.approx(eur, abs=1e-6)


def test_saxony_anhalt_has_a_least_amount():
    changes = {"energy__state": "ST", "commissioned": "2026-01-01", "energy__annual_kwh": 6e6}
    assert flow(PLANT, "costs_eur", **changes, revenue__state_participation=True)[1] == pytest.approx(
        2e5 + 27_500
    )


@pytest.mark.parametrize("seed", range(24))
def test_sources_equal_uses_and_every_balance_closes(seed):
    result = appraise(random_farm(seed))
    years = {name: np.array(values, float) for name, values in result.cash_flow.items()}
    sources, uses = (result.sources_and_uses[side] for side in ("sources", "uses"))
    assert sum(sources.values()) == pytest.approx(sum(uses.values()))
    assert years["repayment_eur"].sum() == pytest.approx(result.debt_eur)
    for name in ("debt_eur", "debt_reserve_eur", "dismantling_reserve_eur"):
        balance = years.get(name, np.zeros(1))
        assert balance.min() > -1e-6
        assert balance[-1] == pytest.approx(0, abs=1e-6)
    assert years["depreciation_eur"].sum() == pytest.approx(sum(uses.values()) - uses["debt_reserve_eur"])
    earned = years["profit_before_tax_eur"] - years["tax_eur"] + years.get("residual_value_eur", 0)
    assert years["equity_after_tax_eur"].sum() == pytest.approx(earned.sum())


@pytest.mark.parametrize("seed", range(6))
def test_each_case_of_a_sweep_equals_its_single_run(seed):
    project, factors = random_farm(seed), [0.8, 1.1]
    swept = sensitivity(project, {"energy.yield_factor": factors}).results
    for case, factor in enumerate(factors):
        alone = appraise(project, {"energy.yield_factor": factor}).figures
        for name in ("npv_eur", "debt_eur", "tax_eur", "equity_npv_after_tax_eur"):
            assert swept[name][case] == pytest.approx(alone[name]), name


@pytest.mark.parametrize(("repayment", "grace_years"), [("annuity", 0), ("linear", 0), ("annuity", 2)])
def test_debt_and_its_reserve_agree_with_singleowner(repayment, grace_years):
    pytest.importorskip("PySAM")
    from sam import singleowner

    project = PLANT | {"loan": [LOAN | {"repayment": repayment, "grace_years": grace_years}]}
    sam, ours = singleowner(project), appraise(project | {"bank": {"reserve_months": 6}}).cash_flow
    sam.value("dscr_reserve_months", 6)
    sam.execute()
    # SAM lends a share of the reserve too, so both are compared for each euro of the loan.
    theirs, lent = sam.Outputs, ours["debt_eur"][0]
    for name, other in (
        ("debt_eur", theirs.cf_debt_balance),
        ("debt_reserve_eur", theirs.cf_reserve_debtservice),
    ):
        assert np.array(ours[name]) / lent == pytest.approx(np.array(other) / theirs.size_of_debt, abs=1e-9)


def test_solve_warns_of_a_bid_above_the_ceiling_and_a_cover_below_one():
    dear = REVIEWED | {"loan": [LOAN | {"share": 0.9, "term_years": 8}]}
    found = solve(dear, "revenue.award_eur_per_kwh", overrides={"costs.capex_eur": 14e6})
    assert {"award_above_ceiling", "dscr_below_one"} <= {one.code for one in found.warnings}


def test_no_loan_is_sized_on_a_reviews_payment():
    loan = {"dscr": 1.6, "rate": 0.04, "term_years": 15, "repayment": "sculpted"}
    project = REVIEWED | {"loan": [loan]}
    service = flow(project, "interest_eur") + flow(project, "repayment_eur")
    assert service[6] == pytest.approx(service[7])


def test_a_stress_keeps_the_loan():
    project = REVIEWED | {"loan": [{"dscr": 1.8, "rate": 0.04, "term_years": 15}]}
    result = appraise(project, {"revenue.wind_market_value_eur_per_kwh": 0.1})
    agreed = {"loan.0.dscr": None, "loan.0.amount_eur": result.debt_eur}
    assert result.stressed_dscr["award_only"] == pytest.approx(appraise(project, agreed).min_dscr)
