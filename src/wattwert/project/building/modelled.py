"""Yield and EEG payment from the fleet's method: the project is a plant table with one row for each case."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any, cast

import numpy as np
import polars as pl

from wattwert.arrays import Floats
from wattwert.data import Tables
from wattwert.energy import pv
from wattwert.energy.column_arrays import vintages
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.law.eeg.entitlement import FIRST_LAW_DAY, LegalFacts
from wattwert.model.assumptions import grid
from wattwert.model.assumptions.catalogue import choose
from wattwert.model.assumptions.claims import refuse_uncovered
from wattwert.model.assumptions.earnings import SettledEarnings, earnings_of, settle_claimants
from wattwert.model.assumptions.method import Flags, Method
from wattwert.model.assumptions.plant_yields import SettledYield, settle_yield
from wattwert.model.assumptions.rows import legal_facts, with_gaps_filled
from wattwert.model.payment.market import last_recorded_year
from wattwert.model.plants import Plants
from wattwert.model.usage import UseByShare
from wattwert.project.advice.unusual_values import Unusual
from wattwert.project.building import filled_in, rest_of_life, site_quality
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.own_outlook import with_own_outlook
from wattwert.project.building.remembering import remembered
from wattwert.project.building.row import located_rows
from wattwert.project.building.yield_case import yield_factor
from wattwert.project.cases import Cases
from wattwert.project.schema import Project
from wattwert.project.schema.plant_keys import Energy

NUMERIC_COLUMNS = {
    "energy": ("azimuth_deg", "tilt_deg", "feed_in_cap", "hub_height_m", "rotor_diameter_m"),
    "revenue": ("award_eur_per_kwh", "site_quality_percent", "tariff_eur_per_kwh", "eeg_capacity_kw"),
}
SAME_ROTOR_M = 1  # makers round the diameter in a type's name
OF_THE_MARKET = ("price_case", "market_price_factor")  # settings that move neither yield nor claim

_settle_yield, _settle_claimants, _earnings_of = (
    remembered(settle_yield),
    remembered(settle_claimants),
    remembered(earnings_of),
)


@dataclass(frozen=True)
class _CaseRows:
    rows: pl.DataFrame
    facts: LegalFacts
    site_flags: list[str]
    gap_flags: Flags


def with_model(
    plants: Plants, cases: Cases
) -> tuple[Plants, rest_of_life.Calendar, grid.FeedInCap, Disclosure]:
    """Replace the generation, and under the EEG also own use and payment, by what the method gives."""
    project, method, table = cases.project, _method(cases), _rows(plants, cases)
    rows, facts, at_any_price = table.rows, table.facts, _method(cases, without=OF_THE_MARKET)
    yields = _settle_yield(at_any_price, facts, rows, yield_factor(cases), cases.get("energy.degradation"))
    start = method.start(project.technology, rows["commissioned"].to_numpy()[:1])
    calendar = rest_of_life.Calendar(project.commissioned, start, partial(method.clock, project.technology))
    plants = replace(
        plants,
        timeline=calendar.timeline(project, cases["lifetime_years"]),
        generation=rest_of_life.aged(yields.generation, project),
        curtailment=method.curtailment(facts, ~yields.generation.is_given),
    )
    flags, assumptions = yields.flags, filled_in.of_yield(project, method, rows, yields)
    assumptions += filled_in.of_curtailment(project, rows, plants.curtailment)
    if project.gets_eeg_payment:
        claimed = _settle_claimants(at_any_price, facts, rows, site_quality.as_studied(yields, cases))
        earnings = _earnings_of(
            method, claimed, yields.generation.annual_kwh, _own_share(cases), np.zeros(1, bool)
        )
        refuse_uncovered(cases.tables, earnings.claimants.facts, earnings.claimants.claim)
        plants, flags = _with_earnings(plants, cases, earnings), table.gap_flags | flags | earnings.flags
        plants = site_quality.with_correction(plants, cases, method, earnings)
        assumptions += filled_in.of_earnings(project, method, rows, earnings)
    _refuse_replaced(cases, yields, flags)
    cap = _cap(project, method, facts, rows)
    if not project.has_load and (method.applies_caps or project.energy.is_given):
        plants = replace(
            plants, own_use=grid.under_cap(cases.tables, cast(UseByShare, plants.own_use), cap, rows)
        )
    flags, assumptions = flags | cap.flags, assumptions + filled_in.of_cap(project, cap)

    raised = [name for name, holds in flags.items() if holds.any()]
    if "revenue.retail_price_eur_per_kwh" in cases and "retail_price_recalled" in raised:
        raised.remove("retail_price_recalled")
    slips = (_impossible_award(project),) if "award_impossible" in raised else ()
    return plants, calendar, cap, Disclosure((*table.site_flags, *raised), slips, assumptions)


def _impossible_award(project: Project) -> Unusual:
    key = "revenue.award_number" if project.revenue.award_eur_per_kwh is None else "revenue.award_eur_per_kwh"
    message = _(
        "No auction was open to a plant of this date and size. Remove {key}, and the act's rate applies. "
        "For a rate of your own, give revenue.tariff_eur_per_kwh.",
        key=key,
    )
    return Unusual("unusual_value", message, key)


def pv_monthly_shares(plants: Plants, cases: Cases) -> Floats:
    """Each month's share of the year's energy, for the orientation of the first case."""
    rows = _rows(plants, cases).rows
    return pv.monthly_shares(cases.tables, pv.orientation(rows, vintages(rows), cases.tables))[:, 0]


def _cap(project: Project, method: Method[Any], facts: LegalFacts, rows: pl.DataFrame) -> grid.FeedInCap:
    """A given yield is taken to have the law's cap in it, unless [hourly] works out what is fed in."""
    hourly = project.hourly if project.has_load else None
    is_open = hourly.feed_in_cap is None if hourly else not project.energy.is_given
    return grid.cap_in_force(
        rows, method.statutory_cap(facts), np.array([is_open and project.gets_eeg_payment])
    )


