"""Each plant once, in its latest entry."""

import polars as pl

from wattwert.registers.cleaning import C, Sieve

UNIT_NUMBER = r"^SEE\d{12}$"


def drop_stale_entries(sieve: Sieve) -> None:
    """This comes before all other checks, so that a newer entry wins even where it is itself skipped."""
    ids = sieve.table["id"]
    if ids.str.starts_with("SME").any() and ids.str.starts_with("SEE").any():
        sieve.skip(
            C("id").str.starts_with("SME"), "duplicate", "a migrated record beside the register's own units"
        )
    if "year" in sieve.table or ("eeg_key" in sieve.table and sieve.table["id"].has_nulls()):
        _drop_earlier_lists(sieve)
    if _has_repeats(sieve.table["id"]):
        age = -C("updated").cast(pl.Int64).fill_null(0) if "updated" in sieve.table else pl.lit(0, pl.Int64)
        rank = age * 2**32 + pl.int_range(pl.len())
        sieve.table = sieve.table.with_columns(rank=rank)
        outdated = C("id").str.contains(UNIT_NUMBER) & (C("rank") > C("rank").min().over("id"))
        sieve.skip(outdated, "duplicate", "this unit number stands in another row too")
        sieve.table = sieve.table.drop("rank")


def _drop_earlier_lists(sieve: Sieve) -> None:
    """Grid operators list their plants again each year. Within one list, a key may stand for several plants."""
    table = sieve.table
    keys = [name for name in ("id", "eeg_key", "eeg_id") if name in table]
    year = C("year").fill_null(0) if "year" in table else pl.lit(0)
    files = table["source_file"].unique(maintain_order=True)
    order = C("source_file").replace_strict(files, range(len(files)), return_dtype=pl.Int64)
    sieve.table = table.with_columns(
        plant=pl.coalesce(keys), edition=year * len(files) + order * C("id").is_null()
    )
    is_earlier = C("plant").is_not_null() & (C("edition") < C("edition").max().over("plant"))
    sieve.skip(is_earlier, "duplicate", "this plant stands in a later year or list too")
    sieve.table = sieve.table.drop("plant", "edition")


def drop_repeated_rows(sieve: Sieve) -> None:
    """Ids other than unit numbers count twice, unless the whole row repeats."""
    if _has_repeats(sieve.table["id"]):
        content = pl.struct(name for name in sieve.table.columns if name not in ("source_file", "source_row"))
        sieve.skip(
            C("id").is_not_null() & ~content.is_first_distinct(), "duplicate", "an earlier row is the same"
        )
        sieve.flag(C("id").is_not_null() & C("id").is_duplicated(), "repeated_id")


def _has_repeats(ids: pl.Series) -> bool:
    return ids.drop_nulls().hash().n_unique() < ids.count()
