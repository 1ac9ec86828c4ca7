"""Projects on which the first release went wrong. Yields, costs and prices are given where a test needs a figure."""

ROOF_2010 = {
    "technology": "pv",
    "capacity_kw": 10,
    "lifetime_years": 20,
    "commissioned": "2010-03-01",
    "energy": {"annual_kwh": 10_000, "mounting": "building"},
    "costs": {"capex_eur_per_kw": 4000},
    "finance": {"discount_rate": 0.04},
    "revenue": {"self_consumption_share": 0.3, "retail_price_eur_per_kwh": 0.25},
}
NEW_ROOF = ROOF_2010 | {"commissioned": "2024-01-01", "costs": {"capex_eur_per_kw": 1500}}
TURBINE = {
    "technology": "wind",
    "capacity_kw": 5500,
    "lifetime_years": 25,
    "commissioned": "2026-12-01",
    "energy": {"postcode": "25813", "hub_height_m": 146, "rotor_diameter_m": 151},
    "costs": {"capex_eur_per_kw": 1600, "fixed_opex_eur_per_kw": 32},
    "finance": {"discount_rate": 0.039, "basis": "real", "inflation": 0.018},
    "revenue": {"award_eur_per_kwh": 0.07},
}
# 1,000 EUR buy 150 EUR a year.
PLAIN = {
    "technology": "other",
    "lifetime_years": 20,
    "energy": {"annual_kwh": 1500},
    "costs": {"capex_eur": 1000},
    "finance": {"discount_rate": 0.04},
    "revenue": {"price_eur_per_kwh": 0.1},
}


def annuity_value(rate, years):
    """The present value of 1 EUR at the end of each year."""
    return sum((1 + rate) ** -year for year in range(1, years + 1))


def codes(result):
    return {warning.code for warning in result.warnings}


def assumed(result, key):
    return next(one.value for one in result.assumptions if one.key == key)