def _method(cases: Cases, without: tuple[str, ...] = ()) -> Method[Any]:
    project = cases.project
    chosen = {"basis": project.yield_basis, "weather": project.energy.weather, "law": project.revenue.law}
    settings = project.method_settings | {name: value for name, value in chosen.items() if value}
    if project.gets_eeg_payment:
        settings["future_inflation"] = project.finance.inflation  # prices are in the same money as the costs
        settings["grandfathered_2012"] = project.revenue.grandfathered_2012  # stated, never assumed
    if project.gets_eeg_payment and "price_growth" in project.revenue.model_fields_set:
        settings["price_growth"] = project.revenue.price_growth
    if project.hourly and project.hourly.feed_in_paid != "always" and project.energy.method == "calibrated":
        settings["negative_prices"] = False  # the user's price series decides instead
    settings = {name: value for name, value in settings.items() if name not in without}
    return choose(project.energy.method, settings, with_own_outlook(cases.tables, project))


def _rows(plants: Plants, cases: Cases) -> _CaseRows:
    project, energy = cases.project, cases.project.energy
    commissioned = project.commissioned or date(last_recorded_year(cases.tables), 1, 1)
    if np.datetime64(commissioned) < FIRST_LAW_DAY:
        message = _(
            "commissioned = {day}: the tables of law begin on {first}.",
            day=commissioned,
            first=FIRST_LAW_DAY.item(),
        )
        raise InputError(message, "commissioned")
    given = {name: cases.get(f"{table}.{name}") for table, names in NUMERIC_COLUMNS.items() for name in names}
    given["capacity_kw"] = cases.or_else("capacity_kw", 1)  # only a given yield can do without a size
    given["annual_kwh"] = plants.generation.annual_kwh if energy.is_given else None
    columns = given | {
        "technology": project.technology,
        "commissioned": commissioned,
        "mounting": energy.mounting,
        "layout": energy.layout,
        "turbine_type": energy.turbine_type,
        "feed_in": _feed_in(cases),
        "eeg_commissioned": project.revenue.eeg_commissioned,
        "claims_support": project.revenue.claims_support,
        "award_number": project.revenue.award_number,
    }
    moves_the_rate = (*given.values(), yield_factor(cases), cases.get("energy.degradation"))
    size = max(len(values) for values in moves_the_rate if values is not None)
    is_used_on_site = project.technology == "wind" and "revenue.self_consumption_share" in cases
    return _filled_rows(energy, columns, size, cases.tables, is_used_on_site)


