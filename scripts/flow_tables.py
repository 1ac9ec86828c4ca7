"""Build the tables of offshore farms, of their market values, and of the other technologies' capacity by place.

    python scripts/flow_tables.py FOLDER

The folder holds offshore_farms.csv, offshore_by_vintage.csv, market_values.csv, biomass_by_municipality_year.csv and
biomass_hydro_by_municipality.csv. docs/data.md credits their makers.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl

from wattwert.data import BUNDLED, bundled_path

C = pl.col
# Recalled, since the list of farms has no distances for the Baltic.
BALTIC_KM = {
    "EnBW Windpark Baltic 1": 16,
    "EnBW Windpark Baltic 2": 32,
    "Wikinger": 35,
    "Arkona-Becken Südost": 35,
}
# Where the award is not published, it is the mean of the round of April 2018.
AWARDS_CT = dict.fromkeys(("Kaskasi", "Arcadis Ost 1", "Baltic Eagle"), 4.66) | {
    "Gode Wind 3": 8.1,
    "Borkum Riffgrund 3": 0.0,
    "EnBW He Dreiht": 0.0,
}
# Recalled: the first year and the kW of each geothermal power plant, by municipality.
GEOTHERMAL = {
    "07313000": (2007, 3000),
    "08215009": (2009, 550),
    "09184148": (2009, 3400),
    "07337044": (2012, 4800),
    "09184137": (2012, 5500),
    "09184114": (2013, 5500),
    "09184141": (2014, 5000),
    "09184134": (2014, 4300),
    "09189154": (2016, 5500),
    "09184145": (2018, 4300),
    "09182120": (2019, 3600),
    "09171117": (2021, 4900),
}
LARGEST_BIOMASS_KW, LARGEST_HYDRO_KW = 20_000, 5_000  # beyond these, the acts paid little or nothing
BIOMASS_YEARS, GEOTHERMAL_YEARS = (2009, 2011, 2014, 2019), (2011, 2014, 2019, 2024)


def offshore_farms(folder: Path) -> pl.DataFrame:
    """The list dates a farm's completion, but the tariff runs from each turbine's start. So the farms are laid along the
    register's MW by year in the order of their completion, and each `started` when half of it stood.
    """
    farms = pl.read_csv(folder / "offshore_farms.csv").with_columns(
        mw=pl.coalesce("mw_farm_yields", "mw_emodnet", "mw_eww"),
        award_ct_per_kwh=C("name").replace_strict(AWARDS_CT, default=None),
        completed=C("commissioned").str.head(4).cast(int) + C("commissioned").str.tail(2).cast(int) / 12,
    )
    built = dict(pl.read_csv(folder / "offshore_by_vintage.csv")["year", "mw"].rows())
    years = np.arange(min(built) - 1, max(built) + 1)
    standing_mw = np.cumsum([built.get(year, 0) for year in years])
    listed_mw = farms.filter(C("award_ct_per_kwh").is_null())["mw"].sum()
    scaled_mw = farms["mw"] * standing_mw[years == 2020].item() / listed_mw
    mw = np.where(farms["award_ct_per_kwh"].is_null(), scaled_mw, farms["mw"])
    started = pl.Series(np.interp(mw.cumsum() - mw / 2, standing_mw, years + 1))
    is_recalled = C("name").is_in(list(BALTIC_KM))
    return farms.select(
        "name",
        started=pl.min_horizontal(started, "completed").round(2),
        mw="mw",
        depth_m="depth_median_m",
        km_to_coast=C("km_to_coast").fill_null(C("name").replace_strict(BALTIC_KM, default=None)),
        capacity_factor=(C("capacity_factor_percent") / 100).round(3),
        award_ct_per_kwh="award_ct_per_kwh",
        source_id=pl.when(is_recalled).then(pl.lit("EWW;MEMORY")).otherwise(pl.lit("EWW;EMODNET")),
        status=pl.when(is_recalled).then(pl.lit("recalled")).otherwise(pl.lit("one_source")),
    )


def offshore_market_values(folder: Path) -> pl.DataFrame:
    values = pl.read_csv(folder / "market_values.csv", schema_overrides={"period": pl.String})
    return values.filter(C("period") < "2026", series="wind_offshore", period_type="month").select(
        "period", "ct_per_kwh", source_id="source", status=pl.lit("one_source")
    )


def other_capacity(folder: Path) -> pl.DataFrame:
    """The kW of each municipality at the end of some years. A column is named `{kind}_{year}`."""
    text = {"ags": pl.String}
    plants = pl.read_csv(folder / "biomass_by_municipality_year.csv", schema_overrides=text)
    biomass = (C("technology") == "biomass") & (C("size_up_to_kw") <= LARGEST_BIOMASS_KW)
    early = plants.group_by(municipality="ags").agg(
        **{f"biomass_{year}": C("kw").filter(biomass, C("year") <= year).sum() for year in BIOMASS_YEARS},
        gases_2019=C("kw").filter(C("technology") == "sewage_landfill_gas").sum(),
    )
    stock = pl.read_csv(folder / "biomass_hydro_by_municipality.csv", schema_overrides=text)
    late = stock.filter(end_of_year=2024).select("biomass_kw", "hydro_kw", municipality="ags")
    geothermal = pl.DataFrame(
        {"municipality": key} | {f"geothermal_{year}": kw * (first <= year) for year in GEOTHERMAL_YEARS}
        for key, (first, kw) in GEOTHERMAL.items()
    )
    table = BUNDLED["municipalities"].select("municipality")
    for part in (early, late, geothermal):
        table = table.join(part, on="municipality", how="left", maintain_order="left")
    # The stock does not tell the plants apart, so a municipality's sum is capped instead.
    table = table.fill_null(0).with_columns(
        biomass_2024=C("biomass_kw").clip(0, pl.max_horizontal(LARGEST_BIOMASS_KW, "biomass_2019")),
        hydro_2024=C("hydro_kw").clip(0, LARGEST_HYDRO_KW),
    )
    names = sorted(set(table.columns) - {"municipality", "biomass_kw", "hydro_kw"})
    table = table.select("municipality", C(names).round().cast(pl.Int64))
    return table.filter(pl.sum_horizontal(names) > 0).with_columns(C(names).replace(0, None))


if __name__ == "__main__":
    for build in (offshore_farms, offshore_market_values, other_capacity):
        build(Path(sys.argv[1])).write_csv(bundled_path(build.__name__))
