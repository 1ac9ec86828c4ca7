"""What an appraisal shows beside its own yield: the months, and the same plant as the fleet meters."""

from wattwert.energy.seasons import season
from wattwert.project.cases import Cases
from wattwert.project.evaluation import BaseCase

ON_FLEET_BASIS: dict[str, object] = {"energy.basis": "fleet", "energy.degradation": None}


def on_fleet_basis(base: BaseCase) -> BaseCase | None:
    """A planned project, appraised again with the yield and the ageing that such plants meter. None for any other."""
    if base.project.yield_basis != "planned":
        return None
    return base.changed(ON_FLEET_BASIS)


def monthly_kwh(base: BaseCase) -> tuple[float, ...] | None:
    """The energy of year 1 from January to December, spread as in a mean year.

    Modelled PV has the months of its own orientation. A plant with a generation file has no typical months.
    """
    project = base.project
    if project.technology not in ("pv", "wind") or (project.hourly and project.hourly.generation_file):
        return None
    shares = season(project.technology)
    if project.technology == "pv" and project.yield_basis:
        from wattwert.project.building.modelled import pv_monthly_shares  # loads Polars

        shares = pv_monthly_shares(base.ledger.plants, Cases.of(project, base.tables))
    return tuple((base.value("energy_kwh") * shares).tolist())
