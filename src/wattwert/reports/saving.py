"""Write a result to a file, by its suffix. All files of a run are moved into place together."""

import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from wattwert.errors import InputError
from wattwert.files.atomic import replacing_all
from wattwert.language import _
from wattwert.reports.model import Reportable
from wattwert.reports.views import check_language, document

Writer = Callable[[Path], object]
SUFFIXES = (".html", ".xlsx", ".csv", ".json", ".svg", ".png")


def save(result: Reportable, path: Path | str, *, lang: str = "en", csv: str = "plain") -> list[Path]:
    """Write a result as the kind of file that the path's suffix names.

    Args:
        result: What a function of `wattwert` returned.
        path: A report (.html), a workbook (.xlsx), the main table (.csv), the JSON (.json), or the stem of
            one file for each chart (.svg, .png). For a fleet, any other path is a folder for all of its files.
        lang: The language of report, workbook and charts: `en` or `de`.
        csv: `plain`, or `de` for the semicolons and decimal commas of German Excel.

    Returns:
        The files that were written.
    """
    check_language(lang)
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES or path.is_dir():
        writers = _fleet_folder(result, path, lang, csv)
    elif suffix in (".svg", ".png"):
        writers = {
            path.with_stem(f"{path.stem}-{chart.name}"): partial(_image, chart.draw(chart.title, lang))
            for chart in document(result, lang).charts
        }
    else:
        writers = {path: _writer(result, suffix, lang, csv)}
    with replacing_all(list(writers)) as temporaries, ThreadPoolExecutor(2) as pool:
        jobs = [pool.submit(write, file) for write, file in zip(writers.values(), temporaries, strict=True)]
        for job in jobs:
            job.result()
    return list(writers)


def _writer(result: Reportable, suffix: str, lang: str, csv: str) -> Writer:
    if suffix == ".html":
        from wattwert.reports.page import html

        return lambda path: path.write_text(html(document(result, lang)), encoding="utf-8")
    if suffix == ".json":
        return partial(_json, result.to_dict())
    if suffix == ".xlsx":
        from wattwert.reports.workbook import write_workbook

        return partial(write_workbook, result, lang=lang)
    from wattwert.files.csv_output import write_csv
    from wattwert.reports.data_tables import data_tables

    return partial(write_csv, next(iter(data_tables(result).values())), german=csv == "de")


def _fleet_folder(result: Reportable, folder: Path, lang: str, csv: str) -> dict[Path, Writer]:
    from wattwert.files.csv_output import write_csv
    from wattwert.fleet import FleetResult

    if not isinstance(result, FleetResult):
        raise InputError(
            _(
                "Cannot write {path}. End the name in one of {suffixes}.",
                path=folder,
                suffixes=", ".join(SUFFIXES),
            ),
            "out",
        )
    tables = {"summary": "summary", "skipped": "skipped", "years": "years", "states": "state_shares"}

    def table(attribute: str, path: Path) -> None:
        write_csv(getattr(result, attribute), path, german=csv == "de")

    # The plants take longest, so they go first and the sums are worked out meanwhile.
    return {
        folder / "plants.parquet": result.write_plants,
        **{folder / f"{name}.csv": partial(table, attribute) for name, attribute in tables.items()},
        folder / "run.json": lambda path: _json(result.run_record(), path),
        folder / "report.html": _writer(result, ".html", lang, csv),
    }


def _json(content: Any, path: Path) -> None:
    path.write_text(json.dumps(content, indent=2, allow_nan=False) + "\n", encoding="utf-8")


def _image(svg: str, path: Path) -> None:
    if path.suffix.lower() == ".png":
        import resvg_py

        path.write_bytes(resvg_py.svg_to_bytes(svg, zoom=3))
    else:
        path.write_text(svg, encoding="utf-8")
