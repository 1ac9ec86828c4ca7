"""Project files as users wrote them, on which a result once misled."""

import pytest

import wattwert


def test_solve_warns_where_the_result_jumps_over_the_target(project):
    """VAT of 19 % on 1,000 EUR/kW begins above 30 kW, so no size costs 33,000 EUR."""
    changes = {"costs.add_vat": True, "costs.capex_eur_per_kw": 1000}
    jumped, met = (
        wattwert.solve(
            project("roof"), "capacity_kw", "investment_eur", eur, between=(10, 50), overrides=changes
        )
        for eur in (33_000, 20_000)
    )
    assert jumped.reached == pytest.approx(35_700)
    assert [any(one.code == "target_jumped" for one in found.warnings) for found in (jumped, met)] == [
        True,
        False,
    ]


def test_a_cheap_draw_lowers_a_fixed_loan(project):
    changes = {"loan": [{"amount_eur": 14_500, "rate": 0.04, "term_years": 10}]}
    spread = wattwert.risk(project("roof"), changes, cases=1000, result="debt_eur").spreads["debt_eur"]
    assert spread.mean == pytest.approx(14_500 - 1500**2 / (2 * 4000), rel=0.002)  # uniform, 13,000 to 17,000


def test_the_bonus_is_shown_and_an_unused_battery_is_flagged(project):
    bonus = {one.key: one.value for one in wattwert.appraise(project("roof_2010")).assumptions}
    assert bonus["revenue.own_use_bonus_eur_per_kwh"] == pytest.approx(0.2276)
    assert "battery_left_out" in wattwert.appraise(project("battery_risk"), {"revenue.feed_in": "full"}).flags


def test_a_cooperative_is_warned_of_its_cover_and_its_bid(project):
    weak = wattwert.appraise(
        project("cooperative"), {"energy.yield_factor": 0.7, "revenue.price_case": "low"}
    )
    assert "dscr_below_one" in weak.flags
    assert (
        "award_above_ceiling"
        in wattwert.appraise(project("cooperative"), {"revenue.award_eur_per_kwh": 0.12}).flags
    )
    assert "energy.yield_factor" in [bar.key for bar in wattwert.sensitivity(project("cooperative")).tornado]