@remembered
def _filled_rows(
    energy: Energy, columns: Mapping[str, Any], size: int, tables: Tables, is_used_on_site: bool
) -> _CaseRows:
    rows, site_flags = located_rows(energy, columns, size, tables)
    rows, gap_flags = with_gaps_filled(rows)
    if is_used_on_site:
        rows = rows.with_columns(feed_in=pl.lit("partial"))  # a register's turbines all feed in fully
    return _CaseRows(rows, legal_facts(columns["technology"], rows), site_flags, gap_flags)


def _feed_in(cases: Cases) -> str | None:
    """Power used on site means partial feed-in. None leaves the choice to the plant's size and date."""
    project = cases.project
    if project.converts_now:
        return "partial"
    uses_own_power = project.has_load or "revenue.self_consumption_share" in cases
    return project.revenue.feed_in or ("partial" if uses_own_power else None)


def _own_share(cases: Cases) -> Floats | None:
    """None leaves it to the method. No share is to be assumed where the load will give it."""
    key = "revenue.self_consumption_share"
    return cases.or_else(key, 0) if cases.project.has_load or cases.project.converts_now else cases.get(key)


def _with_earnings(plants: Plants, cases: Cases, earnings: SettledEarnings) -> Plants:
    plants = replace(
        plants, own_use=earnings.own_use, payment=earnings.payment, claim=earnings.claimants.claim
    )
    if "revenue.retail_price_eur_per_kwh" in cases:
        return plants
    return replace(
        plants, retail_price=replace(earnings.retail_price, growth=cases["revenue.retail_escalation"])
    )


def _refuse_replaced(cases: Cases, yields: SettledYield, flags: Flags) -> None:
    """A register's impossible value gives way to a typical one. A project's value is used or refused."""
    project = cases.project
    if "revenue.site_quality_percent" in cases and np.any(flags.get("site_quality_implausible", False)):
        _refuse(
            "revenue.site_quality_percent", _("No yield can be derived from it. Check it, or give the yield.")
        )
    if "revenue.site_quality_percent" in cases and np.any(flags.get("site_quality_below_60", False)):
        _refuse(
            "revenue.site_quality_percent",
            _("A turbine of this date had no claim below 60 %. Give a price instead."),
        )
    if project.energy.method != "calibrated" or not project.uses_turbine_model:
        return
    rotor_m, hub_m = cases.get("energy.rotor_diameter_m"), cases.get("energy.hub_height_m")
    used_m = yields.hardware["rotor_diameter_m"]
    if rotor_m is not None and np.any(np.abs(used_m - rotor_m) > SAME_ROTOR_M):
        _refuse(
            "energy.rotor_diameter_m",
            _("It does not fit the turbine's capacity_kw or turbine_type. Check all three, or remove one."),
        )
    if hub_m is not None and np.any(yields.hardware["hub_height_m"] != hub_m):
        cause = _(
            "The blades of a rotor of {rotor:.0f} m would touch the ground. Check both.", rotor=used_m.max()
        )
        _refuse("energy.hub_height_m", cause)


def _refuse(key: str, cause: str) -> None:
    raise InputError(cause).at(key, key)
