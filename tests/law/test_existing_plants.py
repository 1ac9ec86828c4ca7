"""Grandfathering, the levy, limits and terms, as a fleet and a project apply them. Figures are the statute's."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from lazy_appraisal import appraise

from wattwert import appraise_fleet, load_project, tariff
from wattwert.data import BUNDLED, rows
from wattwert.energy.seasons import season
from wattwert.model.payment.market import month_shares
from wattwert.project.evaluation import BaseCase

ROOF = {"technology": "pv", "mounting": "building", "feed_in": "partial"}
FIELD = {"technology": "pv", "mounting": "ground"}
TURBINE = {"technology": "wind", "site_quality_percent": 100.0}


def fleet(kind, day, kw, method="calibrated", **settings):
    """One plant that makes 1,000 kWh a kW, unless `kind` says otherwise."""
    plant = {"commissioned": date.fromisoformat(day), "capacity_kw": float(kw), "annual_kwh": 1000.0 * kw}
    return appraise_fleet(pl.DataFrame([plant | {"state": "NW"} | kind]), method=method, settings=settings)


def of_year(result, year, column):
    return result.years.filter(year=year)[column].item()


def project(technology, day, kw, mounting=None, **revenue):
    return {
        "technology": technology,
        "commissioned": day,
        "capacity_kw": kw,
        "lifetime_years": 25,
        "energy": {"full_load_hours": 1000} | ({"mounting": mounting} if mounting else {}),
        "costs": {"capex_eur": 1000},
        "finance": {"discount_rate": 0},
        "revenue": revenue,
    }


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.parametrize(
    ("day", "kw", "method", "settings", "ct", "is_flagged"),
    [
        ("2012-06-30", 20000, "calibrated", {}, 17.94, True),
        ("2012-06-30", 20000, "calibrated", {"grandfathered_2012": False}, 13.23 / 2, False),
        ("2012-06-30", 1000, "calibrated", {}, 13.23, False),
        ("2012-06-30", 1000, "calibrated", {"grandfathered_2012": True}, 17.94, False),
        ("2012-07-01", 5000, "calibrated", {}, 13.10, False),
        ("2012-06-30", 20000, "impres", {}, 13.23, False),
    ],
)
def test_a_fleet_assumes_that_large_parks_were_grandfathered(day, kw, method, settings, ct, is_flagged):
    result = fleet(FIELD, day, kw, method, **settings)
    assert of_year(result, 2013, "support_eur") == pytest.approx(10 * kw * ct)
    assert ("grandfathering_assumed" in result.plants["flags"][0]) == is_flagged


def test_a_project_states_its_grandfathering():
    unsaid = appraise(project("pv", "2012-06-30", 5000, "ground"))
    stated = appraise(project("pv", "2012-06-30", 5000, "ground", grandfathered_2012=True))
    assert (unsaid.tariff_eur_per_kwh, stated.tariff_eur_per_kwh) == pytest.approx((0.1323, 0.1794))
    assert "grandfathering_possible" in codes(unsaid) - codes(stated)


def test_a_grandfathered_roof_keeps_the_bonus_on_own_use():
    result = fleet(ROOF, "2012-05-01", 20, grandfathered_2012=True, self_consumption_share=0.05)
    assert of_year(result, 2015, "support_eur") == pytest.approx(19000 * 0.2443 + 1000 * 0.0805)


@pytest.mark.parametrize(
    ("day", "kw", "own_kwh", "year", "levy_eur"),
    [
        ("2016-03-01", 100, 40000, 2019, 40000 * 0.06405 * 0.4),
        ("2015-03-01", 100, 40000, 2016, 40000 * 0.06354 * 0.35),
        ("2014-07-31", 100, 40000, 2015, 0),
        ("2014-08-01", 100, 40000, 2015, 40000 * 0.0617 * 0.3),
        ("2014-08-01", 100, 40000, 2014, 40000 * season("pv")[7:].sum() * 0.0624 * 0.3),
        ("2016-03-01", 10, 10000, 2019, 0),
        ("2016-03-01", 10, 10500, 2019, 500 * 0.06405 * 0.4),
        ("2016-03-01", 30, 9000, 2020, 9000 * 0.06756 * 0.4),
        ("2016-03-01", 30, 9000, 2021, 0),
        ("2016-03-01", 31, 9000, 2021, 9000 * 0.065 * 0.4),
        ("2016-03-01", 100, 40000, 2022, 40000 * season("pv")[:6].sum() * 0.03723 * 0.4),
        ("2022-07-01", 100, 40000, 2022, 0),
        ("2016-03-01", 100, 40000, 2023, 0),
    ],
)
def test_the_levy_on_own_use(day, kw, own_kwh, year, levy_eur):
    """All power is used on site and saves nothing, so the levy is all that is left of the revenue."""
    roof = ROOF | {"annual_kwh": float(own_kwh)}
    result = fleet(roof, day, kw, self_consumption_share=1, retail_price_eur_per_kwh=0)
    assert of_year(result, year, "revenue_eur") == pytest.approx(-levy_eur, abs=1e-6)


def test_a_project_pays_the_levy_and_the_study_does_not():
    roof = project("pv", "2016-01-01", 100, self_consumption_share=1, retail_price_eur_per_kwh=0.2)
    assert appraise(roof).cash_flow["revenue_eur"][4] == pytest.approx(1e5 * (0.2 - 0.4 * 0.06405))
    assert appraise(roof, {"energy.method": "impres"}).cash_flow["revenue_eur"][4] == pytest.approx(2e4)


def test_an_early_large_field_sells_on_the_market():
    result = fleet(FIELD, "2001-06-01", 1000)
    assert result.years["support_eur"].sum() == 0 < of_year(result, 2005, "revenue_eur")
    assert "too_large_for_claim" in result.plants["flags"][0]


def test_a_fleet_pays_an_assumed_award_up_to_its_limit():
    small, large = (of_year(fleet(FIELD, "2020-09-01", kw), 2024, "support_eur") for kw in (10000, 187000))
    assert large == pytest.approx(small)
    assert small > 0


@pytest.mark.parametrize(
    ("technology", "day", "kw", "given", "flags"),
    [
        ("wind", "2024-06-01", 6000, {"award_eur_per_kwh": 0.0735}, {"award_assumed"}),
        ("wind", "2024-06-01", 6000, {"award_eur_per_kwh": 0.08}, {"award_assumed", "award_above_ceiling"}),
        ("wind", "2024-06-01", 6000, {"award_eur_per_kwh": 0.07, "award_number": "WIN23-1/1"}, set()),
        (
            "wind",
            "2024-06-01",
            6000,
            {"award_eur_per_kwh": 0.07, "award_number": "WIN22-1/1"},
            {"award_above_ceiling"},
        ),
        (
            "wind",
            "2026-08-15",
            6000,
            {"award_number": "WIN23-3/1"},
            {"award_of_round", "award_term_shortened"},
        ),
        (
            "wind",
            "2026-10-01",
            6000,
            {"award_number": "WIN23-3/1"},
            {"award_of_round", "award_term_shortened", "award_lapsed"},
        ),
        ("pv", "2026-06-01", 5000, {"award_number": "SOL24-1/1"}, {"award_of_round", "award_lapsed"}),
        ("pv", "2026-03-01", 5000, {"award_number": "SOL24-1/1"}, {"award_of_round"}),
        ("pv", "2025-03-01", 80000, {}, {"award_assumed", "above_auction_limit", "partly_paid"}),
    ],
)
def test_what_is_said_about_an_award(technology, day, kw, given, flags):
    assert (
        set(tariff(technology, day, kw, mounting="ground", site_quality_percent=80, **given).flags) == flags
    )


@pytest.mark.parametrize(
    ("technology", "number", "ct"),
    [
        ("wind", "WIN26-4/001", (5.54 + 5.06 + 4.79) / 3),
        ("pv", "SDA26-3/001", (9.56 + 9.72) / 2),
        ("pv", "INN25-1/001", (4.66 + 4.84 + 5.0) / 3),
        ("pv", "SDA27-1/001", 9.72),
    ],
)
def test_a_round_that_the_table_lacks_is_an_assumption(technology, number, ct):
    quote = tariff(technology, "2027-01-31", 6000, award_number=number)
    assert 100 * quote.award_eur_per_kwh == pytest.approx(ct)
    assert (quote.auction_round, quote.status) == (None, "assumed")
    assert "award_round_missing" in quote.flags
    assert "award_of_round" not in quote.flags


def test_a_project_gives_its_bid_and_its_round():
    bid = {"award_eur_per_kwh": 0.058, "award_number": "WIN23-1/001", "site_quality_percent": 60}
    assert appraise(project("wind", "2024-06-01", 6000, **bid)).tariff_eur_per_kwh == pytest.approx(0.0824)


def test_repowering_in_a_project_and_a_quote():
    turbine = project("wind", "2013-01-01", 3000, site_quality_percent=85, repowering=True)
    assert appraise(turbine).tariff_eur_per_kwh == pytest.approx(0.0880 + 0.0047 + 0.0049)
    quote = tariff("wind", "2013-01-01", 3000, settings={"repowering": True})
    assert quote.repowering_bonus_eur_per_kwh == pytest.approx(0.0049)


@pytest.mark.parametrize(
    ("plant", "by_claim", "extended"),
    [
        (project("pv", "2010-03-15", 10), "2030-12-31", "2030-12-31"),
        (project("pv", "2017-10-20", 5000), "2037-10-19", "2037-10-19"),
        (project("pv", "2025-06-01", 200, "ground"), "2045-12-31", "2052-02-29"),
    ],
)
def test_the_last_day_of_support(plant, by_claim, extended):
    plants = BaseCase.of(load_project(plant), BUNDLED).ledger.plants
    assert (str(plants.claim.last_day[0]), str(plants.payment.last_day[0])) == (by_claim, extended)


def monthly_ct(year):
    months = (
        r for r in rows("market_values") if r["series"] == "wind_onshore" and r["period"][:5] == f"{year}-"
    )
    return np.array([float(r["ct_per_kwh"]) for r in months])


@pytest.mark.parametrize(("year", "published_ct"), [(2024, 6.293), (2025, 7.441)])
def test_the_years_own_months_give_the_published_annual_value(year, published_ct):
    (shares,) = month_shares(BUNDLED, "wind", np.array([year]))
    assert shares @ monthly_ct(year) == pytest.approx(published_ct, rel=0.01)


def test_the_premium_goes_by_the_years_own_months():
    """At 6.0 ct only June and October 2025 drew a premium. They made 8,677 and 13,696 of 106,768 GWh."""
    turbine = TURBINE | {"award_eur_per_kwh": 0.06, "award_number": "WIN21-1/001"}
    result = fleet(turbine, "2022-06-01", 4000, negative_prices=False)
    ct = (8677 * (6 - 5.141) + 13696 * (6 - 5.579)) / 106768
    assert of_year(result, 2025, "support_eur") == pytest.approx(4e6 * ct / 100)


def municipal_eur(plant, year):
    with_it, without = (appraise(plant, {"revenue.municipal_payment": on}).cash_flow for on in (True, False))
    return without["net_eur"][year] - with_it["net_eur"][year]


def test_section_6_refunds_only_energy_that_drew_support():
    bid = {"award_eur_per_kwh": 0.06, "award_number": "WIN21-1/001", "site_quality_percent": 100}
    by_month = project("wind", "2023-01-01", 4000, negative_prices=False, **bid)
    assert municipal_eur(by_month, 3) == pytest.approx(4e6 * 0.002 * (1 - (8677 + 13696) / 106768))
    # A premium all year, but none on the 23.32 % made in negative stretches of three hours.
    by_year = project("pv", "2025-01-01", 5000, "ground", award_number="SOL24-1/001")
    assert municipal_eur(by_year, 1) == pytest.approx(5e6 * 0.002 * 0.2332)


def test_section_6_is_for_open_fields_only():
    result = appraise(project("pv", "2024-01-01", 5000, "other", municipal_payment=True))
    assert "no_municipal_payment" in codes(result)


def test_a_roof_on_flats_bears_no_vat():
    roof = project("pv", "2025-06-01", 40, "building")
    unsaid = appraise(roof, {"costs.add_vat": True})
    flats = appraise(roof, {"costs.add_vat": True, "costs.near_dwellings": True})
    assert [one.cash_flow["net_eur"][0] for one in (unsaid, flats)] == pytest.approx([-1190, -1000])
    assert "vat_above_presumption" in codes(unsaid) - codes(flats)


@pytest.mark.parametrize(("year", "deduction_ct"), [(2026, 0.228), (2027, 0.601)])
def test_the_deduction_for_expired_pv(year, deduction_ct):
    roof = ROOF | {"feed_in": "full"}
    small, large = (
        of_year(fleet(roof, "2001-06-01", kw, pv_market_value_eur_per_kwh=0.04), year, "revenue_eur")
        / (10 * kw)
        for kw in (5, 101)
    )
    assert large - small == pytest.approx(deduction_ct)
