"""The costs, the rate and the own use that a method gives a registered plant, read from the tables."""

from datetime import date

import polars as pl
import pytest

from wattwert import appraise_fleet
from wattwert.data import rows
from wattwert.energy.seasons import season
from wattwert.model.settings import CalibratedSettings

from .by_hand import looked_up, present, price_rise

LAST_INDEX_YEAR = max(int(row["year"]) for row in rows("cpi"))
PV = {"technology": "pv", "feed_in": "full"}
SEGMENTS = [
    ("roof_small", PV | {"mounting": "building", "capacity_kw": 30.0}),
    ("roof_large", PV | {"mounting": "building", "capacity_kw": 31.0}),
    ("ground", PV | {"mounting": "ground", "capacity_kw": 700}),
    ("plug_in", PV | {"mounting": "plug_in", "capacity_kw": 0.8}),
    ("wind", {"technology": "wind", "capacity_kw": 2000.0}),
]


def appraised(plant, vintage, **options):
    """The plant makes 1,000 kWh per kW in each year, and is paid 20 ct for 20 years."""
    given = {"commissioned": date(vintage, 1, 1), "state": "NW", "annual_kwh": 1000 * plant["capacity_kw"]}
    table = pl.DataFrame([given | {"tariff_eur_per_kwh": 0.2} | plant])
    return appraise_fleet(table, **options).plants.row(0, named=True)


def opex(segment, vintage, year, table="opex"):
    """Fixed and variable, for a kW that makes 1,000 kWh."""
    stage = "years_1_10" if year <= 10 else "later"
    variable_ct = looked_up(table, f"{stage}_ct_per_kwh", vintage, segment=segment) if table == "opex" else 0
    return looked_up(table, f"{stage}_eur_per_kw", vintage, segment=segment) + 10 * variable_ct


def lcoe(capex, running, rate):
    return present([capex, *running], rate) / present([0, *[1000] * len(running)], rate)


@pytest.mark.parametrize(("segment", "plant"), SEGMENTS, ids=dict(SEGMENTS))
@pytest.mark.parametrize(("vintage", "inflation"), [(2005, None), (2021, None), (2021, 0.01)])
def test_calibrated_costs_follow_segment_vintage_and_consumer_prices(segment, plant, vintage, inflation):
    settings = {"pv_risk_premium": 0.02, "wind_risk_premium": 0.04, "future_inflation": 0.03}
    settings |= {"pv_lifetime_years": 24, "wind_lifetime_years": 22, "inflation": inflation}
    life, premium = (22, 0.04) if segment == "wind" else (24, 0.02)
    rate = looked_up("bond_yields", "yield_10y_percent", vintage) / 100 + premium

    def index(year):
        return price_rise(2020, year) * 1.03 ** max(year - LAST_INDEX_YEAR, 0)

    when_new = index(vintage) / index(looked_up("opex", "year", vintage, segment=segment))
    running = [
        opex(segment, vintage, year)
        * when_new
        * (1.01**year if inflation else index(vintage + year) / index(vintage))
        for year in range(1, life + 1)
    ]
    expected = lcoe(looked_up("capex", "capex_eur_per_kw", vintage, segment=segment), running, rate)
    found = appraised(plant, vintage, settings=settings)
    lease = looked_up("opex", "lease_share", vintage, segment=segment)
    revenue_eur_per_kwh = found["lcoe_eur_per_kwh"] + found["margin_eur_per_kwh"]
    assert found["lcoe_eur_per_kwh"] == pytest.approx(expected + lease * revenue_eur_per_kwh)
    assert found["lease_eur"] == pytest.approx(lease * found["revenue_eur"])


def test_an_auctioned_plant_takes_investment_and_rate_from_its_award():
    turbine = {"technology": "wind", "capacity_kw": 5000.0, "commissioned": date(2024, 3, 1), "state": "NW"}
    for number, year in (("WIN21-3/001", 2021), ("WIN23-1/001", 2023)):
        result = appraise_fleet(pl.DataFrame([turbine | {"award_number": number}]))
        rate = (
            looked_up("bond_yields", "yield_10y_percent", year) / 100 + result.settings["wind_risk_premium"]
        )
        assert result.summary["cost_of_capital"].item() == pytest.approx(rate)
        capex = looked_up("capex", "capex_eur_per_kw", year, segment="wind")
        assert result.cells["investment_eur"].item() == pytest.approx(5000 * capex)


@pytest.mark.parametrize("technology", ["pv", "wind"])
def test_the_premium_is_the_mean_of_the_published_costs_of_capital_before_tax(technology):
    premiums = [
        float(row["wacc_percent"]) - looked_up("bond_yields", "yield_10y_percent", int(row["year"]))
        for row in rows("cost_of_capital")
        if row["technology"] == technology and "after tax" not in row["note"]
    ]
    default = CalibratedSettings.model_fields[f"{technology}_risk_premium"].default
    assert 100 * default == pytest.approx(sum(premiums) / len(premiums), abs=0.01)


