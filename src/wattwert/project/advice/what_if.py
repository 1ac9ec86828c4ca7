"""The same project on other terms: under the bill, with another yield, under stress, without its exit or contract."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.project.advice.bids import BIDS, Bid, asked_debt_eur, banks_bid, has_bid, owners_bid
from wattwert.project.advice.choices import Alternative, Changes, left_out_notice, rank
from wattwert.project.building.yield_case import SCORES
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema import Project
from wattwert.project.schema.plant_keys import EXIT
from wattwert.results import json_value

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
        if not (case := self._under_bill):
            return None
        return _headline(case) | {
            "applies": "eeg_2027_bill" in case.disclosure.flags,
            "exit_year": case.exit_year,
            "staying": WhatIf(case, self.left_out).staying(),
        }

    @cached_property
    def _under_bill(self) -> BaseCase | None:
        if "law_not_settled" not in self.base.disclosure.flags or self.base.project.revenue.law != "current":
            return None
        return self._case(UNDER_BILL)

    def staying(self) -> dict[str, Any] | None:
        """The headline figures of a plant that leaves the act, if it stayed. Loans are sized for that."""
        case = self._case({EXIT: "never"}) if self.base.exit_year else None
        return _headline(case) if case else None

    def without_ppa(self) -> dict[str, Any] | None:
        """The same for a new plant without its contract. A running one has this among its choices."""
        project = self.base.project
        case = self._case({"ppa": None}) if project.ppa and not project.valued_on else None
        return _headline(case) | {"exit_year": case.exit_year} if case else None

    def on_fleet_basis(self) -> BaseCase | None:
        """A planned project with the yield and the ageing that such plants meter."""
        is_planned = self.base.project.yield_basis == "planned"
        return self._case({**self.base.decided, **ON_FLEET_BASIS}) if is_planned else None

    def yield_cases(self) -> dict[str, dict[str, Any]] | None:
        """The headline figures of a project with loans in P50, P75 and P90. Loans and exit are the same in each."""
        base, project = self.base, self.base.project
        if not (base.ledger.debt and base.has_revenue) or project.solar_heat or project.has_load:
            return None
        cases = self._cases(
            {
                case: {} if case == project.energy.case else base.decided | {"energy.case": case}
                for case in SCORES
            }
        )
        return {name: _headline(case) for name, case in cases.items()}

    def stressed_dscr(self) -> dict[str, float] | None:
        """The lowest DSCR of a plant under the EEG on the same loans, after tax if there is any.

        `award_only` has a future market value of zero, so that only the EEG's payment and a contract are left.
        The exit stands. A plant under today's act has chosen none, and may do so once it knows of the bill.
        """
        base = self.base
        if not (base.ledger.debt and base.ledger.plants.claim) or base.project.has_load:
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

    def bids(self) -> dict[str, Any]:
        """The fields `bids`, `bids_status`, `bids_terms` and `lowest_bid`; none for a plant that does not bid."""
        base = self.base
        if not (has_bid(base) and (owners := self._bid(owners_bid, base))):
            return {}
        found = {"owners": owners, "bank": self._bid(banks_bid, base), "under_bill": None}
        if "eeg_2027_bill" in base.disclosure.flags:
            found["under_bill"] = owners
        elif (bill := self._under_bill) and "eeg_2027_bill" in bill.disclosure.flags and has_bid(bill):
            found["under_bill"] = self._bid(owners_bid, bill)
        return {
            "bids": {f"{name}_eur_per_kwh": bid and bid.eur_per_kwh for name, bid in found.items()},
            "bids_status": {name: bid and bid.status for name, bid in found.items()},
            "bids_terms": {
                "bank_debt_eur": asked_debt_eur(base) if found["bank"] else None,
                "without_ppa": [name for name, bid in found.items() if bid and bid.drops_ppa],
            },
            "lowest_bid": {
                "eur_per_kwh": float(BIDS[0]) if owners.status == "not_needed" else owners.eur_per_kwh,
                "is_above_ceiling": owners.status in ("above_ceiling", "out_of_reach"),
            },
        }

    def _bid(self, search: Callable[[BaseCase], Bid | None], case: BaseCase) -> Bid | None:
        try:
            return search(case)
        except InputError as error:
            self.left_out.append(left_out_notice(Alternative(""), error))
            return None

    def _case(self, changes: Changes) -> BaseCase | None:
        return self._cases({"": changes}).get("")

    def _cases(self, changes: Mapping[str, Changes], keeps_loans: bool = False) -> dict[str, BaseCase]:
        alternatives = (Alternative(name, each, keeps_loans=keeps_loans) for name, each in changes.items())
        ranking = rank(self.base, alternatives, self.base.deciding_figure)
        self.left_out += ranking.left_out
        return {name: outcome.case for name, outcome in ranking.outcomes.items()}


def market_prices_times(project: Project, factor: float) -> Changes:
    """On top of any factor that the file gives."""
    given = cast(float, project.method_settings.get("market_price_factor", 1))
    return {"revenue.market_price_factor": given * factor}


def _headline(base: BaseCase) -> dict[str, Any]:
    return {name: json_value(base.value(name)) for name in HEADLINE if name in base.figures}
