"""Judge each row: keep it, repair and flag it, or skip it with a reason."""

import math
from datetime import date

import polars as pl

from wattwert.energy.modelled_yield import LARGEST_ONSHORE_KW, PLAUSIBLE_SITE_QUALITY_PERCENT
from wattwert.registers.coordinates import LATITUDES, LONGITUDES
from wattwert.registers.plant_table import SCHEMA, SKIPPED
from wattwert.registers.reasons import REASONS
from wattwert.units import HOURS_OF_LEAP_YEAR

C = pl.col
FIRST_DAY, LAST_DAY = date(1970, 1, 2), date(2100, 12, 31)
LARGEST_KW = 1e6
# The user's own figures: a row with one outside its range is skipped, since the model must not replace it.
OWN_RANGES = {
    "count": (1, 1e8),
    "estimated_share": (0, 1),
    "annual_kwh": (1e-3, 1e11),
    "capex_eur_per_kw": (0, 1e5),
    "tariff_eur_per_kwh": (0, 1),
    "award_eur_per_kwh": (0, 0.5),
}
# Outside these, a value is dropped and the row is flagged.
RANGES = {
    "azimuth_deg": (0, 360),
    "tilt_deg": (0, 90),
    "feed_in_cap": (0.3, 1),
    "hub_height_m": (5, 250),
    "site_quality_percent": PLAUSIBLE_SITE_QUALITY_PERCENT,
    "eeg_capacity_kw": (1e-3, 2 * LARGEST_KW),
    "battery_kwh": (0, 1e7),
}
NOT_FLAGGED = ("registered", "updated", "year", "modules", "storage_technology", "district")
CODED = (
    "status",
    "system_status",
    "state",
    "mounting",
    "feed_in",
    "orientation",
    "tilt_class",
    "cap_class",
    "layout",
)


class Sieve:
    """The rows still kept, and those skipped so far. Columns that no file had cost no work."""

    def __init__(self, table: pl.DataFrame) -> None:
        self.table = table
        self.skipped = [pl.DataFrame(schema=SKIPPED)]

    def _holds(self, condition: pl.Expr) -> pl.Series | None:
        if not set(condition.meta.root_names()) <= set(self.table.columns):
            return None
        mask = self.table.select(condition.fill_null(False)).to_series()
        return mask if mask.any() else None

    def skip(self, condition: pl.Expr, reason: str, detail: pl.Expr | str = "") -> None:
        """Move the rows that meet the condition to `skipped`. The detail is stored, and so stays English."""
        assert reason in REASONS
        if (mask := self._holds(condition)) is not None:
            rows = self.table.filter(mask).select(
                file="source_file",
                row="source_row",
                id="id",
                reason=pl.lit(reason),
                detail=pl.lit(detail) if isinstance(detail, str) else detail,
            )
            self.skipped.append(rows.cast(pl.Schema(SKIPPED)))
            self.table = self.table.filter(~mask)

    def flag(self, condition: pl.Expr, word: str, **repaired: pl.Expr | None) -> None:
        """Add a flag to the rows that meet the condition, and give them the `repaired` values."""
        if (mask := self._holds(condition)) is not None:
            changes = repaired | {"flags": flags_and(word)}
            self.table = self.table.with_columns(
                pl.when(mask).then(value).otherwise(name).alias(name) for name, value in changes.items()
            )


def drop_out_of_scope(sieve: Sieve) -> None:
    sieve.skip(C("is_total"), "sum of the other rows")
    sieve.skip(C("technology").is_in(["other", "storage"]), "other technology")
    sieve.skip(
        C("bad_technology").is_not_null(), "unknown technology", _named("technology", "write pv or wind")
    )
    sieve.skip(C("technology").is_null(), "missing value", "technology is empty: write pv or wind")
    sieve.skip(C("system_status") == "withdrawn", "withdrawn from the register")
    sieve.skip(C("status") == "planned", "planned")
    for column in ("technology", "mounting", "state"):
        sieve.skip(C(column) == "offshore", "offshore")
    for column in ("state", "country"):
        sieve.skip(C(column) == "abroad", "abroad")
    sieve.skip(
        C("bad_status").is_not_null(), "unknown status", _named("status", "write operating or planned")
    )


