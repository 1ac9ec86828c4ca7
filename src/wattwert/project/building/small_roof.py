"""What the EEG 2027 bill costs PV below 100 kW: a smart meter with a control box, and the fees for selling directly."""

from dataclasses import replace
from typing import Any

import numpy as np

from wattwert.arrays import Floats, floats, for_all
from wattwert.language import _
from wattwert.law.eeg.entitlement import Entitlement
from wattwert.model.assumptions.record import Assumption, from_table
from wattwert.model.costs import CostItems, RunningCost, cost_lines, total_real_eur
from wattwert.model.figures.figure import known
from wattwert.model.income import income_of
from wattwert.model.money import grown
from wattwert.model.payment.payment_rates import Payment
from wattwert.model.payment.prices import UnlessNegative
from wattwert.model.plants import Plants
from wattwert.model.timeline import by_operating_year
from wattwert.project.building.cost_items import price_level
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.rest_of_life import eeg_payment_of
from wattwert.project.cases import Cases
from wattwert.units import CT

METER, FIXED_FEE, FEE_PER_KWH = "costs.meter_eur", "costs.direct_sale_eur", "costs.direct_sale_eur_per_kwh"
SELLING = _("Selling directly")


def usual_amounts(cases: Cases, claim: Entitlement, capacity_kw: Floats) -> dict[str, Floats]:
    """By key. Running costs are taken to hold a house's usual meter, and a given marketer's fee is the one per kWh."""
    from wattwert.law.eeg.dated_rows import rule  # loads Polars

    project = cases.project
    kw = np.maximum(capacity_kw, project.revenue.eeg_capacity_kw or 0)

    def term(name: str) -> Floats:
        days, sizes, applies = np.broadcast_arrays(claim.cohort_day, kw, claim.by_bill)
        return applies * rule(cases.tables, f"bill_{name}", project.technology, days, sizes)

    return {
        METER: term("meter_eur") - term("usual_meter_eur"),
        FIXED_FEE: term("direct_sale_eur"),
        FEE_PER_KWH: CT * term("direct_sale_ct") * (not project.costs.marketing_eur_per_kwh),
    }


def running_costs(
    cases: Cases, usual: dict[str, Floats], first_year: Floats, last_year: Floats
) -> list[RunningCost]:
    """The meter, and the two fees for the years in which the plant sells."""
    amounts = {key: cases[key] * price_level(cases) if key in cases else usual[key] for key in usual}
    years: dict[str, Any] = {"first_year": first_year, "last_year": last_year}
    return [
        RunningCost(name=_("Smart meter and control box"), eur=amounts[METER]),
        RunningCost(name=SELLING, eur=amounts[FIXED_FEE], **years),
        RunningCost(
            name=_("Selling directly, per kWh"),
            kind="variable",
            eur_per_kwh=amounts[FEE_PER_KWH],
            only_on_feed_in=True,
            **years,
        ),
    ]


def with_costs(plants: Plants, cases: Cases) -> tuple[Plants, Disclosure]:
    """It sells from the end of any transitional tariff, and stops after the year up to which selling gains most."""
    usual, payment = (
        usual_amounts(cases, known(plants.claim), plants.capacity_kw),
        eeg_payment_of(plants),
    )
    is_small = usual[FIXED_FEE] > 0
    if not (payment and is_small.any() and payment.sells_surplus.all()):
        return plants, Disclosure()
    timeline = plants.timeline
    on_tariff = floats(
        np.maximum(payment.initial_end - timeline.start, 0).round(9) * known(plants.claim).fixed
    )
    fees = running_costs(cases, usual, on_tariff + 1, for_all(np.inf))[1:]
    last_year = _best_last_year(plants, fees, on_tariff)
    stops = is_small & (last_year < timeline.running_years)
    until = np.where(stops, timeline.start + np.maximum(last_year, on_tariff), np.inf)
    running = (*plants.costs.running, *running_costs(cases, usual, on_tariff + 1, last_year * is_small))
    plants = replace(
        plants,
        payment=_paid_by(plants, replace(payment, sells_until=until)),
        costs=replace(plants.costs, running=running),
    )
    return plants, Disclosure(assumptions=_filled_in(usual))


def _best_last_year(plants: Plants, fees: list[RunningCost], on_tariff: Floats) -> Floats:
    """0 where no span of years brings more than its fees."""
    timeline, income = plants.timeline, income_of(plants)
    yearly, price_index = income.yearly(), plants.price_index
    sold_eur = by_operating_year(income.revenue_eur - income.own_use_eur) * np.clip(
        timeline.year - on_tariff, 0, 1
    )
    lines = cost_lines(
        CostItems(running=tuple(fees)),
        plants.count,
        timeline,
        yearly.energy_kwh,
        sold_eur,
        price_index,
        yearly.fed_in_kwh,
    )
    gain_eur = (sold_eur - total_real_eur(lines) * price_index) / grown(
        plants.money.nominal_rate, timeline.year
    )
    return np.asarray(gain_eur.cumsum(axis=0).argmax(axis=0), float)


def _paid_by(plants: Plants, payment: Payment) -> Payment:
    """In place of the EEG's payment that the plant has."""
    return UnlessNegative(payment) if isinstance(plants.payment, UnlessNegative) else payment


def _filled_in(usual: dict[str, Floats]) -> tuple[Assumption, ...]:
    return tuple(from_table(key, float(amount[0]), "eeg_rules") for key, amount in usual.items())
