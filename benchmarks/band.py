"""What the band adds to a fleet's time: the appraisal with and without it, against the whole process."""

import tempfile
import time
from pathlib import Path

from fleet import distinct_plants
from release import run

from wattwert import read_plants
from wattwert.fleet.pipeline import appraise_table
from wattwert.model.assumptions.catalogue import choose

PLANTS, REPEATS = 300_000, 3

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plants.parquet")
        distinct_plants(PLANTS, path)
        whole = min(
            run("-m", "wattwert", "fleet", path, "--by", "state", "--out", Path(folder, "out"))
            for _ in range(REPEATS)
        )
        plants, best = read_plants(path).plants, {True: float("inf"), False: float("inf")}
    for with_band in (True, False) * REPEATS:
        start = time.perf_counter()
        appraise_table(choose("calibrated"), plants, 2025, with_band=with_band)
        best[with_band] = min(best[with_band], time.perf_counter() - start)
    added = best[True] - best[False]
    print(f"{PLANTS:,} plants: the band takes {added:.2f} s of {whole.seconds:.2f} s; ", end="")
    print(f"it adds {added / (whole.seconds - added):.0%} (target: 25 % or less)")
