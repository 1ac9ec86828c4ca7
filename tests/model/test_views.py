"""A farm from four points of view, and projects side by side."""

import pytest

from wattwert import InputError, appraise, compare
from wattwert.data import rows

from .by_hand import ENERGY_KWH, FARM, LIFE, REAL_RATE, annuity, levelised, present, price_rise

KWH = present(ENERGY_KWH, REAL_RATE) * annuity(REAL_RATE, LIFE)
SEEN = FARM | {
    "price_year": 2023,
    "costs": {"capex_eur_per_kw": 1000, "grant_share": 0.2},
    "market": {"price_eur_per_kwh": 0.05},
    "system": {"avoided_cost_eur_per_kwh": 0.03, "capacity_credit": 0.1, "backup_cost_eur_per_kw_year": 60},
    "society": {
        "external": [
            {"eur_per_kwh": 0.004, "price_year": 2010},
            {"eur_per_kwh": 0.001, "price_year": 2023},
            {"name": "Noise", "eur_per_kwh": 0, "price_year": 2023},
            {"name": "Coal", "eur_per_kwh": 0.08, "price_year": 2015, "avoided": True},
        ],
        "accident_probability": 0.001,
        "accident_damage_eur": 900_000,
        "accident_cover_eur": 200_000,
        "past_subsidy_eur": 5e6,
        "past_subsidy_kwh": 1e9,
        "past_subsidy_eur_per_kw": 1250,
    },
}


def test_each_view_counts_its_own_values_and_costs():
    result, lcoe, backup = appraise(SEEN), levelised([150_000]), 0.9 * 150 * 60 / KWH
    external = {
        "External costs": 0.004 * price_rise(2010, 2023) + 0.001,
        "Noise": 0,
        "Uninsured risk": 0.001 * 700_000 / (KWH / 3),
        "Past subsidy": 0.005,
    }
    revenue = 0.1 * present(ENERGY_KWH) / present(ENERGY_KWH, REAL_RATE)
    expected = {
        "operator": (revenue, 0.8 * lcoe),
        "market": (0.05, lcoe),
        "system": (0.03, lcoe + backup),
        "society": (0.03 + 0.08 * price_rise(2015, 2023), lcoe + backup + sum(external.values())),
    }
    assert [view.name for view in result.views] == list(expected)
    for view, (value, cost) in zip(result.views, expected.values(), strict=True):
        assert (sum(view.values.values()), sum(view.costs.values())) == pytest.approx((value, cost))
        assert (view.gain_eur_per_kwh, view.gain_eur_per_plant_year, view.gain_eur_per_year) == pytest.approx(
            (value - cost, (value - cost) * KWH / 3, (value - cost) * KWH)
        )
    assert result.external_costs == pytest.approx(external)
    assert result.past_subsidy_kw == pytest.approx(4000)


def test_amounts_of_zero_cost_society_nothing():
    zeros = ("system.backup_cost_eur_per_kw_year", "society.accident_damage_eur", "society.past_subsidy_eur")
    result = appraise(SEEN, dict.fromkeys([*zeros, "society.accident_cover_eur"], 0))
    costs = result.views[-1].costs
    assert (costs["Backup"], costs["Uninsured risk"], costs["Past subsidy"]) == (0, 0, 0)
    assert result.past_subsidy_kw == 0


def test_society_has_no_view_without_a_value_of_the_power():
    assert [view.name for view in appraise(SEEN, {"market": None, "system": None}).views] == ["operator"]


def test_a_preset_is_climate_and_air_damage_in_prices_of_2020():
    ct = {
        row["parameter"]: row["low"] for row in rows("technology_costs") if row["technology"] == "hard_coal"
    }
    expected = (float(ct["external_climate_cost_195"]) + float(ct["external_air_pollution_cost"])) / 100
    result = appraise(SEEN | {"society": {"external": [{"name": "Coal", "preset": "uba_hard_coal"}]}})
    assert result.external_costs == pytest.approx({"Coal": expected * price_rise(2020, 2023)})


def plant(name, capex_eur_per_kw, eur_per_kwh, **keys):
    costs = {"capex_eur_per_kw": capex_eur_per_kw, "variable_opex_eur_per_kwh": eur_per_kwh}
    return FARM | {"name": name, "energy": {"full_load_hours": 2000}, "costs": costs} | keys


def test_a_comparison_moves_all_costs_to_the_latest_price_year():
    society = {"external": [{"name": "Air", "eur_per_kwh": 0.02, "price_year": 2015}]}
    old = plant("Old", 400, 0.05, price_year=2015, society=society)
    result, level = compare([old, plant("New", 1000, 0.01, price_year=2023)]), price_rise(2015, 2023)
    new, old = result.projects
    capacity, energy = 400 * annuity(REAL_RATE, LIFE) * level, 0.05 * level
    real, mixed = capacity / 2000 + energy, 400 * annuity(0.06, LIFE) * level / 2000 + energy
    expected = {
        "rank": 2,
        "mixed_rank": 2,
        "lcoe_real_eur_per_kwh": real,
        "lcoe_with_external_eur_per_kwh": real + 0.02 * level,
        "lcoe_mixed_eur_per_kwh": mixed,
        "mixed_error": mixed / real - 1,
        "capacity_cost_eur_per_kw_year": capacity,
        "energy_cost_eur_per_kwh": energy,
        "levelised_hours": 2000,
        "real_rate": REAL_RATE,
    }
    assert {name: getattr(old, name) for name in expected} == pytest.approx(expected)
    assert [cost.eur_per_kwh for cost in old.cost_stack] == pytest.approx([capacity / 2000, energy])
    assert old.external_costs == pytest.approx({"Air": 0.02 * level})
    assert old.screening_eur_per_kwh == pytest.approx([capacity / hours + energy for hours in result.hours])
    assert (new.name, new.rank, new.mixed_rank, result.price_year) == ("New", 1, 1, 2023)
    assert (result.mix_changes_ranking, result.flags) == (False, ())
    (point,) = result.break_even
    assert (point.cheaper_below, point.cheaper_above) == ("Old", "New")
    assert point.hours == pytest.approx((1000 * annuity(REAL_RATE, LIFE) - capacity) / (energy - 0.01))


@pytest.mark.parametrize(
    "other",
    [
        plant("Dearer in both", 1100, 0.02),
        plant("Same capacity cost", 1000, 0.02),
        plant("Same energy cost", 900, 0.01),
        plant("Needs more than a year", 100, 0.011),
        plant("Heat", 900, 0.05, technology="solar_thermal"),
        plant("No size", 0, 0, energy={"annual_kwh": 1}, costs={"capex_eur": 1}, capacity_kw=None),
    ],
    ids=lambda other: other["name"],
)
def test_some_pairs_never_break_even(other):
    assert compare([plant("One", 1000, 0.01), other]).break_even == ()


def test_heat_is_ranked_apart_and_overrides_reach_every_project():
    projects = [plant("Heat", 100, 0, technology="solar_thermal"), plant("Dear", 900, 0), plant("Free", 0, 0)]
    ranked = compare(projects, {"costs.capex_factor": 2}).projects
    assert [(one.name, one.rank) for one in ranked] == [("Free", 1), ("Dear", 2), ("Heat", 1)]
    assert ranked[1].lcoe_real_eur_per_kwh == pytest.approx(1800 * annuity(REAL_RATE, LIFE) / 2000)
    assert ranked[0].mixed_error == 0


def test_one_project_is_no_comparison():
    with pytest.raises(InputError, match="at least two"):
        compare([FARM])
