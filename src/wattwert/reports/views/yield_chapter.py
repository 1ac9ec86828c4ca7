"""The chapter on a project's yield."""

from wattwert import units
from wattwert.language import _
from wattwert.project import Appraisal
from wattwert.reports import charts
from wattwert.reports.model import Block, Chapter, Chart
from wattwert.reports.tabulate import side_by_side


def yield_chapters(result: Appraisal) -> list[Chapter]:
    """Both yields of a planned project, and the months. The terminal shows no charts."""
    blocks = [] if result.fleet_energy_kwh is None else _both_bases(result)
    in_terminal = bool(blocks)
    has_own_months = result.hourly and result.hourly["options"]  # in the chapter on own use
    if result.monthly_kwh and not has_own_months:
        drawn = charts.by_month(units.KWH, columns={_("Energy"): result.monthly_kwh})
        blocks.append(Chart("months", _("Energy by month"), drawn))
    return [Chapter(_("Yield"), blocks, in_terminal)] if blocks else []


def _both_bases(result: Appraisal) -> list[Block]:
    cases: dict[str, dict[str, float | None]] = {
        _("As planned"): {"energy_kwh": result.energy_kwh, "npv_eur": result.npv_eur},
        _("As such plants meter"): {"energy_kwh": result.fleet_energy_kwh, "npv_eur": result.fleet_npv_eur},
    }
    keys = ["energy_kwh"] if result.npv_eur is None else ["energy_kwh", "npv_eur"]
    note = _(
        "This report uses the planned yield: that of a well-built plant in mean weather. "
        "On average, such plants meter less. The kind of yield (energy.basis) chooses between the two."
    )
    return [side_by_side(cases, keys), note]
