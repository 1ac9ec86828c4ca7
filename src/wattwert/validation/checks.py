"""Run the fleet as a user would, and set its sums beside the measured ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import fmean

import polars as pl

from wattwert.data import BUNDLED
from wattwert.energy.turbines import family
from wattwert.errors import InputError
from wattwert.fleet import appraise_fleet
from wattwert.language import _
from wattwert.validation import measured
from wattwert.validation.measured import HOURS, METERED_TURBINE, METERED_YEAR, ByGroup
from wattwert.validation.result import Check, CheckDetail, Validation

NATIONAL_YEARS = range(2012, 2026)
STUDY_YEAR = 2012
PV_SUPPORT_2012_MILLION_EUR = 9200.0  # as Breitschopf et al. (2014) report it
LEAST_SHARE_OF_METERED_TURBINES = 0.8
FULL_LOAD_HOURS = pl.col("energy_kwh").sum() / (pl.col("capacity_kw") * pl.col("count")).sum()

ESTIMATE_NOTE = _("National figures rest on the bundled table of Germany, which is an estimate.")
COHORT_NOTE = _(
    "No turbine file was given, so the bundled cohorts stand in for the register in the checks by state and "
    "vintage, and the check by type is left out."
)
LEFT_OUT_NOTE = _(
    "The row with each state left out is the one recorded when the default parameters were fitted."
)
MILLION_EUR = _("m EUR")


@dataclass
class _Comparisons:
    rows: list[Check] = field(default_factory=list)
    details: list[CheckDetail] = field(default_factory=list)

    def add(
        self, check: str, model: ByGroup, real: ByGroup, unit: str, target: float | None, fitted: bool
    ) -> None:
        """Compare over the measured groups. One that the model lacks counts as zero."""
        pairs = [(group, float(model.get(group, 0)), float(value)) for group, value in real.items()]
        each = [
            CheckDetail(check, group, ours, theirs, unit, ours / theirs - 1) for group, ours, theirs in pairs
        ]
        error = each[0].error if len(each) == 1 else fmean(abs(one.error) for one in each)
        means = fmean(one.model for one in each), fmean(one.measured for one in each)
        self.rows.append(Check(check, *means, unit, error, target, fitted, len(each)))
        self.details += each if len(each) > 1 else []


def validate(
    turbines: Path | str | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    data: Path | str | None = None,
) -> Validation:
    """Compare the calibrated method with metered yields, national generation and the support paid.

    Args:
        turbines: A register file with all of Germany's turbines. Without it, the bundled cohorts stand in.
        settings: The fleet's settings, as in `appraise_fleet`.
        data: A folder of tables that replace the bundled ones.
    """
    run, found = partial(appraise_fleet, settings=settings, data=data), _Comparisons()
    germany = run(year=METERED_YEAR)
    _metered_wind(found, run(turbines, year=METERED_YEAR).plants if turbines else germany.plants, turbines)

    _national_generation(found, germany.years)
    ground = BUNDLED["germany_cohorts"].filter(measured.LARGE_GROUND_PV)
    for year in measured.GROUND_PV_YEARS:
        plants = run(ground, year=year).plants.filter(measured.ran_all_of(year))
        model, real = plants.select(FULL_LOAD_HOURS).item(), measured.ground_pv_hours(year)
        found.add(_("Ground PV hours {year}", year=year), {"": model}, {"": real}, "h", 0.05, fitted=True)
    _support(found, germany.years)

    notes = (ESTIMATE_NOTE, LEFT_OUT_NOTE, *([] if turbines else [COHORT_NOTE]))
    return Validation(
        tuple(found.rows), tuple(found.details), Path(turbines).name if turbines else None, notes
    )


def _national_generation(found: _Comparisons, years: pl.DataFrame) -> None:
    first, last = NATIONAL_YEARS[0], NATIONAL_YEARS[-1]
    for technology, name, target in (
        ("wind", _("Wind generation by year, {first} to {last}", first=first, last=last), 0.04),
        ("pv", _("PV generation by year, {first} to {last}", first=first, last=last), 0.05),
    ):
        real = measured.national(technology, "generation", NATIONAL_YEARS)
        found.add(name, _millions(years, technology, "energy_kwh"), real, "GWh", target, fitted=True)


def _support(found: _Comparisons, years: pl.DataFrame) -> None:
    name = _("Wind support {year}", year=METERED_YEAR)
    paid = measured.national("wind", "eeg_payments", range(METERED_YEAR, METERED_YEAR + 1))
    found.add(name, _millions(years, "wind", "support_eur"), paid, MILLION_EUR, 0.15, fitted=False)

    name = _("PV support {year}", year=STUDY_YEAR)
    paid = {str(STUDY_YEAR): PV_SUPPORT_2012_MILLION_EUR}
    found.add(name, _millions(years, "pv", "support_eur"), paid, MILLION_EUR, 0.06, fitted=False)


def _millions(years: pl.DataFrame, technology: str, column: str) -> ByGroup:
    return {
        str(year): value / 1e6 for year, value in years.filter(technology=technology)["year", column].rows()
    }


def _metered_wind(found: _Comparisons, plants: pl.DataFrame, file: Path | str | None) -> None:
    plants, expected = plants.filter(METERED_TURBINE), BUNDLED["measured_wind_by_state"]["turbines"].sum()
    if plants["count"].sum() < LEAST_SHARE_OF_METERED_TURBINES * float(expected):
        place = file or _("The bundled table")
        raise InputError(
            _(
                "{place} has {found:,} turbines that ran through {year}, and the metered hours cover {expected:,}. "
                "Give a register of all of Germany.",
                place=place,
                found=plants["count"].sum(),
                year=METERED_YEAR,
                expected=expected,
            ),
            "turbines",
        )

    def hours_by(column: str) -> ByGroup:
        return {str(key): hours for key, hours in plants.group_by(column).agg(FULL_LOAD_HOURS).iter_rows()}

    name, by_state = _("Wind hours {year} by state", year=METERED_YEAR), measured.wind_hours_by_state()
    found.add(name, hours_by("state"), by_state, "h", 0.04, fitted=True)

    name = _("Wind hours {year} by state, each left out of the fit", year=METERED_YEAR)
    left_out = dict(BUNDLED["calibration_left_out"]["state", HOURS].iter_rows())
    found.add(name, left_out, by_state, "h", None, fitted=False)

    name, by_vintage = _("Wind hours {year} by vintage", year=METERED_YEAR), measured.wind_hours_by_vintage()
    found.add(name, hours_by("commissioning_year"), by_vintage, "h", 0.05, fitted=True)

    model, by_type = _by_type(plants) if file else ({}, {})
    if by_type:
        name = _("Wind hours {year} by turbine type", year=METERED_YEAR)
        found.add(name, model, by_type, "h", None, fitted=False)


def _by_type(plants: pl.DataFrame) -> tuple[ByGroup, ByGroup]:
    """Model and measurement for the types, by maker's prefix and rotor, that the register names."""
    prefixes = pl.Series([family(name or "")[0] for name in plants["turbine_type"]])
    rotors, model, real = plants["rotor_diameter_m"].round(), {}, {}
    for row in BUNDLED["measured_wind_by_type"].iter_rows(named=True):
        own = plants.filter(
            (prefixes == row["prefix"]) & rotors.is_between(row["rotor_from_m"], row["rotor_to_m"])
        )
        if len(own):
            name = f"{row['prefix']}{row['rotor_from_m']}"
            model[name], real[name] = own.select(FULL_LOAD_HOURS).item(), row[HOURS]
    return model, real
