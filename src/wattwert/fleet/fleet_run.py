"""Read a register, appraise it and gather the result."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import polars as pl

from wattwert.data import BUNDLED, Tables, tables_in
from wattwert.errors import InputError, suggestion
from wattwert.fleet import national_table, regions
from wattwert.fleet.building import load_tables
from wattwert.fleet.cells import FLOWS, GROUP_COLUMNS
from wattwert.fleet.columns import AREA, NPV_STAKES, PER_KWH, PROFIT_STAKES, REPORTED, YEARLY_MONEY
from wattwert.fleet.national_run import appraised_germany, usual_year
from wattwert.fleet.pipeline import AppraisedTable, Keep, appraise_table
from wattwert.fleet.privacy import appraised_privately
from wattwert.fleet.remarks import with_flag
from wattwert.fleet.result import FleetResult
from wattwert.language import _
from wattwert.meters import Matched, MeterSource, match, read_meters
from wattwert.model.assumptions.catalogue import choose
from wattwert.model.assumptions.method import Method
from wattwert.model.assumptions.record import Assumption, from_table, setting_in_force
from wattwert.model.money import consumer_prices
from wattwert.registers import AnyFrame, Register, is_frame, read_plants

FleetSource = Path | str | Sequence[Path | str] | AnyFrame | Register | Callable[[], Register]
OnPlants = Callable[[pl.DataFrame], object]
FIRST_YEAR, LAST_YEAR = 1991, 2100
REAL = pl.selectors.starts_with("real_")
OF_YEAR = pl.selectors.by_name(*YEARLY_MONEY, *PER_KWH, *PROFIT_STAKES, require_all=False) | REAL
OF_LIFE = (
    pl.selectors.by_name("npv_eur", "investment_eur", "interest_eur", *NPV_STAKES, require_all=False) | FLOWS
)
STAND_INS = {  # a setting that is left open -> the table that both methods use for it
    "retail_price_eur_per_kwh": "retail_prices",
    "pv_market_value_eur_per_kwh": "price_scenario",
    "wind_market_value_eur_per_kwh": "price_scenario",
}


def appraise_fleet(
    files: FleetSource = (),
    *,
    year: int | None = None,
    method: str = "calibrated",
    by: Sequence[str] = (),
    prices: int | None = None,
    settings: Mapping[str, object] | None = None,
    data: Path | str | None = None,
    metered: MeterSource | None = None,
    metered_year: int | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    on_plants: OnPlants | None = None,
) -> FleetResult:
    """Give every PV plant and turbine a yield, a tariff, an LCOE, a margin, a profit, an NPV and an IRR.

    Args:
        files: Register files, a plant table, or what `read_plants` returned. Without any, it is the
            bundled estimate of Germany.
        year: The calendar year of the yearly figures; by default the last with weather data.
        method: `calibrated`, or `impres` for the method of the 2014 study.
        by: The columns to group by: state, district, municipality, size_class, commissioning_year, mounting or year.
        prices: Give all money in the prices of this year instead of in nominal terms.
        settings: Assumptions to change, by the keys of `--set`.
        data: A folder of your own tables.
        metered: The grid operators' accounts, or a table of id, year and metered_kwh. A metered year replaces
            the model's energy and support, and scales the other years.
        metered_year: The year of such files whose name and columns have none.
        workers: The number of threads; by default one for each core.
        progress: Is called with the number of parts done and their total.
        on_plants: Is called with the appraised plants, part by part and in their order. The result's `plants`
            then keep only the few columns that its reports need, which spares memory.
    """
    chosen = choose(method, settings, tables_in(data))
    year, by = checked_request(chosen.tables, year, by, prices)
    with ThreadPoolExecutor(1) as pool:
        if not is_empty(files):
            pool.submit(load_tables, chosen)  # an error in a table is raised where the appraisal needs it
        register, estimate, matched = read_with_meters(files, metered, metered_year, workers)
    return appraise_register(
        chosen, register, estimate, year, by, prices, workers, progress, matched, on_plants=on_plants
    )


def is_empty(source: object) -> bool:
    """Whether it is a list of no files. A data frame has no truth value."""
    return isinstance(source, list | tuple) and not source


def read_with_meters(
    files: FleetSource, metered: MeterSource | None, year: int | None, workers: int | None = None
) -> tuple[Register, bool, Matched | None]:
    """As `read`, with the readings matched. Without a register, the meters' table must describe its plants too."""
    if metered is None or is_empty(metered):
        return *read(files, workers), None
    readings = read_meters(metered, year)
    if is_empty(files):
        if callable(metered) or readings.table["id"].is_null().all():
            raise InputError(
                _("Meter readings need the register of their plants. Give its files too."), "metered"
            )
        files = metered
    register = read(files, workers)[0]
    matched = match(register.plants, readings)
    plants, notes = register.plants, matched.readings.notes
    if (pooled := matched.table.filter("is_pooled")["row"]).len():
        is_pooled = pl.int_range(pl.len(), dtype=pl.UInt32).is_in(pooled.implode())
        plants = with_flag(plants, "meter_pooled", is_pooled)
    return replace(register, plants=plants, warnings=(*register.warnings, *notes)), False, matched


def read(files: FleetSource, workers: int | None = None) -> tuple[Register, bool]:
    """The register, and whether it is the bundled estimate."""
    if isinstance(files, Register) or callable(files):
        return files if isinstance(files, Register) else files(), False
    if is_frame(files):
        return read_plants(files), False
    paths = [files] if isinstance(files, Path | str) else list(cast(Sequence[Path | str], files))
    return (read_plants(paths, workers=workers), False) if paths else (national_table.register(), True)


