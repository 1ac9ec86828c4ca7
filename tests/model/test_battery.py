"""Three roofs that each make 2 kW from 10 to 14 h, against a steady load of 0.5 kW."""

from datetime import datetime, timedelta

import pytest
from lazy_appraisal import appraise

from wattwert import risk

from .by_hand import FARM, YEARS, in_force, inflated, irr, minus, payback, present

BATTERY = {"capacity_kwh": 1.8, "efficiency": 0.81, "capex_eur_per_kwh": 200, "fixed_opex_eur": 10}
BATTERY |= {"life_years": 8, "replacement_share": 0.6}
RETAIL = inflated([0.3] * 13)
# Bought in years 0 and 8, with 19 % VAT. Half of the second one's life is left at the end.
BOUGHT = inflated([360 * 1.19 * {0: 1, 8: 0.6}.get(year, 0) for year in YEARS])
RESIDUAL = inflated([360 * 1.19 * 0.6 / 2 * (year == 12) for year in YEARS])
UPKEEP = inflated([0, *[10] * 12])


def revenue(own_kwh_a_day, fed_in_kwh_a_day, price=0.08):
    return [0, *(365 * (own_kwh_a_day * retail + fed_in_kwh_a_day * price) for retail in RETAIL[1:])]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, hours = (
        tmp_path_factory.mktemp("day"),
        [datetime(2025, 1, 1) + timedelta(hours=n) for n in range(8760)],
    )
    series = {
        "generation_file": ("kW", lambda hour: 2 * (10 <= hour < 14)),
        "load_file": ("kWh", lambda hour: 0.5),
        "price_file": ("ct/kWh", lambda hour: {0: 0, 12: -1}.get(hour, 5)),
    }
    for name, (unit, value) in series.items():
        lines = [f"time,{unit}", *(f"{time},{value(time.hour)}" for time in hours)]
        (folder / f"{name}.csv").write_text("\n".join(lines))
    return {name: str(folder / f"{name}.csv") for name in series}


@pytest.fixture
def roofs(files):
    return FARM | {
        "technology": "pv",
        "capacity_kw": 2,
        "commissioned": "2022-01-01",
        "energy": {"annual_kwh": 8 * 365, "mounting": "building"},
        "costs": {"capex_eur": 3000, "add_vat": True},
        "revenue": {"price_eur_per_kwh": 0.08, "retail_price_eur_per_kwh": 0.3},
        "hourly": dict(files),
    }


def test_each_roof_of_a_farm_pays_for_its_own_battery(roofs):
    """The battery takes 2 kWh a day and gives back 1.62."""
    result = appraise(roofs | {"battery": BATTERY})
    costs = [3 * (BOUGHT[t] - RESIDUAL[t] + UPKEEP[t] + 3000 * 1.19 * (t == 0)) for t in YEARS]
    assert result.cash_flow["costs_eur"] == pytest.approx(costs)
    assert result.cash_flow["revenue_eur"] == pytest.approx([3 * eur for eur in revenue(3.62, 4)])
    assert in_force(result)["battery.power_kw"] == pytest.approx(0.9)


def test_the_battery_is_valued_for_one_roof_before_debt_and_tax(roofs):
    funding = {
        "loan": [{"amount_eur": 5000, "rate": 0.04, "term_years": 5}],
        "tax": {"owner": "flat", "rate": 0.3},
    }
    hourly = appraise(roofs | funding | {"battery": BATTERY}).hourly
    gain = minus(minus(revenue(3.62, 4), revenue(2, 6)), UPKEEP)
    capital = minus(BOUGHT, RESIDUAL)
    expected = {
        "capex_eur": 360 * 1.19,
        "first_year_gain_eur": gain[1] + UPKEEP[1],
        "npv_eur": present(minus(gain, capital)),
        "irr": irr(minus(gain, capital)),
        "irr_status": "unique",
        "payback_years": payback(minus(gain, BOUGHT)),
        "break_even_capex_eur_per_kwh": 200 * present(gain) / present(capital),
        "cycles_a_year": 365 * 1.62 / 1.8,
        "gain_eur": present(minus(gain, capital)),
        "gain_figure": "npv_eur",
        "pays": True,
    }
    assert hourly["battery"] == pytest.approx(expected)
    first_year = {
        "self_consumption_share": 4 / 8,
        "self_sufficiency_share": 3.62 / 12,
        "savings_eur": 365 * 3.62 * RETAIL[1],
        "feed_in_eur": 365 * 4 * 0.08,
    }
    assert {key: hourly["options"]["battery"][key] for key in first_year} == pytest.approx(first_year)
    assert hourly["options"]["full_feed_in"]["present_value_eur"] == pytest.approx(present(revenue(0, 8)))
    assert (hourly["mean_price_eur_per_kwh"], hourly["negative_price_hours"]) == pytest.approx(
        (1.09 / 24, 365)
    )


def test_a_weak_battery_takes_only_what_its_power_allows(roofs):
    result = appraise(roofs | {"battery": BATTERY | {"power_kw": 0.25}})
    assert result.cash_flow["revenue_eur"] == pytest.approx([3 * eur for eur in revenue(2.81, 5)])


def test_the_load_is_scaled_to_its_yearly_sum(roofs):
    result = appraise(roofs, {"hourly.load_kwh": 8760})
    assert result.cash_flow["revenue_eur"] == pytest.approx([3 * eur for eur in revenue(4, 4)])


def test_exchange_prices_rise_with_inflation(roofs):
    result = appraise(roofs, {"hourly.feed_in_paid": "market"})
    expected = inflated([0, *[3 * 365 * (2 * 0.3 + 1.5 * (3 * 0.05 - 0.01))] * 12])
    assert result.cash_flow["revenue_eur"] == pytest.approx(expected)


