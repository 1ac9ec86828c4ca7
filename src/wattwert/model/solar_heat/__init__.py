"""Large solar-thermal plants by Meißner's method (2008). The ledger gives their discounted appraisal."""

from wattwert.model.solar_heat.plant import HeatLoan, SolarHeatPlant

__all__ = ["HeatLoan", "SolarHeatPlant"]
