"""The recipe of docs/projects.md, on the oil heating system in Annex B of VDI 2067 part 1 (2012).

The guideline itself was not at hand. Inputs and result are those that the package `annuity` quotes from it
(github.com/jnettels/annuity, tests/test_examples.py at 6f6810b).
"""

import pytest

import wattwert

GUIDELINE_EUR = 5633.44
PACKAGE_EUR = 5632.5449  # the same formulas without rounding

# Price in EUR, life in years, and repair and servicing as a share of the price.
COMPONENTS = {
    "Boiler": (6045, 20, 0.035),
    "Burner": (2000, 12, 0.12),
    "Remote control": (75, 12, 0.025),
    "Heating": (2800, 50, 0.02),
    "Pipes": (4426, 40, 0.01),
    "Expansion tank": (40, 15, 0.02),
    "Pump": (286, 10, 0.03),
    "Manual control": (50, 20, 0.025),
    "Wall": (616, 40, 0),
    "Radiators": (7551, 30, 0.01),
    "Oil tank": (950, 25, 0.015),
    "Chimney": (2500, 50, 0.03),
    "Chimney connection": (100, 50, 0.03),
    "Fitting the boiler": (633, 20, 0),
    "Fitting the pump": (250, 10, 0.03),
    "Circulation pipes": (1920, 30, 0.02),
    "Insulation": (684, 20, 0.01),
}
# EUR in the first year, and the yearly price change.
RUNNING = {
    "Repair and servicing": (sum(eur * share for eur, _, share in COMPONENTS.values()), 0.03),
    "Operation": (10 * 30, 0.02),
    "Power": (417 * 0.20, 0.03),
}


def test_the_recipe_gives_the_annuity_of_annex_b():
    investment = [
        {"name": name, "eur": eur, "life_years": life, "escalation": 0.03}
        for name, (eur, life, _) in COMPONENTS.items()
    ]
    running = [
        {"name": name, "eur": eur / (1 + change), "escalation": change}
        for name, (eur, change) in RUNNING.items()
    ]
    result = wattwert.appraise(
        {
            "name": "Oil heating",
            "technology": "fuel",
            "capacity_kw": 10,
            "lifetime_years": 30,
            "energy": {"annual_kwh": 14_012},
            "costs": {"investment": [*investment, {"name": "Planning", "eur": 500}], "running": running},
            "fuel": {"efficiency": 1, "price_eur_per_kwh": 0.06 / 1.03, "escalation": 0.03},
            "finance": {"discount_rate": 0.07, "inflation": 0},
        }
    )
    assert result.annual_cost_eur == pytest.approx(PACKAGE_EUR, abs=0.001)
    assert result.annual_cost_eur == pytest.approx(GUIDELINE_EUR, abs=1)
