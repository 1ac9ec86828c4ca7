"""What an appraisal shows beside its own result: the same project under the bill, and under stress."""

from typing import Any

import numpy as np

from wattwert.project.building import build
from wattwert.project.building.yield_case import SCORES
from wattwert.project.cases import Cases
from wattwert.project.certainty import deciding_figure
from wattwert.project.evaluation import BaseCase, evaluate
from wattwert.results import json_value

BIDS = np.arange(200, 1501) / 1e4
HEADLINE = (
    "tariff_eur_per_kwh",
    "energy_kwh",
    "lcoe_nominal_eur_per_kwh",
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
    "equity_npv_eur",
    "equity_npv_after_tax_eur",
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


def stressed_dscr(base: BaseCase) -> dict[str, float] | None:
    """The lowest DSCR of a plant under the EEG on the same loans, after tax if there is any.

    `award_only` has a future market value of zero, so that only the EEG's payment is left.
    """
    project = base.project
    if not (base.ledger.debt and base.ledger.plants.claim) or project.hourly:
        return None
    stresses: dict[str, dict[str, object]] = {
        "low_prices": {"revenue.price_case": "low"},
        "award_only": {"revenue.market_price_factor": 0},
    }
    if "law_not_settled" in base.disclosure.flags:
        stresses["bill"] = {"revenue.law": "eeg2027_bill"}
    figure = "min_dscr_after_tax" if base.ledger.tax else "min_dscr"
    return {name: json_value(base.stressed(changes).value(figure)) for name, changes in stresses.items()}


def _headline(base: BaseCase) -> dict[str, Any]:
    return {name: json_value(base.value(name)) for name in HEADLINE if name in base.figures}


def lowest_bid(base: BaseCase) -> dict[str, Any] | None:
    """The lowest award, to 0.01 ct, at which the figure that decides is not negative. Loans are sized for each.

    It is None above 15 ct, and 2 ct where even that is enough.
    """
    if base.project.revenue.award_eur_per_kwh is None or base.project.valued_on:
        return None
    figure, key = deciding_figure(base), "revenue.award_eur_per_kwh"
    pays = evaluate(base, {key: BIDS}, len(BIDS), [figure])[figure] >= 0
    bid = float(BIDS[pays.argmax()]) if pays.any() else None
    flags = build(Cases.of(base.project, base.tables, {key: np.array([bid or BIDS[-1]])})).disclosure.flags
    return {"eur_per_kwh": bid, "is_above_ceiling": "award_above_ceiling" in flags}
