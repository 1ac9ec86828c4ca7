"""Give each reading to its plants, and account for every kWh that finds none."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import polars as pl

from wattwert.language import _
from wattwert.meters.readings import AMOUNTS, KWH, FileSums, Readings, hashed, summed

C = pl.col
MOST_HOURS = {"wind": 5000, "pv": 1800}
LEAST_HOURS, MOST_EUR_PER_KWH = 5, 0.7  # beyond these, an own table has the wrong unit
PART_YEAR_ALLOWANCE = 0.25  # of a year: a plant may have run in the best season, or before its date
TYPICAL_WIND_HOURS = ((2010, 1650), (2018, 2200), (9999, 2600))  # for turbines from before that year
REASONS: dict[str, str] = {
    "no_plant": _("No plant has this number or key"),
    "not_running": _("The plant did not run in that year, or is of the other technology"),
    "implausible": _("The energy or the payment is impossible for the plant's size"),
    "elsewhere": _("The plant lies in another place"),
    "twice": _("The plant has another reading for that year"),
}


@dataclass(frozen=True)
class Matched:
    """`table` has a row for each plant and year with a reading: `row` in the plant table, `year`, and AMOUNTS."""

    table: pl.DataFrame
    readings: Readings
    unmatched_kwh: pl.DataFrame  # by year and reason
    plants: int
    withheld_years: frozenset[int] = frozenset()  # their sums would give away a small plant's reading

    def withholding(self, years: Iterable[int]) -> Self:
        return replace(self, withheld_years=self.withheld_years.union(years))

    def to_dict(self) -> dict[str, Any]:
        """Only sums: no plant's number, key or reading."""
        used = dict(self.table.group_by("year").agg(KWH.sum()).iter_rows())
        years = []
        for year in sorted({one.year for one in self.readings.files}):
            left = dict(self.unmatched_kwh.filter(year=year).select("reason", "kwh").iter_rows())
            whole, plants = used.get(year, 0) + sum(left.values()), int((self.table["year"] == year).sum())
            digits = 2 if year in self.withheld_years else 15
            years.append(
                {
                    "year": year,
                    "matched_plants": plants,
                    "matched_plant_share": plants / self.plants if self.plants else None,
                    "matched_energy_share": round(used.get(year, 0) / whole, digits) if whole else None,
                    "unmatched_shares": {
                        reason: round(left[reason] / whole, digits)
                        for reason in REASONS
                        if left.get(reason) and whole
                    },
                }
            )
        return {"years": years, "files": _by_file(self.readings.files, self.withheld_years)}


def _by_file(members: Sequence[FileSums], withheld_years: frozenset[int]) -> list[dict[str, Any]]:
    """The members of an archive together. Sums that would give away one plant's reading are left empty."""
    if not members:
        return []
    table = pl.DataFrame(members, infer_schema_length=None).with_columns(
        C("name").str.split("/").list.first()
    )
    amounts = table.columns[4:]
    sums = table.cast(dict.fromkeys(amounts, pl.Float64)).group_by("name", "year", maintain_order=True)
    has_one_small = (C("small_plants") == 1) & (pl.len().over("year") > 1)
    is_shown = (C("rows") > 1) & ~has_one_small & ~C("year").is_in([*withheld_years])
    return (
        sums.agg(C("rows", "small_plants").sum(), *map(summed, amounts))
        .with_columns(pl.when(is_shown).then(C(amounts)))
        .drop("small_plants")
        .to_dicts()
    )


