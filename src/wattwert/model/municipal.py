"""What a farm pays its municipality beside tax: under section 6 EEG, and under its state's participation act."""

from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats
from wattwert.language import _
from wattwert.law.participation import Participation
from wattwert.model.costs import ONE, CostLine


@dataclass(frozen=True)
class MunicipalTerms:
    section_6_eur_per_kwh: Floats | None = None  # by operating year from t = 0
    state_act: Participation | None = None
    age_years: int = 0  # of a plant that is valued while it runs
    offered_eur_per_kwh: Floats | None = None  # under the bill, on all that is generated; the refund stays


def municipal_lines(
    terms: MunicipalTerms,
    *,
    energy_kwh: Floats,
    fed_in_kwh: Floats,
    unsupported_kwh: Floats,
    capacity_kw: Floats,
    count: Floats,
    running_share: Floats,
    price_index: Floats,
) -> list[CostLine]:
    """The grid operator refunds section 6 on what drew support or paid back. Both payments are fixed in nominal terms."""
    lines, section_6, paid_eur = [], terms.section_6_eur_per_kwh, np.zeros(1)
    if section_6 is not None:
        paid_eur = section_6 * fed_in_kwh
        if terms.offered_eur_per_kwh is not None:
            paid_eur = terms.offered_eur_per_kwh * energy_kwh
        due = (paid_eur - section_6 * (fed_in_kwh - unsupported_kwh)) / price_index
        lines.append(CostLine(_("Municipality, less refund"), "variable", due, ONE, is_per_kwh=True))
    if act := terms.state_act:
        due_eur = act.due_eur(fed_in_kwh, capacity_kw, count * running_share, paid_eur)
        is_due = np.arange(len(due_eur))[:, None] + terms.age_years <= act.years
        lines.append(
            CostLine(
                _("State's participation act"),
                "variable",
                due_eur * is_due / price_index,
                ONE,
                is_per_kwh=True,
            )
        )
    return lines
