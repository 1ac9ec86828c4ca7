"""A contract, the bill's exit and its relief in cheap hours, and the three bids."""

import tomllib
from functools import cache

import numpy as np
import pytest

import wattwert
from wattwert import InputError
from wattwert.data import BUNDLED, tables_in
from wattwert.law.eeg.payment import KEPT_EUR_PER_KWH, payback
from wattwert.project.advice.bids import owners_bid
from wattwert.project.evaluation import BaseCase, evaluate
from wattwert.project.templates import template_text
from wattwert.reports.views.appraisal import opening

KWH = 10_000_000
EXIT, AWARD, MARKET = (
    "revenue.exit_year",
    "revenue.award_eur_per_kwh",
    "revenue.wind_market_value_eur_per_kwh",
)
TURBINE = {
    "technology": "wind",
    "capacity_kw": 4000,
    "lifetime_years": 20,
    "commissioned": "2030-01-01",
    "energy": {"annual_kwh": KWH},
    "costs": {"capex_eur_per_kw": 1800, "fixed_opex_eur_per_kw": 40},
    "finance": {"discount_rate": 0.05, "basis": "nominal"},
    "revenue": {
        "award_eur_per_kwh": 0.06,
        "site_quality_percent": 100,
        "wind_market_value_eur_per_kwh": 0.08,
    },
}
BILL = {"revenue.law": "eeg2027_bill"}
PPA = {"ppa.price_eur_per_kwh": 0.06, "ppa.years": 5}
FARM = tomllib.loads(template_text("wind-bid"))


def run(changes, project=TURBINE):
    return BaseCase.of(wattwert.load_project(project, changes), BUNDLED)


def ct_by_year(changes):
    return run(changes).ledger.revenue_eur[1:, 0] / KWH * 100


@pytest.mark.parametrize(
    ("technology", "spot_ct", "due_ct"),
    [("wind", 8, 2), ("wind", 2.5, 1.5), ("wind", 0.7, 0), ("pv", 2.5, 2), ("pv", 1, 0.5)],
)
def test_the_payback_of_one_hour(technology, spot_ct, due_ct):
    found = payback(technology, np.array([[0.02]]), np.array([[spot_ct / 100]]), np.ones((1, 1)))
    assert found.item() == pytest.approx(due_ct / 100)


def test_the_mean_payback_is_the_sum_over_the_hours():
    dice = np.random.default_rng(1)
    rates, prices = dice.uniform(0, 0.3, (4, 9)), dice.uniform(0, 0.2, (4, 30))
    shares = dice.dirichlet(np.ones(30), 4)
    by_hour = np.maximum(0, np.minimum(rates[:, :, None], prices[:, None] - 0.01))
    assert payback("wind", rates, prices, shares) == pytest.approx((by_hour * shares[:, None]).sum(axis=2))


def test_a_plant_pays_back_by_the_prices_of_its_hours():
    staying = run(BILL | {EXIT: "never"})
    prices, shares = staying.ledger.plants.payment.market.outlook().energy_by_price("wind", np.array([2033]))
    due = (shares * np.clip(prices - 0.01, 0, 0.02)).sum()
    assert 0.015 < due < 0.02 * shares[prices >= 0].sum()
    assert staying.ledger.revenue_eur[4, 0] == pytest.approx(KWH * (0.08 - due))


def test_an_exit_takes_effect_at_new_year_and_the_first_year_is_inside():
    inside = ct_by_year(BILL | {EXIT: "never"})
    assert ct_by_year(BILL | {EXIT: 2034}) == pytest.approx([*inside[:4], *[8] * 16])
    assert ct_by_year(BILL) == pytest.approx([inside[0], *[8] * 19])


def test_where_the_premium_is_worth_more_the_plant_stays():
    assert run(BILL | {MARKET: 0.04}).exit_year is None


def test_with_rising_prices_it_leaves_when_they_pass_its_value():
    """5 ct in the last year on record, and 2 % more each year."""
    base = run(BILL | {MARKET: 0.05, "revenue.price_growth": 0.02})
    values = base.ledger.plants.payment.market.annual(np.array([base.exit_year - 1, base.exit_year]))
    assert values[0] < 0.06 < values[1]


