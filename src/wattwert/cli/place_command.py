"""The command for a municipality, a district or a state."""

from typing import Annotated

import typer

from wattwert.cli import options as o
from wattwert.cli.given_files import Files, place_and_files
from wattwert.cli.output import show
from wattwert.language import _


@o.with_reader_options
def command(
    name: Annotated[
        str, typer.Argument(metavar=_("NAME|KEY|POSTCODE"), help=_("A municipality, a district or a state."))
    ],
    files: o.Registers = None,
    year: o.Year = None,
    multiplier: Annotated[
        str | None,
        typer.Option(
            metavar=_("PERCENT"),
            help=_("The trade-tax multiplier (Hebesatz). By default, each municipality's own of 2021."),
        ),
    ] = None,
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
    from wattwert.places import place

    name, files = place_and_files(name, files or ())
    given = Files(files, metered or [], reader, lang).sorted_out()
    given.spare(out)
    result = place(
        name,
        given.source(),
        year=year,
        multiplier_percent=o.optional_number(multiplier, "multiplier_percent", "--multiplier"),
        by=by or (),
        cache=True,
        prices=prices,
        settings=o.parse_settings(settings),
        data=data,
        metered=given.readings(metered_year),
        workers=reader.workers,
    )
    show(result, as_json=as_json, lang=lang, out=out, csv=csv, full=full)
