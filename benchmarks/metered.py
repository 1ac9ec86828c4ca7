"""`wattwert fleet --metered` on accounts of national size, against the same fleet without them.

python benchmarks/metered.py [--plants 650000 6500000]
"""

import argparse
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import polars as pl
from fleet import distinct_plants
from release import run

ROWS_A_PLANT = 9 / 6.5
MEMBER_ROWS = 1_000_000


def write_inputs(size: int, folder: Path) -> None:
    """Each plant feeds in, and some have a second row of own use."""
    distinct_plants(size, folder / "plants.parquet")
    digits = pl.col("id").str.slice(3)
    plants = pl.read_parquet(folder / "plants.parquet").with_columns(
        eeg_number=pl.format("EEG{}", digits), eeg_key=pl.format("E30000000000000000000{}", digits)
    )
    plants.write_parquet(folder / "plants.parquet")
    row, is_wind = np.arange(int(size * ROWS_A_PLANT)), pl.col("technology") == "wind"
    is_second = pl.Series(row >= size)
    rows = plants.select("eeg_number", "eeg_key", "technology", "capacity_kw")[row % size].select(
        EEG_Mastr_Nr="eeg_number",
        EEG_Anlagenschluessel="eeg_key",
        NB_Mastr_Nr=pl.lit("SNB900000000001"),
        UENB_Mastr_Nr=pl.lit("SNB976890256486"),
        Veraeusserungsform=1 + is_wind,
        Verguetungskategorie=pl.when(is_wind)
        .then(pl.lit("WnK290------10"))
        .when(is_second)
        .then(pl.lit("SgK33a2-----SV"))
        .otherwise(pl.lit("SgK4820--Feb24")),
        Strommenge=(pl.col("capacity_kw") * pl.when(is_second).then(200).otherwise(750)).round(3),
        EEG_Zahlung=(pl.col("capacity_kw") * 60).round(2),
        EEG_Einnahmen=0,
        Monat=0,
    )
    with zipfile.ZipFile(
        folder / "bewegungsdaten 2025.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        for at, member in enumerate(rows.iter_slices(MEMBER_ROWS)):
            archive.writestr(f"teil {at}.csv", member.write_csv(separator=";", decimal_comma=True))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, nargs="+", default=[650_000, 6_500_000])
    parser.add_argument("--write", type=Path, help="only write the inputs to this folder")
    options = parser.parse_args()
    for size in options.plants:
        if options.write:
            write_inputs(size, options.write)
            continue
        with tempfile.TemporaryDirectory() as name:
            run(
                __file__, "--plants", size, "--write", name
            )  # a child would inherit this process's peak memory
            command = ("-m", "wattwert", "fleet", Path(name, "plants.parquet"), "--out", Path(name, "out"))
            alone, joined = run(*command), run(*command, "--metered", Path(name, "bewegungsdaten 2025.zip"))
        print(
            f"{size:,} plants: {joined}; alone: {alone}; ratio {joined.seconds / alone.seconds:.2f} (target: 2, within 4 GB)"
        )
