"""The report of a scenario run."""

import polars as pl

from wattwert import units
from wattwert.fleet.scenarios import ScenarioResult
from wattwert.language import _, joined
from wattwert.reports import charts
from wattwert.reports.labels import code_label
from wattwert.reports.model import Block, Chapter, Chart, Document
from wattwert.reports.tabulate import table
from wattwert.reports.views import closing, view
from wattwert.reports.views.assumptions import assumptions

CHANGES = ("delta_npv_eur", "delta_support_eur", "delta_profit_eur", "delta_margin_eur_per_kwh")
MOST_DETAILED, MOST_BARS = 12, 24


@view.register
def scenarios(result: ScenarioResult) -> Document:
    totals = result.totals.filter(pl.col("variant") != "base")
    overview: dict[str, dict[str, float]] = {}
    for row in totals.head(2 * MOST_BARS).to_dicts():
        technology = code_label("technology", row["technology"])
        overview.setdefault(row["variant"], {})[technology] = row["delta_npv_eur"]
    blocks: list[Block] = [
        Chart("variants", _("Change in NPV"), charts.bars(units.EUR, overview)),
        table(totals.to_dicts(), ["variant", "technology"], CHANGES),
    ]
    detailed = list(result.variants)[1 : MOST_DETAILED + 1] if result.by else []
    extent = _(
        "Shown are up to {variants} variants in detail, each with its {changes} largest changes; the CSV has all. "
        "Of {read:,} rows, {skipped:,} were skipped.",
        variants=MOST_DETAILED,
        changes=MOST_BARS,
        read=result.rows["read"],
        skipped=result.rows["skipped"],
    )
    chapters = [
        Chapter(_("Changes from the base, {year}", year=result.year), blocks),
        *(_variant(result, name, at) for at, name in enumerate(detailed, 1)),
        closing.warnings(result.coded_warnings, [*([closing.ESTIMATE] if result.estimate else []), extent]),
        assumptions(result.assumptions),
        closing.details({"method": result.method, **result.variants}, _("This run")),
        closing.fleet_sources(),
    ]
    return Document(_("Scenarios"), result.name or _("Scenarios"), _answer(totals), chapters=chapters)


def _answer(totals: pl.DataFrame) -> str:
    ranked = (
        totals.group_by("variant").agg(pl.col("delta_npv_eur").sum()).sort("delta_npv_eur", "variant").rows()
    )
    if not ranked:
        return _("No plant could be appraised.")
    (worst, loss), (best, gain) = ranked[0], ranked[-1]
    return _(
        "Against the base, the owners' NPV changes by between {loss} ({worst}) and {gain} ({best}).",
        loss=units.EUR.amount(loss),
        worst=worst,
        gain=units.EUR.amount(gain),
        best=best,
    )


def _variant(result: ScenarioResult, name: str, at: int) -> Chapter:
    keys = ["technology", *result.by]
    is_large = pl.col("delta_npv_eur").abs().rank("ordinal", descending=True) <= MOST_BARS
    largest = result.groups.filter(variant=name).filter(is_large).to_dicts()
    bars: dict[str, dict[str, float]] = {
        joined(code_label(key, row[key]) for key in keys): {"": row["delta_npv_eur"]} for row in largest
    }
    chart = Chart(f"variant-{at}", _("Change in NPV"), charts.bars(units.EUR, bars))
    return Chapter(name, [chart, table(largest, keys, CHANGES)])
