"""The published examples, to the digits of their exact recomputation."""

import json

import pytest

from wattwert import appraise, compare


def to_its_digits(text):
    return pytest.approx(float(text), abs=0.51 * 10 ** -len(text.partition(".")[2]))


@pytest.mark.parametrize(
    ("name", "figure", "exact"),
    [
        ("pv_static", "lcoe_static_eur_per_kwh", "0.275000"),
        ("wind_static", "lcoe_static_eur_per_kwh", "0.040000"),
        ("solar_hot_water", "lcoe_static_eur_per_kwh", "0.102500"),
        ("solar_hot_water", "lcoe_eur_per_kwh_of_fuel_saved", "0.087125"),
        ("pv_with_interest", "present_cost_eur", "5058.39"),
        ("pv_with_interest", "annual_cost_eur", "395.70"),
        ("pv_with_interest", "lcoe_real_eur_per_kwh", "0.494627"),
        ("muensterwald", "capacity_cost_eur_per_kw_year", "170.3726"),
        ("muensterwald", "lcoe_real_eur_per_kwh", "0.0946515"),
    ],
)
def test_figure(cli, examples, name, figure, exact):
    assert json.loads(cli("appraise", examples / f"{name}.toml", "--json").out)[figure] == to_its_digits(
        exact
    )


def test_muensterwald_from_two_points_of_view(examples):
    losses = [
        -gain
        for v in appraise(examples / "muensterwald.toml").views
        for gain in (v.gain_eur_per_plant_year, v.gain_eur_per_year)
    ]
    assert losses == [to_its_digits(text) for text in ("241117.88", "1687825.14", "457117.88", "3199825.14")]


def test_backup_is_paid_for_what_is_not_firm(examples):
    backup = {"system.capacity_credit": 0.1, "system.backup_cost_eur_per_kw_year": 60}
    system = appraise(examples / "muensterwald.toml", backup).views[-1]
    assert -system.gain_eur_per_plant_year == pytest.approx(457117.88 + 0.9 * 3000 * 60)


def test_the_trap_of_mixed_rates(examples):
    result = compare([examples / "trap_gas.toml", examples / "trap_wind.toml"])
    found = [
        value for one in result.projects for value in (one.lcoe_mixed_eur_per_kwh, one.lcoe_real_eur_per_kwh)
    ]
    assert found == [to_its_digits(text) for text in ("0.078962", "0.065918", "0.081607", "0.077780")]
    assert not result.mix_changes_ranking
    assert result.break_even[0].hours == pytest.approx((0.065918 * 2200 - 0.017780 * 4500) / 0.06, abs=0.1)
    cheaper_gas = compare(
        [examples / "trap_gas.toml", examples / "trap_wind.toml"], {"finance.risk_premium": 0.04}
    )
    assert cheaper_gas.mix_changes_ranking


def test_what_society_bears(examples):
    result = appraise(examples / "nuclear_society.toml")
    assert result.past_subsidy_kw == pytest.approx(66.7e6, abs=0.05e6)
    assert result.external_costs == pytest.approx(
        {"External costs": 0.026 / 0.755, "Uninsured risk": 0.0049995}
    )


@pytest.mark.parametrize(
    ("owner", "exact"),
    [
        ("commercial", ("269.5", "5.128", "3494.48", "0.1367", "0.1421", "0.030517", "12.97")),
        ("private", ("489.5", "7.005", "3211.17", "0.0986", "0.1085", "0.055430", "6.56")),
    ],
)
def test_meissner(examples, owner, exact):
    result = appraise(examples / f"solar_heat_{owner}.toml")
    names = "net_investment_eur_per_m2 payback_years gain_eur_per_m2 return_on_gain return_on_investment"
    names += " heat_price_eur_per_kwh roi"
    assert [result.solar_heat[name] for name in names.split()] == list(map(to_its_digits, exact))
    assert result.energy_kwh == pytest.approx(98 * 450)
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(98 * 54)


def test_the_hourly_balance_feeds_the_cash_flow(examples):
    result = appraise(examples / "household_battery.toml")
    chosen = result.hourly["options"]["battery"]
    assert result.investment_eur == 5 * 1400 + 5 * 500
    assert result.npv_eur == pytest.approx(
        chosen["present_value_eur"] - 7000 - sum(100 * (1.02 / 1.04) ** t for t in range(1, 26))
    )
    full = result.hourly["options"]["full_feed_in"]
    assert full["feed_in_eur"] == pytest.approx(0.1222 * full["fed_in_kwh"])


@pytest.mark.parametrize("name", ["roof-pv", "ground-pv", "wind", "solar-heat", "gas", "coal", "nuclear"])
def test_templates_lie_in_the_published_range(cli, tmp_path, name):
    ise_2024_ct = {"roof-pv": (4.1, 14.4), "ground-pv": (4.1, 6.9), "wind": (4.3, 9.2), "gas": (10.9, 18.1)}
    ise_2024_ct |= {"coal": (17.3, 29.3), "nuclear": (13.6, 49.0), "solar-heat": (5, 20)}
    path = tmp_path / "new.toml"
    assert [cli("new", name, "--out", path).code for _ in range(2)] == [0, 2]
    low, high = ise_2024_ct[name]
    assert low < 100 * appraise(path).lcoe_real_eur_per_kwh < high


def test_a_battery_leaves_the_real_lcoe_free_of_inflation(examples):
    path, real = examples / "household_battery.toml", {"finance.basis": "real"}
    low, high = (
        appraise(path, real | {"finance.inflation": rate}).lcoe_real_eur_per_kwh for rate in (0, 0.05)
    )
    assert low == pytest.approx(high)
