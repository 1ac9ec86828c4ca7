"""A battery that is run by prices, and an export limit, from the project file to the money."""

import subprocess
import sys
from datetime import date, datetime, timedelta

import numpy as np
import polars as pl
import pytest

from wattwert import InputError, appraise, load_project, sensitivity, solve
from wattwert.data import BUNDLED
from wattwert.energy.hourly.optimiser import Optimiser, Store, TradingSite
from wattwert.law.eeg.calendar import YEARS
from wattwert.law.eeg.stored_power import green_share, share_with_grid_fee
from wattwert.model.dispatch import ON_PLANNED
from wattwert.model.payment.market import outlook
from wattwert.model.settings import CalibratedSettings
from wattwert.project.advice.battery_sizes import of_trading_battery
from wattwert.project.advice.running_plant import choices_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.trading import trading_summary, week
from wattwert.reports.views import battery, running

PLAIN = {"control": "prices", "capex_eur_per_kwh": 250, "foresight": 1, "fade": 0}
BATTERY = PLAIN | {"capacity_kwh": 20_000, "power_kw": 10_000, "efficiency": 0.87}
PLANT = {
    "technology": "pv",
    "capacity_kw": 15_000,
    "lifetime_years": 20,
    "energy": {"annual_kwh": 15_750_000},
    "costs": {"capex_eur_per_kw": 600},
    "finance": {"discount_rate": 0.06, "basis": "nominal", "inflation": 0},
}
PARK = PLANT | {
    "commissioned": "2027-01-01",
    "energy": {"annual_kwh": 15_750_000, "mounting": "ground"},
    "revenue": {"award_eur_per_kwh": 0.06},
    "connection": {"export_kw": 8000},
    "battery": BATTERY,
}


def base_of(project, changes=None):
    return BaseCase.of(load_project(project, changes), BUNDLED)


def revenue(project, changes=None):
    return base_of(project, changes).ledger.revenue_eur[1:, 0]


def files(path, paid="market"):
    return {
        "price_file": {"path": str(path), "column": "price", "unit": "EUR/MWh"},
        "generation_file": {"path": str(path), "column": "output", "unit": "MW"},
        "feed_in_paid": paid,
    }


# Every day alike, so that the sums can be worked out by hand. The plant makes 1,000 kWh at 11:00 and at 12:00.
# The price is 50 EUR/MWh, but 20 at 3:00, -10 at 11:00, 30 at 12:00 and 150 at 19:00.
SMALL = PLAIN | {"capacity_kwh": 900, "power_kw": 1000, "efficiency": 0.81, "cycles_a_day": 1}


@pytest.fixture(scope="module")
def daily(tmp_path_factory):
    path, prices = tmp_path_factory.mktemp("hours") / "hours.csv", {3: 20, 11: -10, 12: 30, 19: 150}
    times = [datetime(2025, 1, 1) + timedelta(hours=at) for at in range(8760)]
    rows = (f"{time:%FT%T}+01:00,{prices.get(time.hour, 50)},{int(time.hour in (11, 12))}" for time in times)
    path.write_text("\n".join(["time,price,output", *rows]))
    plant = {"capacity_kw": 2000, "energy": {"annual_kwh": 730_000}, "hourly": files(path)}
    return PLANT | plant | {"connection": {"export_kw": 900}}


def test_an_export_limit_costs_what_it_cuts_and_the_plant_stops_at_negative_prices(daily):
    base = base_of(daily)
    assert base.ledger.revenue_eur[1, 0] == pytest.approx(365 * 900 * 0.03)
    assert base.ledger.energy_kwh[1, 0] == pytest.approx(365 * 1900)  # the stop is not the limit's doing
    at_a_price = {"hourly.feed_in_paid": "always", "revenue.price_eur_per_kwh": 0.07}
    assert revenue(daily, at_a_price)[0] == pytest.approx(365 * 1800 * 0.07)


def test_foresight_trader_and_other_revenue_and_no_lease_takes_from_the_battery(daily):
    terms = {"foresight": 0.9, "trader_share": 0.1, "other_revenue_eur_per_kw": 20}
    lease = {"running": [{"name": "Land", "revenue_share": 0.05, "lease": True}]}
    base = base_of(daily | {"battery": SMALL | terms, "costs": PLANT["costs"] | lease})
    of_plant, of_battery = 365 * 900 * 0.03, (365 * 810 * 0.15 * 0.9 + 20_000) * 0.9
    assert base.ledger.revenue_eur[1, 0] == pytest.approx(of_plant + of_battery)
    assert base.ledger.costs_eur[1, 0] == pytest.approx(0.05 * of_plant)
    assert trading_summary(base)["cycles_a_year"] == pytest.approx(365)
    assert "reserves_left_out" not in base.disclosure.flags


