"""The payments to all technologies, beside the transmission operators' audited totals."""

import polars as pl

from wattwert.data import tables_in
from wattwert.eeg_flows import mean_rates
from wattwert.eeg_flows.offshore import DISTANCE_FACTOR
from wattwert.eeg_flows.statistics import MILLION, covered_years, of_kind
from wattwert.eeg_flows.totals import beside_the_fleet
from wattwert.language import _
from wattwert.units import CT
from wattwert.validation.comparisons import MILLION_EUR, Comparisons, Runs
from wattwert.validation.measured import ByGroup

TOTAL_TARGET, OFFSHORE_TARGET = 0.03, 0.06


def check(found: Comparisons, runs: Runs) -> None:
    tables = tables_in(runs.data)
    others = pl.concat(beside_the_fleet(tables, year).with_columns(year=year) for year in covered_years())
    fleet = runs.germany.years.select(pl.col("technology").cast(pl.String), "year", paid_eur="support_eur")
    paid = pl.concat([fleet, others.select(fleet.columns)], how="vertical_relaxed")
    total, audited = _millions(paid), _series("all", "audited_million_eur")
    fitted_years = {str(year) for year in of_kind("biomass", "paid_million_eur")}
    offshore = _series("wind_offshore", "reported_million_eur")
    untouched = {year: eur for year, eur in audited.items() if year not in {*fitted_years, *offshore}}
    for name, measured, target in (
        (_("All EEG payments, against the audited totals"), audited, TOTAL_TARGET),
        (_("All EEG payments, in the audited years without a fitted rate"), untouched, None),
        (_("All EEG payments before 2016, against BDEW"), _series("all", "reported_million_eur"), None),
    ):
        found.add(name, total, measured, MILLION_EUR, target, fitted=False)
    at_sea = _millions(paid.filter(technology="wind_offshore"))
    for year, million_eur in offshore.items():
        name = _("Offshore wind support {year}", year=year)
        found.add(name, at_sea, {year: million_eur}, MILLION_EUR, OFFSHORE_TARGET, fitted=True)
    found.notes.append(_what_is_fitted())


def _millions(paid: pl.DataFrame) -> ByGroup:
    return {str(year): eur / MILLION for year, eur in paid.group_by("year").agg(pl.sum("paid_eur")).rows()}


def _series(kind: str, series: str) -> dict[str, float]:
    return {str(year): value for year, value in of_kind(kind, series).items()}


def _what_is_fitted() -> str:
    biomass, hydro = (mean_rates.fitted_eur_per_kwh(kind) for kind in ("biomass", "hydro"))
    return _(
        "Nothing is fitted to the totals of the EEG. Five numbers are fitted to single technologies' payments, which "
        "are part of those totals: the mean rates of biomass in 2016 and 2024 ({biomass_first:.1f} and "
        "{biomass_last:.1f} ct), those of hydro in 2010 and 2024 ({hydro_first:.1f} and {hydro_last:.1f} ct), and a "
        "factor of {factor:.1f} on the offshore farms' distance from the coast.",
        biomass_first=biomass[2016] / CT,
        biomass_last=biomass[2024] / CT,
        hydro_first=hydro[2010] / CT,
        hydro_last=hydro[2024] / CT,
        factor=DISTANCE_FACTOR,
    )
