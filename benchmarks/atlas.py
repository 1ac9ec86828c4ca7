"""`wattwert atlas` against `wattwert place` once for each page, with its memory, its size and its links.

python benchmarks/atlas.py [PLACE] [--keep DIR]
"""

import argparse
import html
import os
import posixpath
import random
import re
import sys
import tempfile
import time
from pathlib import Path

import psutil
from release import SOURCE, peak_together, run

SAMPLE, SEED = {8: 8, 5: 3, 2: 1}, 1  # pages by the digits of their key
MOST_MINUTES, MOST_GB = 15, 2
# What only one of the two has. The atlas leaves out the names of the files, and hints for the command line.
OF_THE_ATLAS = r'<section id="places">.*?</section>|<p class="csv">.*?</p>'
OF_THE_REPORT = (
    r'<g class="tip".*?</g>|<footer>.*?</footer>| The (?:JSON has all|Excel file of)[^<]*'
    r'|<p class="warning">\d+ is read as a district.*?</p>'
    r"|<section>\s*<h2>(?:<[^>]+>)*This run<.*?</section>"
)


def build(place: list[str], folder: Path) -> tuple[float, float]:
    """The seconds, and the most resident GB that all processes had together."""
    command = [sys.executable, "-m", "wattwert", "atlas", *place, "--out", str(folder)]
    start, process = time.perf_counter(), psutil.Popen(command, env=os.environ | {"PYTHONPATH": str(SOURCE)})
    with peak_together([process]) as peak:
        if process.wait():
            raise SystemExit("The atlas failed.")
    return time.perf_counter() - start, peak.gb


def broken_links(folder: Path) -> tuple[int, list[str]]:
    """The number of links, and those that leave the folder or lead to no file. The search's count too."""
    names = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    keys = re.findall(r'\["(\d+)",', (folder / "assets/places.js").read_text(encoding="utf-8"))
    links = [("assets/places.js", f"{key[:2]}/{key}.html") for key in keys]
    for name in (name for name in names if name.endswith(".html")):
        found = re.findall(r' (?:href|src)="(?!data:|#)([^"]*)"', (folder / name).read_text(encoding="utf-8"))
        links += [(name, posixpath.normpath(posixpath.join(posixpath.dirname(name), link))) for link in found]
    return len(links), [f"{name}: {target}" for name, target in links if target not in names]


def content(page: Path, left_out: str) -> list[str]:
    """Each text of a page's report, and the coordinates of each line and column in its charts."""
    main = re.search("<main.*</main>", page.read_text(encoding="utf-8"), re.S)[0]
    main = re.sub(f"<defs>.*?</defs>|{left_out}", "", main, flags=re.S)
    found = re.findall(r'>\s*([^<\s][^<]*)| (?:d|points)="([^"]*)"', main)
    return [html.unescape(text or shape).strip() for text, shape in found]


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("place", nargs="*")
    parser.add_argument("--keep", type=Path, help="Write the atlas here, and leave it.")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, report = asked.keep or Path(scratch, "atlas"), Path(scratch, "report.html")
        seconds, peak_gb = build(asked.place, folder)
        pages, draw, sample = sorted(folder.glob("[0-9]*/*.html")), random.Random(SEED), []
        for digits, count in SAMPLE.items():
            own = [page for page in pages if len(page.stem) == digits]
            sample += draw.sample(own, min(count, len(own)))
        times, unequal = [], []
        for page in sample:
            times.append(run("-m", "wattwert", "place", page.stem, "--out", report).seconds)
            if content(page, OF_THE_ATLAS) != content(report, OF_THE_REPORT):
                unequal.append(page.stem)
        one_by_one = sorted(times)[len(times) // 2] * len(pages)
        disk_gb = sum(path.stat().st_blocks * 512 for path in folder.rglob("*")) / 1e9
        links, broken = broken_links(folder)
    municipalities = sum(len(page.stem) == 8 for page in pages)
    print(
        f"{len(pages):,} pages, {municipalities:,} of municipalities: {seconds / 60:.2f} min (target for Germany: {MOST_MINUTES})"
    )
    print(
        f"`place` for each page, from the median of {len(times)}: {one_by_one / 60:.1f} min; ratio {seconds / one_by_one:.3f}"
    )
    print(f"Memory of all processes: {peak_gb:.2f} GB (target: {MOST_GB})")
    print(f"On disk: {disk_gb:.3f} GB, {disk_gb * 1e6 / len(pages):.0f} kB a page (target: {MOST_GB} GB)")
    print(f"Links: {links:,}, broken: {len(broken)} (target: 0)", *broken[:10])
    print(f"Sampled pages: {len(sample)}, unlike `place`: {len(unequal)} (target: 0)", *unequal)
    sys.exit(bool(broken or unequal))


if __name__ == "__main__":
    main()
