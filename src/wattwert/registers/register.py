"""A register that has been read, with the account of its rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from wattwert.energy.sites import locate
from wattwert.errors import InputError
from wattwert.files.atomic import replacing_all
from wattwert.files.csv_output import write_csv
from wattwert.language import _, joined
from wattwert.registers.plant_table import write_parquet
from wattwert.registers.reasons import REASONS
from wattwert.results import Shown

KW = pl.col("capacity_kw") * pl.col("count")
FILLED_IN = {
    "pv": ("mounting", "feed_in", "azimuth_deg", "tilt_deg"),
    "wind": ("hub_height_m", "rotor_diameter_m"),
}
# The law's limits are among them.
COHORT_SIZES_KW = (2, 5, 10, 20, 30, 40, 100, 300, 400, 500, 750, 1000, 3000, 10_000)


@dataclass(frozen=True)
class InputFile:
    name: str
    format: str
    sha256: str | None
    rows: int


@dataclass(frozen=True, repr=False)
class Register(Shown):
    """Rows read = rows of `plants` + rows of `skipped`."""

    plants: pl.DataFrame = field(repr=False)
    skipped: pl.DataFrame = field(repr=False)
    rows_read: int
    files: tuple[InputFile, ...]
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The data-quality summary. Operating units are those not shut down for good or for a time."""
        operating = pl.all_horizontal(pl.col("decommissioned", "paused_since").is_null()) & pl.col(
            "status"
        ).eq("operating").fill_null(True)
        operating |= pl.col("status").eq("operating").fill_null(False)
        totals = self.plants.group_by("technology").agg(
            plants=pl.col("count").cast(pl.Int64).sum(),
            capacity_kw=KW.sum(),
            operating_plants=pl.col("count").cast(pl.Int64).filter(operating).sum(),
            operating_capacity_kw=KW.filter(operating).sum(),
        )
        return {
            "rows": {
                "read": self.rows_read,
                "kept": len(self.plants),
                "skipped": reason_counts(self.skipped),
            },
            "totals": totals.sort("technology").to_dicts(),
            "flags": flag_counts(self.plants),
            "missing": self._missing(),
            "files": [asdict(file) for file in self.files],
            "warnings": list(self.warnings),
        }

    def _missing(self) -> dict[str, int]:
        """Rows without a value that an appraisal will fill in."""
        counts = self.plants.select(
            ((pl.col("technology") == technology) & pl.col(name).is_null()).sum().alias(name)
            for technology, names in FILLED_IN.items()
            for name in names
        )
        return {name: rows for name, rows in counts.row(0, named=True).items() if rows}

    def cohorts(self) -> pl.DataFrame:
        """Like plants as one row with a `count`: PV by state and month, turbines by district and month."""
        located = locate(self.plants).with_columns(pl.min_horizontal("decommissioned", "paused_since"))
        is_wind = pl.col("technology") == "wind"
        keys = {
            "area": pl.when(is_wind | pl.col("state").is_null()).then(
                pl.coalesce(pl.col("district").cast(pl.String), "postcode")
            ),
            "month": pl.coalesce("eeg_commissioned", "commissioned").dt.truncate("1mo"),
            "built": pl.col("commissioned").dt.year(),
            "closed": pl.col("decommissioned").dt.year(),
            "size": pl.sum_horizontal(pl.col("capacity_kw") > kw for kw in COHORT_SIZES_KW),
        }
        plants = pl.col("count").cast(pl.Int64).sum()
        return (
            located.group_by(
                "technology", "state", "mounting", "feed_in", "claims_support", **keys, maintain_order=True
            )
            .agg(
                pl.col("postcode", "latitude", "longitude").filter(keys["area"].is_not_null()).first(),
                pl.col("commissioned", "decommissioned", "eeg_commissioned").median().cast(pl.Date),
                pl.col("hub_height_m", "rotor_diameter_m").mean().round(1),
                count=plants,
                capacity_kw=KW.sum() / plants,
            )
            .drop(keys)
            .with_columns(pl.max_horizontal("decommissioned", "commissioned").pipe(_unless_running))
            .sort("commissioned", maintain_order=True)
        )

    def save(self, path: Path | str, cohorts: bool = False) -> None:
        """Write the plant table as .parquet or .csv, and the skipped rows beside it as NAME.skipped.csv."""
        path = Path(path)
        check_suffix(path)
        table = self.cohorts() if cohorts else self.plants
        with replacing_all([path, path.with_suffix(".skipped.csv")]) as (plants, skipped):
            write_csv(self.skipped, skipped)
            (write_csv if path.suffix == ".csv" else write_parquet)(table, plants)


def check_suffix(path: Path) -> None:
    if path.suffix not in (".parquet", ".csv"):
        raise InputError(
            _("Cannot write a plant table as {file}. End the name in .parquet or .csv.", file=path.name),
            "out",
        )


def no_plant_left(skipped: pl.DataFrame, warnings: Sequence[str]) -> InputError:
    """The error of a run without a plant, which names the first row of each reason."""
    causes = [
        _(
            "{reason}: {rows:,} rows, first {file}, row {row}. {detail}",
            reason=REASONS.get(reason, reason),
            rows=len(rows),
            file=rows["file"][0],
            row=rows["row"][0],
            detail=rows["detail"][0] or "",
        )
        for (reason,), rows in skipped.partition_by("reason", as_dict=True).items()
    ]
    return InputError(joined([_("No plant is left to appraise."), *causes, *warnings], "\n"))


def _unless_running(day: pl.Expr) -> pl.Expr:
    return pl.when(pl.col("decommissioned").is_not_null()).then(day)


def reason_counts(skipped: pl.DataFrame) -> dict[str, int]:
    return dict(skipped.group_by("reason").len().sort("len", "reason", descending=[True, False]).rows())


def flag_counts(plants: pl.DataFrame) -> dict[str, int]:
    """How many rows carry each flag, the most frequent first."""
    counts = Counter[str]()
    for some in plants.select("flags").iter_slices(500_000):  # counting all at once takes much memory
        for words, rows in some["flags"].value_counts().iter_rows():
            counts.update(dict.fromkeys(filter(None, words.split(";")), rows))
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))