def test_a_battery_raises_own_use_and_costs_together():
    """A roof with an investment of its own is taken to have no battery."""
    roof = SEGMENTS[0][1] | {"feed_in": "partial", "capacity_kw": 10.0}
    capex = looked_up("capex", "capex_eur_per_kw", 2020, segment="roof_small")
    settings = {"discount_rate": 0.04, "inflation": 0, "retail_price_eur_per_kwh": 0.3}
    typical, own = (
        appraised(roof | more, 2020, settings=settings) for more in ({}, {"capex_eur_per_kw": capex})
    )
    has_one, first, second = (
        looked_up("home_batteries", column, year)
        for column, year in (("share", 2020), ("eur_per_kwh", 2020), ("eur_per_kwh", 2035))
    )
    battery_eur_per_kw = has_one * 1.0 * (first + second / 1.04**15)
    assert typical["lcoe_eur_per_kwh"] - own["lcoe_eur_per_kwh"] == pytest.approx(
        lcoe(battery_eur_per_kw, [0] * 30, 0.04)
    )
    assert typical["revenue_eur"] - own["revenue_eur"] == pytest.approx(
        10_000 * has_one * (0.44 - 0.21) * (0.3 - 0.2)
    )


@pytest.mark.parametrize(("kw", "share"), [(99.0, 1), (100.0, 0.8)])
def test_the_study_prices_all_pv_as_small_roofs_and_large_plants_a_fifth_lower(kw, share):
    capex = share * looked_up("study_capex", "capex_eur_per_kw", 2010, segment="roof_small")
    found = appraised(PV | {"mounting": "ground", "capacity_kw": kw}, 2010, method="impres")
    assert found["lcoe_eur_per_kwh"] == pytest.approx(lcoe(capex, [0.02 * capex] * 20, 0.03))


@pytest.mark.parametrize(
    ("vintage", "percent"),
    [
        *zip(range(1990, 1999), [9, 9, 8, 6, 7, 7, 6, 5, 4], strict=True),
        (2008, 5),
        (2009, 4),
        (2011, 4),
        (2012, 3),
    ],
)
def test_the_study_discounts_a_turbine_at_the_bond_yield_of_its_year(vintage, percent):
    running = [opex("wind", vintage, year, "study_opex") * (0.5 if year <= 2 else 1) for year in range(1, 21)]
    expected = lcoe(
        looked_up("study_capex", "capex_eur_per_kw", vintage, segment="wind"), running, percent / 100
    )
    found = appraised(dict(SEGMENTS)["wind"], vintage, method="impres")
    assert found["lcoe_eur_per_kwh"] == pytest.approx(expected)


@pytest.mark.parametrize(("year", "life"), [(2020, 30), (2021, 30), (2022, 30), (2010, 12), (2013, 12)])
def test_profit_bears_the_written_off_cost_for_20_years_and_then_the_running_costs(year, life):
    """A roof of 2001. Its twentieth year is 2020."""
    settings = {"discount_rate": 0.05, "inflation": 0.02, "opex_eur_per_kw": 15, "pv_lifetime_years": life}
    found = appraised(SEGMENTS[0][1] | {"capex_eur_per_kw": 2000.0}, 2001, settings=settings, year=year)
    running, written_off = [15 * 1.02**age for age in range(1, 31)], min(life, 20)
    cost = (
        1000 * lcoe(2000, running[:written_off], 0.05) if year <= 2000 + written_off else running[year - 2001]
    )
    assert found["revenue_eur"] - found["profit_eur"] == pytest.approx(30 * cost)


@pytest.mark.parametrize("vintage", [1990, 2008, 2009, 2021, 2022])
@pytest.mark.parametrize("kw", [10.0, 11.0, 200.0])
def test_own_use_goes_by_vintage_and_size(vintage, kw):
    """Roofs from before 2009 earn more by feeding in until their term is over."""
    table = rows("self_consumption")
    since = max(int(row["from_year"]) for row in table if int(row["from_year"]) <= max(vintage, 1991))
    share = next(
        float(r["share"]) for r in table if int(r["from_year"]) == since and kw <= float(r["up_to_kw"] or kw)
    )
    share *= vintage != 2008
    roof = {
        "technology": "pv",
        "mounting": "building",
        "feed_in": "partial",
        "capacity_kw": kw,
        "capex_eur_per_kw": 1e3,
    }
    found = appraised(roof, vintage, year=2023, settings={"retail_price_eur_per_kwh": 0.5})
    free = appraised(roof, vintage, year=2023, settings={"retail_price_eur_per_kwh": 0})
    assert found["revenue_eur"] - free["revenue_eur"] == pytest.approx(1000 * kw * share * 0.5)


def test_the_study_takes_an_own_investment_as_it_is():
    found = appraised(SEGMENTS[2][1] | {"capex_eur_per_kw": 1234.0}, 2010, method="impres")
    assert found["lcoe_eur_per_kwh"] == pytest.approx(lcoe(1234, [0.02 * 1234] * 20, 0.03))


@pytest.mark.parametrize("closed", [date(2022, 4, 1), date(2022, 10, 1), date(2030, 7, 1)])
def test_later_running_costs_are_shared_between_calendar_years_as_the_energy_is(closed):
    """Each row is three roofs of July 2001, and running costs do not rise. The second is never shut down."""
    roof = SEGMENTS[0][1] | {"commissioned": date(2001, 7, 1), "state": "NW", "annual_kwh": 3e4, "count": 3}
    table = pl.DataFrame([roof | {"decommissioned": day} for day in (closed, None)])
    settings = {"inflation": 0, "opex_eur_per_kw": 15, "pv_lifetime_years": 30}
    plants = appraise_fleet(table, year=closed.year, settings=settings).plants
    shares = [sum(season("pv")[: closed.month - 1]), 1]
    assert plants["energy_kwh"].to_list() == pytest.approx([9e4 * share for share in shares], rel=0.01)
    assert (plants["revenue_eur"] - plants["profit_eur"]).to_list() == pytest.approx(
        (plants["energy_kwh"] * 15 / 1000).to_list()
    )
