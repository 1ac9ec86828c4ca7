"""The lowest bids at auction: for the owners, and for the bank."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wattwert.arrays import Bools, Floats
from wattwert.project.evaluation import BaseCase, evaluate, evaluate_anew
from wattwert.project.schema.plant_keys import AWARD, EXIT

BIDS = np.arange(200, 1501) / 1e4
STRIDE = 26  # the first run tries every 26th bid, and the second those between two of them
ON_THE_MARKET = {"revenue.claims_support": False, AWARD: None, "revenue.award_number": None}
ABOVE_CEILING = {"award_above_ceiling", "award_above_bill_ceiling"}
ROUNDING = 1e-9


@dataclass(frozen=True)
class Bid:
    """There is a figure only where the status is `found` or `above_ceiling`."""

    status: Literal["found", "above_ceiling", "not_needed", "out_of_reach"]
    eur_per_kwh: float | None = None
    drops_ppa: bool = False

    @property
    def rank(self) -> float:
        return 0 if self.status == "not_needed" else self.eur_per_kwh or np.inf


def has_bid(base: BaseCase) -> bool:
    """Whether it is a new plant whose claim rests on the award that its file gives."""
    project, claim = base.project, base.ledger.plants.claim
    is_open = project.revenue.award_eur_per_kwh is not None and not project.valued_on
    return is_open and claim is not None and bool(claim.auctioned[0])


def owners_bid(base: BaseCase) -> Bid:
    """The lowest at which the figure that decides is not negative. Loans and the exit are chosen for each bid.

    Power under a contract forgoes the premium, so the owners drop the contract where that allows a lower bid.
    """
    bids = [_owners_bid(base)]
    if base.project.ppa:
        bids.append(replace(_owners_bid(base.changed({"ppa": None})), drops_ppa=True))
    return min(bids, key=lambda bid: bid.rank)


def _owners_bid(base: BaseCase) -> Bid:
    figure = base.deciding_figure
    if base.changed(ON_THE_MARKET).value(figure) >= 0:
        return Bid("not_needed")
    return _lowest(base, lambda bids: evaluate_anew(base, AWARD, bids, figure, unfit=np.nan) >= 0)


def asked_debt_eur(base: BaseCase) -> float:
    """The loans that the bank's bid is for. A loan that is sized to a cover may come to less."""
    ledger = base.ledger
    asked_eur = sum(loan.asked_eur(ledger.investment_eur).item() for loan in ledger.plants.loans)
    return float(
        min(base.value("debt_eur") if np.isinf(asked_eur) else asked_eur, ledger.investment_eur.item())
    )


def banks_bid(base: BaseCase) -> Bid | None:
    """The lowest at which the EEG's payment alone carries the loans that are asked for. None without any.

    With a market value of zero the premium is the whole applicable value, and hours at negative prices earn nothing.
    That is the least that the act guarantees, so the plant stays in it and has no contract. A sized loan must keep
    its cover in the bank's case, and one without a limit is asked for as it is sized now. Any other needs a DSCR of 1.
    """
    project, asked_eur = base.project, asked_debt_eur(base)
    if not asked_eur > 0:
        return None
    changes: dict[str, object] = {"revenue.market_price_factor": 0, EXIT: "never", "ppa": None}
    is_sized = any(loan.dscr for loan in project.loan)
    alone = base.changed(changes | ({"energy.case": project.bank.sizing_case} if is_sized else {}))
    is_after_tax = project.tax and (project.bank.size_after_tax or not is_sized)
    cover = "min_dscr_after_tax" if is_after_tax else "min_dscr"

    def carries(bids: Floats) -> Bools:
        found = evaluate(alone, {AWARD: bids}, len(bids), ["debt_eur", cover], unfit=np.nan)
        return (found["debt_eur"] >= asked_eur * (1 - ROUNDING)) & (found[cover] >= 1 - ROUNDING)

    return _lowest(alone, carries)


def _lowest(base: BaseCase, is_enough: Callable[[Floats], Bools]) -> Bid:
    """To 0.01 ct. Where even the first of BIDS is enough, the bid does not matter."""
    coarse = is_enough(BIDS[::STRIDE])
    if coarse[0] or not coarse.any():
        return Bid("not_needed" if coarse[0] else "out_of_reach")
    last = int(coarse.argmax()) * STRIDE
    between = BIDS[last - STRIDE + 1 : last + 1]
    bid = float(between[is_enough(between).argmax()])
    flags = base.changed({AWARD: bid, EXIT: "never"}).disclosure.flags
    return Bid("above_ceiling" if ABOVE_CEILING.intersection(flags) else "found", bid)
