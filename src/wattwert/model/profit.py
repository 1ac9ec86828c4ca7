"""The costs that a year's profit bears. A profit of zero means that capital earns exactly the discount rate.

All costs of the first 20 years, the investment included, are levelised over their kWh. Later years bear only
their own running costs:

    profit = revenue - written-off cost per kWh x kWh      in the first 20 years
    profit = revenue - running costs                        after them
"""

import numpy as np

from wattwert import finance
from wattwert.arrays import Floats, floats
from wattwert.model.costs import total_real_eur
from wattwert.model.ledger import Ledger
from wattwert.model.timeline import Timeline

WRITE_OFF_YEARS = 20


def write_off_years(timeline: Timeline) -> int:
    return min(int(timeline.life_years.max()), WRITE_OFF_YEARS)


def written_off_eur_per_kwh(ledger: Ledger) -> Floats:
    """The nominal LCOE of the first 20 years. It is 0 for a plant that never ran."""
    early, rate = slice(write_off_years(ledger.plants.timeline) + 1), ledger.plants.money.nominal_rate
    return floats(np.nan_to_num(finance.lcoe(rate, ledger.costs_eur[early].T, ledger.energy_kwh[early].T)))


def later_costs_eur(ledger: Ledger) -> Floats:
    """The costs in each period after the write-off, also of a plant that runs on after its life."""
    timeline = ledger.plants.timeline
    first_year = write_off_years(timeline) + 1
    later = slice(first_year, None)
    return timeline.split(
        total_real_eur(ledger.lines, later) * ledger.plants.money.price_index(timeline)[later], first_year
    )
