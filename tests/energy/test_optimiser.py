"""The optimiser against its own limits, an exhaustive search, and published sums."""

import itertools
import subprocess
import sys
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from wattwert.energy.hourly.optimiser import Optimiser, Store, TradingSite
from wattwert.errors import InputError

SLACK = 1e-5


def random_site(seed, shape):
    """Many negative prices and often no wear, where a plain programme would run both ways at once."""
    random = np.random.default_rng(seed)
    sell = random.normal(0.03, 0.08, shape)
    load = random.uniform(0, 3, shape) * random.choice([0, 1])
    return TradingSite(
        sell,
        generation_kwh=random.uniform(-4, 8, shape).clip(0),
        load_kwh=load,
        buy_eur_per_kwh=sell + random.choice([0, 0.03, -0.01]),
        premium_eur_per_kwh=random.choice([0, 0.04]) * (sell >= 0),
        export_kw=random.uniform(1, 8),
        import_kw=4 * load.max() + random.uniform(0, 5),
        battery=Store(
            kwh=random.uniform(1, 12),
            kw=random.uniform(1, 8),
            efficiency=random.choice([0.7, 0.9, 1.0]),
            wear_eur_per_kwh=random.choice([0, 0, 0.01]),
            from_grid=random.random() < 0.6,
            cycles_a_day=random.choice([None, 0.5, 2]),
            level_share=random.choice([None, 0, 0.5]),
        ),
        step_hours=random.choice([0.25, 1, 3]),
        weights=random.uniform(1, 5, shape[:-1]),
    )


def profit(best):
    return best.revenue_eur - best.wear_eur


@pytest.mark.parametrize("shape", [(1,), (7,), (100,), (4, 24)])
def test_energy_balances_and_no_limit_is_broken(shape):
    optimiser = Optimiser()
    for seed in range(25):
        site = random_site(seed, shape)
        best, battery, hours = optimiser.run(site), site.battery, site.step_hours
        one_way = battery.efficiency**0.5
        comes = site.generation_kwh + best.bought_kwh + best.discharged_kwh
        goes = site.load_kwh + best.sold_kwh + best.charged_kwh + best.curtailed_kwh
        assert comes == pytest.approx(goes, abs=SLACK)
        rise = best.level_kwh - np.roll(best.level_kwh, 1, axis=-1)
        assert rise == pytest.approx(best.charged_kwh * one_way - best.discharged_kwh / one_way, abs=SLACK)
        assert not (best.charged_kwh * best.discharged_kwh).any()
        assert not (best.sold_kwh * best.bought_kwh).any()
        for flow, most in (
            (best.sold_kwh, site.export_kw * hours),
            (best.bought_kwh, site.import_kw * hours),
            (best.charged_kwh + best.discharged_kwh, battery.kw * hours),
            (best.level_kwh, battery.kwh),
            (best.curtailed_kwh, site.generation_kwh),
            (best.sold_green_kwh, best.sold_kwh),
        ):
            assert (flow >= 0).all()
            assert (flow <= most + SLACK).all()
        from_grid = np.minimum(best.bought_kwh, best.charged_kwh)  # as EnFG s.21(4) measures it
        assert best.charged_from_grid_kwh == pytest.approx(from_grid, abs=SLACK)
        assert battery.from_grid or not from_grid.any()
        if battery.level_share is not None:
            assert best.level_kwh[..., -1] == pytest.approx(battery.level_share * battery.kwh, abs=SLACK)
        if battery.cycles_a_day is not None:
            days = np.add.reduceat(best.discharged_kwh, range(0, shape[-1], round(24 / hours)), axis=-1)
            assert days.max() / one_way <= battery.cycles_a_day * battery.kwh + SLACK


@pytest.mark.parametrize("shape", [(6,), (3, 24)])
def test_a_larger_battery_or_connection_never_earns_less(shape):
    optimiser = Optimiser()
    for seed in range(15):
        site = random_site(seed, shape)
        earned = profit(optimiser.run(site))
        for larger in (
            replace(site, export_kw=site.export_kw * 1.3),
            replace(site, import_kw=site.import_kw * 1.3),
            replace(site, battery=replace(site.battery, kwh=site.battery.kwh * 1.3)),
            replace(site, battery=replace(site.battery, kw=site.battery.kw * 1.3)),
            replace(site, battery=replace(site.battery, from_grid=True)),
        ):
            best = optimiser.run(larger)
            assert profit(best) + best.gap_eur >= earned - SLACK
            assert len(shape) > 1 or best.gap_eur < SLACK


