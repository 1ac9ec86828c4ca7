"""Where the advice for a running turbine turns: with its repair bill, and with the market against a contract."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from wattwert.language import _
from wattwert.model.uncertainty import spread
from wattwert.project.advice.choices import Alternative, Outcome, Ranking, rank
from wattwert.project.advice.running_plant import choices_of, rivals
from wattwert.project.advice.what_if import market_prices_times
from wattwert.project.evaluation import BaseCase

MOST_STEPS, CENT_EUR = 20, 0.01
RUINOUS_EUR_PER_KWH = 1.0  # a bill that no turbine earns


@dataclass(frozen=True)
class _Trial:
    """The best choice at one repair bill."""

    bill_eur: float
    best: Outcome

    @property
    def answer(self) -> tuple[str, date | None]:
        """Where the choice is to take the turbine down, another day for that is another answer."""
        name = self.best.alternative.name
        return name, self.best.case.project.decommissioned if name in ("replace", "shut_down") else None

    def lead_over(self, other: "_Trial") -> float:
        """At this bill."""
        (rival,) = rank(self.best.base, [other.best.alternative], "npv_eur").order
        return self.best.value("npv_eur") - rival.value("npv_eur")


def repair_turn(base: BaseCase, best: Outcome) -> dict[str, Any] | None:
    """The extra yearly cost of one turbine above which another answer is the best. None if there is no such cost.

    Each alternative's value is a straight line in the bill. So the next bill to try is where the best alternatives of
    a lower and a higher bill cross, until no third one is better there.
    """
    if not base.project.costs.opex_factor:  # the file has switched all running costs off
        return None
    low = _Trial(0.0, best)
    high = _tried(base, RUINOUS_EUR_PER_KWH * best.base.value("energy_kwh") / base.project.count)
    if high.answer == low.answer:
        return None
    for _step in range(MOST_STEPS):
        ahead, behind = max(low.lead_over(high), 0), max(high.lead_over(low), CENT_EUR)
        trial = _tried(base, low.bill_eur + (high.bill_eur - low.bill_eur) * ahead / (ahead + behind))
        if trial.lead_over(high) < CENT_EUR:
            break
        low, high = (trial, high) if trial.answer == low.answer else (low, trial)
    stop = high.best.case.project.decommissioned
    return {"eur_per_year": trial.bill_eur, "name": high.answer[0], "decommissioned": stop and str(stop)}


def _tried(base: BaseCase, bill_eur: float) -> _Trial:
    """The bill is in the prices of the file's other costs, and the factor on those does not multiply it."""
    costs = base.project.costs
    running = [one.model_dump(exclude_unset=True, exclude_none=True) for one in costs.running]
    repairs = {"name": _("Repairs"), "eur": bill_eur / costs.opex_factor}
    return _Trial(bill_eur, rivals(choices_of(base.changed({"costs.running": [*running, repairs]})))[0])


def contract_lead(ranking: Ranking) -> dict[str, float] | None:
    """What the contract adds to running on without it: as expected, and at the usual error of the exchange's futures."""
    if "ppa" not in ranking.outcomes or not ranking.outcomes["keep"].base.project.gets_eeg_payment:
        return None
    base, terms = ranking.outcomes["keep"].base, ranking.outcomes["ppa"].alternative.changes["ppa"]
    off = spread(base.tables, "futures", base.project.technology)
    pair = [Alternative("keep"), Alternative("ppa", {"ppa": terms})]

    def lead_eur(share: float) -> float:
        case = base.changed(market_prices_times(base.project, 1 + share)) if share else base
        found = rank(case, pair, "npv_eur").outcomes
        return found["ppa"].value("npv_eur") - found["keep"].value("npv_eur")

    return {
        "lead_eur": lead_eur(0),
        "low_prices_share": off.low,
        "low_prices_eur": lead_eur(off.low),
        "high_prices_share": off.high,
        "high_prices_eur": lead_eur(off.high),
    }
