"""What an appraisal shows beside its own result: the same project under the bill, and with weaker yields."""

from typing import Any

from wattwert.project.building.yield_case import SCORES
from wattwert.project.evaluation import BaseCase
from wattwert.results import json_value

HEADLINE = (
    "tariff_eur_per_kwh",
    "energy_kwh",
    "lcoe_real_eur_per_kwh",
    "npv_eur",
    "irr",
    "payback_years",
    "npv_after_tax_eur",
    "debt_eur",
    "min_dscr_after_tax",
    "min_dscr",
    "llcr",
    "equity_irr",
    "equity_irr_after_tax",
)


def under_bill(base: BaseCase) -> dict[str, Any] | None:
    """The headline figures under the EEG 2027 bill, where the law is not settled and the bill was not chosen.

    `applies` is false for a plant whose award is taken to be from before 2027, and so keeps today's act.
    """
    if "law_not_settled" not in base.disclosure.flags or base.project.revenue.law != "current":
        return None
    other = base.changed({"revenue.law": "eeg2027_bill"})
    return _headline(other) | {"applies": "eeg_2027_bill" in other.disclosure.flags}


def yield_cases(base: BaseCase) -> dict[str, dict[str, Any]] | None:
    """The headline figures of a project with loans in P50, P75 and P90. The loans are the same in each."""
    project = base.project
    if not (base.ledger.debt and base.has_revenue) or project.solar_heat or project.hourly:
        return None
    return {
        case: _headline(base if case == project.energy.case else base.changed({"energy.case": case}))
        for case in SCORES
    }


def _headline(base: BaseCase) -> dict[str, Any]:
    return {name: json_value(base.value(name)) for name in HEADLINE if name in base.figures}
