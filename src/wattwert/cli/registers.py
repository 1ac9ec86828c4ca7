"""The commands that read registers."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wattwert.cli import options as o
from wattwert.cli.output import progress_bar, show
from wattwert.errors import InputError
from wattwert.language import _

if TYPE_CHECKING:
    from wattwert.registers import Register

Method = Annotated[str | None, typer.Option(help=_("calibrated, or impres for the 2014 study's method."))]


def _spare_inputs(files: list[Path] | None, out: Path | None) -> None:
    if out and out.is_file() and out.resolve() in {file.resolve() for file in files or ()}:
        raise InputError(
            _("--out {path} is also an input and would be lost. Choose another name.", path=out), "out"
        )


def _read(
    files: list[Path],
    columns: list[str] | None,
    date_order: str | None,
    decimal: str | None,
    workers: int | None,
    lang: str,
) -> "Register":
    from wattwert.registers import read_plants

    with progress_bar(_("Reading"), lang) as progress:
        mapping = o.parse_settings(columns)
        return read_plants(
            files, columns=mapping, date_order=date_order, decimal=decimal, workers=workers, progress=progress
        )


def fleet(
    files: o.Registers = None,
    year: o.Year = None,
    method: Method = "calibrated",
    by: o.By = None,
    prices: Annotated[
        int | None, typer.Option(metavar=_("YEAR"), help=_("Give money in prices of this year."))
    ] = None,
    settings: o.Set = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar=_("DIR"), help=_("A folder for all results, or one .xlsx or .html file.")),
    ] = None,
    data: o.Data = None,
    columns: o.Columns = None,
    date_order: o.DateOrder = None,
    decimal: o.Decimal = None,
    workers: o.Workers = None,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    from wattwert.fleet import appraise_fleet

    _spare_inputs(files, out)
    reader = (lambda: _read(files, columns, date_order, decimal, workers, lang)) if files else ()
    result = appraise_fleet(
        reader,
        year=year,
        method=method or "calibrated",
        by=by or (),
        prices=prices,
        settings=o.parse_settings(settings),
        data=data,
        workers=workers,
    )
    show(result, as_json=as_json, lang=lang, out=out, csv=csv)


def scenarios(
    plan: Annotated[Path, typer.Argument(metavar=_("SCENARIOS.toml"))],
    files: o.Registers = None,
    year: o.Year = None,
    method: Method = None,
    by: o.By = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar=_("ADDRESS"), help=_("Run on this Dask cluster."))
    ] = None,
    store: Annotated[
        Path | None, typer.Option(metavar=_("DIR"), help=_("Where finished variants are kept."))
    ] = None,
    out: o.Out = None,
    columns: o.Columns = None,
    date_order: o.DateOrder = None,
    decimal: o.Decimal = None,
    workers: o.Workers = None,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    from wattwert.fleet.scenarios import scenarios as run

    _spare_inputs(files, out)
    plants = _read(files, columns, date_order, decimal, workers, lang) if files else ()
    with progress_bar(_("Variants"), lang) as progress:
        result = run(
            plan,
            plants,
            year=year,
            method=method,
            by=by or (),
            store=store,
            scheduler=scheduler,
            workers=workers,
            progress=progress,
        )
    show(result, as_json=as_json, lang=lang, out=out, csv=csv)


def import_plants(
    files: Annotated[list[Path], typer.Argument(metavar=_("FILE..."), help=_("Registers in any format."))],
    out: Annotated[Path, typer.Option(metavar=_("FILE"), help=_("The plant table: .parquet or .csv"))],
    cohorts: Annotated[
        bool, typer.Option("--cohorts", help=_("Merge like plants into rows with a count."))
    ] = False,
    columns: o.Columns = None,
    date_order: o.DateOrder = None,
    decimal: o.Decimal = None,
    workers: o.Workers = None,
    lang: o.Lang = "en",
    as_json: o.Json = False,
) -> None:
    from wattwert.registers.register import check_suffix

    check_suffix(out)
    _spare_inputs(files, out)
    register = _read(files, columns, date_order, decimal, workers, lang)
    register.save(out, cohorts)
    show(register, as_json=as_json, lang=lang)