@pytest.mark.parametrize("nothing", [{"kwh": 0.0}, {"kw": 0.0}])
def test_a_battery_of_zero_equals_none(nothing):
    for seed in range(10):
        site = random_site(seed, (2, 24))
        surplus, reward = (
            site.generation_kwh - site.load_kwh,
            site.sell_eur_per_kwh + site.premium_eur_per_kwh,
        )
        sold = surplus.clip(0, site.export_kw * site.step_hours) * (reward >= 0)
        by_day = (sold * reward + surplus.clip(max=0) * site.buy_eur_per_kwh).sum(axis=1)
        for battery in (Store(), replace(site.battery, **nothing)):
            best = Optimiser().run(replace(site, battery=battery))
            assert best.sold_kwh == pytest.approx(sold)
            assert best.revenue_eur == pytest.approx(by_day @ site.weights)


def searched(site):
    """The best of all paths through whole levels. With even inputs and half lost each way, the optimum is one."""
    battery, steps = site.battery, len(site.sell_eur_per_kwh)

    def best_of_step(at, rise):
        charged, discharged = max(rise, 0) * 2, max(-rise, 0) / 2
        surplus = site.generation_kwh[at] - site.load_kwh[at]
        if charged + discharged > battery.kw:
            return -np.inf
        most_curtailed = max(surplus, 0) - (0 if battery.from_grid else charged)
        sold = surplus - np.arange(0, most_curtailed + 0.1, 0.5) - charged + discharged
        sold = sold[(sold <= site.export_kw) & (-sold <= site.import_kw)]
        sell = site.sell_eur_per_kwh[at] + site.premium_eur_per_kwh[at]
        earned = sold * np.where(sold > 0, sell, site.buy_eur_per_kwh[at])
        return earned.max(initial=-np.inf) - discharged * battery.wear_eur_per_kwh

    size = int(battery.kwh)
    gains = [{rise: best_of_step(at, rise) for rise in range(-size, size + 1)} for at in range(steps)]
    return max(
        sum(gains[at][path[at] - path[at - 1]] for at in range(steps))
        for path in itertools.product(range(size + 1), repeat=steps)
        if battery.level_share is None or path[-1] == battery.level_share * size
    )


def test_an_exhaustive_search_agrees():
    optimiser, steps = Optimiser(), 5
    for seed in range(60):
        random = np.random.default_rng(seed)
        sell, from_grid = random.normal(0, 0.1, steps), seed % 3 > 0
        site = TradingSite(
            sell,
            generation_kwh=2 * random.integers(0, 3, steps),
            load_kwh=2 * random.integers(0, 2, steps) * (seed % 2),
            buy_eur_per_kwh=sell + random.choice([0, 0.03, -0.02]),
            premium_eur_per_kwh=0.05 * (sell >= 0) * (not from_grid),
            export_kw=2 * random.integers(0, 3),
            import_kw=2 * random.integers(1, 4),
            battery=Store(
                kwh=random.choice([2, 4]),
                kw=random.choice([2, 4, np.inf]),
                efficiency=0.25,
                wear_eur_per_kwh=random.choice([0, 0.01]),
                from_grid=from_grid,
                level_share=random.choice([None, 0.5]),
            ),
        )
        assert profit(optimiser.run(site)) == pytest.approx(searched(site), abs=1e-6), seed


def test_only_green_output_earns_the_premium():
    """100 MWh are charged, 40 of them from the grid, and 87 exported: 52.2 are green (EEG s.19(3b))."""
    battery = Store(kwh=100e3 * 0.87**0.5, efficiency=0.87, from_grid=True)
    site = TradingSite(np.array([0.0, 0.1]), [60e3, 0], premium_eur_per_kwh=[0, 0.02], battery=battery)
    best = Optimiser().run(site)
    assert best.total(best.charged_from_grid_kwh) == pytest.approx(40e3)
    assert best.total(best.sold_green_kwh) == pytest.approx(52.2e3)
    assert best.revenue_eur == pytest.approx(87e3 * 0.1 + 52.2e3 * 0.02)