def check_values(sieve: Sieve) -> None:
    _check_dates(sieve)
    _check_capacity(sieve)
    for name, (low, high) in OWN_RANGES.items():
        fix = f"give a number from {low:g} to {high:g}, or leave it empty"
        sieve.skip(C(f"bad_{name}").is_not_null(), "unreadable value", _named(name, fix))
        sieve.skip(~C(name).is_between(low, high), "implausible value", _named(name, fix, prefix=""))
    sieve.skip(C("count") % 1 != 0, "implausible value", _named("count", "give a whole number", prefix=""))
    too_much = C("annual_kwh") > HOURS_OF_LEAP_YEAR * C("capacity_kw")
    sieve.skip(too_much, "implausible value", _named("annual_kwh", "more than one plant can make", prefix=""))

    for column in sieve.table.columns:
        if (
            column.startswith("bad_")
            and (name := column.removeprefix("bad_")) in sieve.table
            and name not in NOT_FLAGGED
        ):
            sieve.flag(C(column).is_not_null() & C(name).is_null(), f"{name}_unreadable")
    for name, (low, high) in RANGES.items():
        sieve.flag(~C(name).is_between(low, high), f"{name}_implausible", **{name: None})
    is_in_wh = C("battery_kwh") > (20 * C("capacity_kw")).clip(100)
    sieve.flag(is_in_wh, "battery_kwh_implausible", battery_kwh=None)
    is_turbine = (C("technology") == "wind") & (C("capacity_kw") <= LARGEST_ONSHORE_KW)
    odd_rotor = ~_specific_power().is_between(30, 1500) | ~C("rotor_diameter_m").is_between(0.3, 250)
    sieve.flag(is_turbine & odd_rotor, "rotor_diameter_m_implausible", rotor_diameter_m=None)
    sieve.flag(C("hub_height_m") < C("rotor_diameter_m") / 2, "hub_height_m_implausible", hub_height_m=None)
    sieve.flag(C("claims_support") == "false", "claims_nothing")
    _check_site(sieve)


def _check_dates(sieve: Sieve) -> None:
    def impossible(name: str) -> pl.Expr:
        return ~C(name).is_between(FIRST_DAY, LAST_DAY)

    fix = "write a date like 2024-03-31"
    sieve.flag(impossible("eeg_commissioned"), "eeg_commissioned_implausible", eeg_commissioned=None)
    doubtful = impossible("commissioned").fill_null(True) & C("eeg_commissioned").is_not_null()
    sieve.flag(doubtful, "commissioned_from_eeg_date", commissioned=C("eeg_commissioned"))
    fallback = impossible("commissioned") & ~impossible("registered")
    sieve.flag(fallback, "commissioned_from_registration", commissioned=C("registered"))
    unread = C("bad_commissioned").is_not_null() & C("commissioned").is_null()
    sieve.skip(unread, "unreadable value", _named("commissioned", fix))
    sieve.skip(C("commissioned").is_null(), "missing value", f"commissioned is empty: {fix}")
    sieve.skip(
        impossible("commissioned"), "implausible date", _named("commissioned", "correct it", prefix="")
    )
    sieve.skip(C("bad_decommissioned").is_not_null(), "unreadable value", _named("decommissioned", fix))
    before = _named("decommissioned", "it lies before commissioning", prefix="")
    sieve.skip(C("decommissioned") < C("commissioned"), "implausible date", before)
    undated = C("decommissioned").is_null() if "decommissioned" in sieve.table else pl.lit(True)
    sieve.skip((C("status") == "shut_down") & undated, "shut down without a date", "give decommissioned")
    for name in ("commissioned", "decommissioned"):
        sieve.flag(C(f"rough_{name}").is_not_null(), "date_without_day")
    _check_pause(sieve)


def _check_pause(sieve: Sieve) -> None:
    """A unit that is shut for a time yields nothing from then on. Without that day, its entry's last change counts."""
    days = [name for name in ("paused_since", "updated") if name in sieve.table]
    status = C("status") if "status" in sieve.table else pl.lit(None, pl.String)
    has_day = C("paused_since").is_not_null() if "paused_since" in days else pl.lit(False)
    is_paused = status.eq("temporarily_shut") | (status.is_null() & has_day)
    if days:
        sieve.table = sieve.table.with_columns(paused_since=pl.when(is_paused).then(pl.coalesce(days)))
    sieve.flag(is_paused, "paused")


def _check_capacity(sieve: Sieve) -> None:
    kw, fix = C("capacity_kw"), f"give one plant's size in kW, above 0 and up to {LARGEST_KW:,.0f}"
    sieve.skip(
        C("bad_capacity_kw").is_not_null() & kw.is_null(), "unreadable value", _named("capacity_kw", fix)
    )
    sieve.skip(kw.is_null(), "missing value", f"capacity_kw is empty: {fix}")
    is_tall = (
        (C("technology") == "wind") & C("hub_height_m").is_between(40, 250) & (C("rotor_diameter_m") >= 30)
    )
    for factor in (1e3, 1e-3):  # given in MW, or in W: the rotor gives it away
        fits = (_specific_power() * factor).is_between(150, 700) & (C("rotor_diameter_m") <= 250)
        sieve.flag(is_tall & fits, "capacity_unit_corrected", capacity_kw=kw * factor)
    is_in_mw = (C("technology") == "wind") & C("hub_height_m").is_between(50, 250) & kw.is_between(0.2, 10)
    has_no_rotor = C("rotor_diameter_m").is_null() if "rotor_diameter_m" in sieve.table else True
    sieve.flag(is_in_mw & has_no_rotor, "capacity_unit_corrected", capacity_kw=kw * 1e3)
    sieve.skip(
        ~((kw > 0) & (kw <= LARGEST_KW)), "implausible capacity", _named("capacity_kw", fix, prefix="")
    )
    _doubt_capacity(sieve)


