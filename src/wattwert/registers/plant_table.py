"""The plant table: its columns, and how it is stored."""

import io
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from queue import SimpleQueue

import numpy as np
import polars as pl
from polars.io.plugins import register_io_source

from wattwert.energy.sites import STATE
from wattwert.errors import InputError
from wattwert.language import _

FORMAT_VERSION = 1
VERSION_KEY = "wattwert_format_version"
ROW_GROUP = 65_536
NUMBER = pl.Float64()
SCHEMA: dict[str, pl.DataType] = {
    "id": pl.String(),
    "technology": pl.Enum(["pv", "wind"]),
    "capacity_kw": NUMBER,
    "count": pl.Int32(),
    "commissioned": pl.Date(),
    "decommissioned": pl.Date(),
    "status": pl.Enum(["operating", "temporarily_shut", "shut_down"]),
    "postcode": pl.String(),
    "latitude": NUMBER,
    "longitude": NUMBER,
    "state": STATE,
    "mounting": pl.Enum(["building", "ground", "plug_in", "other"]),
    "feed_in": pl.Enum(["full", "partial"]),
    "azimuth_deg": NUMBER,
    "tilt_deg": NUMBER,
    "layout": pl.Enum(["east_west", "tracked"]),
    "feed_in_cap": NUMBER,
    "hub_height_m": NUMBER,
    "rotor_diameter_m": NUMBER,
    "turbine_type": pl.String(),
    "eeg_commissioned": pl.Date(),
    "eeg_capacity_kw": NUMBER,
    "award_number": pl.String(),
    "site_quality_percent": NUMBER,
    "annual_kwh": NUMBER,
    "capex_eur_per_kw": NUMBER,
    "tariff_eur_per_kwh": NUMBER,
    "award_eur_per_kwh": NUMBER,
    "municipality": pl.Categorical(),
    "district": pl.Categorical(),
    "battery_kwh": NUMBER,
    "eeg_number": pl.String(),
    "eeg_key": pl.String(),
    "location_number": pl.String(),
    "claims_support": pl.Boolean(),
    "paused_since": pl.Date(),
    "estimated_share": NUMBER,  # of a district's row of the bundled table, the part that lies in `municipality`
    "flags": pl.String(),
    "source_file": pl.Categorical(),
    "source_row": pl.UInt32(),
}
SKIPPED = {"file": pl.String, "row": pl.UInt32, "id": pl.String, "reason": pl.String, "detail": pl.String}


def write_parquet(plants: pl.DataFrame | pl.LazyFrame, path: Path) -> None:
    """Parquet stores words as text anyway. Declaring them so is quicker than converting each."""
    declared, empty = io.BytesIO(), pl.DataFrame(schema=plants.collect_schema())
    empty.cast({pl.Enum: pl.String, pl.Categorical: pl.String}).write_parquet(declared)
    metadata = pl.read_parquet_metadata(declared.getvalue()) | {VERSION_KEY: str(FORMAT_VERSION)}
    plants.lazy().sink_parquet(
        path, compression="snappy", statistics=False, row_group_size=ROW_GROUP, metadata=metadata
    )


@contextmanager
def writing_parquet(path: Path, schema: pl.Schema) -> Iterator[Callable[[pl.DataFrame], None]]:
    """Yield a function that adds rows to the file. Another thread writes them, and the block ends when it is done."""
    waiting = SimpleQueue[pl.DataFrame | None]()

    def source(*_hints: object) -> Iterator[pl.DataFrame]:
        while (part := waiting.get()) is not None:
            # Polars holds rows back until a row group is full. They are copied, or they would keep the whole part alive.
            last = max(len(part) - ROW_GROUP, 0)
            yield part[:last]
            part = part[np.arange(last, len(part))]
            yield part

    def add(part: pl.DataFrame) -> None:
        while not (waiting.empty() or job.done()):  # a slow disk must not fill the memory
            wait([job], timeout=0.05)
        if job.done():
            job.result()  # raises what ended it
        waiting.put(part)

    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(write_parquet, register_io_source(source, schema=schema), path)
        try:
            yield add
        finally:
            waiting.put(None)
    job.result()


def check_version(path: Path) -> None:
    version = pl.read_parquet_metadata(path).get(VERSION_KEY, "1")
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        raise InputError(
            _(
                "{path} has format {version}, which is newer than this wattwert. Update it.",
                path=path,
                version=version,
            )
        )