@pytest.mark.parametrize("year", [2030, 2042, "soon", 2033.5, True])
def test_an_exit_that_the_bill_does_not_allow_is_refused(year):
    with pytest.raises(InputError, match="exit_year"):
        run(BILL | {EXIT: year})


def test_a_running_plant_cannot_leave_in_the_past_or_too_late():
    assert run(BILL | {"valued_on": "2035-03-01"}).exit_year == 2036
    assert run(BILL | {"valued_on": "2041-01-01"}).exit_year is None


def test_no_case_gets_hindsight():
    """At half the price the plant would have stayed, but it has left."""
    base, halved = run(BILL), {"revenue.market_price_factor": 0.5}
    left = run(BILL | halved | {EXIT: 2031}).value("npv_eur")
    assert left < run(BILL | halved).value("npv_eur") - 1e6
    assert base.stressed(halved).value("npv_eur") == pytest.approx(left)
    varied = {key: np.array([value]) for key, value in halved.items()}
    assert evaluate(base, varied, 1, ["npv_eur"])["npv_eur"] == pytest.approx([left])


def test_a_contract_gives_its_price_on_its_share_and_the_market_afterwards():
    assert ct_by_year(PPA | {"ppa.share": 0.25}) == pytest.approx([7.5] * 5 + [8] * 15)
    later = ct_by_year(PPA | {"ppa.first_day": "2032-01-01"})
    assert later == pytest.approx([8] * 2 + [6] * 5 + [8] * 13)


def test_a_contract_draws_no_premium_and_the_claim_resumes():
    low = {MARKET: 0.04}
    assert ct_by_year(low | PPA | {"ppa.price_eur_per_kwh": 0.05}) == pytest.approx(
        [5] * 5 + [*ct_by_year(low)[5:]]
    )


def test_a_contract_pays_back_until_the_exit():
    """6 ct less a payback of 2 ct nets 4 ct, and a little more for the cheap hours."""
    due = 8 - ct_by_year(BILL | {EXIT: "never"})
    assert ct_by_year(BILL | PPA | {EXIT: 2033})[:6] == pytest.approx([*(6 - due[:3]), 6, 6, 8])
    assert 4 < 6 - due[0] < 4.5


def test_a_buyer_may_pay_nothing_at_negative_prices():
    base = run(PPA | {"ppa.paid_at_negative_prices": False})
    prices, shares = base.ledger.plants.payment.market.outlook().energy_by_price("wind", np.array([2030]))
    assert base.ledger.revenue_eur[1, 0] == pytest.approx(KWH * 0.06 * shares[prices >= 0].sum())


def test_a_new_plant_is_shown_beside_that_without_its_contract():
    result = wattwert.appraise(TURBINE, PPA)
    lost_eur = KWH * 0.02 * sum(1.05**-year for year in range(1, 6))
    assert result.without_ppa["npv_eur"] - result.npv_eur == pytest.approx(lost_eur)


def test_for_an_old_plant_a_contract_is_a_choice():
    old = {"commissioned": "2005-01-01", "valued_on": "2028-01-01", "lifetime_years": 30, AWARD: None}
    result = wattwert.appraise(TURBINE, old | PPA | {"ppa.price_eur_per_kwh": 0.09})
    worth = {one.name: one.npv_eur for one in result.choices}
    assert worth["ppa"] - worth["keep"] == pytest.approx(
        KWH * 0.01 * sum(1.05**-year for year in range(1, 6))
    )
    assert result.advised["name"] == "ppa"


def test_an_old_plant_that_only_its_contract_carries_stops_with_it():
    old = {"commissioned": "2005-01-01", "valued_on": "2028-01-01", "lifetime_years": 30, AWARD: None}
    result = wattwert.appraise(TURBINE, old | PPA | {MARKET: 0.01})
    assert "When the contract ends on 2033-01-01" in opening(result).answer


PRICES_OF_2026 = """case,year,price_year,pv_ct_per_kwh,wind_ct_per_kwh,household_ct_per_kwh,business_ct_per_kwh,industry_ct_per_kwh,source_id,status
middle,2026,2026,6.31,9.68,35.4,28.0,21.1,OWN,weak
middle,2028,2028,5.48,8.25,36.8,29.2,22.0,OWN,weak
middle,2029,2029,4.58,6.91,37.6,29.8,22.4,OWN,weak
middle,2032,2025,4.0,6.35,34.7,27.5,20.7,OWN,weak
"""
COSTS_OF_2025 = {
    "finance.discount_rate": 0.0513,
    "price_year": 2025,
    "costs.capex_eur_per_kw": 1793,
    "costs.fixed_opex_eur_per_kw": 19.3,
    "costs.variable_opex_eur_per_kwh": 0.0062,
    "costs.running.1.eur_per_kw": 1.1,
    "revenue.price_case": "middle",
}


