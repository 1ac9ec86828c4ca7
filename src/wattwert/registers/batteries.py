"""Give each PV unit the usable capacity of the batteries that the register links to it."""

import polars as pl

from wattwert.registers.cleaning import C, Sieve

COLUMNS = ("storage_id", "solar_id", "location_number", "status", "storage_technology", "battery_kwh")
TYPICAL_KWH_PER_KW, LARGEST_TYPICAL_KWH = 1.0, 10.0


def batteries_of(units: pl.DataFrame, storage: list[pl.DataFrame]) -> pl.DataFrame | None:
    """The operating batteries, each once: from the portal's rows, or from the export's two storage tables."""
    listed = [table for table in storage if "battery_kwh" not in table]
    sizes = [table for table in storage if "battery_kwh" in table]
    found = []
    if listed and sizes:
        size = (
            pl.concat(sizes, how="diagonal_relaxed").select("storage_id", "battery_kwh").unique("storage_id")
        )
        found.append(pl.concat(listed, how="diagonal_relaxed").join(size, on="storage_id"))
    if {"battery_kwh", "location_number"} <= set(units.columns):
        found.append(units.filter(technology="storage"))
    if not found:
        return None
    table = pl.concat(
        [one.select(pl.selectors.by_name(*COLUMNS, require_all=False)) for one in found],
        how="diagonal_relaxed",
    )
    table = table.with_columns(pl.lit(None, pl.String).alias(name) for name in COLUMNS if name not in table)
    return table.filter(
        C("status").eq("operating").fill_null(True), C("storage_technology").eq("battery").fill_null(True)
    ).filter(
        C("storage_id").is_null() | C("storage_id").is_first_distinct()
    )  # a capacity covers all of its units


def link(sieve: Sieve, batteries: pl.DataFrame | None) -> None:
    """A battery goes to the unit that was registered with it, or else to the PV units at its location, by their size."""
    if batteries is not None and len(batteries):
        table = sieve.table.with_columns(
            pl.lit(None, kind).alias(name)
            for name, kind in (("battery_kwh", pl.Float64), ("location_number", pl.String))
            if name not in sieve.table
        )
        is_named = C("solar_id").is_in(table["id"].implode()).fill_null(False)
        named = batteries.filter(is_named).group_by(id="solar_id").agg(named=C("battery_kwh").sum())
        near = batteries.filter(~is_named).group_by("location_number").agg(near=C("battery_kwh").sum())
        pv_kw = pl.when(C("technology") == "pv").then("capacity_kw")
        linked = (
            table.select("id", "location_number", pv_kw)
            .join(named, on="id", how="left", maintain_order="left")
            .join(near, on="location_number", how="left", maintain_order="left")
            .select(
                kwh=pl.sum_horizontal(
                    "named", C("near") * C("capacity_kw") / C("capacity_kw").sum().over("location_number")
                )
            )
        )["kwh"]
        sieve.table = table.with_columns(C("battery_kwh").fill_null(pl.when(linked > 0).then(linked)))
    if "has_battery" in sieve.table:
        if "battery_kwh" not in sieve.table:
            sieve.table = sieve.table.with_columns(battery_kwh=pl.lit(None, pl.Float64))
        typical = (C("capacity_kw") * TYPICAL_KWH_PER_KW).clip(upper_bound=LARGEST_TYPICAL_KWH)
        sieve.flag(
            (C("has_battery") == "true") & C("battery_kwh").is_null(),
            "battery_size_assumed",
            battery_kwh=typical,
        )
        sieve.table = sieve.table.with_columns(
            C("battery_kwh").fill_null(pl.when(C("has_battery") == "false").then(0.0))
        )
