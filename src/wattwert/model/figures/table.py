"""Each figure once: its key, its name, its unit, which direction is better, and its formula."""

from wattwert import finance, units
from wattwert.finance import debt
from wattwert.language import _
from wattwert.model.costs import total_real_eur
from wattwert.model.figures.figure import Figure, known
from wattwert.model.figures.formulas import (
    buyer_value,
    capacity_cost,
    energy_cost,
    equity_present_value,
    equity_return,
    equity_return_after_tax,
    lcoe_of_fuel_saved,
    lcoe_real,
    lcoe_static,
    levelised_nominal,
    nominal_present_value,
    project_return,
    project_return_after_tax,
    real_annuity,
    total_kw,
)
from wattwert.model.ledger import Ledger
from wattwert.model.payment.prices import SavedFuel
from wattwert.model.plants import Plants
from wattwert.model.solar_heat import SolarHeatPlant
from wattwert.model.solar_heat.meissner import meissner_figures

COST_FIGURES: dict[str, Figure[Ledger]] = {
    "energy_kwh": Figure(_("Energy a year"), units.KWH, "higher", lambda ledger: ledger.energy_kwh[1]),
    "mean_energy_kwh": Figure(
        _("Mean yearly energy"),
        units.KWH,
        "higher",
        lambda ledger: ledger.energy_kwh.sum(axis=0) / ledger.plants.timeline.life_years,
    ),
    "investment_eur": Figure(_("Investment"), units.EUR, "lower", lambda ledger: ledger.investment_eur),
    "present_cost_eur": Figure(
        _("Present value of all costs"),
        units.EUR,
        "lower",
        lambda ledger: nominal_present_value(ledger, ledger.costs_eur),
    ),
    "annual_cost_eur": Figure(
        _("All costs as an annuity"),
        units.EUR,
        "lower",
        lambda ledger: real_annuity(ledger, total_real_eur(ledger.lines)),
    ),
    "lcoe_static_eur_per_kwh": Figure(_("LCOE without interest"), units.CT_PER_KWH, "lower", lcoe_static),
    "lcoe_real_eur_per_kwh": Figure(_("LCOE, real"), units.CT_PER_KWH, "lower", lcoe_real),
    "lcoe_nominal_eur_per_kwh": Figure(
        _("LCOE, nominal"),
        units.CT_PER_KWH,
        "lower",
        lambda ledger: levelised_nominal(ledger, ledger.costs_eur),
    ),
    "capacity_cost_eur_per_kw_year": Figure(
        _("Capacity cost"), units.EUR_PER_KW_YEAR, "lower", capacity_cost
    ),
    "energy_cost_eur_per_kwh": Figure(_("Energy cost"), units.CT_PER_KWH, "lower", energy_cost),
    "levelised_hours": Figure(
        _("Levelised full-load hours"),
        units.HOURS,
        "higher",
        lambda ledger: real_annuity(ledger, ledger.energy_kwh) / total_kw(ledger),
    ),
    "nominal_rate": Figure(
        _("Nominal rate"), units.RATE, "lower", lambda ledger: ledger.plants.money.nominal_rate
    ),
    "real_rate": Figure(_("Real rate"), units.RATE, "lower", lambda ledger: ledger.plants.money.real_rate),
}
RETURN_FIGURES: dict[str, Figure[Ledger]] = {
    "revenue_nominal_eur_per_kwh": Figure(
        _("Levelised revenue, nominal"),
        units.CT_PER_KWH,
        "higher",
        lambda ledger: levelised_nominal(ledger, ledger.revenue_eur),
    ),
    "npv_eur": Figure(
        _("NPV"), units.EUR, "higher", lambda ledger: nominal_present_value(ledger, ledger.net_eur)
    ),
    "irr": Figure(_("IRR"), units.RATE, "higher", lambda ledger: project_return(ledger).rate),
    "payback_years": Figure(
        _("Payback"), units.YEARS, "lower", lambda ledger: finance.payback(ledger.cash_eur.T)
    ),
    "discounted_payback_years": Figure(
        _("Discounted payback"),
        units.YEARS,
        "lower",
        lambda ledger: finance.discounted_payback(ledger.plants.money.nominal_rate, ledger.cash_eur.T),
    ),
}
EEG_FIGURES: dict[str, Figure[Ledger]] = {
    "tariff_eur_per_kwh": Figure(
        _("Tariff"), units.CT_PER_KWH, "higher", lambda ledger: known(ledger.plants.claim).initial_eur_per_kwh
    ),
}
TURBINE_FIGURES: dict[str, Figure[Ledger]] = {
    "site_quality_percent": Figure(
        _("Site quality"),
        units.PERCENT,
        "higher",
        lambda ledger: known(ledger.plants.claim).site_quality_percent,
    ),
    "correction_factor": Figure(
        _("Correction factor"),
        units.RATIO,
        "higher",
        lambda ledger: known(ledger.plants.claim).correction_factor,
    ),
}
RUNNING_FIGURES: dict[str, Figure[Ledger]] = {
    "buyer_value_eur": Figure(_("Worth to a buyer"), units.EUR, "higher", buyer_value)
}
HEAT_FIGURES: dict[str, Figure[Ledger]] = {
    "lcoe_eur_per_kwh_of_fuel_saved": Figure(
        _("Cost per kWh of fuel saved"), units.CT_PER_KWH, "lower", lcoe_of_fuel_saved
    )
}
DEBT_FIGURES: dict[str, Figure[Ledger]] = {
    "debt_eur": Figure(_("Debt"), units.EUR, "lower", lambda ledger: known(ledger.debt).principal),
    "equity_npv_eur": Figure(
        _("Equity NPV before tax"),
        units.EUR,
        "higher",
        lambda ledger: equity_present_value(ledger, ledger.equity_eur),
    ),
    "equity_irr": Figure(
        _("Equity IRR before tax"), units.RATE, "higher", lambda ledger: equity_return(ledger).rate
    ),
    "min_dscr": Figure(
        _("Lowest DSCR before tax"),
        units.RATIO,
        "higher",
        lambda ledger: debt.minimum_dscr(known(ledger.funding).cash_eur, known(ledger.debt)),
    ),
    "llcr": Figure(
        _("LLCR"),
        units.RATIO,
        "higher",
        lambda ledger: debt.llcr(known(ledger.funding).cash_eur, known(ledger.debt)),
    ),
}
TAX_FIGURES: dict[str, Figure[Ledger]] = {
    "tax_eur": Figure(_("Tax"), units.EUR, "lower", lambda ledger: known(ledger.tax).tax_eur.sum(axis=0)),
    "npv_after_tax_eur": Figure(
        _("Project NPV after tax"),
        units.EUR,
        "higher",
        lambda ledger: nominal_present_value(ledger, ledger.net_after_tax_eur),
    ),
    "irr_after_tax": Figure(
        _("Project IRR after tax"), units.RATE, "higher", lambda ledger: project_return_after_tax(ledger).rate
    ),
}
DEBT_AND_TAX_FIGURES: dict[str, Figure[Ledger]] = {
    "min_dscr_after_tax": Figure(
        _("Lowest DSCR after tax"),
        units.RATIO,
        "higher",
        lambda ledger: debt.minimum_dscr(known(ledger.funding).cash_after_tax_eur, known(ledger.debt)),
    ),
    "equity_npv_after_tax_eur": Figure(
        _("Equity NPV after tax"),
        units.EUR,
        "higher",
        lambda ledger: equity_present_value(ledger, ledger.equity_after_tax_eur),
    ),
    "equity_irr_after_tax": Figure(
        _("Equity IRR after tax"), units.RATE, "higher", lambda ledger: equity_return_after_tax(ledger).rate
    ),
}
FUNDING_FIGURES = DEBT_FIGURES | TAX_FIGURES | DEBT_AND_TAX_FIGURES
FIGURES = (
    COST_FIGURES
    | RETURN_FIGURES
    | EEG_FIGURES
    | TURBINE_FIGURES
    | RUNNING_FIGURES
    | HEAT_FIGURES
    | FUNDING_FIGURES
)
RATES_OF_RETURN = {
    "irr": project_return,
    "irr_after_tax": project_return_after_tax,
    "equity_irr": equity_return,
    "equity_irr_after_tax": equity_return_after_tax,
}


def figures_of(plants: Plants) -> dict[str, Figure[Ledger]]:
    """The figures that these plants have. Meißner's are named `solar_heat.…`."""
    found = COST_FIGURES | RETURN_FIGURES
    for applies, group in (
        (plants.claim, EEG_FIGURES),
        (plants.claim and plants.technology == "wind", TURBINE_FIGURES),
        (isinstance(plants.payment, SavedFuel), HEAT_FIGURES),
        (plants.is_running, RUNNING_FIGURES),
        (plants.loans, DEBT_FIGURES),
        (plants.tax, TAX_FIGURES),
        (plants.loans and plants.tax, DEBT_AND_TAX_FIGURES),
    ):
        found |= group if applies else {}
    for name, figure in meissner_figures(plants.solar_heat).items() if plants.solar_heat else ():
        found[f"solar_heat.{name}"] = _of_ledger(figure)
    return found


def _of_ledger(figure: Figure[SolarHeatPlant]) -> Figure[Ledger]:
    return Figure(
        figure.label,
        figure.unit,
        figure.better,
        lambda ledger: figure.formula(known(ledger.plants.solar_heat)),
    )
