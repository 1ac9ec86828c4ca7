"""Each kind of cost, from the project file to the yearly table and the figures."""

from itertools import accumulate

import pytest

from wattwert import appraise

from .by_hand import (
    COUNT,
    ENERGY_KWH,
    FARM,
    INVESTMENT_EUR,
    KW,
    LIFE,
    RATE,
    REAL_RATE,
    YEARS,
    annuity,
    inflated,
    irr,
    levelised,
    minus,
    payback,
    present,
    price_rise,
)

LEVEL = price_rise(2015, 2023)
OLD_PRICES = {"price_year": 2023, "costs.price_year": 2015}


def yearly(eur, growth=0.0, first=1, last=LIFE):
    return [eur * (1 + growth) ** year * (first <= year <= last) for year in YEARS]


def once(eur, year, growth=0.0):
    return yearly(eur, growth, year, year)


def per_kwh(eur, growth=0.0, first=1, last=LIFE):
    return [price * kwh for price, kwh in zip(yearly(eur, growth, first, last), ENERGY_KWH, strict=True)]


def added(*columns):
    return [sum(amounts) for amounts in zip(*columns, strict=True)]


def item(table, **keys):
    return {f"costs.{table}": [{"name": "Item"} | keys]}


def fuel(**keys):
    return {"fuel": {"efficiency": 0.4} | keys}


# Bought in years 0, 5 and 10. Three of the last one's five years are left at the end.
REPLACED = added(once(900, 0), once(900, 5, -0.03), once(900, 10, -0.03))
RESIDUAL = once(900 * 0.97**10 * 3 / 5, LIFE)
PATH = [3, 4, 5, 6, 7, 6, 5, 4, 3, 2, 2, 2, 2]
ITEMS = {
    "fixed per kW": ({"costs.fixed_opex_eur_per_kw": 20}, "fixed", yearly(20 * KW * COUNT)),
    "fixed, rising": (
        {"costs.fixed_opex_eur": 700, "costs.opex_escalation": 0.01},
        "fixed",
        yearly(700 * COUNT, 0.01),
    ),
    "fixed share": ({"costs.fixed_opex_share": 0.03}, "fixed", yearly(0.03 * INVESTMENT_EUR)),
    "variable": (
        {"costs.variable_opex_eur_per_kwh": 0.004, "costs.opex_escalation": 0.01},
        "variable",
        per_kwh(0.004, 0.01),
    ),
    "some years": (
        item("running", eur=500, first_year=3, last_year=7, escalation=0.04),
        "fixed",
        yearly(500 * COUNT, 0.04, 3, 7),
    ),
    "some years per kWh": (
        item("running", eur_per_kwh=0.01, first_year=4, last_year=4),
        "variable",
        per_kwh(0.01, 0, 4, 4),
    ),
    "lease": (item("running", eur_per_kw=6, lease=True), "lease", yearly(6 * KW * COUNT)),
    "one-off": (item("one_off", eur=800, year=6, escalation=0.03), "one_off", once(800 * COUNT, 6, 0.03)),
    "one-off share": (item("one_off", share=0.1, year=2), "one_off", once(0.1 * INVESTMENT_EUR, 2)),
    "dismantling": ({"costs.dismantling_eur_per_kw": 40}, "dismantling", once(40 * KW * COUNT, LIFE)),
    "grant": ({"costs.grant_eur": 2000}, "grant", once(-2000 * COUNT, 0)),
    "grant share": ({"costs.grant_share": 0.2}, "grant", once(-0.2 * INVESTMENT_EUR, 0)),
    "side cost share": (item("investment", share=0.15), "investment", once(0.15 * INVESTMENT_EUR, 0)),
    "replaced": (
        item("investment", eur=300, life_years=5, escalation=-0.03),
        "investment",
        minus(REPLACED, RESIDUAL),
    ),
    "no residual value": (
        item("investment", eur=300, life_years=5, escalation=-0.03, residual_value=False),
        "investment",
        REPLACED,
    ),
    "worn out at the end": (
        item("investment", eur=300, life_years=6),
        "investment",
        added(once(900, 0), once(900, 6)),
    ),
    "a year left": (
        item("investment", eur=300, life_years=11, escalation=0.02),
        "investment",
        added(once(900, 0), once(900, 11, 0.02), once(-900 * 1.02**11 * 10 / 11, LIFE)),
    ),
    "outlives the plant": (
        item("investment", eur=300, life_years=30, escalation=0.02),
        "investment",
        added(once(900, 0), once(-900 * 18 / 30, LIFE)),
    ),
    "fuel": (fuel(price_eur_per_kwh=0.02, escalation=0.03), "fuel", per_kwh(0.02 / 0.4, 0.03)),
    "fuel path by the litre": (
        fuel(price_eur_per_unit=0.3, kwh_per_unit=10, price_path={9: 0.2, 4: 0.7}),
        "fuel",
        [ct / 100 / 0.4 * kwh for ct, kwh in zip(PATH, ENERGY_KWH, strict=True)],
    ),
    "CO2": (
        fuel(price_eur_per_kwh=0, co2_kg_per_kwh=0.2, co2_price_eur_per_t=80, co2_escalation=0.05),
        "co2",
        per_kwh(0.2 / 1000 * 80 / 0.4, 0.05),
    ),
}


