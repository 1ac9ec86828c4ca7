"""What the EEG 2027 bill and the drafts beside it cost an owner. The expected sums are worked by hand."""

import numpy as np
import pytest
from lazy_appraisal import appraise

from wattwert import load_project
from wattwert.data import BUNDLED
from wattwert.project.building.proposed_rules import remarks
from wattwert.project.evaluation import BaseCase

FINANCE = {"discount_rate": 0.05, "basis": "nominal", "inflation": 0}
FARM = {  # 50.8 GWh at an applicable value of 5.14 ct
    "technology": "wind",
    "capacity_kw": 5500,
    "count": 3,
    "lifetime_years": 25,
    "commissioned": "2030-01-01",
    "energy": {"annual_kwh": 50.8e6 / 3, "degradation": 0, "postcode": "25813"},
    "costs": {"capex_eur_per_kw": 1800, "running": [{"name": "Land", "eur": 68_000, "lease": True}]},
    "finance": FINANCE,
    "revenue": {
        "law": "eeg2027_bill",
        "award_eur_per_kwh": 0.0514,
        "award_number": "WIN28-1/001",
        "site_quality_percent": 100,
        "exit_year": "never",
        "negative_prices": False,
        "wind_market_value_eur_per_kwh": 0.04,
    },
}
ROOF = {
    "technology": "pv",
    "capacity_kw": 6,
    "lifetime_years": 20,
    "commissioned": "2027-01-01",
    "energy": {"annual_kwh": 6000, "degradation": 0},
    "costs": {"capex_eur_per_kw": 1400},
    "finance": FINANCE,
    "revenue": {
        "law": "eeg2027_bill",
        "feed_in": "full",
        "negative_prices": False,
        "pv_market_value_eur_per_kwh": 0.04,
    },
}
CAP_EUR = 0.035 * 50.8e6 * 0.0514


def ledger(project, changes=None):
    return BaseCase.of(load_project(project, changes), BUNDLED).ledger


def cost(found, name):
    """By operating year, from t = 0."""
    lines = [line.real_eur[:, 0] for line in found.lines if line.name.startswith(name)]
    return sum(lines, np.zeros(len(found.net_eur)))


def test_rent_is_held_at_the_cap_for_twenty_years():
    assert cost(ledger(FARM), "Land")[[1, 20, 21]] == pytest.approx([CAP_EUR, CAP_EUR, 204_000])
    (warning,) = (one for one in appraise(FARM).warnings if one.code == "rent_above_cap")
    assert "30,463 €" in warning.message
    assert "275,000 €" in warning.message


def test_the_cap_is_nominal_and_goes_by_the_forecast():
    found = ledger(FARM, {"finance.inflation": 0.02, "energy.yield_factor": 0.8})
    assert cost(found, "Land")[10] * 1.02**10 == pytest.approx(CAP_EUR)


def test_rent_paid_in_full_bears_the_penalty():
    found = ledger(FARM, {"costs.pay_rent_above_cap": True})
    assert cost(found, "Land")[1] == pytest.approx(204_000)
    assert cost(found, "Penalty")[[1, 20, 21]] == pytest.approx([825_000, 825_000, 0])


def test_the_exit_ends_the_cap():
    assert cost(ledger(FARM, {"revenue.exit_year": 2033}), "Land")[[3, 4]] == pytest.approx(
        [CAP_EUR, 204_000]
    )


@pytest.mark.parametrize(
    ("changes", "eur"),
    [
        ({"revenue.award_number": "WIN27-4/001"}, 204_000),
        ({"revenue.law": "current", "revenue.exit_year": None}, 204_000),
        ({"costs.running.0.eur": 30_000, "costs.pay_rent_above_cap": True}, 90_000),
        (
            {
                "capacity_kw": 1000,
                "energy.annual_kwh": 3e6,
                "revenue.award_number": None,
                "revenue.award_eur_per_kwh": None,
            },
            204_000,
        ),
    ],
)
def test_other_rent_is_paid_without_a_penalty(changes, eur):
    found = ledger(FARM, changes)
    assert (cost(found, "Land")[1], cost(found, "Penalty")[1], remarks(found)) == (pytest.approx(eur), 0, [])


@pytest.mark.parametrize(
    ("changes", "eur"),
    [
        ({}, 152_400 - 101_600),
        ({"revenue.wind_market_value_eur_per_kwh": 0.08}, 152_400 - 101_600),  # a year of paying back
        ({"revenue.exit_year": 2032}, 152_400),
        (
            {
                "revenue.law": "current",
                "revenue.exit_year": None,
                "revenue.wind_market_value_eur_per_kwh": 0.08,
            },
            101_600,
        ),
    ],
)
def test_section_6_and_its_refund(changes, eur):
    found = ledger(FARM, {"revenue.municipal_payment": True} | changes)
    assert cost(found, "Municipality")[5] == pytest.approx(eur)


@pytest.mark.parametrize(("kw", "eur"), [(2, 0), (6, 70), (20, 130), (60, 160), (100, 0)])
def test_the_meter_and_the_control_box_go_by_size(kw, eur):
    found = ledger(ROOF, {"capacity_kw": kw, "energy.annual_kwh": 1000 * kw})
    assert cost(found, "Smart meter")[1] == pytest.approx(eur)


def test_a_small_roof_pays_for_selling_once_its_tariff_ends():
    found = ledger(ROOF)
    assert found.revenue_eur[[3, 4, 8], 0] == pytest.approx([312, 240 + 90, 240])
    assert cost(found, "Selling")[[3, 4, 20]] == pytest.approx([0, 78 + 18, 78 + 18])
    assert not remarks(found)


@pytest.mark.parametrize(("fee", "years", "first"), [(250, 7, 2034), (400, 3, 2030)])
def test_where_selling_does_not_pay_the_surplus_is_given_away(fee, years, first):
    """With the bonus, selling brings 330 EUR less 18, and afterwards 240 less 18."""
    found = ledger(ROOF, {"costs.direct_sale_eur": fee, "costs.meter_eur": 0})
    assert found.net_eur[1:, 0] == pytest.approx(
        [312] * 3 + [312 - fee] * (years - 3) + [0] * (20 - years), abs=1e-6
    )
    warnings = appraise(ROOF, {"costs.direct_sale_eur": fee}).warnings
    assert [f"from {first}," in one.message for one in warnings if one.code == "surplus_given_away"] == [True]


def test_who_sells_directly_loses_negative_hours_at_once():
    larger = {"capacity_kw": 50, "energy.annual_kwh": 47_500, "commissioned": "2028-01-01"}
    spared, exposed = (
        ledger(ROOF, larger | {"revenue.negative_prices": on}).revenue_eur[1, 0] for on in (False, True)
    )
    assert 0.15 < (spared - exposed) / (47_500 * (0.0614 - 0.04)) < 0.4


def test_the_drafts_are_off_unless_given():
    plain = ledger(FARM)
    assert not cost(plain, "Grid fee").any()
    fee = ledger(FARM, {"costs.grid_fee_eur_per_kw": 4, "costs.grid_fee_from_year": 2032})
    assert cost(fee, "Grid fee")[[0, 2, 3]] == pytest.approx([0, 0, 66_000])
    lost_eur = plain.revenue_eur - ledger(FARM, {"costs.unpaid_curtailment_share": 0.2}).revenue_eur
    assert lost_eur[[1, 6, 7], 0] == pytest.approx([522_224, 522_224, 0])
