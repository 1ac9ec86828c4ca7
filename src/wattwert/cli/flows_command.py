"""The command for all of the EEG's money."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from wattwert.cli import options as o
from wattwert.cli.given_files import Files, place_and_files
from wattwert.cli.output import show
from wattwert.language import _


def command(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar=_("[PLACE] [FILE]..."),
            help=_(
                "A municipality, a district or a state, and its register if you have one. Without any: Germany."
            ),
        ),
    ] = None,
    year: Annotated[int | None, typer.Option(help=_("From 2010. By default the last with data."))] = None,
    budget_split: Annotated[
        Literal["population", "income", "electricity"],
        typer.Option(help=_("How places share the federal budget's payment.")),
    ] = "population",
    metered: o.Metered = None,
    metered_year: o.MeteredYear = None,
    settings: o.Set = None,
    out: o.Out = None,
    data: o.Data = None,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    from wattwert.eeg_flows import flows

    # The first word is the place, unless it is a file: `--metered *.zip` leaves all but one of them here.
    first = words.pop(0) if words and not Path(words[0]).is_file() else ""
    name, files = place_and_files(first, words or ())
    given = Files(files, metered or [], lang=lang).sorted_out()
    given.spare(out)
    result = flows(
        name or None,
        given.source() if name or files else (),
        year=year,
        budget_split=budget_split,
        metered=given.readings(metered_year),
        metered_year=metered_year,
        settings=o.parse_settings(settings),
        data=data,
    )
    show(result, as_json=as_json, lang=lang, out=out, csv=csv)
