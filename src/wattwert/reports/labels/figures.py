"""The label and unit of each number that a result holds."""

from wattwert import units
from wattwert.language import _
from wattwert.model.figures import table
from wattwert.model.solar_heat.figures import LOAN_FIGURES, PLANT_FIGURES
from wattwert.units import Quantity

# A project's figures. Any two may meet in one report, so no two share a label.
FIGURES: dict[str, Quantity] = {
    **table.FIGURES,
    **{f"solar_heat.{key}": figure for key, figure in (PLANT_FIGURES | LOAN_FIGURES).items()},
    "past_subsidy_kw": Quantity(_("Capacity that the past subsidy would have bought"), units.KW),
    "loss_probability": Quantity(_("Chance of a loss"), units.SHARE),
    "dscr_breach_probability": Quantity(_("Chance of breaking the DSCR"), units.SHARE),
    # The hourly balance, and the battery as an investment of its own
    "mean_price_eur_per_kwh": Quantity(_("Mean exchange price"), units.CT_PER_KWH),
    "market_value_eur_per_kwh": Quantity(_("Market value"), units.CT_PER_KWH),
    "negative_price_hours": Quantity(_("Time at negative prices"), units.HOURS),
    "battery.capex_eur": Quantity(_("Battery price"), units.EUR),
    "battery.first_year_gain_eur": Quantity(_("Gain in year 1"), units.EUR),
    "battery.npv_eur": Quantity(_("NPV of the battery"), units.EUR),
    "battery.irr": Quantity(_("IRR of the battery"), units.RATE),
    "battery.payback_years": Quantity(_("Payback of the battery"), units.YEARS),
    "battery.break_even_capex_eur_per_kwh": Quantity(_("Highest price that pays"), units.EUR_PER_KWH),
    "battery.cycles_a_year": Quantity(_("Cycles a year"), units.COUNT),
}

HEAT_FIGURES = {
    "lcoe_real_eur_per_kwh": Quantity(_("LCOE of heat, real"), units.CT_PER_KWH),
    "lcoe_nominal_eur_per_kwh": Quantity(_("LCOE of heat, nominal"), units.CT_PER_KWH),
    "lcoe_static_eur_per_kwh": Quantity(_("LCOE of heat without interest"), units.CT_PER_KWH),
}

