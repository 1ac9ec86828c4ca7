"""Sweeps, tornadoes and solved keys of a plant whose NPV is one line of arithmetic."""

import pytest

from wattwert import sensitivity, solve

from .by_hand import annuity

PLANT = {
    "technology": "other",
    "lifetime_years": 10,
    "energy": {"annual_kwh": 2000},
    "costs": {"capex_eur": 1000, "running": [{"name": "Upkeep", "eur": 30}]},
    "finance": {"discount_rate": 0.05},
    "revenue": {"price_eur_per_kwh": 0.1},
}
GIVEN = {
    "lifetime_years": 10,
    "energy.annual_kwh": 2000,
    "costs.capex_eur": 1000,
    "costs.running.Upkeep.eur": 30,
    "finance.discount_rate": 0.05,
    "revenue.price_eur_per_kwh": 0.1,
}


def npv(changes):
    life, kwh, capex, upkeep, rate, price = (GIVEN | changes).values()
    return (kwh * price - upkeep) / annuity(rate, life) - capex


@pytest.mark.parametrize("change", [None, 0.2])
def test_a_tornado_moves_each_key_and_puts_the_widest_bar_first(change):
    result, share = sensitivity(PLANT, **({"change": change} if change else {})), change or 0.1
    bars = [bar for bar in result.tornado if bar.key in GIVEN]
    assert {bar.key for bar in bars} == set(GIVEN)
    for bar in bars:
        low, high = GIVEN[bar.key] * (1 - share), GIVEN[bar.key] * (1 + share)
        assert (bar.low, bar.high, bar.at_low, bar.at_high) == pytest.approx(
            (low, high, npv({bar.key: low}), npv({bar.key: high}))
        )
    widths = [round(abs(bar.at_high - bar.at_low), 6) for bar in bars]
    assert widths == sorted(widths, reverse=True)
    assert result.base["npv_eur"] == pytest.approx(npv({}))


def test_an_end_that_another_key_rules_out_stays_at_the_present_value():
    result = sensitivity(PLANT | {"loan": [{"amount_eur": 500, "rate": 0.05, "term_years": 10}]})
    (bar,) = (bar for bar in result.tornado if bar.key == "lifetime_years")
    assert (bar.low, bar.high, bar.at_low, bar.at_high) == pytest.approx(
        (10, 11, npv({}), npv({"lifetime_years": 11}))
    )


def test_a_sweep_runs_from_half_to_one_and_a_half_times_the_value():
    result = sensitivity(PLANT, {"costs.capex_eur": None}, overrides={"energy.annual_kwh": 2500})
    values = range(500, 1501, 100)
    assert result.values["costs.capex_eur"] == pytest.approx(values)
    assert result.results["npv_eur"] == pytest.approx(
        [npv({"costs.capex_eur": eur, "energy.annual_kwh": 2500}) for eur in values]
    )


def test_in_a_grid_the_second_key_runs_fastest():
    result = sensitivity(PLANT, {"lifetime_years": [5, 20], "finance.discount_rate": [0.02, 0.04, 0.08]})
    cases = [{"lifetime_years": n, "finance.discount_rate": i} for n in (5, 20) for i in (0.02, 0.04, 0.08)]
    assert result.results["npv_eur"] == pytest.approx([npv(case) for case in cases])


def test_each_life_of_a_sweep_writes_off_all_of_the_investment():
    plant = PLANT | {"tax": {"owner": "flat", "rate": 0.3, "depreciation_years": 20, "losses": "offset"}}
    result = sensitivity(plant, {"lifetime_years": [8, 12]})
    assert result.results["tax_eur"] == pytest.approx([0.3 * (170 * life - 1000) for life in (8, 12)])


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("costs.capex_eur", 170 / annuity(0.05, 10)),
        ("revenue.price_eur_per_kwh", (1000 * annuity(0.05, 10) + 30) / 2000),
        ("costs.running.Upkeep.eur", 200 - 1000 * annuity(0.05, 10)),
        ("costs.dismantling_eur", npv({}) * 1.05**10),
        ("lifetime_years", min(life for life in range(1, 20) if npv({"lifetime_years": life}) >= 0)),
    ],
)
def test_solving_finds_the_value_that_breaks_even(key, expected):
    found = solve(PLANT, key)
    assert (found.status, found.value) == ("unique", pytest.approx(expected, rel=1e-9))
    assert found.present_value == GIVEN.get(key)
    assert found.reached == pytest.approx(npv({key: expected}) if key == "lifetime_years" else 0, abs=1e-6)


def test_solving_for_a_return_within_a_range():
    changes = {"between": (500, 2000), "overrides": {"revenue.price_eur_per_kwh": 0.12}}
    found = solve(PLANT, "costs.capex_eur", "irr", 0.08, **changes)
    assert (found.value, found.reached, found.target) == pytest.approx((210 / annuity(0.08, 10), 0.08, 0.08))


def test_a_target_out_of_reach_gives_the_range_of_results():
    found = solve(PLANT, "costs.capex_eur", between=(100, 900))
    assert (found.status, found.value, found.reached, found.low, found.high) == ("none", None, None, 100, 900)
    assert (found.lowest_result, found.highest_result) == pytest.approx(
        (npv({"costs.capex_eur": 900}), npv({"costs.capex_eur": 100}))
    )


@pytest.mark.parametrize(("rate", "nearest"), [(0.12, 0.1), (0.18, 0.2)])
def test_of_two_solutions_the_nearest_is_given(rate, nearest):
    """The flows -100, 230 and -132 have an NPV of zero at 10 % and at 20 %."""
    plant = PLANT | {"lifetime_years": 2, "costs": {"capex_eur": 100, "dismantling_eur": 362}}
    found = solve(
        plant, "finance.discount_rate", overrides={"energy.annual_kwh": 2300, "finance.discount_rate": rate}
    )
    assert (found.status, found.value) == ("multiple", pytest.approx(nearest))


def test_the_search_ends_where_another_key_rules_a_value_out():
    found = solve(PLANT | {"loan": [{"amount_eur": 600, "rate": 0.05, "term_years": 10}]}, "costs.capex_eur")
    assert (found.low, found.high) == pytest.approx((600, 1e6), rel=1e-5)


def test_the_shorter_life_of_a_sweep_writes_off_the_rest_in_its_own_last_year():
    plant = PLANT | {"tax": {"owner": "flat", "rate": 0.3, "depreciation_years": 20, "losses": "offset"}}
    found = sensitivity(plant, {"lifetime_years": [8, 12]}).results["npv_after_tax_eur"][0]
    assert found == pytest.approx((170 - 0.3 * 120) / annuity(0.05, 8) + 0.3 * 600 / 1.05**8 - 1000)
