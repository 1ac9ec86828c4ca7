"""Taxes on a project's profit and the municipality's share, worked out from the statutes."""

import pytest
from lazy_appraisal import appraise

from wattwert import InputError

from .by_hand import FARM, in_force, inflated, irr, minus, present

LEASE = {"name": "Land", "eur": 100_000, "lease": True}
WIND_FARM = FARM | {
    "technology": "wind",
    "capacity_kw": 4000,
    "commissioned": "2033-01-01",  # corporation tax is 10 % from 2032
    "energy": {"full_load_hours": 2500},
    "costs": {"capex_eur_per_kw": 1000, "fixed_opex_eur": 50_000, "running": [LEASE]},
    "loan": [{"amount_eur": 6e6, "rate": 0.05, "term_years": 12, "repayment": "linear"}],
}
LEASE_EUR = inflated([300_000] * 13)[1:]
CASH_EUR = [3e6 - 1.5 * lease for lease in LEASE_EUR]
INTEREST_EUR = [0.05 * (6e6 - 500_000 * year) for year in range(12)]
OWNERS = {
    "corporation": {"trade_tax_multiplier": 4.5},
    "personal": {"trade_tax_multiplier": 4.5, "rate": 0.42},
    "flat": {"rate": 0.3},
}


def tax_of_a_year(owner, cash, interest, lease):
    profit = cash - 1e6 - interest
    trade_income = (profit + 0.25 * max(interest + 0.5 * lease - 200_000, 0)) // 100 * 100
    if owner == "corporation":
        return 0.035 * 4.5 * trade_income + 0.10 * 1.055 * profit
    if owner == "personal":
        return 0.035 * (trade_income - 24_500) * (4.5 - 4) + 0.42 * profit
    return 0.3 * profit


@pytest.mark.parametrize("owner", OWNERS)
def test_the_owners_deduct_interest_and_the_project_on_its_own_does_not(owner):
    """Trade tax adds back a quarter of the interest and of half the lease, above 200,000 EUR."""
    result = appraise(WIND_FARM | {"tax": {"owner": owner, "depreciation_years": 12} | OWNERS[owner]})
    years = list(zip(CASH_EUR, INTEREST_EUR, LEASE_EUR, strict=True))
    tax = [tax_of_a_year(owner, *year) for year in years]
    project = [-12e6, *(cash - tax_of_a_year(owner, cash, 0, lease) for cash, _interest, lease in years)]
    equity = [-6e6, *minus([cash - interest - 500_000 for cash, interest, _lease in years], tax)]
    assert result.cash_flow["tax_eur"] == pytest.approx([0, *tax])
    assert result.cash_flow["equity_after_tax_eur"] == pytest.approx(equity)
    assert result.tax_eur == pytest.approx(sum(tax))
    assert (result.npv_after_tax_eur, result.irr_after_tax) == pytest.approx((present(project), irr(project)))
    assert (result.equity_npv_after_tax_eur, result.equity_irr_after_tax) == pytest.approx(
        (present(equity), irr(equity))
    )


def test_a_large_lease_is_added_back_without_any_loan():
    tax = {"owner": "corporation", "depreciation_years": 12} | OWNERS["corporation"]
    result = appraise(WIND_FARM | {"tax": tax, "loan": []}, {"costs.running.Land.eur": 200_000})
    expected = [tax_of_a_year("corporation", 3e6 - 2.5 * lease, 0, 2 * lease) for lease in LEASE_EUR]
    assert result.cash_flow["tax_eur"][1:] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("losses", "first_years"),
    [("offset", [-4.5e6, -4.5e6, 1.5e6]), ("carry_forward", [0] * 8 + [1.5e6])],
)
def test_a_loss_is_offset_at_once_or_carried_forward(losses, first_years):
    """Half of a profit of 3 m a year is taxed, and 24 m are written off in two years."""
    tax = {"owner": "flat", "rate": 0.5, "depreciation_years": 2, "losses": losses}
    result = appraise(WIND_FARM | {"tax": tax, "loan": [], "costs": {"capex_eur": 8e6}})
    assert result.cash_flow["tax_eur"][1 : len(first_years) + 1] == pytest.approx(first_years)


