"""Seeded random projects from every era of the EEG, as mappings of a project file's keys."""

from datetime import date, timedelta

import numpy as np

# The first day of each act, or of an amendment that changed how plants are paid, and the end of the last.
ERAS = [
    date(1991, 1, 1),
    date(2000, 4, 1),
    date(2004, 8, 1),
    date(2009, 1, 1),
    date(2010, 7, 1),
    date(2012, 4, 1),
    date(2014, 8, 1),
    date(2017, 1, 1),
    date(2021, 1, 1),
    date(2023, 1, 1),
    date(2025, 2, 25),
    date(2027, 1, 1),
]
KINDS = ("building", "wind", "ground", "building", "plug_in")
SIZES_KW = {"building": (3, 2000), "ground": (100, 20_000), "plug_in": (0.3, 2), "wind": (500, 6000)}
POSTCODES = ("25813", "48143", "34117", "79100", "94315", "17291")
REPAYMENTS = ("annuity", "linear", "bullet", "sculpted")
OWNERS = ("corporation", "personal", "flat")


class Dice:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def between(self, low, high):
        return float(self.random.uniform(low, high))

    def whole(self, low, high):
        return int(self.random.integers(low, high, endpoint=True))

    def one_of(self, choices):
        return choices[self.whole(0, len(choices) - 1)]

    def chance(self, probability=0.5):
        return self.between(0, 1) < probability

    def some_of(self, **keys):
        return {key: value for key, value in keys.items() if self.chance()}


def random_plant(seed, kind=None):
    """A plant under the EEG with no more than a fleet knows of it. Seeds in a row go through eras and kinds."""
    dice, kind = Dice(seed), kind or KINDS[seed % len(KINDS)]
    first, end = ERAS[seed % (len(ERAS) - 1) :][:2]
    capacity_kw = float(np.exp(dice.between(*np.log(SIZES_KW[kind]))))
    project = {
        "technology": "wind" if kind == "wind" else "pv",
        "capacity_kw": capacity_kw,
        "count": dice.one_of([1, 1, 3]),
        "lifetime_years": dice.whole(12, 32),
        "commissioned": first + timedelta(dice.whole(0, (end - first).days - 1)),
        "energy": {
            "postcode": dice.one_of(POSTCODES),
            "method": "impres" if dice.chance(0.3) else "calibrated",
        },
        "costs": {"capex_eur_per_kw": dice.between(600, 3000), "fixed_opex_eur_per_kw": dice.between(5, 40)},
        "finance": {"discount_rate": dice.between(0.01, 0.08), "basis": "nominal"},
        "revenue": dice.some_of(tariff_factor=dice.between(0.8, 1.2), price_growth=dice.between(0, 0.02)),
    }
    energy, revenue = project["energy"], project["revenue"]
    energy |= dice.some_of(degradation=dice.between(0, 0.02), weather="mean")
    if dice.chance(0.3):
        energy["annual_kwh"] = capacity_kw * dice.between(*((1800, 3000) if kind == "wind" else (800, 1100)))
    else:
        energy |= dice.some_of(yield_factor=dice.between(0.8, 1.2))
    if kind == "wind":
        rotor_m = (capacity_kw * dice.between(3, 4.5)) ** 0.5
        energy |= dice.some_of(rotor_diameter_m=rotor_m, hub_height_m=dice.between(110, 160))
        revenue |= {"site_quality_percent": dice.between(65, 130)} if dice.chance(0.3) else {}
    else:
        energy |= dice.some_of(azimuth_deg=dice.between(100, 260), tilt_deg=dice.between(10, 50))
        energy["mounting"] = kind
        revenue |= dice.some_of(feed_in=dice.one_of(["full", "partial"]))
    if first.year >= 2021 and capacity_kw > 1000 and dice.chance():
        revenue["award_eur_per_kwh"] = dice.between(0.05, 0.08)
    if revenue.get("feed_in") != "full" and dice.chance():
        revenue |= {"feed_in": "partial", "self_consumption_share": dice.between(0.1, 0.8)}
    return project


def random_project(seed, hourly=False):
    """Such a plant with costs of every kind, and by chance an agreed price, loans and tax."""
    dice, project = Dice([seed, 1]), random_plant(seed, "building" if hourly else None)
    project["finance"] |= {"inflation": dice.between(0, 0.03), "basis": dice.one_of(["nominal", "real"])}
    project["revenue"] |= dice.some_of(
        retail_price_eur_per_kwh=dice.between(0.2, 0.4), retail_escalation=0.01
    )
    if dice.chance(0.2):
        project["revenue"] = _agreed_price(dice)
    _add_costs(project, dice)
    if dice.chance(0.7):
        project["loan"] = [_loan(dice) for _ in range(dice.whole(1, 2))]
    if dice.chance(0.7):
        _add_tax(project, dice)
    if hourly:
        _add_load(project, dice)
    return project


def _agreed_price(dice):
    revenue = {"price_eur_per_kwh": dice.between(0.08, 0.2), "retail_price_eur_per_kwh": 0.3}
    revenue |= dice.some_of(price_growth=0.01, self_consumption_share=dice.between(0.1, 0.8))
    return revenue | ({"price_years": 10, "later_price_eur_per_kwh": 0.05} if dice.chance() else {})


