"""Why a project's cash flow steps up or down in a year."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from wattwert.arrays import Bools, Floats
from wattwert.language import _
from wattwert.model.figures.figure import known
from wattwert.model.plants import Plants
from wattwert.model.usage import Retrofitted, UseByLoad, UseByShare
from wattwert.project.building.rest_of_life import eeg_payment_of, exact_age_years
from wattwert.project.building.retrofit import NEW_BATTERY
from wattwert.project.evaluation import BaseCase
from wattwert.project.yearly import calendar_years

Steps = Iterator[tuple[int, str]]
LEAST_STEP = 0.1  # of the revenue, below which a change needs no reason


def steps_of(base: BaseCase) -> dict[int, list[str]]:
    """The reasons in each operating year that has any."""
    found, years = defaultdict[int, list[str]](list), len(base.ledger.net_eur)
    terms = list(_terms(base))
    explained = {year for year, _reason in terms}
    for year, reason in (*_costs(base), *terms):
        if 1 < year < years and reason not in found[year]:
            found[year].append(reason)
    revenue_eur, calendar = base.ledger.revenue_eur[:, 0], calendar_years(base)
    for year in range(2, years):
        is_step = abs(revenue_eur[year] - revenue_eur[year - 1]) > LEAST_STEP * abs(revenue_eur[year - 1])
        if is_step and calendar and base.project.gets_eeg_payment and not {year - 1, year} & explained:
            from wattwert.model.payment.market import last_recorded_year  # loads Polars

            is_past = calendar[year] - 1 <= last_recorded_year(base.tables)
            found[year].append(
                _("Weather and market prices as they were") if is_past else _("Market prices of the scenario")
            )
    return dict(sorted(found.items()))


def _costs(base: BaseCase) -> Steps:
    for line in base.ledger.lines:
        is_due = line.real_eur[:, 0] != 0
        if not line.is_cash:
            yield from ((year, _("Residual value: {name}", name=line.name)) for year in _years(is_due))
        elif line.kind == "investment":
            years = _years(is_due)
            if years and line.name == NEW_BATTERY:
                yield years.pop(0), line.name
            yield from ((year, _("Bought again: {name}", name=line.name)) for year in years)
        elif line.kind in ("one_off", "dismantling"):
            yield from ((year, line.name) for year in _years(is_due))
    for cost in base.ledger.plants.costs.running:
        if cost.is_ever_due():
            age = math.ceil(cost.age_years or 0)
            yield int(cost.first_year[0]) - age, _("Begins: {name}", name=cost.name)
            if np.isfinite(cost.last_year[0]):
                yield int(cost.last_year[0]) + 1 - age, _("Has ended: {name}", name=cost.name)


def _terms(base: BaseCase) -> Steps:
    """What changes the revenue."""
    plants, project = base.ledger.plants, base.project
    timeline, use = plants.timeline, plants.own_use

    def year_of(moment: Floats) -> int:
        return int(np.clip(moment[0] - timeline.start[0] + 1e-6, -1, 1000) // 1) + 1

    if plants.claim:
        yield from ((year_of(moment), reason) for moment, reason in _of_the_eeg(plants))
    if project.revenue.price_years:
        yield (
            project.revenue.price_years + 1 - math.ceil(exact_age_years(project)),
            _("The later price applies"),
        )
    if isinstance(use, UseByShare) and use.share.any():
        yield year_of(use.from_year), _("Own use begins")
    if isinstance(use, UseByShare) and use.capped_share.any():
        yield year_of(use.cap_end_year), _("The feed-in cap is lifted")
    if isinstance(use, UseByLoad) and np.isfinite(use.feed_in_cap_kw[0] + use.feed_in_cap_years[0]):
        yield int(use.feed_in_cap_years[0]) + 1, _("The feed-in cap is lifted")
    if isinstance(use, Retrofitted):
        yield year_of(use.moment), _("The retrofit takes effect")
    if project.decommissioned or timeline.running_years[0] % 1:
        yield year_of(timeline.stop - 2e-6), _("The plant is shut down")
    if (settled := base.income.yearly().settlement_eur) is not None:
        yield from (
            (year, _("The review of the site quality is settled")) for year in _years(settled[:, 0] != 0)
        )


def _years(holds: Bools) -> list[int]:
    return [int(year) for year in np.flatnonzero(holds)]


def _of_the_eeg(plants: Plants) -> Iterator[tuple[Floats, str]]:
    payment = known(eeg_payment_of(plants))
    if (
        payment.initial_end[0] < payment.term_end[0]
        and payment.initial_eur_per_kwh[0] != payment.base_eur_per_kwh[0]
    ):
        yield payment.initial_end, _("The EEG's initial rate gives way to a lower one")
    is_extended = payment.term_end[0] > known(plants.claim).term_end[0] + 0.5
    extended = _("EEG support ends, after the extra time that makes up for hours of negative prices")
    if payment.exit_year[0] < payment.term_end[0]:
        yield payment.exit_year, _("The plant leaves the EEG")
    else:
        yield payment.term_end, extended if is_extended else _("EEG support ends")
    if payment.contract:
        yield payment.contract.start, _("The contract begins")
        yield payment.contract.end, _("The contract ends")
