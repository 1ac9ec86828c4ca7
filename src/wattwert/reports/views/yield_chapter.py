"""The chapter on a project's yield."""

from wattwert import units
from wattwert.language import _
from wattwert.project import Appraisal
from wattwert.reports import charts
from wattwert.reports.labels import label
from wattwert.reports.model import Block, Chapter, Chart, TextTable
from wattwert.reports.tabulate import amount


def yield_chapters(result: Appraisal) -> list[Chapter]:
    """Both yields of a planned project, and the months. The terminal shows no charts."""
    blocks = [] if result.fleet_energy_kwh is None else _both_bases(result)
    in_terminal = bool(blocks)
    if result.monthly_kwh and not (
        result.hourly and result.hourly["options"]
    ):  # or the chapter on own use has the months of its own weather
        drawn = charts.by_month(units.KWH, columns={_("Energy"): result.monthly_kwh})
        blocks.append(Chart("months", _("Energy by month"), drawn))
    return [Chapter(_("Yield"), blocks, in_terminal)] if blocks else []


def _both_bases(result: Appraisal) -> list[Block]:
    pairs = {
        "energy_kwh": (result.energy_kwh, result.fleet_energy_kwh),
        "npv_eur": (result.npv_eur, result.fleet_npv_eur),
    }
    rows = [
        (label(name), amount(name, planned), amount(name, metered))
        for name, (planned, metered) in pairs.items()
        if planned is not None
    ]
    note = _(
        "This report uses the planned yield: that of a well-built plant in mean weather. "
        "On average, such plants meter less. The kind of yield (energy.basis) chooses between the two."
    )
    return [TextTable(("", _("As planned"), _("As such plants meter")), rows), note]
