"""`wattwert fleet` as a whole process with all outputs, against the released commit and pyxirr's IRR alone.

    python benchmarks/fleet.py [--plants 1000000] [--method impres]

The plants are drawn from the bundled table of Germany, each with its own size, day and postcode. Every run
starts with an empty cache.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
import pyxirr
from release import SOURCE, in_turns, released_source, run

from wattwert.data import BUNDLED

REPEATS = 3
TIMED, MOST_RATIO = 1_000_000, 0.85  # our time against the release's
NATIONAL, MOST_GB = 6_500_000, 1.5  # it runs only once


def distinct_plants(size: int, path: Path) -> None:
    random, cohorts, sites = np.random.default_rng(1), BUNDLED["germany_cohorts"], BUNDLED["sites"]
    share = cohorts["count"].to_numpy() / cohorts["count"].sum()
    cohorts[random.choice(len(cohorts), size, p=share)].drop(
        "count", "decommissioned", "district", "municipality", "latitude", "longitude"
    ).with_columns(
        id=pl.format("SEE9{}", pl.int_range(10**10, 10**10 + size)),
        capacity_kw=pl.col("capacity_kw") * random.uniform(0.8, 1.2, size),
        commissioned=pl.col("commissioned") + pl.duration(days=pl.Series(random.integers(0, 90, size))),
        postcode=sites["postcode"].gather(random.integers(0, len(sites), size)),
    ).write_parquet(path)


def pyxirr_cases_a_second(years: int, cases: int = 100_000) -> float:
    random = np.random.default_rng(2)
    flows = random.uniform(60, 160, (cases, years + 1))
    flows[:, 0] = -random.uniform(800, 2000, cases)
    rows = flows.tolist()  # lists are pyxirr's fastest input
    start = time.perf_counter()
    for row in rows:
        pyxirr.irr(row)
    return cases / (time.perf_counter() - start)


def measure(size: int, method: str, folder: Path, released: Path) -> None:
    plants = folder / "plants.parquet"
    run(__file__, "--plants", size, "--write", plants)  # a child would inherit this process's peak memory
    command = ("-m", "wattwert", "fleet", plants, "--method", method, "--by", "state")
    saving = (*command, "--out", folder / "out")
    ours, before = in_turns(1 if size >= NATIONAL else REPEATS, (SOURCE, saving), (released, saving))
    print(f"{size:,} plants: {ours}; the release: {before}")
    target = f" (target: {MOST_RATIO} or less)" if size == TIMED else ""
    print(f"  time against the release: {ours.seconds / before.seconds:.2f}{target}")
    if size == NATIONAL:
        print(
            f"  peak memory: {ours.peak_gb:.2f} GB, and {run(*command).peak_gb:.2f} GB without --out"
            f" (target: {MOST_GB} GB or less)"
        )

    years = 30 if method == "calibrated" else 20  # the life of a PV plant under that method
    rate, peer = size / ours.seconds, max(pyxirr_cases_a_second(years) for _ in range(REPEATS))
    print(
        f"  {rate:,.0f} plants a second; pyxirr, IRR of {years} years: {peer:,.0f}; ratio {rate / peer:.2f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, nargs="+", default=[TIMED, NATIONAL])
    parser.add_argument("--method", default="calibrated")
    parser.add_argument("--write", type=Path, help="only write the plants to this file")
    options = parser.parse_args()
    if options.write:
        distinct_plants(options.plants[0], options.write)
        return
    with tempfile.TemporaryDirectory() as folder:
        released = released_source(Path(folder))
        for size in options.plants:
            measure(size, options.method, Path(folder), released)


if __name__ == "__main__":
    main()