def test_other_revenue_rises_with_inflation(daily):
    site = daily | {"battery": SMALL, "lifetime_years": 3}
    with_it, without = (
        revenue(site, {"finance.inflation": 0.1, "battery.other_revenue_eur_per_kw": eur}) for eur in (20, 0)
    )
    assert with_it - without == pytest.approx([22_000, 24_200, 26_620])


def test_a_farm_pays_its_connection_charge_once(daily):
    farm = daily | {"count": 3, "lifetime_years": 1, "battery": SMALL | {"charges_from_grid": True}}
    base = base_of(farm, {"connection.charge_eur_per_kw": 125})
    assert base.value("investment_eur") == pytest.approx(3 * 2000 * 600 + 900 * 250 + 1000 * 125)


def test_it_fades_and_is_replaced_and_each_one_is_written_off(daily):
    tax = {"owner": "flat", "rate": 0.3, "depreciation_years": 20}
    base = base_of(daily | {"battery": SMALL | {"fade": 0.03, "life_years": 12}, "tax": tax})
    gain = base.income.yearly().battery_eur[1:, 0]
    assert gain == pytest.approx(365 * 810 * 0.15 * 0.97 ** (np.arange(20) % 12))
    of_battery = 22_500 * np.array([1] * 10 + [0] * 2 + [1] * 7 + [3])
    assert base.ledger.tax.depreciation_eur[:, 0] == pytest.approx(1_200_000 / 20 + of_battery)
    assert base.ledger.tax.profit_eur[11, 0] == pytest.approx(base.ledger.revenue_eur[12, 0] - 60_000)


def test_stored_green_power_keeps_its_premium_and_grid_power_gets_none(daily):
    """The 1,000 kWh of the negative hour had no premium, and 810 of them leave the battery with one."""
    law = {"commissioned": "2031-01-01", "revenue": {"award_eur_per_kwh": 0.06}}
    park = daily | law | {"battery": SMALL, "hourly": daily["hourly"] | {"feed_in_paid": "unless_negative"}}
    premium = (
        0.06
        - outlook(BUNDLED, CalibratedSettings(future_inflation=0)).value_eur_per_kwh["pv"][2031 - YEARS[0]]
    )
    assert premium > 0
    assert trading_summary(base_of(park))["premium_eur"] == pytest.approx(365 * 810 * premium)
    grey = trading_summary(base_of(park, {"energy.annual_kwh": 0, "battery.charges_from_grid": True}))
    assert grey["premium_eur"] == pytest.approx(0, abs=1e-6)
    assert grey["sales_eur"] == pytest.approx(365 * (810 * 0.15 + 1000 * 0.01))


def test_the_grid_fee_is_due_on_losses_for_twenty_years_and_then_on_all(daily):
    alone = daily | {"lifetime_years": 21, "energy": {"annual_kwh": 0}, "battery": SMALL}
    found = revenue(alone, {"battery.charges_from_grid": True, "connection.grid_fee_eur_per_kwh": 0.02})
    assert found[[0, 20]] == pytest.approx(365 * (810 * 0.15 + 10 - 0.02 * np.array([190, 1000])))
    assert share_with_grid_fee(date(2029, 8, 5), np.zeros(1), np.array([0.81])).item() == 1


def test_the_worked_examples_of_the_law():
    green, mixed = green_share(np.array([10.0, 100.0]), np.array([0.0, 40.0]))
    assert 8.7 * green * (49.40 - 45.08) == pytest.approx(37.58, abs=0.005)
    assert (87 * mixed, 87 * (1 - mixed)) == pytest.approx((52.2, 34.8))
    grid = {"battery.charges_from_grid": True, "connection.charge_eur_per_kw": 125, "lifetime_years": 1}
    assert base_of(PARK, grid).value("investment_eur") == 9e6 + 5e6 + 1.25e6


