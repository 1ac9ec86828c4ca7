"""What rules that are not yet law ask of a project's owner: the EEG 2027 bill, and the draft on curtailment."""

from dataclasses import replace

import numpy as np

from wattwert.flags import Notice
from wattwert.language import _
from wattwert.law.eeg.calendar import YEARS
from wattwert.law.eeg.entitlement import TERM_YEARS
from wattwert.model.figures.figure import known
from wattwert.model.ledger import Ledger
from wattwert.model.plants import Plants
from wattwert.model.rent_cap import RentCap
from wattwert.model.timeline import CalendarSeries
from wattwert.model.usage import Curtailment
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.rest_of_life import eeg_payment_of, exact_age_years
from wattwert.project.building.small_roof import with_costs
from wattwert.project.building.yield_case import yield_factor
from wattwert.project.cases import Cases


def with_rules(plants: Plants, cases: Cases) -> tuple[Plants, Disclosure]:
    if "costs.unpaid_curtailment_share" in cases:
        plants = replace(plants, curtailment=_partly_unpaid(plants, cases))
    if not (plants.claim and plants.claim.by_bill.any()):
        return plants, Disclosure()
    if plants.technology == "pv":
        return with_costs(plants, cases)
    return replace(plants, rent_cap=_rent_cap(plants, cases)), Disclosure()


def _rent_cap(plants: Plants, cases: Cases) -> RentCap | None:
    """It binds turbines with an award of a round from 2028, for 20 years or until they leave the act."""
    from wattwert.law.eeg.dated_rows import rule  # loads Polars

    claim, payment = known(plants.claim), eeg_payment_of(plants)
    share, penalty_eur_per_kw = (
        rule(cases.tables, f"bill_rent_{name}", "wind", claim.cohort_day)
        for name in ("cap_share", "penalty_eur_per_kw")
    )
    is_bound = claim.by_bill & claim.auctioned & (share > 0)
    if not (payment and is_bound.any() and any(cost.kind == "lease" for cost in plants.costs.running)):
        return None
    built = plants.timeline.start - exact_age_years(cases.project)
    forecast_kwh = plants.generation.annual_kwh / yield_factor(cases)
    return RentCap(
        share=share,
        forecast_eur=forecast_kwh * claim.initial_eur_per_kwh * plants.count,
        penalty_eur=penalty_eur_per_kw * plants.capacity_kw * plants.count,
        end=np.where(is_bound, np.minimum(built + TERM_YEARS, payment.exit_year), built),
        is_kept=not cases.project.costs.pay_rent_above_cap,
    )


def _partly_unpaid(plants: Plants, cases: Cases) -> Curtailment:
    """In its first years a plant loses at least the given share, and is compensated only for what lies beyond."""
    end = plants.timeline.start - exact_age_years(cases.project) + cases["costs.unpaid_curtailment_years"]
    within, lost = np.clip(end - YEARS[:, None], 0, 1), cases["costs.unpaid_curtailment_share"]
    usual, paid = (
        one.table[:, one.column] for one in (plants.curtailment.share, plants.curtailment.compensated_share)
    )
    share = usual + within * np.maximum(lost - usual, 0)
    compensated = paid * (1 - np.divide(within * lost, share, out=np.zeros_like(share), where=share > 0))
    return Curtailment(*(CalendarSeries(table, np.arange(table.shape[1])) for table in (share, compensated)))


def remarks(ledger: Ledger) -> list[Notice]:
    """What the bill has made the owner do, in the first case."""
    plants, found = ledger.plants, []
    cap, timeline, payment = plants.rent_cap, plants.timeline, eeg_payment_of(plants)
    if cap and cap.is_reached(ledger.lines, timeline, plants.price_index)[0]:
        most, penalty = (float((eur / plants.count)[0]) for eur in (cap.most_eur, cap.penalty_eur))
        held = _(
            "Under the bill, the rent is held at its cap of {most:,.0f} € a turbine and year, which the landowner must "
            "accept. More would cost a penalty of {penalty:,.0f} € a year; to see that, set costs.pay_rent_above_cap.",
            most=most,
            penalty=penalty,
        )
        paid = _(
            "The rent is above the bill's cap of {most:,.0f} € a turbine and year. Each such year costs a penalty of "
            "{penalty:,.0f} € a turbine.",
            most=most,
            penalty=penalty,
        )
        found.append(Notice("rent_above_cap", held if cap.is_kept else paid))
    if payment and np.isfinite(until := payment.sells_until[0]):
        message = _(
            "Under the bill, selling the surplus costs more than it brings from {year}, so it is then given away.",
            year=int(until + 1e-9),
        )
        found.append(Notice("surplus_given_away", message))
    return found
