"""Gather what Germany or a place receives under the EEG, and what it pays in."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import polars as pl

from wattwert import places
from wattwert.data import tables_in
from wattwert.eeg_flows import accounts, payers
from wattwert.eeg_flows.receipts import Receipts, of_groups
from wattwert.eeg_flows.result import TECHNOLOGIES, Basis, FlowsResult, Received
from wattwert.eeg_flows.statistics import covered_years
from wattwert.eeg_flows.totals import beside_the_fleet
from wattwert.errors import InputError
from wattwert.fleet import FleetResult
from wattwert.fleet.fleet_run import FleetSource, check_year, is_empty
from wattwert.language import _, joined
from wattwert.meters import MeterSource, Readings, read_meters
from wattwert.places import finding

GERMANY = ("germany", "deutschland", "de")
METERED_SHARE = 0.9  # of a technology's energy in a place, from which its row is called metered


def flows(
    place: str | int | None = None,
    files: FleetSource = (),
    *,
    year: int | None = None,
    budget_split: str = payers.DEFAULT_SPLIT,
    metered: MeterSource | None = None,
    metered_year: int | None = None,
    settings: Mapping[str, object] | None = None,
    data: Path | str | None = None,
) -> FlowsResult:
    """What each technology receives under the EEG in one year, who pays it, and the net flow.

    Args:
        place: The name, official key or postcode of a municipality, a district or a state. Without it, it is Germany.
        files: A register of the place's PV plants and turbines. Without any, it is the bundled estimate.
        year: From 2010. By default it is the last of the metered files, or else the last with statistics.
        budget_split: How places share the federal budget's payment: by `population`, `income` or `electricity`.
        metered: The grid operators' accounts. They replace all of Germany's rows. They name no places, so a place
            gets its share of them, unless `files` say where the plants are.
        metered_year: The year of such files whose name has none.
        settings: Assumptions for PV and onshore wind, as in `appraise_fleet`.
        data: A folder of your own tables.
    """
    found = None if place is None or str(place).strip().lower() in GERMANY else finding.find(str(place))
    if found is None and not is_empty(files):
        raise InputError(
            _("A register needs a place. For Germany, give only the accounts, with --metered."), "files"
        )
    readings = None if metered is None or is_empty(metered) else read_meters(metered, metered_year)
    year, key, tables = _checked_year(year, readings), found.key if found else "", tables_in(data)
    paid_in = payers.paid_in(year, key, budget_split=budget_split)
    has_accounts = readings is not None and (is_empty(files) or accounts.holds_accounts(readings, year))
    sums = accounts.summed_accounts(tables, readings, year) if readings and has_accounts else None
    receipts = Receipts(year, tables, settings, data, sums)
    if found is None:
        fleet, received = receipts.fleet, _of_germany(receipts)
    else:
        matched = None if readings is None or is_empty(files) else lambda: readings
        fleet = places.place(str(place), files, year=year, settings=settings, data=data, metered=matched)
        received = _of_place(receipts, key, fleet)
    notes = (*fleet.register.warnings, *(readings.notes if readings else ()), *_notes(receipts, key, fleet))
    return FlowsResult(
        year, found, received, paid_in, budget_split, tuple(dict.fromkeys(notes)), fleet, receipts
    )


def _checked_year(year: int | None, readings: Readings | None) -> int:
    years, metered_years = covered_years(), sorted({one.year for one in readings.files}) if readings else []
    year = (metered_years or years)[-1] if year is None else year
    check_year(year, years)
    if metered_years and year not in metered_years:
        message = _(
            "The metered files cover {years}, not {year}. Change the year, or leave the files out.",
            years=", ".join(map(str, metered_years)),
            year=year,
        )
        raise InputError(message, "year")
    return year


def _rows(sums: pl.DataFrame, bases: Mapping[str, Basis]) -> tuple[Received, ...]:
    """A row for each technology in `bases`, even if it has nothing."""
    amounts = {technology: rest for technology, *rest in sums.rows()}
    rows = []
    for technology in filter(bases.__contains__, TECHNOLOGIES):
        kwh, paid_eur, resale_eur = amounts.get(technology, (0.0, 0.0, 0.0))
        rows.append(Received(technology, kwh, paid_eur, paid_eur - resale_eur, bases[technology]))
    return tuple(rows)


def _of_germany(receipts: Receipts) -> tuple[Received, ...]:
    if receipts.accounts:
        return _rows(receipts.accounts.sums, dict.fromkeys(TECHNOLOGIES, "metered"))
    bases: dict[str, Basis] = dict.fromkeys(TECHNOLOGIES, "allocated")
    return _rows(receipts.modelled, bases | dict.fromkeys(("pv", "wind", "wind_offshore"), "modelled"))


def _of_place(receipts: Receipts, key: str, fleet: FleetResult) -> tuple[Received, ...]:
    own = of_groups(fleet.groups())
    bases: dict[str, Basis] = dict.fromkeys(("pv", "wind", "biomass", "hydro", "other"), "allocated")
    if fleet.estimate and receipts.has_whole_accounts:
        own = receipts.as_accounted(own)
    else:
        for technology in ("pv", "wind"):
            bases[technology] = (
                "metered" if _metered_share(fleet, technology) >= METERED_SHARE else "modelled"
            )
    others = receipts.as_accounted(beside_the_fleet(receipts.tables, receipts.year, key))
    return _rows(pl.concat([own, others]), bases)


def _metered_share(fleet: FleetResult, technology: str) -> float:
    plants = fleet.plants.filter(technology=technology)
    whole_kwh = float(plants["energy_kwh"].sum())
    return float(plants.filter(energy_source="metered")["energy_kwh"].sum()) / whole_kwh if whole_kwh else 0.0


def _notes(receipts: Receipts, key: str, fleet: FleetResult) -> Iterator[str]:
    if not fleet.estimate:
        yield _(
            "PV and onshore wind are those of your register. The map of the regions rests on the bundled estimate."
        )
    if receipts.accounts is None:
        return
    if not receipts.has_whole_accounts:
        result = (
            _("The place gets no share of them.")
            if key
            else _("These sums and the net flow are not Germany's, and the regions are modelled.")
        )
        yield joined(
            [
                _(
                    "The accounts hold only {share:.1%} of the year's payments.",
                    share=receipts.accounts_share,
                ),
                result,
                _("Give the files of all four transmission operators."),
            ]
        )
    elif key:
        yield _(
            "The accounts name no places. An allocated row is the place's estimated share of Germany's metered sum."
        )
    yield from receipts.accounts.notes