@pytest.mark.parametrize(("paid", "share"), [("always", 1), ("unless_negative", 0.75)])
@pytest.mark.parametrize(("feed_in", "own", "tariff"), [("partial", 2, 0.082), ("full", 0, 0.13)])
def test_the_tariff_is_lost_in_the_negative_hour(roofs, paid, share, feed_in, own, tariff):
    keys = {"commissioned": "2024-01-01", "revenue.price_eur_per_kwh": None, "revenue.feed_in": feed_in}
    result = appraise(roofs, keys | {"hourly.feed_in_paid": paid})
    expected = revenue(own, (8 - own) * share, tariff)
    assert result.cash_flow["revenue_eur"] == pytest.approx([3 * eur for eur in expected])


def test_a_drawn_load_takes_a_hundred_equally_likely_values(roofs):
    """They lie at 0.5 %, 1.5 % and so on. A sixth of the load is met, at the retail price in place of 8 ct."""
    load = {"key": "hourly.load_kwh", "distribution": "uniform", "low": 3000, "high": 6000}
    plant = roofs | {"lifetime_years": 1, "risk": {"input": [load], "weather_sd": 0}}
    spread = risk(plant, cases=200).spreads["npv_eur"]
    expected = [
        3 * ((2920 * 0.08 + (3000 + 3000 * share) / 6 * (RETAIL[1] - 0.08)) / 1.06 - 3570)
        for share in (0.5, 0.495, 0.245, 0.095)
    ]
    assert [spread.mean, spread.p50, spread.p75, spread.p90] == pytest.approx(expected)


def test_a_cap_is_a_share_of_the_capacity_and_lasts_unless_it_is_lifted(roofs):
    """Of a surplus of 1.5 kW, 1 kW may be fed in."""
    result = appraise(roofs, {"hourly.feed_in_cap": 0.5})
    assert result.cash_flow["revenue_eur"] == pytest.approx([3 * eur for eur in revenue(2, 4)])


@pytest.mark.parametrize("paid", ["market", "unless_negative"])
def test_a_load_that_takes_everything_leaves_nothing_to_sell(roofs, paid):
    result = appraise(roofs, {"hourly.feed_in_paid": paid, "energy.annual_kwh": 365})
    assert result.cash_flow["revenue_eur"] == pytest.approx([3 * eur for eur in revenue(1, 0)])


def test_an_agreed_price_is_lost_in_the_negative_hour(roofs):
    result = appraise(roofs, {"hourly.feed_in_paid": "unless_negative"})
    assert result.cash_flow["revenue_eur"] == pytest.approx([3 * eur for eur in revenue(2, 4.5)])


def test_the_unpaid_tenth_of_a_roof_of_2012_is_lost_in_the_negative_hour_too(roofs):
    keys = {"commissioned": "2012-04-01", "capacity_kw": 20, "revenue": {"feed_in": "full"}}
    always, unless = (
        appraise(roofs | keys, {"hourly.feed_in_paid": paid}).cash_flow["revenue_eur"]
        for paid in ("always", "unless_negative")
    )
    assert unless == pytest.approx([0.75 * eur for eur in always])


def test_a_price_series_takes_the_place_of_the_recorded_negative_hours(roofs):
    """A roof of March 2025 gets 12.6 ct. With a smart meter it would lose the recorded share as well."""
    keys = {"commissioned": "2025-03-01", "revenue": {"feed_in": "full", "smart_meter_year": 2025}}
    result = appraise(roofs | keys, {"hourly.feed_in_paid": "unless_negative"})
    assert result.cash_flow["revenue_eur"][5] == pytest.approx(3 * 365 * 6 * 0.126)


def test_the_options_are_compared_in_year_1_and_without_the_municipalitys_share(roofs):
    keys = {"energy.mounting": "ground", "revenue.municipal_payment": True}
    assert appraise(roofs, keys).hourly["options"]["full_feed_in"]["present_value_eur"] == pytest.approx(
        present(revenue(0, 8))
    )
    ageing = appraise(roofs | {"battery": BATTERY | {"capacity_kwh": 10}}, {"energy.degradation": 0.1})
    assert ageing.hourly["battery"]["cycles_a_year"] == pytest.approx(365 * 6 * 0.81 / 10, rel=0.01)


@pytest.mark.parametrize(("unit", "value"), [("Wh", 250), ("MWh", 0.00025), ("W", 500), ("MW", 0.0005)])
def test_a_load_of_half_a_kilowatt_in_each_unit(roofs, tmp_path, unit, value):
    times = (datetime(2025, 1, 1) + timedelta(minutes=30 * n) for n in range(2 * 8760))
    (tmp_path / "load.csv").write_text("\n".join([f"time,{unit}", *(f"{time},{value}" for time in times)]))
    result = appraise(roofs, {"hourly.load_file": str(tmp_path / "load.csv")})
    assert in_force(result)["hourly.load_kwh"] == pytest.approx(4380)


def test_the_own_use_of_a_load_draws_both_tiers_of_the_bonus(roofs):
    """A roof of 2011 gets 28.74 ct, and for own use 12.36 ct up to 30 % of its energy and 16.74 ct above."""
    keys = {"commissioned": "2011-01-01", "revenue.price_eur_per_kwh": None, "hourly.load_kwh": 8760}
    result, a_day = appraise(roofs, keys), 4 * 0.2874 + 2.4 * 0.1236 + 1.6 * 0.1674 + 4 * RETAIL[1]
    assert result.cash_flow["revenue_eur"][1] == pytest.approx(3 * 365 * a_day)
    assert result.tariff_eur_per_kwh == pytest.approx(0.2874)
    assert appraise(roofs, keys | {"hourly.feed_in_paid": "market"}).tariff_eur_per_kwh is None