def match(plants: pl.DataFrame, readings: Readings) -> Matched:
    """A reading of an EEG plant with several units is shared out by their capacity and their time in operation."""
    units = _units(plants)
    found = _with_group(
        readings.table.filter((KWH != 0) | C("id").is_not_null() | (C("paid_eur") != 0)), units
    )
    left = [found.filter(C("group").is_null()).select("year", reason=pl.lit("no_plant"), kwh=KWH)]
    members = units.select("row", "group")
    if found["id"].count():  # an own table may name a single unit
        members = pl.concat([members, units.filter(C("id") != C("group")).select("row", group="id")])
    tables = []
    for (year,), of_year in found.filter(C("group").is_not_null()).partition_by("year", as_dict=True).items():
        running = _running(units, year)
        shared, lost = _shared_out(of_year, members, running)
        is_twice = ~C("row").is_first_distinct()
        left += [
            lost.select("year", reason=pl.lit("not_running"), kwh=KWH),
            shared.filter(is_twice).select("year", reason=pl.lit("twice"), kwh=KWH),
        ]
        pooled = _pooled(shared.filter(~is_twice), running, year)
        most_kwh = (
            C("kw")
            * (C("share") + PART_YEAR_ALLOWANCE).clip(upper_bound=1)
            * pl.when("is_wind").then(MOST_HOURS["wind"]).otherwise(MOST_HOURS["pv"])
        )
        is_in_mwh = (C("share") == 1) & (C("energy_kwh") / C("kw")).is_between(0, LEAST_HOURS, closed="none")
        is_in_cents = C("paid_eur") > MOST_EUR_PER_KWH * C("energy_kwh")
        is_possible = KWH.is_between(0, most_kwh) & ~(is_in_mwh | is_in_cents).fill_null(False)
        left.append(pooled.filter(~is_possible).select("year", reason=pl.lit("implausible"), kwh=KWH.abs()))
        tables.append(pooled.filter(is_possible).select("row", "year", *AMOUNTS, "is_pooled"))
    schema = {
        "row": pl.UInt32,
        "year": pl.Int16,
        **dict.fromkeys(AMOUNTS, pl.Float64),
        "is_pooled": pl.Boolean,
    }
    table = pl.concat([pl.DataFrame(schema=schema), *tables], how="vertical_relaxed")
    unmatched = pl.concat(left, how="vertical_relaxed").group_by("year", "reason").sum()
    return Matched(table, Readings(files=readings.files, notes=readings.notes), unmatched, len(plants))


def _units(plants: pl.DataFrame) -> pl.DataFrame:
    """`group` stands for the EEG plant."""
    end = pl.min_horizontal("decommissioned", "paused_since")
    return plants.select(
        "commissioned",
        row=pl.int_range(pl.len(), dtype=pl.UInt32),
        id=hashed(C("id")),
        number=hashed(C("eeg_number")),
        key=hashed(C("eeg_key")),
        is_wind=C("technology") == "wind",
        location=pl.when(C("technology") == "wind").then(hashed(C("location_number"))),
        kw=C("capacity_kw") * C("count"),
        end=end,
    ).with_columns(group=pl.coalesce("number", "key", "id"))


def _lookup(units: pl.DataFrame, column: str, name: str) -> pl.DataFrame:
    """The group of each value that belongs to only one."""
    pairs = units.select(value=C(column), **{name: C("group")}).drop_nulls()
    if pairs["value"].n_unique() == len(pairs):
        return pairs
    return pairs.unique().filter(C("value").is_unique())


