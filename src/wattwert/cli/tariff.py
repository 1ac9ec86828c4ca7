"""`wattwert tariff`"""

from typing import Annotated

import typer

from wattwert.cli.options import Data, Json, Lang, Set, optional_number, parse_number, parse_settings
from wattwert.cli.output import show
from wattwert.language import _


def command(
    technology: Annotated[str, typer.Argument(help=_("pv or wind"))],
    commissioned: Annotated[str, typer.Option(metavar=_("DATE"), help=_("2024-03-31 or 31.03.2024"))],
    kw: Annotated[str, typer.Option(metavar=_("NUMBER"), help=_("Size of the PV plant or of one turbine."))],
    mounting: Annotated[
        str, typer.Option(help=_("building, ground, plug_in, other, facade or ground_conversion"))
    ] = "building",
    feed_in: Annotated[str, typer.Option(help=_("partial or full"))] = "partial",
    site_quality: Annotated[
        str | None,
        typer.Option(
            metavar=_("NUMBER"), help=_("Wind: yield in percent of the reference yield; 100 if not given.")
        ),
    ] = None,
    south_region: Annotated[
        bool, typer.Option("--south-region", help=_("Wind: the site is in annex 5."))
    ] = False,
    wind_region: Annotated[
        str | None, typer.Option(help=_("Wind under the EEG 2027 bill: coast, middle_north, south or other."))
    ] = None,
    award_number: Annotated[str | None, typer.Option(help=_("Such as WIN23-4/023."))] = None,
    award: Annotated[
        str | None, typer.Option(metavar=_("NUMBER"), help=_("The plant's own award in EUR/kWh."))
    ] = None,
    settings: Set = None,
    data: Data = None,
    lang: Lang = "en",
    as_json: Json = False,
) -> None:
    from wattwert.model.quote import tariff

    quote = tariff(
        technology,
        commissioned,
        parse_number(kw, "capacity_kw", "--kw"),
        mounting=mounting,
        feed_in=feed_in,
        site_quality_percent=optional_number(site_quality, "site_quality_percent", "--site-quality"),
        south_region=south_region,
        wind_region=wind_region,
        award_number=award_number,
        award_eur_per_kwh=optional_number(award, "award_eur_per_kwh", "--award"),
        settings=parse_settings(settings),
        data=data,
    )
    show(quote, as_json=as_json, lang=lang)
