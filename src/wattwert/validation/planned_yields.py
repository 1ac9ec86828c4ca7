"""Planned yields against PVGIS, and against what developers announced."""

from datetime import date

import polars as pl

from wattwert.language import _
from wattwert.validation import measured
from wattwert.validation.comparisons import Comparisons, Runs
from wattwert.validation.measured import FULL_LOAD_HOURS

UNBUILT = date(2026, 1, 1)
MEAN_YEAR = 2027
NOTE = _("A bias is the median of the errors. Announcements are rounded, and farms often meter less.")


def check(found: Comparisons, runs: Runs) -> None:
    places, parks, farms = measured.pvgis("places"), measured.published("pv"), measured.published("wind")
    for name, plants, bias_target, error_target, fitted in (
        (_("Planned PV against PVGIS"), places, 0.03, 0.035, True),
        (_("Planned PV against PVGIS by orientation"), measured.pvgis("orientations"), None, None, False),
        (_("Planned PV against announcements"), parks, None, None, False),
        (_("Planned wind against announcements"), farms, 0.06, 0.12, True),
    ):
        run = runs.fleet(_as_register(plants), MEAN_YEAR, basis="planned", degradation=0)
        model, real = (
            dict(run.plants.group_by("id").agg(FULL_LOAD_HOURS).rows()),
            dict(plants["id", "hours"].rows()),
        )
        found.add(_("{check}: bias", check=name), model, real, "h", bias_target, fitted, "bias")
        found.add(
            _("{check}: median error", check=name), model, real, "h", error_target, fitted, "median_absolute"
        )
    found.notes.append(NOTE)


def _as_register(plants: pl.DataFrame) -> pl.DataFrame:
    return plants.drop("hours", "year", strict=False).with_columns(pl.col("commissioned").fill_null(UNBUILT))
