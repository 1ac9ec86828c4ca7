"""The command for a static site of all places."""

from pathlib import Path
from typing import Annotated

import typer

from wattwert.cli import options as o
from wattwert.cli.given_files import Files, place_and_files
from wattwert.cli.output import long_progress, say, tell
from wattwert.language import _


@o.with_reader_options
def command(
    out: Annotated[
        Path,
        typer.Option(metavar=_("DIR"), help=_("The folder of the site. An earlier atlas in it is replaced.")),
    ],
    given: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar=_("[PLACE] [FILE]..."),
            help=_("A state or a district; by default Germany. Without files: the bundled estimate."),
        ),
    ] = None,
    imprint: o.Imprint = None,
    privacy: o.Privacy = None,
    year: o.Year = None,
    prices: o.Prices = None,
    settings: o.Set = None,
    data: o.Data = None,
    metered: o.Metered = None,
    metered_year: o.MeteredYear = None,
    reader: o.ReaderOptions = o.DEFAULT_READER,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
) -> None:
    from wattwert.atlas.writing import write_atlas

    name, paths = place_and_files("", given or ())
    files = Files(paths, metered or [], reader, lang).sorted_out()
    with long_progress(_("Writing pages"), lang) as progress:
        written = write_atlas(
            out,
            name or None,
            files.source(),
            lang=lang,
            csv=csv,
            imprint=imprint,
            privacy=privacy,
            progress=progress,
            workers=reader.workers,
            year=year,
            prices=prices,
            settings=o.parse_settings(settings),
            data=data,
            metered=files.readings(metered_year),
        )
    for warning in written.warnings:
        tell(warning, lang)
    message = _(
        "Wrote the pages of {places:,} places, {size:,.1f} MB in all. Open {path}, or copy the folder to a web space.",
        places=written.places,
        size=written.size_bytes / 1e6,
        path=out / "index.html",
    )
    say(message, lang)
