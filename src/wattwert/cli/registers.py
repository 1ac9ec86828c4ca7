"""The commands that read registers."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from wattwert.cli import options as o
from wattwert.cli.given_files import Files, refuse_if_empty
from wattwert.cli.output import progress_bar, show, tell
from wattwert.language import _

Method = Annotated[str | None, typer.Option(help=_("calibrated, or impres for the 2014 study's method."))]


@o.with_reader_options
def fleet(
    files: o.Registers = None,
    year: o.Year = None,
    method: Method = "calibrated",
    by: o.By = None,
    prices: o.Prices = None,
    settings: o.Set = None,
    out: o.OutOrFolder = None,
    data: o.Data = None,
    metered: o.Metered = None,
    metered_year: o.MeteredYear = None,
    reader: o.ReaderOptions = o.DEFAULT_READER,
    full: o.Full = False,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    from wattwert.fleet import appraise_fleet
    from wattwert.reports.saving import FleetFolder, is_folder

    given = Files(files or [], metered or [], reader, lang).sorted_out()
    given.spare(out)
    run = partial(
        appraise_fleet,
        given.source(),
        metered=given.readings(metered_year),
        year=year,
        method=method or "calibrated",
        by=by or (),
        prices=prices,
        settings=o.parse_settings(settings),
        data=data,
        workers=reader.workers,
    )
    if out is None or not is_folder(out):
        result = run(on_plants=lambda _part: None)  # only a folder has a table of the plants
        refuse_if_empty(result, as_json)
        return show(result, as_json=as_json, lang=lang, out=out, csv=csv, full=full)
    with FleetFolder(out) as folder:
        result = run(on_plants=folder.add_plants)
        refuse_if_empty(result, as_json)
        written = folder.complete(result, lang, csv)
    for path in written:
        tell(_("Wrote {path}", path=path), lang)
    return show(result, as_json=as_json, lang=lang, full=full)


@o.with_reader_options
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
    reader: o.ReaderOptions = o.DEFAULT_READER,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    from wattwert.fleet.scenarios import scenarios as run

    given = Files(files or [], [], reader, lang)
    given.spare(out)
    plants = given.register() if files else None
    if plants is not None:
        refuse_if_empty(plants)
    with progress_bar(_("Variants"), lang) as progress:
        result = run(
            plan,
            () if plants is None else plants,
            year=year,
            method=method,
            by=by or (),
            store=store,
            scheduler=scheduler,
            workers=reader.workers,
            progress=progress,
        )
    show(result, as_json=as_json, lang=lang, out=out, csv=csv)


@o.with_reader_options
def import_plants(
    files: Annotated[list[Path], typer.Argument(metavar=_("FILE..."), help=_("Registers in any format."))],
    out: Annotated[Path, typer.Option(metavar=_("FILE"), help=_("The plant table: .parquet or .csv"))],
    cohorts: Annotated[
        bool, typer.Option("--cohorts", help=_("Merge like plants into rows with a count."))
    ] = False,
    reader: o.ReaderOptions = o.DEFAULT_READER,
    lang: o.Lang = "en",
    as_json: o.Json = False,
) -> None:
    from wattwert.registers.register import check_suffix

    check_suffix(out)
    given = Files(files, [], reader, lang)
    given.spare(out)
    register = given.register()
    refuse_if_empty(register, as_json)
    register.save(out, cohorts)
    show(register, as_json=as_json, lang=lang)
