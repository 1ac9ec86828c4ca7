"""`wattwert import` on MaStR export ZIPs, against only unzipping and decoding them on one core.

python benchmarks/import_export.py SMALL.zip LARGE.zip
"""

import codecs
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import polars as pl
from release import run


def bare_seconds(path: str) -> float:
    start = time.perf_counter()
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            decoder = codecs.getincrementaldecoder("utf-16")()
            with archive.open(name) as member:
                while chunk := member.read(2**20):
                    decoder.decode(chunk)
    return time.perf_counter() - start


if __name__ == "__main__":
    for export in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "plants.parquet")
            imported = run("-m", "wattwert", "import", export, "--out", out)
            units = len(pl.read_parquet(out, columns=["id"]))
        seconds, gb, bare = imported.seconds, imported.peak_gb, bare_seconds(export)
        print(
            f"{units:,} units: {seconds:.1f} s ({1e6 * seconds / units:.1f} µs each), {gb:.2f} GB in one process; ",
            end="",
        )
        print(f"unzip and decode {bare:.1f} s; ratio {seconds / bare:.2f} (target: 2.5 or less)")
