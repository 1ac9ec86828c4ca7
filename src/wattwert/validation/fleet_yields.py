"""The fleet's yields against meters and national statistics."""

import polars as pl

from wattwert.data import BUNDLED
from wattwert.energy.accuracy import recorded
from wattwert.energy.turbines import family
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.validation import measured
from wattwert.validation.comparisons import Comparisons, Runs
from wattwert.validation.measured import (
    FULL_LOAD_HOURS,
    HOURS,
    METERED_TURBINE,
    METERED_YEAR,
    NATIONAL_YEARS,
    ByGroup,
)
from wattwert.validation.result import Check

LEAST_SHARE_OF_METERED_TURBINES = 0.8
COHORT_NOTE = _(
    "No turbine file was given, so the bundled cohorts stand in for the register in the checks by state and "
    "vintage, and the check by type is left out."
)
LEFT_OUT_NOTE = _(
    "The rows with a state or a district left out were recorded when the default parameters were fitted."
)


def check(found: Comparisons, runs: Runs) -> None:
    _metered_wind(found, runs.register.plants, runs.turbines is not None)
    _single_turbines(found)
    _national_generation(found, runs)
    ground = BUNDLED["germany_cohorts"].filter(measured.LARGE_GROUND_PV)
    for year in measured.GROUND_PV_YEARS:
        plants = runs.fleet(ground, year).plants.filter(measured.ran_all_of(year))
        model, real = plants.select(FULL_LOAD_HOURS).item(), measured.ground_pv_hours(year)
        found.add(_("Ground PV hours {year}", year=year), {"": model}, {"": real}, "h", 0.05, fitted=True)
    found.notes += [LEFT_OUT_NOTE, *([] if runs.turbines is not None else [COHORT_NOTE])]


def _national_generation(found: Comparisons, runs: Runs) -> None:
    first, last = NATIONAL_YEARS[0], NATIONAL_YEARS[-1]
    for technology, name, target in (
        ("wind", _("Wind generation by year, {first} to {last}", first=first, last=last), 0.02),
        ("pv", _("PV generation by year, {first} to {last}", first=first, last=last), 0.025),
    ):
        real = measured.national(technology, "generation", NATIONAL_YEARS)
        found.add(name, runs.national_millions(technology, "energy_kwh"), real, "GWh", target, fitted=True)


def _single_turbines(found: Comparisons) -> None:
    hours = recorded("turbine_model_hours").value, recorded("turbine_metered_hours").value
    for name, row, target in (
        (_("Single turbines, each district left out of the fit: bias"), "turbine_bias", 0.05),
        (
            _("Single turbines, each district left out of the fit: median error"),
            "turbine_median_error",
            0.125,
        ),
    ):
        found.rows.append(Check(name, *hours, "h", recorded(row).value, target, False, recorded(row).count))
    found.notes.append(
        _(
            "Over several years, one standard deviation is {turbine:.0%} for a single turbine and {district:.0%} for "
            "a district. Metered turbines from 2008 lost {new:.1%} a year, and those up to 2002 lost {old:.1%}.",
            turbine=recorded("turbine_sd").value,
            district=recorded("district_sd").value,
            new=recorded("turbine_ageing").value,
            old=recorded("old_turbine_ageing").value,
        )
    )


def _metered_wind(found: Comparisons, plants: pl.DataFrame, is_given: bool) -> None:
    plants, expected = plants.filter(METERED_TURBINE), BUNDLED["measured_wind_by_state"]["turbines"].sum()
    if plants["count"].sum() < LEAST_SHARE_OF_METERED_TURBINES * float(expected):
        place = _("The register") if is_given else _("The bundled table")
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
    found.add(name, hours_by("commissioning_year"), by_vintage, "h", 0.04, fitted=True)

    model, by_type = _by_type(plants) if is_given else ({}, {})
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
