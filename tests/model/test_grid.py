"""Curtailment and the feed-in cap take only from what is fed in, and curtailment is made good."""

import pytest
from lazy_appraisal import appraise

from .by_hand import looked_up

ROOF = {
    "technology": "pv",
    "capacity_kw": 10,
    "lifetime_years": 20,
    "commissioned": "2026-01-01",
    "energy": {"postcode": "48143", "mounting": "building", "azimuth_deg": 180, "tilt_deg": 30},
    "costs": {"capex_eur": 1},
    "finance": {"discount_rate": 0},
    "revenue": {"self_consumption_share": 0.3, "retail_price_eur_per_kwh": 0.3},
}
UNCAPPED = {"energy.feed_in_cap": 1}


@pytest.mark.parametrize(("kw", "is_curtailed"), [(99, False), (100, True)])
def test_redispatch_reaches_the_feed_in_of_plants_from_100_kw(kw, is_curtailed):
    keys = {"capacity_kw": kw, "commissioned": "2024-01-01"}
    free, recorded = appraise(ROOF, keys | {"energy.pv_curtailment": 0}), appraise(ROOF, keys)
    share = looked_up("curtailment", "pv_share", 2024) / 0.45 * is_curtailed
    assert recorded.energy_kwh == pytest.approx(free.energy_kwh * (0.3 + 0.7 * (1 - share)))
    assert recorded.parts["own_kwh"] == pytest.approx(free.parts["own_kwh"])
    assert recorded.npv_eur == pytest.approx(free.npv_eur)


@pytest.mark.parametrize(
    ("year", "made_good"), [(2008, 0), (2010, 1), (2015, 1 - 0.05 * 0.01 * 9), (2021, 1)]
)
def test_compensation_follows_the_law_of_its_year(year, made_good):
    """A tenth is curtailed, so the loss is a ninth of the revenue that is left. In 2015, 5 % of 1 % of that is kept."""
    keys = {"commissioned": "2008-01-01", "revenue.self_consumption_share": 0}
    free, cut = (appraise(ROOF, keys | {"energy.pv_curtailment": share}).cash_flow for share in (0, 0.1))
    whole_eur = free["revenue_eur"][year - 2007]
    assert cut["compensation_eur"][year - 2007] == pytest.approx(0.1 * whole_eur * made_good)
    assert cut["revenue_eur"][year - 2007] == pytest.approx(whole_eur * (0.9 + 0.1 * made_good))


@pytest.mark.parametrize(
    ("changes", "is_capped"),
    [
        ({}, True),
        ({"commissioned": "2025-02-25"}, True),
        ({"commissioned": "2025-02-24"}, False),
        ({"capacity_kw": 100}, False),
        ({"capacity_kw": 0.8, "energy.mounting": "plug_in"}, False),
    ],
)
def test_a_small_new_roof_is_capped_until_its_smart_meter_comes(changes, is_capped):
    by_law, free = appraise(ROOF, changes), appraise(ROOF, changes | UNCAPPED)
    assert ("feed_in_cap_assumed" in by_law.flags) == is_capped
    assert (by_law.energy_kwh < free.energy_kwh) == is_capped
    assert by_law.parts["own_kwh"] == pytest.approx(free.parts["own_kwh"])
    assert by_law.cash_flow["energy_kwh"][7:] == pytest.approx(free.cash_flow["energy_kwh"][7:])


def test_the_loss_at_the_cap_agrees_with_the_quarter_hours():
    hourly = {"revenue.self_consumption_share": None, "hourly.load_kwh": 4500}
    year = appraise(ROOF, hourly).hourly["options"]["partial_feed_in"]
    share = {"revenue.self_consumption_share": year["self_consumption_share"]}
    lost = 1 - appraise(ROOF, share).energy_kwh / appraise(ROOF, share | UNCAPPED).energy_kwh
    assert 0.005 < lost == pytest.approx(year["curtailed_kwh"] / year["generation_kwh"], abs=0.01)


def test_a_lease_is_a_share_of_the_revenue_or_its_minimum():
    lease = {"name": "Land", "revenue_share": 0.1, "minimum_eur": 100, "first_year": 2}
    keys = {"costs.running": [lease], "count": 2, "finance.inflation": 0.03, "finance.basis": "nominal"}
    flow = appraise(ROOF, keys | {"revenue.retail_escalation": -0.05}).cash_flow
    due = [max(0.1 * flow["revenue_eur"][year], 2 * 100 * 1.03**year) for year in range(2, 21)]
    assert flow["costs_eur"][1:] == pytest.approx([0, *due])
