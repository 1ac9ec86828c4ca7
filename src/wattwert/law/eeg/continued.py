"""Today's act, continued beyond the tariff tables to the end of 2035. Its successor has not been passed."""

from datetime import date, timedelta
from functools import cache

import polars as pl

from wattwert.data import Tables

LAST_DAY = date(2035, 12, 31)
FIRST_DEGRESSION = date(2024, 2, 1)
DEGRESSION = 0.01  # each February and August (EEG 2023 s.49)
FIXED_TARIFF_DEDUCTION_CT = 0.4  # s.53(1)
SLICE = ("mounting", "feed_in", "kind", "up_to_kw")
PROVENANCE = {"act": pl.lit("EEG 2023, continued"), "source_id": pl.lit("EEG2023")}


@cache
def pv_tariffs(tables: Tables) -> pl.DataFrame:
    """The table, and after its last period: value = value of 2023 x 0.99^steps, rounded to 0.01 ct.

    Where a user's last period does not follow that formula, the steps go on from its values.
    """
    table = tables["pv_tariffs"]
    last = table.filter(pl.col("valid_to") == pl.col("valid_to").max())
    starts = pl.date_range(FIRST_DEGRESSION, LAST_DAY, "6mo", eager=True)
    end, steps_done = last["valid_to"][0], int((starts <= last["valid_to"][0]).sum())
    if not steps_done or end >= LAST_DAY:
        return table

    deduction = (pl.col("kind") == "fixed_tariff") * FIXED_TARIFF_DEDUCTION_CT
    first = table.filter(valid_to=FIRST_DEGRESSION - timedelta(1)).select(*SLICE, first="ct_per_kwh")
    rounded = pl.col("ct_per_kwh") + deduction
    exact = (pl.col("first") + deduction) * (1 - DEGRESSION) ** steps_done
    last = last.join(first, on=SLICE, how="left", nulls_equal=True).with_columns(
        value=pl.when((exact - rounded).abs() < 0.0051).then(exact).otherwise(rounded)
    )
    periods = pl.DataFrame({"valid_from": [end + timedelta(1), *starts[steps_done:]]}).with_columns(
        valid_to=(pl.col("valid_from").shift(-1) - timedelta(1)).fill_null(LAST_DAY),
        steps=pl.int_range(pl.len()),
    )
    later = last.drop("valid_from", "valid_to").join(
        periods.filter(pl.col("valid_from") <= pl.col("valid_to")), how="cross"
    )
    value = (pl.col("value") * (1 - DEGRESSION) ** pl.col("steps")).round(2)
    later = later.with_columns(
        ct_per_kwh=(value - deduction).round(2), status=pl.lit("computed"), **PROVENANCE
    )
    return pl.concat([table, later.select(table.columns)], how="vertical_relaxed")


@cache
def wind_tariffs(tables: Tables) -> pl.DataFrame:
    """The table, and a value for each later year for turbines that need no award.

    The act takes the highest successful bids of the year before last (s.46). The table of auctions has only
    the mean awards, so those stand in, and its newest year stands in for years that it lacks.
    """
    table = tables["wind_tariffs"]
    last = table.filter(date_basis="commissioning").sort("valid_to").tail(1)
    end = last["valid_to"][0]
    rounds = tables["auctions"].filter(technology="wind_onshore", period_type="round")
    if last["kind"][0] != "reference_site_value" or rounds.is_empty():
        return table

    def continued(year: int) -> pl.DataFrame:
        held = rounds["period"].str.head(4).cast(pl.Int64)
        newest = held.filter(held <= max(year - 2, held.sort()[0])).max()
        value = pl.lit(rounds.filter(held == newest)["mean_award_ct_per_kwh"].mean()).round(2)
        return last.with_columns(
            valid_from=max(date(year, 1, 1), end + timedelta(1)),
            valid_to=date(year, 12, 31),
            initial_ct_per_kwh=value,
            base_ct_per_kwh=value,
            status=pl.lit("assumed"),
            **PROVENANCE,
        )

    years = range((end + timedelta(1)).year, LAST_DAY.year + 1)
    return pl.concat([table, *map(continued, years)], how="vertical_relaxed")
