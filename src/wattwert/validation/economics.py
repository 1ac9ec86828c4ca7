"""IRR against another model, and LCOE against published ranges."""

from datetime import date
from typing import Any

import polars as pl

from wattwert import finance
from wattwert.data import BUNDLED
from wattwert.language import _, joined
from wattwert.law.eeg import auctions
from wattwert.validation.comparisons import Comparisons, Runs
from wattwert.validation.measured import LARGE_GROUND_PV, METERED_YEAR
from wattwert.validation.result import Benchmark

IS_WIND, IS_GROUND = pl.col("technology") == "wind", pl.col("mounting") == "ground"
SEGMENTS = {
    "wind": IS_WIND,
    "ground": LARGE_GROUND_PV,
    "roof_small": ~IS_WIND & ~IS_GROUND & (pl.col("capacity_kw") <= 30),
}
SEGMENT_NAMES = {"wind": _("Wind"), "ground": _("Ground PV"), "roof_small": _("Roof PV")}
# Of each technology: its segment, its auctions, the prefix of their numbers, and the months to commissioning.
AUCTIONS = {"wind": ("wind", "wind_onshore", "WIN", 20), "pv": ("ground", "pv_ground", "SOL", 12)}
PLANTS_OF_A_ROUND = 41
PEER_LIFE_YEARS = 20
IRR_CHECK, LCOE_CHECK = _("IRR by auction round"), _("LCOE against published ranges")
IRR_NOTE = _(
    "Ours is the median of new plants with planned yields, over their whole life, and they keep market prices above "
    "their award. The second figure takes the other model's hours, its tariff for every kWh, its 20 years and, for "
    "parks, its 800 EUR/kW. So most of the difference is the market and the later years. "
    "What is left comes from the costs, which we index to inflation. The other "
    "model is JURenewables/mastr-radar."
)
LCOE_NOTE = _(
    "Ours is in real terms, for the plants of that year as they meter. The second figure has planned yields, as the "
    "studies do. Ours lie near or below the low end for 2012 and 2016, when bond yields were low and our plants get "
    "25 to 30 years. The rates and lives that the studies of those years assumed were not at hand."
)


def check(found: Comparisons, runs: Runs) -> None:
    found.benchmarks += [*_irr_by_round(runs), *_lcoe(runs)]
    found.explanations |= {IRR_CHECK: IRR_NOTE, LCOE_CHECK: LCOE_NOTE}


def _vintage(segment: str, year: int) -> pl.DataFrame:
    return BUNDLED["germany_cohorts"].filter(SEGMENTS[segment], pl.col("commissioned").dt.year() == year)


def _irr_by_round(runs: Runs) -> list[Benchmark]:
    peer = BUNDLED["peer_irr"]
    ours = pl.concat(_plants_of_round(row) for row in peer.iter_rows(named=True))
    theirs = ours.join(peer, on=["technology", "period"], maintain_order="left").with_columns(
        annual_kwh=pl.col("capacity_kw") * pl.col("full_load_hours"),
        tariff_eur_per_kwh=pl.col("tariff_ct_per_kwh") / 100,
    )
    own_columns = [name for name in ours.columns if name != "period"]
    planned = runs.fleet(ours.select(own_columns), basis="planned").plants
    alike = runs.fleet(
        theirs.select(*own_columns, "annual_kwh", "tariff_eur_per_kwh", "capex_eur_per_kw"),
        pv_lifetime_years=PEER_LIFE_YEARS,
        wind_lifetime_years=PEER_LIFE_YEARS,
    ).plants
    found = []
    for technology, period, percent in peer["technology", "period", "irr_percent"].rows():
        of_round = pl.col("id").cast(pl.String).str.starts_with(f"{technology} {period}")
        model, similar = (
            plants.filter(of_round).select(100 * pl.col("irr").median()).item() for plants in (planned, alike)
        )
        name = joined([SEGMENT_NAMES[AUCTIONS[technology][0]], period])
        found.append(Benchmark(IRR_CHECK, name, model, similar, percent, percent, "%"))
    return found


def _plants_of_round(row: dict[str, Any]) -> pl.DataFrame:
    """Plants on the sites of the newest vintage, with the mean award of a round."""
    segment, auction, prefix, lag_months = AUCTIONS[row["technology"]]
    day = date.fromisoformat(f"{row['period']}-01")
    held = auctions.rounds(BUNDLED, auction).filter(pl.col("day").dt.year() == day.year)["day"].to_list()
    sites = (
        _vintage(segment, METERED_YEAR).sort("count", "capacity_kw", descending=True).head(PLANTS_OF_A_ROUND)
    )
    return sites.with_columns(
        id=pl.format(f"{row['technology']} {row['period']} {{}}", pl.int_range(pl.len())),
        period=pl.lit(row["period"]),
        commissioned=pl.lit(day).dt.offset_by(f"{lag_months}mo"),
        award_number=pl.lit(f"{prefix}{day:%y}-{held.index(day) + 1}"),
    )


def _lcoe(runs: Runs) -> list[Benchmark]:
    found = []
    for segment, year, low, high, publisher, *_origin in BUNDLED["published_lcoe"].rows():
        model, planned = (_real_lcoe_ct(runs, segment, year, basis) for basis in ("fleet", "planned"))
        name = joined([SEGMENT_NAMES[segment], f"{year}, {publisher}"])
        found.append(Benchmark(LCOE_CHECK, name, model, planned, low, high, "ct/kWh"))
    return found


def _real_lcoe_ct(runs: Runs, segment: str, year: int, basis: str) -> float:
    """The nominal LCOE times the ratio of the real to the nominal annuity, at the future inflation."""
    result = runs.fleet(_vintage(segment, year), basis=basis)
    group, settings = result.summary.row(0, named=True), result.settings
    rate, life = group["cost_of_capital"], settings[f"{group['technology']}_lifetime_years"]
    real_rate = finance.real_rate(rate, settings["future_inflation"])
    return float(
        100
        * group["lcoe_eur_per_kwh"]
        * finance.annuity_factor(real_rate, life)
        / finance.annuity_factor(rate, life)
    )
