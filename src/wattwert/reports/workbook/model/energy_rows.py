"""The yield, and where it goes in the two parts of each operating year."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Floats
from wattwert.finance.shapes import ratio
from wattwert.language import _
from wattwert.model.energy import age_years, generated_kwh
from wattwert.model.usage import UseByShare
from wattwert.project.building import build
from wattwert.project.building.yield_case import SCORES, default_uncertainty, yield_factor
from wattwert.project.cases import Cases
from wattwert.reports.workbook.functions import interpolated, largest, sum_of
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.sheets import FACTOR, KWH, RATIO, SHARE, WHOLE, Look, Sheet
from wattwert.reports.workbook.terms import ZERO, Term, term


@dataclass(frozen=True)
class YieldCells:
    study_kwh: Term  # of one plant in year 1, before the factor
    factor: Term  # with the case
    ageing: Term
    own_share: Term
    capped_share: Term


@dataclass(frozen=True)
class EnergyRows:
    """Of the whole farm, in one part of each operating year."""

    studied_kwh: Term  # as the study has it, in mean weather
    generated_kwh: Term
    own_kwh: Term
    fed_in_kwh: Term
    curtailed_kwh: Term
    own_share: Term


def yield_of(frame: Frame, sheet: Sheet, case_key: str) -> YieldCells:
    """The hourly balance is no formula, so with it no key of the yield is offered."""
    project, inputs, generation = frame.base.project, frame.inputs, frame.plants.generation
    is_fixed = not isinstance(frame.plants.own_use, UseByShare)

    def cell(key: str, default: float = 0) -> Term:
        return inputs.cell(key, inputs.plain.or_else(key, default), is_fixed)

    sheet.heading(_("Yield"))
    if project.energy.annual_kwh is not None:
        study_kwh = cell("energy.annual_kwh")
    elif project.energy.full_load_hours:
        study_kwh = cell("energy.full_load_hours") * inputs["capacity_kw"]
    else:
        study_kwh = term(generation.annual_kwh / yield_factor(replace(inputs.plain, project=project)))
    case = inputs.cell(case_key, project.energy.case, is_fixed, choices=list(SCORES))
    score = sum_of(case.equals(name) * value for name, value in SCORES.items())
    factor = cell("energy.yield_factor") * (
        1 - score * cell("energy.uncertainty", default_uncertainty(project, frame.base.tables)[0])
    )
    is_set_otherwise = any("ageing" in name for name in project.method_settings)
    return YieldCells(
        sheet.cell(_("Yield of one plant in year 1, as studied"), study_kwh, KWH),
        sheet.cell(_("Factor on it, with the case"), factor, FACTOR),
        inputs.cell("energy.degradation", generation.ageing, is_fixed or is_set_otherwise),
        *_own_use(frame, sheet),
    )


def _own_use(frame: Frame, sheet: Sheet) -> tuple[Term, Term]:
    """The share used on site, and the share lost at a feed-in cap, which falls with it."""
    use, key = frame.plants.own_use, "revenue.self_consumption_share"
    if not isinstance(use, UseByShare):
        return ZERO, ZERO
    holds_from_start = use.share.any() and use.from_year[0] == 0
    if not holds_from_start:
        return term(use.share), term(use.capped_share)
    share = frame.inputs.cell(key, use.share)
    if not frame.base.project.gets_eeg_payment and not frame.base.project.energy.feed_in_cap:
        return share, term(use.capped_share)
    from wattwert.model.assumptions.grid import own_shares_at_kinks  # loads Polars

    points = own_shares_at_kinks(frame.base.project.energy.feed_in_cap or 0.0)
    lost = np.broadcast_to(_capped_shares(frame, key, points), points.shape)
    if not lost.any():
        return share, ZERO
    curve = (
        sheet.table(_("Share used on site"), points, SHARE),
        sheet.table(_("Lost at the cap"), lost, SHARE),
    )
    return share, sheet.cell(_("Lost at the cap"), interpolated(share, *curve), SHARE)


def _capped_shares(frame: Frame, key: str, own_shares: Floats) -> Floats:
    cases = Cases.of(frame.base.project, frame.base.tables, {key: own_shares})
    return cast(UseByShare, build(cases).plants.own_use).capped_share


def energy_of(frame: Frame, sheet: Sheet, plant: YieldCells, half: int) -> EnergyRows:
    plants, timeline, use = frame.plants, frame.plants.timeline, frame.plants.own_use

    def values(label: str, by_period: ArrayLike, look: Look = SHARE) -> Term:
        return sheet.values(label, frame.of_half(by_period, half), look)

    share_of_year = values(_("Share of a year's energy"), timeline.lengths())
    age = values(_("Years of ageing"), age_years(plants.generation, timeline), RATIO)
    weather = values(_("Weather against the mean"), plants.generation.weather.over(timeline), FACTOR)
    studied = plant.study_kwh * frame.inputs["count"] * share_of_year * (1 - plant.ageing) ** age
    studied = sheet.step(_("Energy as studied"), studied, KWH)
    generated = sheet.step(_("Energy generated"), studied * plant.factor * weather, KWH)
    if isinstance(use, UseByShare):
        year = timeline.calendar_year
        own_share = own = plant.own_share * values(_("Own use has begun"), year >= use.from_year, WHOLE)
        capped = plant.capped_share * values(_("The cap holds"), year < use.cap_end_year, WHOLE)
        surplus = largest(1 - own - capped, 0)
    else:
        kwh = generated_kwh(plants.generation, timeline)
        usage = use.usage(kwh, timeline)
        own = values(_("Used on site, by the hourly balance"), ratio(usage.own_kwh, kwh, 0.0))
        surplus = values(_("Fed in, by the hourly balance"), ratio(usage.fed_in_kwh, kwh, 0.0))
        own_share = values(_("Share used on site"), usage.own_share)
    curtailed = values(_("Share curtailed"), plants.curtailment.share.over(timeline))
    return EnergyRows(
        studied,
        generated,
        own_kwh=sheet.step(_("Used on site"), generated * own, KWH),
        fed_in_kwh=sheet.step(_("Fed in"), generated * surplus * (1 - curtailed), KWH),
        curtailed_kwh=sheet.step(_("Curtailed"), generated * surplus * curtailed, KWH),
        own_share=own_share,
    )