def test_a_kept_basis_does_not_change_the_result():
    kept = Optimiser()
    for seed in range(12):
        site = replace(random_site(seed, (3, 24)), load_kwh=0.0)
        site = replace(site, battery=replace(site.battery, from_grid=False, cycles_a_day=None))
        assert profit(kept.run(site)) == pytest.approx(profit(Optimiser().run(site)), abs=SLACK)


def test_a_load_beyond_the_connection_is_refused():
    with pytest.raises(InputError, match="Raise the import limit"):
        Optimiser().run(TradingSite(np.ones(3), load_kwh=2.0, import_kw=1.0, battery=Store(kwh=5)))


def test_projects_without_a_battery_do_not_load_the_solver(examples):
    code = (
        "import sys, wattwert, wattwert.energy.hourly.optimiser;"
        "[repr(wattwert.appraise(path)) for path in sys.argv[1:]]; print('highspy' in sys.modules)"
    )
    projects = [examples / "muensterwald.toml", examples / "roof_2010.toml"]
    assert subprocess.check_output([sys.executable, "-c", code, *projects], text=True) == "False\n"


@pytest.fixture
def hours(samples):
    table = pl.read_parquet(samples / "other" / "market_hourly_2022_2025.parquet")
    return table.with_columns(eur_per_kwh=pl.col("price_eur_mwh") / 1000)


ALONE = Store(kwh=2000, kw=1000, efficiency=0.95**2, from_grid=True, cycles_a_day=2)


@pytest.mark.parametrize(("year", "eur"), [(2023, 71_993), (2024, 82_596), (2025, 92_158)])
def test_a_battery_alone_earns_what_a_separate_programme_found(hours, year, eur):
    best = Optimiser().run(TradingSite(hours.filter(year=year)["eur_per_kwh"].to_numpy(), battery=ALONE))
    assert best.revenue_eur == pytest.approx(eur, rel=0.01)
    assert best.gap_eur < 0.002 * eur


@pytest.mark.parametrize(("battery", "eur"), [(Store(), 777_952), (Store(20e3, 10e3, 0.87, 0.01), 1_410_302)])
def test_a_park_earns_what_a_separate_programme_found(hours, battery, eur):
    price, pv = hours.filter(year=2025)["eur_per_kwh", "pv_mw"].to_numpy().T
    site = TradingSite(price, pv / pv.sum() * 15_750e3, export_kw=12e3, battery=battery)
    assert Optimiser().run(site).revenue_eur == pytest.approx(eur, rel=0.01)


@pytest.mark.parametrize("cycles", [1, 2])
@pytest.mark.parametrize("year", [2024, 2025])
def test_the_battery_index_is_met_under_its_own_rules(samples, hours, year, cycles):
    """ISEA's index: each day by German time stands alone, and begins and ends half full.

    Days that it reports as zero put 2024 lower, and the quarter hours from October put 2025 higher.
    """
    day = pl.col("time_utc").dt.convert_time_zone("Europe/Berlin").dt.date()
    days = hours.filter(year=year).group_by(day=day, maintain_order=True).agg("eur_per_kwh")
    index = pl.read_csv(samples.parent / "figures" / "market" / "battery_index_monthly.csv")
    index = index.filter(market="day_ahead", cycles_per_day=cycles)
    days = days.with_columns(month=pl.col("day").dt.strftime("%Y-%m")).join(index, on="month")
    battery = replace(ALONE, cycles_a_day=cycles, level_share=0.5)
    ours = sum(
        Optimiser().run(TradingSite(np.array(alike["eur_per_kwh"].to_list()), battery=battery)).revenue_eur
        for _, alike in days.group_by(pl.col("eur_per_kwh").list.len().alias("hours_of_day"))
    )
    assert ours == pytest.approx(days["eur_per_mw_annualised"].sum() / 365, rel=0.03)
