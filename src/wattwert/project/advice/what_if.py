"""The same project on other terms: under the bill, with another yield, under stress, and with the lowest bid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wattwert.flags import Notice
from wattwert.project.advice.choices import Alternative, Changes, along, rank
from wattwert.project.building.yield_case import SCORES
from wattwert.project.evaluation import BaseCase
from wattwert.results import json_value

BIDS = np.arange(200, 1501) / 1e4
AWARD = "revenue.award_eur_per_kwh"
UNDER_BILL: Changes = {"revenue.law": "eeg2027_bill"}
ON_FLEET_BASIS: Changes = {"energy.basis": "fleet", "energy.degradation": None}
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


@dataclass
class WhatIf:
    """Each method gives None where it does not apply. `left_out` collects the cases that could not be run."""

    base: BaseCase
    left_out: list[Notice] = field(default_factory=list)

    def under_bill(self) -> dict[str, Any] | None:
        """The headline figures under the EEG 2027 bill, where the law is not settled and the bill was not chosen.

        `applies` is false for a plant whose award is taken to be from before 2027, and so keeps today's act.
        """
        if "law_not_settled" not in self.base.disclosure.flags or self.base.project.revenue.law != "current":
            return None
        case = self._case(UNDER_BILL)
        return _headline(case) | {"applies": "eeg_2027_bill" in case.disclosure.flags} if case else None

    def on_fleet_basis(self) -> BaseCase | None:
        """A planned project with the yield and the ageing that such plants meter."""
        return self._case(ON_FLEET_BASIS) if self.base.project.yield_basis == "planned" else None

    def yield_cases(self) -> dict[str, dict[str, Any]] | None:
        """The headline figures of a project with loans in P50, P75 and P90. The loans are the same in each."""
        base, project = self.base, self.base.project
        if not (base.ledger.debt and base.has_revenue) or project.solar_heat or project.hourly:
            return None
        cases = self._cases(
            {case: {} if case == project.energy.case else {"energy.case": case} for case in SCORES}
        )
        return {name: _headline(case) for name, case in cases.items()}

    def stressed_dscr(self) -> dict[str, float] | None:
        """The lowest DSCR of a plant under the EEG on the same loans, after tax if there is any.

        `award_only` has a future market value of zero, so that only the EEG's payment is left.
        """
        base = self.base
        if not (base.ledger.debt and base.ledger.plants.claim) or base.project.hourly:
            return None
        stresses: dict[str, Changes] = {
            "low_prices": {"revenue.price_case": "low"},
            "award_only": {"revenue.market_price_factor": 0},
        }
        if "law_not_settled" in base.disclosure.flags:
            stresses["bill"] = UNDER_BILL
        figure = "min_dscr_after_tax" if base.ledger.tax else "min_dscr"
        cases = self._cases(stresses, keeps_loans=True)
        return {name: json_value(case.value(figure)) for name, case in cases.items()}

    def lowest_bid(self) -> dict[str, Any] | None:
        """The lowest award, to 0.01 ct, at which the figure that decides is not negative. Loans are sized for each.

        It is None above 15 ct, and 2 ct where even that is enough.
        """
        base = self.base
        if base.project.revenue.award_eur_per_kwh is None or base.project.valued_on:
            return None
        pays = along(base, AWARD, BIDS, base.deciding_figure) >= 0
        bid = float(BIDS[pays.argmax()]) if pays.any() else None
        case = self._case({AWARD: bid or float(BIDS[-1])})
        is_above_ceiling = case is not None and "award_above_ceiling" in case.disclosure.flags
        return {"eur_per_kwh": bid, "is_above_ceiling": is_above_ceiling}

    def _case(self, changes: Changes) -> BaseCase | None:
        return self._cases({"": changes}).get("")

    def _cases(self, changes: Mapping[str, Changes], keeps_loans: bool = False) -> dict[str, BaseCase]:
        alternatives = (Alternative(name, each, keeps_loans=keeps_loans) for name, each in changes.items())
        ranking = rank(self.base, alternatives, self.base.deciding_figure)
        self.left_out += ranking.left_out
        return {name: outcome.case for name, outcome in ranking.outcomes.items()}


def _headline(base: BaseCase) -> dict[str, Any]:
    return {name: json_value(base.value(name)) for name in HEADLINE if name in base.figures}
