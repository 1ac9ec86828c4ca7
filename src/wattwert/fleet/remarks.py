"""What a fleet run says about a row: its flags, or why it was skipped."""

from typing import Any

import polars as pl

from wattwert.arrays import distinct, occurring
from wattwert.energy.sites import SITE_FLAGS
from wattwert.model.assumptions.claims import last_law_day
from wattwert.model.assumptions.method import Flags, Method
from wattwert.registers.cleaning import flags_and


def flag_words(plants: pl.DataFrame, flags: Flags) -> pl.Series:
    """Join the register's flags, the site's and the method's. Each distinct combination is worded once."""
    raised = {name: holds for name, holds in flags.items() if holds.any()}
    earlier, site = plants["flags"].fill_null("").cast(pl.Categorical), plants["site_flag"]
    key = occurring(earlier.to_physical().to_numpy())[1] * (len(SITE_FLAGS) + 1)
    key += site.to_physical().fill_null(len(SITE_FLAGS)).to_numpy()
    for holds in raised.values():
        key *= 2
        key += holds
    rows, combination = distinct(key)
    words = [
        dict.fromkeys([*before.split(";"), of_site, *(name for name in raised if raised[name][row])])
        for row, before, of_site in zip(rows, earlier[rows], site[rows], strict=True)
    ]
    return pl.Series([";".join(filter(None, one)) for one in words], dtype=pl.String).gather(combination)


def skipped_rows(method: Method[Any], plants: pl.DataFrame) -> pl.DataFrame:
    lost, has_postcode = ~pl.col("is_located"), pl.col("postcode").is_not_null()
    site = (
        pl.when(has_postcode)
        .then(pl.format("postcode {} is not in the site table", "postcode"))
        .otherwise(pl.lit("latitude and longitude are missing or outside Germany"))
    )
    law = pl.format(
        f"no rate for {{}}; the tables of law end on {last_law_day(method.tables)} at the latest: "
        "give tariff_eur_per_kwh or award_eur_per_kwh",
        pl.coalesce("eeg_commissioned", "commissioned"),
    )
    return plants.select(
        file=pl.col("source_file").cast(pl.String),
        row="source_row",
        id="id",
        reason=pl.when(~lost)
        .then(pl.lit("date outside the law"))
        .when(has_postcode)
        .then(pl.lit("unknown postcode"))
        .otherwise(pl.lit("unknown site")),
        detail=pl.when(lost)
        .then(site + pl.lit(": correct it, or give coordinates or a state"))
        .otherwise(law),
    )


def with_flag(plants: pl.DataFrame, name: str, holds: pl.Expr | pl.Series) -> pl.DataFrame:
    return plants.with_columns(flags=pl.when(holds).then(flags_and(name)).otherwise("flags"))
