"""Write a result to a file, by its suffix. All files of a run are moved into place together."""

import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wattwert.errors import InputError
from wattwert.files.atomic import replacing_all
from wattwert.language import _
from wattwert.reports.model import Reportable
from wattwert.reports.views import check_language, document

if TYPE_CHECKING:
    import polars as pl

    from wattwert.fleet import FleetResult

FLEET_FILES = (
    "plants.parquet",
    "summary.csv",
    "skipped.csv",
    "years.csv",
    "states.csv",
    "run.json",
    "report.html",
)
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
    if is_folder(path):
        with FleetFolder(path) as folder:
            return folder.complete(_as_fleet(result, path), lang, csv)
    if suffix in (".svg", ".png"):
        writers: dict[Path, Writer] = {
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


def is_folder(path: Path) -> bool:
    return path.suffix.lower() not in SUFFIXES or path.is_dir()


class FleetFolder(ExitStack):
    """The files of a fleet. Its plants can be added while the run goes on. All move in at the end of the block.

    Nothing is made on disk before the first plants arrive.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._paths = [folder / name for name in FLEET_FILES]
        self._write_part: Callable[[pl.DataFrame], None] | None = None

    @cached_property
    def _temporaries(self) -> list[Path]:
        return self.enter_context(replacing_all(self._paths))

    def add_plants(self, part: "pl.DataFrame") -> None:
        from wattwert.registers.plant_table import writing_parquet

        if self._write_part is None:
            self._write_part = self.enter_context(writing_parquet(self._temporaries[0], part.schema))
        self._write_part(part)

    def complete(self, result: "FleetResult", lang: str, csv: str) -> list[Path]:
        """Write the other files while the plants are still being written, and give the paths of all."""
        from wattwert.files.csv_output import write_csv

        plants, *tables, record, report = self._temporaries
        with ThreadPoolExecutor(1) as pool:
            job = None if self._write_part else pool.submit(result.write_plants, plants)
            for table, path in zip(
                (result.summary, result.skipped, result.years, result.state_shares), tables, strict=True
            ):
                write_csv(table, path, german=csv == "de")
            _json(result.run_record(), record)
            _writer(result, ".html", lang, csv)(report)
        if job:
            job.result()
        return self._paths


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


def _as_fleet(result: Reportable, folder: Path) -> "FleetResult":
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
    return result


def _json(content: Any, path: Path) -> None:
    path.write_text(json.dumps(content, indent=2, allow_nan=False) + "\n", encoding="utf-8")


def _image(svg: str, path: Path) -> None:
    if path.suffix.lower() == ".png":
        import resvg_py

        path.write_bytes(resvg_py.svg_to_bytes(svg, zoom=3))
    else:
        path.write_text(svg, encoding="utf-8")
