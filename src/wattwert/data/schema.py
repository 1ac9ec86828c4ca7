"""Which tables a user may replace, and what a replacement must look like beyond having the same columns."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from wattwert.data.loader import bundled_path, rows
from wattwert.errors import InputError, cause_of, suggestion
from wattwert.files.atomic import replacing_all
from wattwert.language import _, joined

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet")
ANNOTATIONS = ("source_id", "status", "note", "source", "section")  # may be left out
RELATIVE_WEATHER = [column for column in rows("irradiation_years")[0] if column.startswith("relative_")]
OUTLOOK_RATIOS = ("pv_capture_rate", "wind_capture_rate", "pv_negative_share", "wind_negative_share")


@dataclass(frozen=True)
class ReplaceableTable:
    """No two rows may share `key`. Every bundled word of the column `complete` must occur.

    Copies from an earlier release lack the columns in `added`. They get the value given there, with which the
    copy means what it meant. A text in place of a value names the column to take it from.
    """

    content: str
    key: tuple[str, ...] = ("year",)
    complete: str | None = None
    added: Mapping[str, float | str | None] = field(default_factory=dict)


REPLACEABLE = {
    "sites": ReplaceableTable(
        _("Irradiation, wind and roughness by postcode (merged by postcode)"), ("postcode",)
    ),
    "power_curves": ReplaceableTable(
        _("Turbines' power curves (merged by type)"), ("turbine_type", "wind_speed_m_s")
    ),
    "irradiation_years": ReplaceableTable(
        _("Each year's irradiation against the mean"), added=dict.fromkeys(RELATIVE_WEATHER, 1.0)
    ),
    "wind_index": ReplaceableTable(
        _("Each year's wind energy against the mean, by state"), added={"metered_factor": 1.0}
    ),
    "curtailment": ReplaceableTable(_("Share of each year's energy that grid operators curtailed")),
    "pv_vintages": ReplaceableTable(_("Performance and typical orientation by commissioning year")),
    "turbine_vintages": ReplaceableTable(_("Typical tower and rotor by commissioning year")),
    "pv_tariffs": ReplaceableTable(
        _("EEG rates for PV by date and size"), ("valid_from", "mounting", "feed_in", "kind", "up_to_kw")
    ),
    "pv_self_consumption": ReplaceableTable(
        _("The bonus of 2009 to 2012 on power used on site"), ("valid_from", "up_to_kw")
    ),
    "wind_tariffs": ReplaceableTable(
        _("EEG rates for wind by date"), ("valid_from", "date_basis"), "date_basis"
    ),
    "wind_correction_factors": ReplaceableTable(
        _("Factors on awards by site quality"), ("act", "site_quality_percent", "region"), "act"
    ),
    "eeg_rules": ReplaceableTable(_("Thresholds and dates of the EEG (merged by rule)"), ()),
    "auctions": ReplaceableTable(_("Mean awards by round"), ("technology", "period"), "technology"),
    "market_values": ReplaceableTable(_("Past market values of wind and solar power"), (), "series"),
    "monthly_generation": ReplaceableTable(
        _("Each month's generation, which weights the market premium"), ("period",)
    ),
    "negative_prices": ReplaceableTable(
        _("Hours and energy at negative prices"), ("year", "trigger_hours"), "trigger_hours"
    ),
    "price_outlook": ReplaceableTable(
        _("Future base price, capture rates and energy at negative prices"),
        ("case", "year"),
        added={"case": None, "price_year": "year"} | dict.fromkeys(OUTLOOK_RATIOS),
    ),
    "price_scenario": ReplaceableTable(
        _("Future market values and retail prices"),
        ("case", "year"),
        added={"case": None, "price_year": None, "industry_ct_per_kwh": "business_ct_per_kwh"},
    ),
    "retail_prices": ReplaceableTable(
        _("Past retail prices"), added={"industry_ct_per_kwh": "business_ct_per_kwh"}
    ),
    "self_consumption": ReplaceableTable(
        _("Share of PV power used on site, by size"),
        ("from_year", "up_to_kw"),
        added={"with_battery_share": "share", "battery_kwh_per_kw": 0.0, "metered_factor": 1.0},
    ),
    "home_batteries": ReplaceableTable(_("How many new small roofs have a battery, and its price")),
    "capex": ReplaceableTable(_("Investment by segment and year"), ("segment", "year"), "segment"),
    "opex": ReplaceableTable(
        _("Running costs by segment and year"),
        ("segment", "year"),
        "segment",
        added=dict.fromkeys(("years_1_10_ct_per_kwh", "later_ct_per_kwh", "lease_share"), 0.0),
    ),
    "uncertainty": ReplaceableTable(
        _("How uncertain each assumption is (merged by row)"), ("assumption", "technology")
    ),
    "bond_yields": ReplaceableTable(_("Ten-year federal bond yields")),
    "cpi": ReplaceableTable(_("Consumer price index")),
}

# Other numbers may be up to ten times the bundled table's largest.
LIMITS: dict[str, tuple[float, float]] = {
    "year": (1900, 2200),
    "from_year": (1900, 2200),
    "price_year": (1900, 2200),
    "pv_capture_rate": (0, 1.5),
    "wind_capture_rate": (0, 1.5),
    "pv_negative_share": (0, 0.9),
    "wind_negative_share": (0, 0.9),
    "base_ct_per_kwh": (0, 50),
    "low_change": (-1, 0),
    "high_change": (0, 1),
    "latitude": (47, 55.3),
    "longitude": (5.6, 15.3),
    "irradiation_kwh_m2": (600, 2000),
    "wind_100m_m_s": (1, 15),
    "roughness_m": (0.0001, 3),
    "elevation_m": (-10, 3000),
    "rated_kw": (0.1, 30_000),
    "power_kw": (0, 30_000),
    "rotor_diameter_m": (1, 400),
    "hub_height_m": (5, 400),
    "specific_power_w_m2": (100, 800),
    "wind_speed_m_s": (0, 60),
    "yield_10y_percent": (-5, 30),
    "cpi_2020_100": (1, 10_000),
    "factor": (0.3, 2),
    "metered_factor": (0.1, 2),
    **dict.fromkeys(RELATIVE_WEATHER, (0.3, 2)),
    "relative_performance": (0.3, 2),
    "capex_eur_per_kw": (10, 50_000),
    "up_to_kw": (0.001, 1e9),
}


def table_name(word: str) -> str:
    name = word.strip().lower()
    if name in REPLACEABLE:
        return name
    if bundled_path(name).is_file():
        raise InputError(
            _("The table {name} cannot be replaced. `wattwert tables` lists those that can.", name=name),
            "data",
        )
    raise InputError(
        _("There is no table {word!r}. {suggestion}", word=word, suggestion=suggestion(name, REPLACEABLE)),
        "data",
    )


def table_files(folder: Path) -> dict[str, Path]:
    """The tables in a user's folder by name. Notes, hidden files and Excel's lock files do not count."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(
            _(
                "Cannot read the folder {folder}: {cause}. Name a folder of tables.",
                folder=folder,
                cause=cause_of(error),
            ),
            "data",
        ) from None
    files: dict[str, Path] = {}
    for path in paths:
        is_table = path.suffix.lower() in SUFFIXES or path.name.split(".")[0].lower() in REPLACEABLE
        if not is_table or path.name.startswith((".", "~$")) or path.is_dir():
            continue
        try:
            name = table_name(path.stem)
        except InputError as error:
            raise InputError(
                joined([error.message, _("Rename the file, or move it out of the folder.")]), "data"
            ).at(path) from None
        if files.setdefault(name, path) != path:
            raise InputError(
                _("{other} and {path} are the same table. Keep one of them.", other=files[name], path=path),
                "data",
            )
    return files


def copy_bundled(names: Sequence[str], folder: Path) -> list[Path]:
    """Copy tables for editing. A file that the user may have changed is never overwritten."""
    targets = [folder / f"{name}.csv" for name in names]
    for target in targets:
        if target.is_file() and target.read_bytes() != bundled_path(target.stem).read_bytes():
            raise InputError(
                _(
                    "{target} exists and differs from the bundled table. Move it, or choose another folder.",
                    target=target,
                )
            )
    with replacing_all(targets) as temporaries:
        for target, temporary in zip(targets, temporaries, strict=True):
            shutil.copyfile(bundled_path(target.stem), temporary)
    return targets
