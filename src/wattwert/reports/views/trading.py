"""What an appraisal shows of a battery that trades: what it earns, and how it is run in two weeks."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wattwert import units
from wattwert.language import _, joined
from wattwert.model.figures.figure import known
from wattwert.project import Appraisal
from wattwert.project.trading import week
from wattwert.reports import charts
from wattwert.reports.model import Block, Chapter, Chart, Drawing, TextTable
from wattwert.reports.views import battery

DAYS = 7
WEEKS = (("summer-week", _("A week in June"), 6), ("winter-week", _("A week in December"), 12))
POWER, PRICE = units.Unit("kW", multiples=("MW", "GW")), units.Unit("ct/kWh", 1, size=0.01)


def _first_year(result: Appraisal) -> Mapping[str, Any] | None:
    return (result.hourly or {}).get("trading") if battery.figures_of(result) else None


def answer(result: Appraisal) -> str:
    if not _first_year(result):
        return ""
    if known(result.project.battery).other_revenue_eur_per_kw:
        return joined(
            [battery.answer(result), _("That includes your figure for reserve and intraday revenue.")]
        )
    return joined([battery.answer(result), _("Revenue from reserve and intraday markets is left out.")])


def chapters(result: Appraisal) -> list[Chapter]:
    if not (year := _first_year(result)):
        return []
    rows = [
        (_("Battery power"), year["power_kw"], units.KW),
        (_("Gain on the day-ahead market"), year["sales_eur"], units.EUR),
        (_("Change in the EEG's payment"), year["premium_eur"], units.EUR),
        (_("Reserve and intraday revenue"), year["other_eur"], units.EUR),
        (_("Trader's share"), -abs(year["trader_eur"]), units.EUR),
        (_("Gain for each kW of the battery"), year["gain_eur_per_kw"], units.EUR_PER_KW),
        (_("Given out by the battery"), year["discharged_kwh"], units.KWH),
        (_("Drawn from the grid"), year["imported_kwh"], units.KWH),
    ]
    blocks: list[Block] = [
        TextTable((), [(name, unit.amount(value)) for name, value, unit in rows if value]),
        *(Chart(name, title, _week(result, month)) for name, title, month in WEEKS),
        _("The weeks are from your files.")
        if year["prices"] == "file"
        else _("The weeks are made of typical days and are no forecast. Real days vary more."),
    ]
    return [Chapter(_("The battery's first year"), blocks)]


def _week(result: Appraisal, month: int) -> Drawing:
    def draw(title: str, lang: str) -> str:
        days = {name: np.reshape(values, (DAYS, -1)) for name, values in week(result.base, month).items()}
        panels = [
            charts.Panel(
                POWER,
                125,
                {_("The plant makes"): days["generation_kw"]},
                {_("To the grid"): days["export_kw"]},
            ),
            charts.Panel(units.KWH, 60, {_("In the battery"): days["stored_kwh"]}, {}),
            charts.Panel(PRICE, 70, {}, {_("Exchange price"): days["price_eur_per_kwh"]}),
        ]
        return charts.by_step([_("Day {number}", number=day + 1) for day in range(DAYS)], panels)(title, lang)

    return draw
