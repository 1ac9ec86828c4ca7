"""The figures of an appraisal as typed attributes. `wattwert.model.figures` has their formulas."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True, repr=False)
class ProjectFigures:
    """Totals are for the whole farm. A figure is None where it is undefined or the project does not have it."""

    energy_kwh: float  # of year 1
    mean_energy_kwh: float
    investment_eur: float  # less grants
    present_cost_eur: float
    annual_cost_eur: float
    lcoe_static_eur_per_kwh: float
    lcoe_real_eur_per_kwh: float
    lcoe_nominal_eur_per_kwh: float
    energy_cost_eur_per_kwh: float
    nominal_rate: float
    real_rate: float

    # With capacity_kw
    capacity_cost_eur_per_kw_year: float | None
    levelised_hours: float | None

    # With revenue
    revenue_nominal_eur_per_kwh: float | None
    npv_eur: float | None
    irr: float | None
    irr_status: str  # unique, multiple or none
    payback_years: float | None
    discounted_payback_years: float | None

    # Under the EEG
    tariff_eur_per_kwh: float | None = None
    site_quality_percent: float | None = None
    correction_factor: float | None = None

    # With valued_on
    buyer_value_eur: float | None = None

    # With [[loan]]
    debt_eur: float | None = None
    equity_npv_eur: float | None = None
    equity_irr: float | None = None
    equity_irr_status: str | None = None
    min_dscr: float | None = None
    llcr: float | None = None

    # With [tax]
    tax_eur: float | None = None
    npv_after_tax_eur: float | None = None
    irr_after_tax: float | None = None
    irr_after_tax_status: str | None = None

    # With both
    min_dscr_after_tax: float | None = None
    equity_npv_after_tax_eur: float | None = None
    equity_irr_after_tax: float | None = None
    equity_irr_after_tax_status: str | None = None

    # With [heat], and with [society]
    lcoe_eur_per_kwh_of_fuel_saved: float | None = None
    past_subsidy_kw: float | None = None