def test_a_battery_of_zero_equals_none_and_more_never_earns_less():
    none, sized = revenue(PARK, {"battery": None}), revenue(PARK)
    assert revenue(PARK, {"battery.capacity_kwh": 0}).tolist() == none.tolist()
    assert revenue(PARK, {"battery.left_out": True}).tolist() == none.tolist()
    assert (none < sized).all()
    for more in ({"battery.capacity_kwh": 30_000}, {"connection.export_kw": 12_000}):
        assert (sized <= revenue(PARK, more)).all()


def test_a_farm_has_one_battery_and_one_connection():
    one = PARK | {"technology": "wind", "energy": {"full_load_hours": 2600}, "lifetime_years": 2}
    one |= {"revenue": {"price_eur_per_kwh": 0.07}, "battery": BATTERY | {"fixed_opex_eur": 50_000}}
    three = base_of(one, {"capacity_kw": 5000, "count": 3})
    assert three.ledger.net_eur == pytest.approx(base_of(one).ledger.net_eur)
    assert three.value("investment_eur") == pytest.approx(9e6 + 5e6)


@pytest.mark.parametrize("case", ["middle", "low", "government"])
def test_the_few_plans_come_close_to_a_dispatch_for_each_year(case):
    changes = {"battery.fade": 0.02, "energy.degradation": 0.005, "revenue.claims_support": False}
    base = base_of(PARK | {"revenue": {"price_case": case}}, changes)
    for year in (0, 8, 14):
        days = base.ledger.plants.payment.market.outlook().days(2027 + year)
        site = {"export_kw": 8000, "weights": days.weight_days}
        given = (days.price_eur_per_kwh, days.pv * 15_750_000 * 0.995**year)
        stores = (Store(20_000 * 0.98**year, 10_000, 0.87, 0.01, cycles_a_day=2), Store())
        with_it, without = (Optimiser().run(TradingSite(*given, **site, battery=one)) for one in stores)
        gain = with_it.revenue_eur - without.revenue_eur
        assert base.income.yearly().battery_eur[year + 1, 0] == pytest.approx(gain, rel=0.03)


def test_a_sweep_of_the_yield_equals_single_runs():
    swept = sensitivity(PARK, {"energy.yield_factor": [0.6, 1.2]}).results["npv_eur"]
    alone = [base_of(PARK, {"energy.yield_factor": factor}).value("npv_eur") for factor in (0.6, 1.2)]
    assert swept == pytest.approx(alone)


def test_solve_finds_a_size_in_few_runs_and_each_is_reported():
    park, runs = PARK | {"lifetime_years": 1}, []
    target = base_of(park, {"battery.capacity_kwh": 13_000}).value("npv_eur")
    token = ON_PLANNED.set(lambda: runs.append(1))
    found = solve(park, "battery.capacity_kwh", target=target, between=(5000, 15_000))
    ON_PLANNED.reset(token)
    assert found.value == pytest.approx(13_000, rel=1e-3)
    assert 0 < len(runs) < 80


def test_a_week_keeps_its_limits(daily):
    for base, limit_kw in ((base_of(PARK), 8000), (base_of(daily | {"battery": SMALL}), 900)):
        found = {name: np.array(values) for name, values in week(base, 6).items()}
        assert len(found["hour"]) == 168
        assert found["export_kw"].max() <= limit_kw + 1e-6
        assert found["charge_kw"].any()
        assert not (found["charge_kw"] * found["discharge_kw"]).any()


ROOF = {"capacity_kw": 30, "energy.annual_kwh": 30_000, "energy.mounting": "building", "revenue": {}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (ROOF | {"commissioned": "2026-01-01", "battery.charges_from_grid": True}, "fixed tariff"),
        ({"battery.control": "own_use"}, "with the load"),
        ({"revenue.self_consumption_share": 0.3}, "own use"),
        ({"hourly.generation_file": "a.csv"}, "Give the prices"),
        ({"battery": None, "energy.annual_kwh": 0}, "greater than 0"),
    ],
)
def test_what_cannot_be_dispatched_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        base_of(PARK, changes)


