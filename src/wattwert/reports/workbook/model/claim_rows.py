"""The claim under the EEG: site quality, correction factor, applicable value, and how long each rate lasts."""

from dataclasses import dataclass

import numpy as np

from wattwert.energy.weather import energy_clock
from wattwert.language import _
from wattwert.law.eeg import wind_tariffs
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.correction_factor import Correction
from wattwert.law.eeg.dated_rows import rule
from wattwert.law.eeg.entitlement import EEG_START
from wattwert.model.figures.figure import known
from wattwert.model.payment.eeg import EegPayment
from wattwert.reports.workbook.functions import floor, interpolated, largest, least, sum_of
from wattwert.reports.workbook.model.energy_rows import YieldCells
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.sheets import FACTOR, KWH, PRICE, RATIO, Look, Row, Sheet
from wattwert.reports.workbook.terms import ZERO, Operand, Term, term

QUALITY = Look("%", "0.0")


@dataclass(frozen=True)
class FactorCurve:
    correction: Correction
    reference: Term
    points: Row
    factors: Row

    def factor_and_value(self, sheet: Sheet, quality: Term) -> tuple[Term, Term]:
        """As `law.eeg.correction_factor`: the value is rounded half up to 0.01 ct."""
        law = self.correction
        factor = sheet.cell(_("Correction factor"), interpolated(quality, self.points, self.factors), FACTOR)
        value = floor(self.reference * factor * 1e4 + (0.5 + 1e-7)) / 1e4
        value = (value - law.deduction_eur_per_kwh) * law.tariff_factor
        return factor, sheet.cell(_("Applicable value"), value, PRICE)


@dataclass(frozen=True)
class Claim:
    """Moments are decimal years, as in `model.timeline`."""

    initial: Term
    base: Term
    initial_end: Term
    term_end: Term
    figures: dict[str, Term]
    curve: FactorCurve | None = None


def claim_of(frame: Frame, sheet: Sheet, plant: YieldCells, payment: EegPayment) -> Claim:
    sheet.heading(_("Claim under the EEG"))
    initial_end = term_end = sheet.cell(_("End of support, as a decimal year"), payment.term_end, RATIO)
    figures, curve = {}, None
    if payment.technology == "wind":
        figures["site_quality_percent"] = quality = _quality(frame, sheet, plant)
    if correction := frame.plants.correction:
        curve = _curve(frame, sheet, correction)
        figures["correction_factor"], initial = curve.factor_and_value(sheet, quality)
    elif payment.technology == "pv" and frame.plants.claim and frame.plants.claim.auctioned[0]:
        initial = sheet.cell(_("Applicable value"), _pv_award(frame, payment), PRICE)
    else:
        initial = sheet.cell(_("Tariff"), payment.initial_eur_per_kwh, PRICE)
    base = initial
    if (
        payment.initial_end[0] < payment.term_end[0]
        or payment.initial_eur_per_kwh[0] != payment.base_eur_per_kwh[0]
    ):
        base = sheet.cell(_("Base rate"), payment.base_eur_per_kwh, PRICE)
        is_two_stage = payment.technology == "wind"
        end = _initial_end(frame, sheet, quality, term_end) if is_two_stage else term(payment.initial_end)
        initial_end = sheet.cell(_("End of the initial rate, as a decimal year"), end, RATIO)
    return Claim(initial, base, initial_end, term_end, figures | {"tariff_eur_per_kwh": initial}, curve)


def _pv_award(frame: Frame, payment: EegPayment) -> Term:
    """The bill cuts a roof's award to its ceiling, so there the award is not offered."""
    key, paid = "revenue.award_eur_per_kwh", payment.initial_eur_per_kwh / (payment.tariff_factor or 1)
    is_cut = not np.allclose(frame.inputs.plain.or_else(key, paid.item()), paid)
    return frame.inputs.cell(key, paid, is_fixed=is_cut) * payment.tariff_factor


def _quality(frame: Frame, sheet: Sheet, plant: YieldCells) -> Term:
    """A given quality, or the yield of the first five years against the turbine's reference yield."""
    key, percent = "revenue.site_quality_percent", known(frame.plants.claim).site_quality_percent
    if key in frame.inputs:
        return frame.inputs.cell(
            key, percent, is_fixed="yield_from_site_quality" in frame.base.disclosure.flags
        )
    if frame.base.project.valued_on or _is_deemed(frame):
        return sheet.cell(_("Site quality"), percent, QUALITY)
    mean_kwh = plant.study_kwh * sum_of((1 - plant.ageing) ** age for age in range(5)) / 5
    mean_kwh = sheet.cell(
        _("Mean yield of the first five years"), mean_kwh * (1 if frame.plants.review else plant.factor), KWH
    )
    reference_kwh = sheet.cell(_("Reference yield of the turbine"), mean_kwh.value() * 100 / percent, KWH)
    return sheet.cell(_("Site quality"), 100 * mean_kwh / reference_kwh, QUALITY)


def _is_deemed(frame: Frame) -> bool:
    day = np.array([frame.base.project.law_day], "datetime64[D]")
    return bool(
        rule(frame.base.tables, "deemed_site_quality_percent", "wind", day, frame.plants.capacity_kw)[0]
    )


def _curve(frame: Frame, sheet: Sheet, law: Correction) -> FactorCurve:
    reference: Term
    if known(frame.plants.claim).auctioned[0]:
        reference = frame.inputs.cell("revenue.award_eur_per_kwh", law.reference_eur_per_kwh)
    else:
        reference = sheet.cell(_("The act's value at the reference site"), law.reference_eur_per_kwh, PRICE)
    if np.isfinite(law.ceiling_eur_per_kwh[0]):
        reference = least(reference, sheet.cell(_("Ceiling of the bill"), law.ceiling_eur_per_kwh, PRICE))
    points = sheet.table(_("The act's table: site quality"), law.quality_percent, QUALITY)
    return FactorCurve(law, reference, points, sheet.table(_("The act's table: factor"), law.factors, RATIO))


def _initial_end(frame: Frame, sheet: Sheet, quality: Term, term_end: Term) -> Term:
    """As `law.eeg.wind_tariffs.initial_months`, and then from months to the share of the year's energy."""
    project, tables = frame.base.project, frame.base.tables
    day = np.array([project.law_day], "datetime64[D]")

    def extension(below: Operand, step: str) -> Term:
        points_per_month = rule(tables, step, "wind", day)
        return largest(term(below) - quality, 0) / points_per_month if points_per_month[0] else ZERO

    below, built = rule(tables, "extension_below_percent", "wind", day), decimal_year(day).item()
    months = extension(below, "extension_points_per_month")
    if project.method_settings.get("repowering"):
        months = largest(months, extension(below, "repowering_points_per_month"))
    months = (
        wind_tariffs.LEAST_INITIAL_MONTHS + months + extension(100, "extension_points_per_month_below_100")
    )
    months = largest(months - 6 * max(EEG_START - built, 0), wind_tariffs.LEAST_INITIAL_MONTHS_OF_OLD_PLANTS)
    end = max(built, EEG_START) + sheet.cell(_("Months at the initial rate"), months, RATIO) / 12
    if project.energy.method == "calibrated":
        steps = np.linspace(0, 1, 13)
        season = (
            sheet.table(_("Part of the year"), steps, FACTOR),
            sheet.table(_("Part of its energy"), energy_clock("wind", steps), FACTOR),
        )
        end = floor(end) + interpolated(
            sheet.cell(_("Part of the last year"), end - floor(end), FACTOR), *season
        )
    return least(end, term_end)
