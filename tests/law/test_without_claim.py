"""Plants that claim nothing, and awards that a plant cannot have won."""

import polars as pl
import pytest

import wattwert

ROOF = {
    "technology": "pv",
    "capacity_kw": 100,
    "lifetime_years": 25,
    "commissioned": "2026-01-01",
    "energy": {"full_load_hours": 1000, "mounting": "building"},
    "costs": {"capex_eur_per_kw": 800},
    "finance": {"discount_rate": 0.04},
    "revenue": {"feed_in": "full"},
}
TURBINE = ROOF | {
    "technology": "wind",
    "capacity_kw": 6000,
    "energy": {"full_load_hours": 3000, "postcode": "99084"},
    "revenue": {"site_quality_percent": 90},
}
NO_CLAIM = {"revenue.claims_support": False}
BILL = {"commissioned": "2029-01-01", "revenue.law": "eeg2027_bill"}


def test_a_roof_without_a_claim_earns_the_market_value_from_its_first_day(released_prices):
    assert wattwert.appraise(ROOF, NO_CLAIM, data=released_prices).npv_eur == pytest.approx(-10_378, abs=1)


@pytest.mark.parametrize(
    ("project", "changes"),
    [
        (ROOF, {"capacity_kw": 20} | BILL),
        (ROOF, {"commissioned": "2020-11-15", "energy.method": "impres"}),
        (ROOF, {"commissioned": "1998-05-01"}),
        (TURBINE, {"revenue.award_eur_per_kwh": 0.05} | BILL),
        (TURBINE, {"commissioned": "2022-08-01"}),
    ],
)
def test_without_a_claim_nothing_is_paid_or_paid_back_and_every_kwh_is_sold(project, changes):
    result = wattwert.appraise(project, NO_CLAIM | changes)
    income, plants = result.base.income, result.base.ledger.plants
    market_eur = income.energy_kwh * plants.payment.market.annual(plants.timeline.calendar_year)
    assert not income.support_eur.any()
    assert income.sales_eur == pytest.approx(market_eur)
    assert not [flag for flag in result.flags if flag.startswith("award")]


def test_a_fleet_without_claims_earns_what_its_projects_do():
    days = ["2025-02-01", "2025-03-01"]
    row = {"technology": "pv", "capacity_kw": 100.0, "state": "HE", "mounting": "building", "feed_in": "full"}
    row |= {"annual_kwh": 1e5, "capex_eur_per_kw": 800, "claims_support": False}
    settings = {
        "pv_lifetime_years": 25,
        "degradation": 0,
        "opex_eur_per_kw": 0,
        "discount_rate": 0.04,
        "inflation": 0,
        "future_inflation": 0,
    }
    plants = wattwert.appraise_fleet(
        pl.DataFrame([row | {"commissioned": day} for day in days]), settings=settings
    ).plants
    alone = [wattwert.appraise(ROOF, NO_CLAIM | {"commissioned": day}).npv_eur for day in days]
    assert plants["npv_eur"].to_list() == pytest.approx(alone)
    assert plants["support_ends"].is_null().all()


@pytest.mark.parametrize(
    ("technology", "day", "kw", "mounting", "is_impossible"),
    [
        ("wind", "2005-09-15", 2000, "building", True),
        ("wind", "2024-03-01", 500, "building", True),
        ("wind", "2018-10-01", 3000, "building", False),
        ("pv", "2013-06-01", 5000, "ground", True),
        ("pv", "2016-06-01", 500, "ground", False),
        ("pv", "2024-06-01", 500, "ground", True),
        ("pv", "2016-06-01", 2000, "building", True),
        ("pv", "2022-06-01", 500, "building", False),
        ("pv", "2026-06-01", 30, "building", True),
        ("pv", "2026-06-01", 1500, "building", False),
    ],
)
def test_an_award_needs_an_auction_that_was_open_to_the_plant(technology, day, kw, mounting, is_impossible):
    quote = wattwert.tariff(technology, day, kw, mounting=mounting, award_eur_per_kwh=0.05)
    assert ("award_impossible" in quote.flags) == is_impossible


@pytest.mark.parametrize(
    ("project", "changes"),
    [
        (
            TURBINE,
            {"commissioned": "2005-09-15", "valued_on": "2027-01-01", "revenue.award_eur_per_kwh": 0.0479},
        ),
        (ROOF, {"capacity_kw": 30, "revenue.award_number": "SOL24-1/001"}),
    ],
)
def test_a_project_with_an_impossible_award_is_unusual(project, changes):
    (slip,) = (one for one in wattwert.appraise(project, changes).warnings if one.code == "unusual_value")
    assert slip.key in changes
    assert "No auction was open" in slip.message
