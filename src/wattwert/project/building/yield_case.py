"""P50, P75 and P90: the long-term yield that is beaten with that chance, if its error is normal."""

from statistics import NormalDist

from wattwert.arrays import Floats
from wattwert.data import Tables
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.model.uncertainty import spread
from wattwert.project.cases import Cases
from wattwert.project.schema import Project

SCORES = {"P50": 0.0, "P75": NormalDist().inv_cdf(0.75), "P90": NormalDist().inv_cdf(0.9)}


def yield_factor(cases: Cases) -> Floats:
    """yield factor x (1 - the case's normal score x uncertainty)"""
    uncertainty = cases.or_else("energy.uncertainty", default_uncertainty(cases.project, cases.tables)[0])
    return cases["energy.yield_factor"] * (1 - SCORES[cases.project.energy.case] * uncertainty)


def default_uncertainty(project: Project, tables: Tables) -> tuple[float, str]:
    """The value where the file gives none, and its source."""
    for drawn in project.risk.input:
        if drawn.key == "energy.yield_factor" and drawn.sd is not None:
            return min(drawn.sd, 0.5), _("The spread of energy.yield_factor in [risk]")
    down, up = spread(tables, "yield_study", project.technology)
    return min(max(-down, up), 0.5), _("Our assumption for a yield study")


def filled_in(project: Project, tables: Tables) -> tuple[Assumption, ...]:
    if project.energy.uncertainty is not None:
        return ()
    value, source = default_uncertainty(project, tables)
    return (Assumption("energy.uncertainty", value, "default", source),)