def test_the_typical_farm_loses_inside_and_gains_outside(tmp_path, monkeypatch):
    """Version 5e312b6, with no exit, relief or refund, gave -7.1 m inside (of 2028) and 10.4 m outside (of 2030)."""
    (tmp_path / "price_scenario.csv").write_text(PRICES_OF_2026)
    monkeypatch.setitem(KEPT_EUR_PER_KWH, "wind", -9)

    def farm_of(day, changes):
        project = wattwert.load_project(FARM, COSTS_OF_2025 | BILL | {"commissioned": day} | changes)
        return BaseCase.of(project, tables_in(tmp_path))

    def as_then_eur(base):
        """Section 6 was 0.2 ct instead of 0.3 ct, and was not refunded in payback years."""
        yearly = base.income.yearly()
        changed_eur = 0.001 * yearly.fed_in_kwh - 0.002 * (yearly.fed_in_kwh - yearly.unsupported_kwh)
        return base.value("npv_eur") + changed_eur[:, 0] @ 1.0513 ** -np.arange(26.0)

    assert as_then_eur(farm_of("2028-04-01", {EXIT: "never"})) == pytest.approx(-7.1e6, abs=0.1e6)
    left = farm_of("2030-01-01", {})
    assert left.exit_year == 2031
    assert as_then_eur(left) - left.income.support_eur.sum() / 1.0513 == pytest.approx(10.4e6, abs=0.15e6)


@cache
def farm():
    return wattwert.appraise(FARM)


def test_the_owners_bid_is_the_lowest_that_pays():
    bid = farm().bids["owners_eur_per_kwh"]
    below, at = (run({AWARD: one}, FARM).value("equity_npv_after_tax_eur") for one in (bid - 1e-4, bid))
    assert below < 0 <= at


def test_the_banks_bid_is_the_lowest_whose_payment_carries_the_loan():
    bid, asked_eur = farm().bids["bank_eur_per_kwh"], 0.85 * farm().investment_eur
    alone = {"revenue.market_price_factor": 0}
    below, at = (run(alone | {AWARD: one}, FARM).value("debt_eur") for one in (bid - 1e-4, bid))
    assert below < asked_eur - 1
    assert at == pytest.approx(asked_eur)


def test_the_bid_under_the_bill_is_the_lowest_that_pays_there():
    cheap = {MARKET: 0.05, "costs.capex_eur_per_kw": 1400}
    bid = wattwert.appraise(TURBINE, cheap | BILL).bids["under_bill_eur_per_kwh"]
    below, at = (run(cheap | BILL | {AWARD: one}).value("npv_eur") for one in (bid - 1e-4, bid))
    assert below < 0 <= at


def test_where_the_market_alone_pays_no_bid_is_named():
    result = wattwert.appraise(TURBINE, {MARKET: 0.1})
    assert set(result.bids.values()) == {None}
    assert "At these prices it pays without support" in opening(result).answer


def test_a_plant_without_a_claim_gets_no_bid():
    result = wattwert.appraise(TURBINE, {"revenue.claims_support": False})
    assert result.bids is None
    assert " bid" not in opening(result).answer


def test_a_parks_bid_is_held_against_the_bills_ceiling():
    park = tomllib.loads(template_text("pv-bid"))
    bid = owners_bid(run(BILL | {"costs.capex_eur_per_kw": 900, "revenue.exit_year": "never"}, park))
    assert (bid.status, bid.eur_per_kwh > 0.059) == ("above_ceiling", True)


def test_a_fleet_says_that_its_plants_stay(tmp_path):
    (path := tmp_path / "plants.csv").write_text(
        "technology,capacity_kw,commissioned,postcode\nwind,5000,2030-01-01,25813\n"
    )
    assert (
        "stays_in_eeg" in wattwert.appraise_fleet(path, settings={"law": "eeg2027_bill"}).plants["flags"][0]
    )
