"""What rules that are not yet law ask of a project's owner: the EEG 2027 bill, and the draft on curtailment."""

from dataclasses import replace

import numpy as np

from wattwert.law.eeg.calendar import YEARS
from wattwert.model.plants import Plants
from wattwert.model.timeline import CalendarSeries
from wattwert.model.usage import Curtailment
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.rest_of_life import exact_age_years
from wattwert.project.cases import Cases


def with_rules(plants: Plants, cases: Cases) -> tuple[Plants, Disclosure]:
    if "costs.unpaid_curtailment_share" in cases:
        plants = replace(plants, curtailment=_partly_unpaid(plants, cases))
    return plants, Disclosure()


def _partly_unpaid(plants: Plants, cases: Cases) -> Curtailment:
    """In its first years a plant loses at least the given share, and is compensated only for what lies beyond."""
    end = (
        plants.timeline.start
        - (exact_age_years(cases.project) or 0)
        + cases["costs.unpaid_curtailment_years"]
    )
    within, lost = np.clip(end - YEARS[:, None], 0, 1), cases["costs.unpaid_curtailment_share"]
    usual, paid = (
        one.table[:, one.column] for one in (plants.curtailment.share, plants.curtailment.compensated_share)
    )
    share = usual + within * np.maximum(lost - usual, 0)
    compensated = paid * (1 - np.divide(within * lost, share, out=np.zeros_like(share), where=share > 0))
    return Curtailment(*(CalendarSeries(table, np.arange(table.shape[1])) for table in (share, compensated)))
