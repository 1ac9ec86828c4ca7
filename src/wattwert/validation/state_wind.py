"""Each state's wind generation against its energy balance, by which the retired turbines were placed."""

import polars as pl

from wattwert.data import BUNDLED
from wattwert.fleet import FleetResult
from wattwert.language import _
from wattwert.validation.comparisons import Comparisons, Runs
from wattwert.validation.measured import CITY_STATES
from wattwert.validation.result import Check

C = pl.col
SERIES = ["state", "year", "gwh"]
EARLIER, FIRST_YEAR, LAST_YEAR = 2004, 2008, 2013  # before 2008, the table lacks turbines in all Germany
IS_COMPARED = ~C("with_offshore") & ~C("state").is_in(CITY_STATES)
IS_FITTED = ~C("with_offshore") & (C("year") >= FIRST_YEAR)
MOST_ERROR = 0.2
NOTE = _(
    "Wind by state leaves out the city states and the years whose energy balance holds offshore farms. The states of "
    "the retired turbines were fitted to these balances from {year} on. No yield was changed for it.",
    year=FIRST_YEAR,
)


def gwh_by_state_and_year(fleet: FleetResult) -> dict[tuple[str, int], float]:
    sums = fleet.yearly_cells.filter(technology="wind").group_by("state", "year").agg(C("energy_kwh").sum())
    return {(state, year): kwh / 1e6 for state, year, kwh in sums.rows()}


def check(found: Comparisons, runs: Runs) -> None:
    model, table = (
        gwh_by_state_and_year(runs.germany),
        BUNDLED["measured_wind_generation"].filter(IS_COMPARED),
    )
    for first, last, is_fitted in ((FIRST_YEAR, LAST_YEAR, True), (EARLIER, FIRST_YEAR - 1, False)):
        rows = table.filter(C("year").is_between(first, last))[SERIES].rows()
        ours = {f"{state} {year}": model.get((state, year), 0) for state, year, _gwh in rows}
        real = {f"{state} {year}": gwh for state, year, gwh in rows}
        name = _("Wind generation by state, {first} to {last}", first=first, last=last)
        found.add(name, ours, real, "GWh", None, is_fitted)
        if is_fitted:
            worst = max(found.details[-len(rows) :], key=lambda one: abs(one.error))
            name = _("Wind generation by state, {first} to {last}: largest error", first=first, last=last)
            found.rows.append(Check(name, worst.model, worst.measured, "GWh", worst.error, MOST_ERROR, True))
    found.notes.append(NOTE)
