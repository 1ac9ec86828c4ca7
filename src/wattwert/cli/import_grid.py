"""`wattwert import-grid`"""

from pathlib import Path
from typing import Annotated

import typer

from wattwert.cli.options import Lang, optional_number
from wattwert.cli.output import say
from wattwert.language import _, joined


def command(
    files: Annotated[
        list[Path], typer.Argument(help=_("Yearly global radiation or mean wind speed: .asc or .zip"))
    ],
    out: Annotated[
        Path, typer.Option(metavar=_("DIR"), help=_("Your folder of tables; sites.csv is written there."))
    ],
    height: Annotated[
        str | None,
        typer.Option(
            metavar=_("NUMBER"), help=_("Height of a wind grid in metres, if its name does not say.")
        ),
    ] = None,
    crs: Annotated[
        str | None, typer.Option(help=_("Coordinate system, such as EPSG:25832, if it is not DWD's."))
    ] = None,
    as_is: Annotated[
        bool, typer.Option("--as-is", help=_("Keep the grid's level instead of the bundled table's."))
    ] = False,
    lang: Lang = "en",
) -> None:
    from wattwert.energy.grids import import_grids

    height_m = optional_number(height, "height_m", "--height")
    for each in import_grids(files, out, height_m=height_m, crs=crs, as_is=as_is):
        read = _(
            "{column}: {postcodes:,} postcodes, mean {mean:,.1f}.",
            column=each.column,
            postcodes=each.postcodes,
            mean=each.grid_mean,
        )
        scaled = _("The grid is multiplied by {scale:.3f} to keep the bundled level.", scale=each.scale)
        say(joined([read, _("The grid is taken as it is.") if as_is else scaled]), lang)
        if each.uncovered:
            say(_("{count:,} postcodes are not covered and keep their values.", count=each.uncovered), lang)
    say(_("Wrote {path}. Use it with --data {folder}", path=out / "sites.csv", folder=out), lang)