def _with_group(readings: pl.DataFrame, units: pl.DataFrame) -> pl.DataFrame:
    """By the key, since one EEG number may cover other plants' keys; else by the number; else by other years' pairs."""

    def looked_up(table: pl.DataFrame, column: str, known: pl.DataFrame) -> pl.DataFrame:
        return table.join(known, left_on=column, right_on="value", how="left")

    by_key = _lookup(units, "key", "by_key")
    numbers = pl.concat(_lookup(units, column, "by_number") for column in ("number", "id"))
    table = looked_up(looked_up(readings, "key", by_key), "number", numbers.unique("value"))
    keyed = table.filter(C("by_key").is_not_null()).select("year", by_number="by_key")
    is_open = C("by_key").is_null() & C("key").is_not_null() & C("by_number").is_not_null()
    of_others = table.filter(is_open).join(keyed, on=["year", "by_number"], how="semi")["key"]
    table = table.with_columns(
        group=pl.coalesce(
            "by_key", pl.when(~C("key").is_in(of_others.implode()).fill_null(False)).then("by_number")
        )
    )
    if table["year"].n_unique() > 1:
        pairs = _lookup(table.filter(C("by_key").is_null()), "key", "by_pair")
        table = looked_up(table, "key", pairs).with_columns(group=pl.coalesce("group", "by_pair"))
    if table["id"].count():
        named = [
            units.select(value="id", by_id="id").drop_nulls(),
            *(_lookup(units, one, "by_id") for one in ("number", "key")),
        ]
        table = looked_up(table, "id", pl.concat(named).unique("value", keep="first"))
        table = table.with_columns(group=pl.coalesce("group", "by_id"))
    return table.select("year", "id", "group", "is_wind", *AMOUNTS)


def running_share(year: int | pl.Expr) -> pl.Expr:
    """The share of a year that lies between `commissioned` and `end`."""
    first, following = pl.date(year, 1, 1), pl.date(year + 1, 1, 1)
    days = pl.min_horizontal("end", following) - pl.max_horizontal("commissioned", first)
    return days.dt.total_days() / (following - first).dt.total_days()


def _running(units: pl.DataFrame, year: int) -> pl.DataFrame:
    """The units that ran in a year, each with its `share` of it."""
    return units.select(
        "row", "is_wind", "location", "kw", built=C("commissioned").dt.year(), share=running_share(year)
    ).filter(C("share") > 0)


def _shared_out(
    readings: pl.DataFrame, members: pl.DataFrame, running: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The readings by unit, those of an own table first, and the readings whose plant did not run."""
    sums = (
        readings.group_by("year", "id", "group", of_wind="is_wind")
        .agg(map(summed, AMOUNTS))
        .with_row_index("reading")
    )
    shared = sums.join(members.join(running, on="row"), on="group").filter(
        C("of_wind").eq(C("is_wind")).fill_null(True)
    )
    weight = C("kw") * C("share")
    if shared["reading"].n_unique() < len(shared):
        shared = shared.with_columns(C(AMOUNTS) * weight / weight.sum().over("reading"))
    shared = shared.sort(C("id").is_null()) if shared["id"].count() else shared
    return shared.select("year", *running.columns, *AMOUNTS), sums.join(shared, on="reading", how="anti")


def _pooled(shared: pl.DataFrame, running: pl.DataFrame, year: int) -> pl.DataFrame:
    """Share out a location's energy where one turbine has more than it can make, or plainly carries idle others.

    It carries them if its hours lie further above the typical ones than the location's mean lies below.
    """
    farms = running.filter(C("location").is_not_null(), pl.len().over("location") > 1)
    farms = farms.join(shared.filter("is_wind").select("row", *AMOUNTS), on="row", how="left")
    weight, typical = (
        C("kw") * C("share"),
        pl.coalesce(pl.when(C("built") < before).then(hours) for before, hours in TYPICAL_WIND_HOURS),
    )
    is_idle = KWH.fill_null(0) <= 0
    of_carriers, of_all = KWH.sum() / weight.filter(~is_idle).sum(), KWH.sum() / weight.sum()
    carries = is_idle.any() & (KWH.sum() > 0) & (of_carriers * of_all > typical.mean() ** 2)
    is_too_much = ((KWH / C("kw")) > MOST_HOURS["wind"]).any()
    pooled = farms.filter((carries | is_too_much).over("location")).with_columns(
        *(summed(name).over("location") * weight / weight.sum().over("location") for name in AMOUNTS),
        year=pl.lit(year, pl.Int16),
        is_pooled=True,
    )
    others = shared.join(pooled, on="row", how="anti") if len(pooled) else shared
    return pl.concat([others.with_columns(is_pooled=False), pooled], how="diagonal_relaxed")