@pytest.mark.parametrize("name", ITEMS)
def test_an_item_is_due_in_its_years_and_is_a_layer_of_the_lcoe(name):
    keys, kind, real_eur = ITEMS[name]
    result, all_eur = appraise(FARM, keys), added(once(INVESTMENT_EUR, 0), real_eur)
    assert result.cash_flow["costs_eur"] == pytest.approx(inflated(all_eur))
    assert [(cost.kind, cost.eur_per_kwh) for cost in result.cost_stack] == [
        ("investment", pytest.approx(levelised(once(INVESTMENT_EUR, 0)))),
        (kind, pytest.approx(levelised(real_eur))),
    ]
    is_per_kwh, is_fixed = kind in ("variable", "fuel", "co2"), kind in ("fixed", "lease")
    assert result.energy_cost_eur_per_kwh == pytest.approx(levelised(real_eur) * is_per_kwh)
    for part, holds in (("variable", is_per_kwh), ("fixed", is_fixed), ("other", not is_per_kwh | is_fixed)):
        assert result.parts[f"{part}_real_eur"] == pytest.approx([0, *(eur * holds for eur in real_eur[1:])])


@pytest.mark.parametrize("name", ITEMS)
def test_old_prices_and_the_two_factors_scale_an_item_once(name):
    keys, kind, real_eur = ITEMS[name]
    factor = 1.5 if kind in ("fixed", "variable", "lease") else 1
    factor *= 1.2 if kind == "investment" or "share" in name else 1
    result = appraise(FARM, keys | OLD_PRICES | {"costs.capex_factor": 1.2, "costs.opex_factor": 1.5})
    expected = added(once(1.2 * INVESTMENT_EUR, 0), [factor * eur for eur in real_eur])
    assert result.cash_flow["costs_eur"] == pytest.approx(inflated([LEVEL * eur for eur in expected]))


def test_vat_is_on_purchases_and_so_on_shares_of_them():
    keys = {"commissioned": "2024-01-01", "costs.add_vat": True, "costs.fixed_opex_share": 0.02}
    result = appraise(FARM, keys | item("investment", share=0.1) | item("running", eur=100))
    gross_eur = INVESTMENT_EUR * 1.1 * 1.19
    expected = added(once(gross_eur, 0), yearly(0.02 * gross_eur + 100 * COUNT))
    assert result.cash_flow["costs_eur"] == pytest.approx(inflated(expected))


@pytest.mark.parametrize(
    ("mounting", "kw", "day", "vat"),
    [
        ("building", 30, "2023-01-01", 0),
        ("plug_in", 1, "2024-01-01", 0),
        ("building", 30, "2022-12-31", 0.19),
        ("ground", 31, "2023-01-01", 0.19),
    ],
)
def test_small_roofs_bear_no_vat_from_2023(mounting, kw, day, vat):
    keys = {"technology": "pv", "capacity_kw": kw, "energy.mounting": mounting, "commissioned": day}
    result = appraise(FARM, keys | {"costs.add_vat": True})
    assert result.investment_eur == pytest.approx(COUNT * kw * 1000 * (1 + vat))


