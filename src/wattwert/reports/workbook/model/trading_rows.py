"""An export limit and a battery that trades, as `model.income` has them. The dispatch is no formula, so it is values."""

from dataclasses import dataclass, replace

from wattwert.arrays import Floats, for_all
from wattwert.language import _
from wattwert.model.figures.figure import known
from wattwert.model.income import income_of, plant_income_of
from wattwert.model.timeline import by_operating_year
from wattwert.project.building.battery_costs import power_kw
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.sheets import EUR, KWH, Look, Sheet
from wattwert.reports.workbook.terms import ZERO, Term, term


@dataclass(frozen=True)
class TradedRows:
    """By operating year."""

    cut_kwh: Term = ZERO
    cut_supported_kwh: Term = ZERO
    cut_eur: Term = ZERO
    battery_eur: Term = ZERO


def traded_of(frame: Frame, sheet: Sheet) -> TradedRows:
    plants, income, inputs, rows = frame.plants, frame.base.income, frame.inputs, TradedRows()
    if plants.trading is None:
        return rows
    sheet.heading(_("Dispatch by the hour, as values from the optimiser"))

    def values(label: str, by_period: Floats, look: Look) -> Term:
        return sheet.values(label, by_operating_year(by_period)[1:], look)

    if income.cut_kwh.any():
        supported_kwh = plant_income_of(plants, income.usage)[0].supported_kwh - income.supported_kwh
        rows = TradedRows(
            values(_("Energy cut at the export limit"), income.cut_kwh, KWH),
            values(_("The part of it with support"), supported_kwh, KWH),
            values(_("Lost at the export limit"), income.cut_eur, EUR),
        )
    if (battery := plants.trading.battery) is None:
        return rows
    knowing = replace(plants.trading, battery=replace(battery, foresight=for_all(1)))
    perfect = known(income_of(replace(plants, trading=knowing), income.usage).battery)
    values(_("Energy that the battery gives out"), perfect.discharged_kwh, KWH)
    sales = values(_("Sales that it adds with perfect foresight"), perfect.sales_eur, EUR)
    premium = values(_("Premium that it adds with perfect foresight"), perfect.premium_eur, EUR)
    gain = sheet.flow(_("Gain that is reached"), (sales + premium) * inputs["battery.foresight"])
    running = frame.running_share(sheet)
    kw = term(power_kw(inputs.cases)) * bool(battery.kwh[0])
    other = inputs["battery.other_revenue_eur_per_kw"] * kw * running * frame.price_index
    other = sheet.flow(_("Reserve and intraday revenue"), other)
    earned = (gain + other) * (1 - inputs["battery.trader_share"])
    return replace(rows, battery_eur=sheet.flow(_("Battery, less the trader's share"), earned))