def test_declining_depreciation_switches_to_the_straight_line_and_ends_with_the_plant():
    tax = {"owner": "corporation", "trade_tax_multiplier": 4, "depreciation": "declining"}
    result = appraise(WIND_FARM | {"tax": tax, "commissioned": "2026-01-01"}, {"costs.grant_share": 0.25})
    book, expected = 9e6, [0]
    for year in range(1, 13):
        expected.append(book if year == 12 else max(book * 3 / 16, book / (17 - year)))
        book -= expected[-1]
    assert result.cash_flow["depreciation_eur"] == pytest.approx(expected)
    assert (in_force(result)["tax.depreciation_years"], in_force(result)["tax.declining_rate"]) == (
        16,
        3 / 16,
    )


@pytest.mark.parametrize(
    ("kw", "count", "units", "is_free"),
    [(30, 3, 1, True), (30, 4, 1, False), (50, 1, 1, False), (50, 1, 2, True)],
)
def test_small_roofs_are_free_of_tax_by_dwelling_and_up_to_100_kw_in_all(kw, count, units, is_free):
    tax = {"owner": "personal", "rate": 0.4, "trade_tax_multiplier": 4, "units": units}
    roof = {"technology": "pv", "capacity_kw": kw, "count": count, "commissioned": "2026-01-01", "tax": tax}
    result = appraise(FARM | roof, {"energy.mounting": "building"})
    assert result.cash_flow["tax_eur"][1] == pytest.approx(0 if is_free else 0.4 * kw * count * (200 - 50))


def test_a_roof_of_unknown_size_is_taxed():
    tax = {"owner": "personal", "rate": 0.4, "trade_tax_multiplier": 4}
    roof = {"technology": "pv", "commissioned": "2026-01-01", "tax": tax, "costs": {"capex_eur": 10_000}}
    result = appraise(
        FARM | roof | {"energy": {"annual_kwh": 9000, "mounting": "building"}}, {"capacity_kw": None}
    )
    assert result.cash_flow["tax_eur"][1] == pytest.approx(0.4 * 3 * (900 - 500))


def test_a_flat_tax_serves_a_plant_from_before_the_tax_tables():
    result = appraise(WIND_FARM | {"tax": {"owner": "flat", "rate": 0.3}, "commissioned": "2001-01-01"})
    assert result.cash_flow["depreciation_eur"][1] == pytest.approx(12e6 / 16)


def municipal_eur(revenue, **keys):
    plant = WIND_FARM | {"costs": {"capex_eur": 4e6}, "commissioned": "2024-01-01"} | keys
    return appraise(plant | {"revenue": revenue | {"municipal_payment": True}}).cash_flow["costs_eur"][1:]


def test_without_support_the_municipality_gets_its_share_of_what_is_fed_in():
    revenue = {"price_eur_per_kwh": 0.1, "self_consumption_share": 0.25, "retail_price_eur_per_kwh": 0.2}
    assert municipal_eur(revenue) == pytest.approx([0.002 * 0.75 * 30e6] * 12)


def test_older_plants_pay_the_municipality_from_2023():
    assert municipal_eur(FARM["revenue"], commissioned="2020-01-01")[:5] == pytest.approx([0, 0, 0, 6e4, 6e4])


@pytest.mark.parametrize(("market_value", "in_term_eur"), [(0.03, 0), (0.12, 60_000)])
def test_the_municipalitys_share_is_refunded_while_a_premium_is_paid(market_value, in_term_eur):
    revenue = {"award_eur_per_kwh": 0.07, "site_quality_percent": 100, "negative_prices": False}
    paid = municipal_eur(revenue | {"wind_market_value_eur_per_kwh": market_value}, lifetime_years=22)
    assert paid[10:] == pytest.approx([in_term_eur] * 10 + [60_000] * 2, abs=1e-6)


def test_the_municipalitys_share_is_an_energy_cost():
    result = appraise(WIND_FARM, {"revenue.municipal_payment": True, "finance.inflation": 0})
    assert result.energy_cost_eur_per_kwh == pytest.approx(0.002)
    assert result.cost_stack[-1].kind == "variable"
    assert in_force(result)["revenue.municipal_eur_per_kwh"] == pytest.approx(0.002)


def test_german_tax_law_is_refused_for_a_plant_from_before_its_tables():
    tax = {"owner": "corporation", "trade_tax_multiplier": 4}
    with pytest.raises(InputError, match="begin in 2008"):
        appraise(WIND_FARM | {"tax": tax, "commissioned": "2007-12-31"})