def test_every_figure_and_column_follows_from_the_yearly_flows():
    names = ("fixed per kW", "variable", "replaced")
    result = appraise(FARM, {k: v for name in names for k, v in ITEMS[name][0].items()})
    variable = per_kwh(0.004, 0.01)
    real = added(once(INVESTMENT_EUR, 0), yearly(20 * KW * COUNT, 0.01), variable, minus(REPLACED, RESIDUAL))
    revenue, costs = [0.1 * kwh for kwh in ENERGY_KWH], inflated(real)
    net = minus(revenue, costs)
    cash = minus(net, inflated(RESIDUAL))
    discounted, factor = [eur / (1 + RATE) ** t for t, eur in enumerate(net)], annuity(REAL_RATE, LIFE)
    figures = {
        "energy_kwh": 300_000,
        "mean_energy_kwh": sum(ENERGY_KWH) / LIFE,
        "investment_eur": INVESTMENT_EUR + 900,
        "present_cost_eur": present(costs),
        "annual_cost_eur": present(costs) * factor,
        "lcoe_static_eur_per_kwh": sum(real) / sum(ENERGY_KWH),
        "lcoe_real_eur_per_kwh": levelised(real),
        "lcoe_nominal_eur_per_kwh": present(costs) / present(ENERGY_KWH),
        "capacity_cost_eur_per_kw_year": present(minus(real, variable), REAL_RATE) * factor / (KW * COUNT),
        "energy_cost_eur_per_kwh": levelised(variable),
        "levelised_hours": present(ENERGY_KWH, REAL_RATE) * factor / (KW * COUNT),
        "nominal_rate": RATE,
        "real_rate": REAL_RATE,
        "revenue_nominal_eur_per_kwh": 0.1,
        "npv_eur": present(net),
        "irr": irr(net),
        "irr_status": "unique",
        "payback_years": payback(cash),
        "discounted_payback_years": payback([eur / (1 + RATE) ** t for t, eur in enumerate(cash)]),
    }
    assert {name: result.figures[name] for name in figures} == pytest.approx(figures)
    columns = {
        "year": list(YEARS),
        "energy_kwh": ENERGY_KWH,
        "revenue_eur": revenue,
        "net_eur": net,
        "cumulative_eur": list(accumulate(net)),
        "discounted_eur": discounted,
        "cumulative_discounted_eur": list(accumulate(discounted)),
        "residual_value_eur": inflated(RESIDUAL),
    }
    for name, column in columns.items():
        assert result.cash_flow[name] == pytest.approx(column), name
    assert result.to_dict()["cash_flow"][3]["net_eur"] == pytest.approx(net[3])


def test_a_real_rate_may_be_a_safe_rate_and_a_premium():
    finance = {"safe_rate": 0.01, "risk_premium": 0.03, "basis": "real", "inflation": 0.02}
    result = appraise(FARM | {"finance": finance})
    assert (result.real_rate, result.nominal_rate) == pytest.approx((0.04, 1.04 * 1.02 - 1))


@pytest.mark.parametrize(("capex_eur", "has_irr"), [(0, False), (0.25, True)])
def test_only_an_outlay_has_a_rate_of_return(capex_eur, has_irr):
    costs = {"capex_eur": capex_eur, "one_off": [{"name": "Repair", "eur": 30_000, "year": 1}]}
    result = appraise(FARM | {"costs": costs, "tax": {"owner": "flat", "rate": 0, "depreciation_years": 5}})
    net = minus([0.1 * kwh for kwh in ENERGY_KWH], added(once(capex_eur * 3, 0), once(90_000 * 1.02, 1)))
    expected = pytest.approx(irr(net)) if has_irr else None
    assert (result.irr, result.irr_after_tax) == (expected, expected)
    assert ("no_investment" not in result.flags) == has_irr