# The columns of tables.
COLUMNS = {
    # By year
    "year": Quantity(_("Year"), units.YEAR),
    "revenue_eur": Quantity(_("Revenue"), units.EUR),
    "costs_eur": Quantity(_("Costs"), units.EUR),
    "net_eur": Quantity(_("Net"), units.EUR),
    "residual_value_eur": Quantity(_("Residual value"), units.EUR),
    "cumulative_eur": Quantity(_("Balance"), units.EUR),
    "discounted_eur": Quantity(_("Discounted"), units.EUR),
    "cumulative_discounted_eur": Quantity(_("Discounted balance"), units.EUR),
    "interest_eur": Quantity(_("Interest"), units.EUR),
    "repayment_eur": Quantity(_("Repayment"), units.EUR),
    "dscr": Quantity(_("DSCR"), units.RATIO),
    "depreciation_eur": Quantity(_("Depreciation"), units.EUR),
    "equity_eur": Quantity(_("To equity"), units.EUR),
    "equity_after_tax_eur": Quantity(_("To equity after tax"), units.EUR),
    "saving_eur": Quantity(_("Saving"), units.EUR),
    "total_savings_eur": Quantity(_("Savings so far"), units.EUR),
    "capital_eur": Quantity(_("Capital with interest"), units.EUR),
    "instalment_eur": Quantity(_("Instalment"), units.EUR),
    "saving_after_instalment_eur": Quantity(_("Left over"), units.EUR),
    # Points of view, and ways to run a plant
    "eur_per_kwh": Quantity(_("Amount"), units.CT_PER_KWH),
    "gain_eur_per_kwh": Quantity(_("Gain"), units.CT_PER_KWH),
    "gain_eur_per_plant_year": Quantity(_("A plant and year"), units.WHOLE_EUR),
    "gain_eur_per_year": Quantity(_("The farm a year"), units.WHOLE_EUR),
    "self_consumption_share": Quantity(_("Self-consumption"), units.SHARE),
    "self_sufficiency_share": Quantity(_("Self-sufficiency"), units.SHARE),
    "fed_in_kwh": Quantity(_("Fed in"), units.KWH),
    "curtailed_kwh": Quantity(_("Curtailed"), units.KWH),
    "present_value_eur": Quantity(_("Present value of revenue"), units.EUR),
    # Comparison and risk
    "lcoe_with_external_eur_per_kwh": Quantity(_("With external costs"), units.CT_PER_KWH),
    "lcoe_mixed_eur_per_kwh": Quantity(_("Mixed (wrong)"), units.CT_PER_KWH),
    "mixed_error": Quantity(_("Error"), units.SHARE),
    "rank": Quantity(_("Rank"), units.COUNT),
    "mixed_rank": Quantity(_("Rank if mixed"), units.COUNT),
    "full_load_hours": Quantity(_("Full-load hours"), units.HOURS),
    "hours": Quantity(_("Break-even hours"), units.HOURS),
    "correlation": Quantity(_("Correlation"), units.RATIO),
    "undefined_share": Quantity(_("Undefined cases"), units.SHARE),
    "variance_share": Quantity(_("Share of the variance"), units.SHARE),
    # Fleets and scenarios
    "commissioning_year": Quantity(_("Vintage"), units.YEAR),
    "plants": Quantity(_("Plants"), units.COUNT),
    "capacity_kw": Quantity(_("Capacity"), units.KW),
    "operating_plants": Quantity(_("In operation"), units.COUNT),
    "operating_capacity_kw": Quantity(_("Their capacity"), units.KW),
    "support_eur": Quantity(_("Support"), units.EUR),
    "profit_eur": Quantity(_("Profit"), units.EUR),
    "lcoe_eur_per_kwh": Quantity(_("LCOE"), units.CT_PER_KWH),
    "margin_eur_per_kwh": Quantity(_("Margin"), units.CT_PER_KWH),
    "capacity_share": Quantity(_("Capacity"), units.SHARE),
    "energy_share": Quantity(_("Energy"), units.SHARE),
    "support_share": Quantity(_("Support"), units.SHARE),
    "profit_share": Quantity(_("Profit"), units.SHARE),
    "population_share": Quantity(_("Population"), units.SHARE),
    "farms_share": Quantity(_("Farms"), units.SHARE),
    "farm_area_share": Quantity(_("Farm area"), units.SHARE),
    "one_dwelling_buildings_share": Quantity(_("One-family houses"), units.SHARE),
    "population": Quantity(_("Population"), units.RATIO),
    "farms": Quantity(_("Farms"), units.RATIO),
    "farm_area": Quantity(_("Farm area"), units.RATIO),
    "one_dwelling_buildings": Quantity(_("One-family houses"), units.RATIO),
    "delta_npv_eur": Quantity(_("Δ NPV"), units.EUR),
    "delta_support_eur": Quantity(_("Δ Support"), units.EUR),
    "delta_profit_eur": Quantity(_("Δ Profit"), units.EUR),
    "delta_energy_kwh": Quantity(_("Δ Energy"), units.KWH),
    "delta_revenue_eur": Quantity(_("Δ Revenue"), units.EUR),
    "delta_tariff_eur_per_kwh": Quantity(_("Δ Tariff"), units.CT_PER_KWH),
    "delta_lcoe_eur_per_kwh": Quantity(_("Δ LCOE"), units.CT_PER_KWH),
    "delta_margin_eur_per_kwh": Quantity(_("Δ Margin"), units.CT_PER_KWH),
    # A tariff
    "award_eur_per_kwh": Quantity(_("Award"), units.CT_PER_KWH),
    "sdl_bonus_eur_per_kwh": Quantity(_("Of which SDL bonus"), units.CT_PER_KWH),
    "repowering_bonus_eur_per_kwh": Quantity(_("Of which repowering bonus"), units.CT_PER_KWH),
    "paid_share": Quantity(_("Share of the output that is paid"), units.SHARE),
    "up_to_kw": Quantity(_("Up to"), units.KW),
}
