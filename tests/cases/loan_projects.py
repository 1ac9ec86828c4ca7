"""Financed projects that the tests of the engine and of the workbook share."""

PARTNERSHIP = {
    "name": "GmbH & Co. KG",
    "technology": "wind",
    "capacity_kw": 6000,
    "lifetime_years": 25,
    "commissioned": "2026-06-01",
    "energy": {"full_load_hours": 3000},
    "costs": {"capex_eur_per_kw": 1800, "fixed_opex_eur_per_kw": 50},
    "finance": {"discount_rate": "5 %", "basis": "nominal", "cost_of_equity": "8 %"},
    "revenue": {"price_eur_per_kwh": 0.068},
    "loan": [{"dscr": 1.2, "rate": "4.2 %", "term_years": 20}],
    "bank": {"size_after_tax": True},
    "tax": {"owner": "personal", "rate": "44.3 %", "trade_tax_multiplier": "380 %"},
}
TWO_LOANS = {
    "name": "Park with a citizens' loan",
    "technology": "pv",
    "capacity_kw": 10000,
    "lifetime_years": 25,
    "commissioned": "2026-06-01",
    "energy": {"full_load_hours": 1050, "mounting": "ground"},
    "costs": {"capex_eur_per_kw": 600, "fixed_opex_eur_per_kw": 14},
    "finance": {"discount_rate": "5 %", "basis": "nominal"},
    "revenue": {"award_eur_per_kwh": 0.05},
    "loan": [
        {"name": "Bank", "dscr": 1.3, "rate": "4.2 %", "term_years": 18},
        {"name": "Citizens", "amount_eur": 200000, "rate": "4 %", "term_years": 10},
    ],
}
INVERTERS = {
    "name": "Park with new inverters in year 15",
    "technology": "pv",
    "capacity_kw": 10000,
    "lifetime_years": 25,
    "energy": {"full_load_hours": 1050},
    "costs": {
        "capex_eur_per_kw": 500,
        "fixed_opex_eur_per_kw": 14,
        "one_off": [{"name": "Inverters", "eur_per_kw": 40, "year": 15}],
    },
    "finance": {"discount_rate": "5 %", "basis": "nominal", "cost_of_equity": "7 %"},
    "revenue": {"price_eur_per_kwh": 0.05},
    "loan": [{"dscr": 1.2, "rate": "4.2 %", "term_years": 18}],
}