def test_a_plant_without_a_battery_loads_neither_the_solver_nor_polars():
    project = PLANT | {"revenue": {"price_eur_per_kwh": 0.06}}
    code = f"import sys, wattwert; wattwert.appraise({project!r}); assert not {{'highspy', 'polars'}} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_published_cases_of_2025(samples, tmp_path):
    hours = pl.read_parquet(samples / "other" / "market_hourly_2022_2025.parquet").filter(year=2025)
    time = pl.col("time_utc").dt.strftime("%FT%TZ")
    hours.select(time, price="price_eur_mwh", output="pv_mw").write_csv(tmp_path / "hours.csv")
    park = PLANT | {"hourly": files(tmp_path / "hours.csv"), "connection": {"export_kw": 12_000}}
    assert revenue(park)[0] == pytest.approx(777_952, rel=2e-3)
    assert revenue(park | {"battery": BATTERY})[0] == pytest.approx(1_410_302, rel=2e-3)
    alone = {"capacity_kwh": 2000, "efficiency": 0.95**2, "wear_eur_per_kwh": 0, "charges_from_grid": True}
    found = revenue(park | {"energy": {"annual_kwh": 0}, "battery": PLAIN | alone})
    assert found[0] == pytest.approx(92_158, rel=2e-3)


AWARDED = {"commissioned": "2027-01-01", "energy.mounting": "ground", "revenue.award_eur_per_kwh": 0.06}


def test_a_loan_of_a_fixed_sum_is_judged_like_the_same_share(daily):
    def judged(**size):
        loan = {"loan": [{"rate": 0.04, "term_years": 10} | size], "battery": SMALL}
        return of_trading_battery(base_of(daily | loan, {"finance.cost_of_equity": 0.09}), True)["battery"]

    fixed = judged(amount_eur=(1_200_000 + 225_000) / 2)
    assert fixed["gain_figure"] == "equity_npv_eur"
    assert fixed["gain_eur"] == pytest.approx(judged(share=0.5)["gain_eur"])


def test_the_price_factor_scales_the_files_for_plant_and_battery(daily):
    found = revenue(daily | {"battery": SMALL}, AWARDED | {"revenue.market_price_factor": 0.5})
    assert found[0] == pytest.approx(0.5 * 365 * (900 * 0.03 + 810 * 0.15))


def test_a_battery_that_is_bought_already_gets_no_verdict(daily):
    result = appraise(daily | {"battery": SMALL, "commissioned": "2020-01-01", "valued_on": "2026-01-01"})
    assert result.hourly["battery"]["pays"] is None
    assert f"price is sunk. It earns {365 * 810 * 0.15:,.0f}" in battery.answer(result)


def test_a_running_park_is_told_the_end_of_its_extended_term():
    changes = {"battery": None, "connection": None, "commissioned": "2026-07-01", "lifetime_years": 30}
    result = appraise(PARK, changes | {"valued_on": "2032-01-01", "revenue.award_eur_per_kwh": 0.09})
    base = choices_of(result.base).outcomes["keep"].case
    last_year = base.ledger.plants.timeline.calendar_year[base.income.support_eur[:, 0] > 0].max()
    assert last_year > 2047
    assert f"runs until {last_year}-" in running.answer(result)


@pytest.mark.parametrize("eur_per_kwh", [0.01, 0.03])
@pytest.mark.parametrize("rules", [{}, {"revenue.price_case": "low"}, {"revenue.price_case": "high"}])
def test_an_export_limit_never_adds_value(eur_per_kwh, rules):
    wind = {"technology": "wind", "commissioned": "2027-01-01", "energy": {"full_load_hours": 3000}}
    changes = rules | {"revenue.award_eur_per_kwh": 0.04, "revenue.site_quality_percent": 100}
    changes |= {"costs.variable_opex_eur_per_kwh": eur_per_kwh}
    free, limited = (base_of(PLANT | wind, changes | more) for more in ({}, {"connection.export_kw": 11_000}))
    assert limited.value("energy_kwh") < free.value("energy_kwh")
    assert (limited.ledger.net_eur <= free.ledger.net_eur + 1e-6).all()


@pytest.mark.parametrize("farm", [{"energy.mounting": "ground"}, {"technology": "wind"}])
def test_a_farm_with_files_needs_no_load(daily, farm):
    assert revenue(daily, farm | {"connection": None})[0] == pytest.approx(365 * 1000 * 0.03)
    idle = {"connection": None, "hourly.feed_in_paid": "always", "revenue.price_eur_per_kwh": 0.07}
    assert any("change nothing" in one.message for one in base_of(daily, farm | idle).disclosure.notices)