def _add_costs(project, dice):
    project["costs"] |= dice.some_of(
        variable_opex_eur_per_kwh=0.005,
        opex_escalation=0.01,
        grant_share=dice.between(0, 0.2),
        dismantling_eur_per_kw=dice.between(20, 200),
        investment=[
            {"name": "Inverter", "eur_per_kw": 120, "life_years": dice.whole(8, 15), "escalation": -0.02},
            {"name": "Planning", "share": 0.05},
        ],
        running=[
            {"name": "Land", "eur_per_kw": 10, "lease": True, "first_year": dice.whole(1, 3)},
            {"name": "Marketing", "eur_per_kwh": 0.003, "last_year": dice.whole(8, 25)},
        ],
        one_off=[{"name": "Overhaul", "share": 0.02, "year": dice.whole(3, 8)}],
    )


def _loan(dice):
    loan = {
        "share": dice.between(0.2, 0.4),
        "rate": dice.between(0.01, 0.07),
        "term_years": dice.whole(6, 10),
        "grace_years": dice.whole(0, 2),
        "repayment": dice.one_of(REPAYMENTS),
    }
    return loan | ({"dscr": dice.between(1.1, 2)} if loan["repayment"] == "sculpted" or dice.chance() else {})


def _add_tax(project, dice):
    """German tax law is tabulated from 2008."""
    has_law = project["commissioned"].year >= 2008
    owner = dice.one_of(OWNERS) if has_law else "flat"
    project["tax"] = {"owner": owner} | dice.some_of(losses="offset", depreciation_years=dice.whole(8, 20))
    if owner != "corporation":
        project["tax"]["rate"] = dice.between(0.2, 0.45)
    if owner != "flat":
        project["tax"]["trade_tax_multiplier"] = dice.between(2.5, 5)
    if project["commissioned"].year in (2009, 2010, 2020, 2021, 2022, 2026) and dice.chance():
        project["tax"]["depreciation"] = "declining"
    if has_law:
        project["costs"] |= dice.some_of(add_vat=True)
        project["revenue"] |= dice.some_of(municipal_payment=True)


def _add_load(project, dice):
    """One site and one orientation, so that all such projects share their profiles."""
    capacity_kw, revenue = project["capacity_kw"], project["revenue"]
    project["energy"] |= {"postcode": "48143", "azimuth_deg": 180, "tilt_deg": 30}
    revenue.pop("self_consumption_share", None)
    revenue.pop("feed_in", None)
    project["hourly"] = {"load_kwh": capacity_kw * dice.between(300, 3000)}
    if dice.chance():
        project["hourly"] |= {"feed_in_cap": 0.6} | dice.some_of(feed_in_cap_years=dice.whole(2, 8))
    if dice.chance():
        project["battery"] = {
            "capacity_kwh": capacity_kw * dice.between(0.5, 1.5),
            "capex_eur_per_kwh": dice.between(300, 800),
        } | dice.some_of(power_kw=capacity_kw / 3, life_years=10, replacement_share=0.7, fixed_opex_eur=30)


def random_farm(seed):
    """A roof, a park or a wind farm from 2023 to 2031, with what a bank asks for. Seeds go through loans and owners."""
    dice, kind = Dice([seed, 2]), ("wind", "ground", "building")[seed % 3]
    project = random_plant(9, kind) | {
        "capacity_kw": {"wind": 5000, "ground": 9000, "building": dice.one_of([9, 60, 300])}[kind],
        "lifetime_years": dice.whole(20, 30),
        "commissioned": date(2023, 1, 1) + timedelta(dice.whole(0, 3000)),
        "energy": {"postcode": dice.one_of(POSTCODES)} | dice.some_of(uncertainty=0.1, case="P75"),
        "revenue": dice.some_of(
            law="eeg2027_bill", price_case="low", state_participation=True, municipal_payment=True
        ),
    }
    project["finance"] |= {"inflation": 0.02} | dice.some_of(cost_of_equity=0.08, basis="real")
    _add_costs(project, dice)
    lease = {"name": "Lease", "revenue_share": 0.06, "minimum_eur": 8 * project["capacity_kw"], "lease": True}
    project["costs"] |= {
        "capex_eur_per_kw": {"wind": 1500, "ground": 600, "building": 1000}[kind],
        "fixed_opex_eur_per_kw": 10,
        "dismantling_eur_per_kw": 50,
    } | dice.some_of(marketing_eur_per_kwh=0.002, running=[lease])
    if kind == "wind":
        project["energy"] |= {"hub_height_m": 150, "rotor_diameter_m": 150} | dice.some_of(
            full_load_hours=2600
        )
        project["revenue"] |= {"award_eur_per_kwh": 0.07, "site_quality_review": dice.chance(0.7)}
    else:
        project["energy"]["mounting"] = kind
    terms = {"repayment": REPAYMENTS[seed % 4], "term_years": dice.whole(10, 18)}
    terms |= dice.some_of(fee_share=0.01) | ({"fixed_years": 5, "later_rate": 0.06} if dice.chance() else {})
    first = _loan(dice) | terms | ({"dscr": 1.3} if terms["repayment"] == "sculpted" else {})
    project["loan"] = [first, _loan(dice)][: dice.whole(1, 2)]
    _add_tax(project, dice)
    if project["tax"]["owner"] != "flat":
        project["tax"] |= dice.some_of(seat_trade_tax_multiplier=4.9)
    project["bank"] = dice.some_of(
        building_months=14,
        reserve_months=6,
        dismantling_reserve_years=8,
        size_after_tax=True,
        sizing_case="P90",
    )
    return project