def check_year(year: int, years: range) -> None:
    if year not in years:
        message = _(
            "year = {year} is out of range. Give one from {first} to {last}.",
            year=year,
            first=years[0],
            last=years[-1],
        )
        raise InputError(message, "year")


def checked_request(
    tables: Tables, year: int | None, by: Sequence[str], prices: int | None
) -> tuple[int, tuple[str, ...]]:
    """The year and the grouping, checked before a long read."""
    year = usual_year(tables) if year is None else year
    check_year(year, range(FIRST_YEAR, LAST_YEAR + 1))
    if prices is not None:
        consumer_prices(tables).check_recorded(prices, "prices")
    columns = tuple(dict.fromkeys([by] if isinstance(by, str) else by))
    for column in columns:
        if column not in (choices := (*GROUP_COLUMNS, "year")):
            raise InputError(
                _("Cannot group by {column!r}. {fix}", column=column, fix=suggestion(column, choices)), "by"
            )
    if "year" in columns and not set(columns) <= {"year", "state", "size_class"}:
        raise InputError(_("The series by year can only be split by state and size_class."), "by")
    return year, columns


def appraise_register(
    method: Method[Any],
    register: Register,
    estimate: bool,
    year: int,
    by: tuple[str, ...],
    prices: int | None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    matched: Matched | None = None,
    by_municipality: bool = False,
    on_plants: OnPlants | None = None,
) -> FleetResult:
    by_municipality = by_municipality or estimate or "municipality" in by
    plants = register.plants
    if by_municipality and not estimate:
        plants = regions.with_municipalities(plants, method.tables)

    def keep(part: pl.DataFrame) -> pl.DataFrame:
        if on_plants is None:
            return part
        if len(part):
            on_plants(part if prices is None else _converted(method, part, year, prices))
        return part.select(REPORTED).cast({"flags": pl.Categorical, "commissioning_year": pl.Int16})

    def appraise(rows: pl.DataFrame, readings: pl.DataFrame | None, keep: Keep) -> AppraisedTable:
        told = progress if len(rows) == len(plants) else None
        return appraise_table(method, rows, year, workers, told, True, readings, by_municipality, keep)

    if matched and len(matched.table):
        appraised, matched = appraised_privately(appraise, plants, matched, method.tables, keep)
    elif estimate and AREA not in plants and len(plants) == len(BUNDLED[national_table.TABLE]):
        appraised = appraised_germany(method, year, workers, progress)
        appraised = replace(appraised, plants=keep(appraised.plants))
    else:
        appraised = appraise(plants, None, keep)
    result = FleetResult(
        year=year,
        method=method.name,
        by=by,
        prices=None,
        estimate=estimate,
        settings=method.settings.model_dump(mode="json"),
        assumptions=assumptions_of(method),
        changed_settings=tuple(sorted(method.settings.model_fields_set)),
        plants=appraised.plants,
        cells=_with_real_npv(method, appraised.cells, year),
        yearly_cells=appraised.series,
        skipped=pl.concat([register.skipped, appraised.skipped], how="vertical_relaxed"),
        register=register,
        tables=method.tables,
        metered=matched.to_dict() if matched else None,
        has_municipalities=by_municipality,
    )
    return result if prices is None else in_prices_of(method, result, prices)


def _with_real_npv(method: Method[Any], cells: pl.DataFrame, year: int) -> pl.DataFrame:
    """Each vintage's NPV and its stakes in the money of one year, so that sums over vintages mean something."""
    index = consumer_prices(method.tables, method.settings.future_inflation)
    since_start = pl.Series(index.factor(cells["commissioning_year"], year))
    return cells.with_columns((pl.col("npv_eur", *NPV_STAKES) * since_start).name.prefix("real_"))


def assumptions_of(method: Method[Any]) -> tuple[Assumption, ...]:
    """Every setting that has a value, and the tables that stand in for the others."""
    stand_ins = {**STAND_INS, "opex_eur_per_kw": method.cost_table("opex"), **method.stand_ins}
    found = [from_table("capex_eur_per_kw", None, method.cost_table("capex"))]
    for name, value in method.settings:
        if value is not None:
            found.append(setting_in_force(method.name, method.settings, name, key=name))
        elif name in stand_ins:
            found.append(from_table(name, None, stand_ins[name]))
    return tuple(found)


def in_prices_of(method: Method[Any], result: FleetResult, prices: int) -> FleetResult:
    """Convert by the consumer price index: NPV from the commissioning year, all else from its own year."""
    index, yearly = consumer_prices(method.tables, method.settings.future_inflation), result.yearly_cells
    return replace(
        result,
        prices=prices,
        plants=_converted(method, result.plants, result.year, prices),
        cells=_converted(method, result.cells, result.year, prices),
        yearly_cells=yearly.with_columns(OF_YEAR.as_expr() * pl.Series(index.factor(yearly["year"], prices))),
    )


def _converted(method: Method[Any], table: pl.DataFrame, year: int, prices: int) -> pl.DataFrame:
    """Plants or cells, whose yearly figures are those of `year`."""
    index = consumer_prices(method.tables, method.settings.future_inflation)
    since_start = pl.Series(index.factor(table["commissioning_year"], prices))
    return table.with_columns(
        OF_YEAR.as_expr() * float(index.factor(year, prices)),
        OF_LIFE.as_expr() * since_start,
        pl.selectors.by_name("yield_squares", require_all=False).as_expr() * since_start**2,
    )
