"""Projects of every kind, each with the tables whose keys are tried in it. "" stands for the keys at the top."""

COMMON = {
    "lifetime_years": 25,
    "price_year": 2024,
    "costs": {"capex_eur_per_kw": 1400, "fixed_opex_eur_per_kw": 25},
    "finance": {"discount_rate": 0.05, "basis": "nominal", "inflation": 0.02},
}
PLANT = ("energy", "revenue")


def pv(commissioned, capacity_kw, mounting="building", revenue=None, **energy):
    energy = {"postcode": "48143", "mounting": mounting} | energy
    plant = {"technology": "pv", "capacity_kw": capacity_kw, "commissioned": commissioned}
    return COMMON | plant | {"energy": energy, "revenue": revenue or {}}


def wind(commissioned, revenue=None, **energy):
    plant = {"technology": "wind", "capacity_kw": 3300, "commissioned": commissioned}
    return COMMON | plant | {"energy": {"postcode": "34117"} | energy, "revenue": revenue or {}}


def series(unit):
    return {"path": "series.csv", "column": "a", "unit": unit}


FINANCED = wind("2026-03-01", {"price_eur_per_kwh": 0.1}, full_load_hours=2400) | {
    "costs": COMMON["costs"]
    | {
        "investment": [{"name": "Gearbox", "eur_per_kw": 100, "life_years": 15}],
        "running": [{"name": "Land", "eur_per_kw": 60}],
        "one_off": [{"name": "Blades", "eur_per_kw": 50, "year": 12}],
    },
    "loan": [{"share": 0.7, "rate": 0.04, "term_years": 15}],
    "tax": {"owner": "personal", "rate": 0.35, "trade_tax_multiplier": 4},
    "market": {"price_eur_per_kwh": 0.06},
    "system": {"avoided_cost_eur_per_kwh": 0.05, "capacity_credit": 0.1, "backup_cost_eur_per_kw_year": 60},
    "society": {
        "external": [{"eur_per_kwh": 0.01, "price_year": 2020}],
        "accident_probability": 0.001,
        "accident_damage_eur": 1e9,
        "past_subsidy_eur": 1e9,
        "past_subsidy_kwh": 1e12,
    },
    "risk": {
        "cases": 100,
        "input": [
            {"key": "costs.capex_factor", "distribution": "normal", "sd": 0.1},
            {"key": "energy.yield_factor", "distribution": "triangular", "low": 0.8, "high": 1.2},
            {"key": "costs.opex_factor", "distribution": "normal", "sd": 0.1},
        ],
        "correlation": [{"keys": ["costs.capex_factor", "energy.yield_factor"], "value": 0.5}],
    },
}
FUEL = {"efficiency": 0.5, "price_eur_per_kwh": 0.04}
CO2 = {"co2_kg_per_kwh": 0.2, "co2_price_eur_per_t": 80}
UNDATED = COMMON | {"capacity_kw": 100, "energy": {"full_load_hours": 4000}}
SOLAR_HEAT = {"technology": "solar_thermal", "lifetime_years": 20, "finance": COMMON["finance"]}
COLLECTOR = {
    "area_m2": 100,
    "yield_kwh_per_m2": 450,
    "capex_eur_per_m2": 550,
    "boiler_efficiency": 0.75,
    "fuel_price_eur_per_kwh": 0.09,
}
COOLING = {"cooling_share": 0.3, "power_price_eur_per_kwh": 0.2, "chiller": "new"}
HEAT_LOAN = {"loan_interest": 0.04, "loan_repayment": 0.05}
HOUSEHOLD = COMMON | {
    "technology": "pv",
    "capacity_kw": 5,
    "energy": {"annual_kwh": 4500},
    "revenue": {"price_eur_per_kwh": 0.08, "retail_price_eur_per_kwh": 0.3},
}

SAMPLES = {
    "financed turbine": (
        FINANCED,
        ("", "revenue", "costs", "finance", "loan", "bank", "tax", "market", "system", "society", "risk"),
    ),
    "turbine at a price": (wind("2026-03-01", {"price_eur_per_kwh": 0.1}, full_load_hours=2400), ("energy",)),
    "turbine of 2011": (wind("2011-05-01", hub_height_m=130), PLANT),
    "turbine of 2024": (wind("2024-05-01", {"site_quality_percent": 80}, rotor_diameter_m=130), PLANT),
    "turbine of the study": (
        wind("2005-05-01", postcode="25813", method="impres", wind_profile="hellmann"),
        ("energy",),
    ),
    "roof of the study": (pv("2010-05-01", 20, method="impres"), ("energy",)),
    "roof of 2026": (pv("2026-05-01", 10, revenue={"law": "eeg2027_bill"}), PLANT),
    "field of 2012": (pv("2012-05-01", 3000, "ground", full_load_hours=1000), PLANT),
    "field of 2024": (pv("2024-05-01", 3000, "ground"), ("revenue",)),
    "running roof": (
        pv("2006-05-01", 5) | {"valued_on": "2027-01-01", "choices": {"new_lifetime_years": 10}},
        ("choices",),
    ),
    "balcony": (pv("2024-05-01", 0.8, "plug_in"), ("revenue",)),
    "taxed roof": (
        pv("2024-05-01", 50, revenue={"price_eur_per_kwh": 0.2}, annual_kwh=5e4)
        | {"tax": {"owner": "corporation", "trade_tax_multiplier": 4}},
        ("tax",),
    ),
    "gas": (UNDATED | {"technology": "fuel", "fuel": FUEL | CO2}, ("", "fuel", *PLANT)),
    "heat": (UNDATED | {"technology": "other", "heat": FUEL | CO2}, ("heat", "revenue")),
    "private collector": (SOLAR_HEAT | {"solar_heat": COLLECTOR | {"owner": "private"}}, ("", "solar_heat")),
    "commercial collector": (
        SOLAR_HEAT
        | {"solar_heat": COLLECTOR | COOLING | HEAT_LOAN | {"owner": "commercial", "tax_relief_share": 0.3}},
        ("solar_heat", "finance"),
    ),
    "household": (
        HOUSEHOLD
        | {
            "hourly": {"load_kwh": 4000},
            "battery": {"capacity_kwh": 5, "capex_eur_per_kwh": 500, "life_years": 10},
        },
        ("battery", "hourly"),
    ),
    "trading park": (
        pv("2026-03-01", 15_000, "ground", {"price_eur_per_kwh": 0.05}, full_load_hours=1050)
        | {
            "lifetime_years": 1,
            "battery": {"control": "prices", "capacity_kwh": 20_000, "capex_eur_per_kwh": 250},
            "connection": {"export_kw": 8000},
        },
        (),
    ),
    "metered household": (
        HOUSEHOLD
        | {
            "hourly": {
                "load_file": series("kWh"),
                "generation_file": series("kWh") | {"column": "c"},
                "price_file": series("EUR/kWh"),
            }
        },
        ("hourly",),
    ),
}