def _doubt_capacity(sieve: Sieve) -> None:
    """Where the rest of the row is off by orders of magnitude, but does not say which figure is wrong."""
    kw, is_wind = C("capacity_kw"), C("technology") == "wind"
    has_no_tower = C("hub_height_m").is_null() if "hub_height_m" in sieve.table else True
    doubts = (
        C("annual_kwh") < 250 * kw,
        ~is_wind & (C("annual_kwh") > 2000 * kw),
        (C("modules") > 1) & ~(kw / C("modules")).is_between(0.005, 20),
        C("award_number").is_not_null() & (kw < 30),
        C("award_eur_per_kwh").is_not_null() & (kw < 30),
        is_wind & (kw < 10) & has_no_tower,
        (C("mounting") == "plug_in") & (kw > 100),
    )
    if known := [one for one in doubts if set(one.meta.root_names()) <= set(sieve.table.columns)]:
        sieve.flag(pl.any_horizontal(known), "capacity_doubtful")


def _check_site(sieve: Sieve) -> None:
    outside = ~(C("latitude").is_between(*LATITUDES) & C("longitude").is_between(*LONGITUDES))
    lone = C("latitude").is_null() != C("longitude").is_null()
    sieve.flag(outside | lone, "coordinates_implausible", latitude=None, longitude=None)
    known = [
        C(name).is_not_null()
        for name in ("postcode", "latitude", "state", "municipality", "district")
        if name in sieve.table
    ]
    nowhere = ~pl.any_horizontal(*known, C("source_row").is_null())
    fix = "give a postcode of five digits, coordinates in Germany, or a state"
    sieve.skip(nowhere & C("bad_postcode").is_not_null(), "unknown postcode", _named("postcode", fix))
    sieve.skip(nowhere & C("bad_state").is_not_null(), "unknown site", _named("state", fix))
    sieve.skip(nowhere, "unknown site", fix)


def _specific_power() -> pl.Expr:
    """W per m² of rotor."""
    return 1000 * C("capacity_kw") / (math.pi / 4 * C("rotor_diameter_m") * C("rotor_diameter_m"))


def _named(column: str, fix: str, prefix: str = "bad_") -> pl.Expr:
    return pl.format(f"{column} = {{}}: {fix}", C(prefix + column).cast(pl.String).str.head(40))


def plant_table(table: pl.DataFrame) -> pl.DataFrame:
    """The columns of SCHEMA. The register's classes of direction, tilt and cap become numbers."""
    if "flags" in table and not table["flags"].count():  # a column of one value takes no memory
        table = table.drop("flags")

    def column(name: str) -> pl.Expr:
        return C(name) if name in table else pl.lit(None)

    def worded(name: str, words: pl.DataType) -> pl.Expr:
        if name not in table:
            return pl.lit(None, words)
        labels = table[name].drop_nulls().unique()
        return C(name).replace_strict(
            labels, labels.cast(pl.String).cast(words, strict=False), default=None, return_dtype=words
        )

    is_number = (
        column("eeg_id").cast(pl.String).str.starts_with("EEG")
    )  # some lists have the key in its place
    derived: dict[str, list[pl.Expr]] = {
        "azimuth_deg": [worded("orientation", pl.Float64())],
        "tilt_deg": [worded("tilt_class", pl.Float64())],
        "feed_in_cap": [worded("cap_class", pl.Float64())],
        "layout": [worded("orientation", SCHEMA["layout"]), worded("tilt_class", SCHEMA["layout"])],
        "eeg_number": [pl.when(is_number).then(column("eeg_id").cast(pl.String))],
        "eeg_key": [pl.when(~is_number).then(column("eeg_id").cast(pl.String))],
        "count": [pl.lit(1, pl.Int32)],
        "flags": [pl.lit("")],
    }

    def final(name: str, kind: pl.DataType) -> pl.Expr:
        if kind == pl.Boolean and name in table:
            return C(name) == "true"
        own = worded(name, kind) if isinstance(kind, pl.Enum) else column(name).cast(kind)
        return pl.coalesce(own, *derived[name]) if name in derived else own

    # In one piece, so that the fleet's slices of it need no copy.
    return table.select(final(name, kind).alias(name) for name, kind in SCHEMA.items()).rechunk()


def flags_and(word: str) -> pl.Expr:
    return (C("flags").fill_null("") + f";{word}").str.strip_prefix(";")
