"""What an appraisal shows of loans and tax."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from wattwert import units
from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.reports import charts
from wattwert.reports.labels import label, quantity
from wattwert.reports.model import Block, Chapter, Chart, TextTable
from wattwert.reports.tabulate import amount, listing, side_by_side, table
from wattwert.reports.views.cash_flow import year_columns

FIGURES = (
    "min_dscr_after_tax",
    "min_dscr",
    "llcr",
    "debt_eur",
    "equity_irr_after_tax",
    "equity_npv_after_tax_eur",
    "equity_irr",
    "equity_npv_eur",
    "tax_eur",
    "irr_after_tax",
    "npv_after_tax_eur",
)
BY_CASE = ("energy_kwh", *FIGURES[:3], "equity_irr_after_tax", "equity_irr", "npv_eur")
DEBT_FLOWS = ("interest_eur", "repayment_eur", "debt_eur", "debt_reserve_eur", "dscr_after_tax", "dscr")
TAX_FLOWS = (
    "depreciation_eur",
    "profit_before_tax_eur",
    "tax_eur",
    "site_trade_tax_eur",
    "dismantling_reserve_eur",
    "maintenance_reserve_eur",
)
STRESSES: dict[str, str] = {
    "low_prices": _("At low market prices"),
    "award_only": _("On the EEG's payment alone"),
    "bill": _("Under the EEG 2027 bill"),
}


def _stress(result: Appraisal, name: str) -> str:
    if name == "award_only" and (result.project.ppa or result.exit_year):
        return _("With no income from the exchange")
    return STRESSES[name]


def headline(result: Appraisal) -> list[str]:
    """The DSCR and the equity's return, after tax if there is any."""
    if not result.debt_eur or result.npv_eur is None:
        return []
    return (
        ["min_dscr_after_tax", "equity_irr_after_tax"] if result.project.tax else ["min_dscr", "equity_irr"]
    )


def answer(result: Appraisal) -> str:
    refusals = [one.message for one in result.warnings if one.code == "no_loan"]
    return joined([*_loans_and_cover(result), *refusals])


def _loans_and_cover(result: Appraisal) -> Iterator[str]:
    if not (names := headline(result)) or (lowest := result.figures[names[0]]) is None:
        return
    covers, shown = result.cash_flow[names[0].removeprefix("min_")], units.RATIO.amount(lowest)
    short = sum(cover is not None and cover < 1 - 1e-9 for cover in covers)
    if result.investment_eur and result.debt_eur is not None:
        yield _(
            "The loans come to {debt}, which is {share:.0%} of the investment; the lowest DSCR is {lowest}.",
            debt=units.EUR.amount(result.debt_eur),
            share=result.debt_eur / result.investment_eur,
            lowest=shown,
        )
    else:
        yield _("The lowest DSCR is {lowest}.", lowest=shown)
    if lowest < 0:
        yield _(
            "The cash does not cover the debt service in {short} of the years, and in the worst not even the running costs.",
            short=short,
        )
    elif short:
        yield _("The cash does not cover the debt service in {short} of the years.", short=short)
    else:
        yield _worst_stress(result, names[0], lowest)


def _worst_stress(result: Appraisal, figure: str, unstressed: float) -> str:
    covers = [(value, _stress(result, name)) for name, value in (result.stressed_dscr or {}).items()]
    if result.yield_cases:
        covers.append((result.yield_cases["P90"][figure], _("With the P90 yield")))
    if not (
        lower := [
            (one, words) for one, words in covers if one is not None and round(one, 2) < round(unstressed, 2)
        ]
    ):
        return ""
    lowest, stress = min(lower)
    if lowest < 0:
        return _(
            "{stress}, the income of the worst year does not even cover the running costs.", stress=stress
        )
    return _("{stress}, it falls to {lowest}.", stress=stress, lowest=units.RATIO.amount(lowest))


def _return(result: Appraisal) -> list[str]:
    earned, asked = result.figures[headline(result)[1]], result.project.finance.cost_of_equity
    if earned is None or asked is None:
        return []
    rates = {"earned": units.RATE.amount(earned), "asked": units.RATE.amount(asked)}
    return [_("The equity earns {earned}, where the owners ask {asked}.", **rates)]


def _better_with_less(cases: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """Why the cover after tax is higher at P90 than at P50, where that before tax is not."""

    def rises(name: str) -> bool:
        usual, weak = (cases[case].get(name) for case in ("P50", "P90"))
        return usual is not None and weak is not None and round(weak, 2) > round(usual, 2)

    if rises("min_dscr"):
        why = _(
            "The lowest cover is higher at P90 than at P50: in that year the lower yield leaves more cash."
        )
    elif rises("min_dscr_after_tax"):
        why = _(
            "The lowest cover after tax is higher at P90 than at P50, because the higher yield uses up the tax losses "
            "sooner, so that tax falls due earlier."
        )
    else:
        return []
    return [joined([why, _("A loan that is sized on P90 can therefore miss its cover at P50.")])]


def leading_chapters(result: Appraisal) -> list[Chapter]:
    if not (result.sources_and_uses or result.tax_eur is not None):
        return []
    blocks: list[Block] = [
        listing(result.figures, [name for name in FIGURES if name not in headline(result)])
    ]
    if headline(result):
        blocks += [*_return(result), _cover_chart(result), *_what_the_cover_counts(result)]
    for heading, side in (_("Uses at the start"), "uses"), (_("Sources at the start"), "sources"):
        amounts = {name: eur for name, eur in (result.sources_and_uses or {}).get(side, {}).items() if eur}
        rows = [(label(name), units.WHOLE_EUR.amount(eur)) for name, eur in amounts.items()]
        blocks += [TextTable((heading, units.WHOLE_EUR.amount(sum(amounts.values()))), rows)] if rows else []
    return [Chapter(_("Debt and tax"), blocks), *_yield_cases(result)]


def _what_the_cover_counts(result: Appraisal) -> list[str]:
    notes: list[str] = []
    if result.project.tax and result.project.tax.owner == "personal":
        notes.append(
            _(
                "The cover after tax counts only the trade tax, since the owners pay their income tax privately."
            )
        )
    if (reserve_eur := result.base.ledger.maintenance_reserve_eur) is not None:
        notes.append(
            _(
                "A maintenance reserve of up to {amount} saves for replacements and single payments. "
                "The cover and the owners' cash count its deposits in place of those costs.",
                amount=units.EUR.amount(reserve_eur.max()),
            )
        )
    return notes


def _cover_chart(result: Appraisal) -> Chart:
    flow = result.cash_flow
    served = [year for year, cover in zip(flow["year"], flow["dscr"], strict=True) if cover is not None]
    lines = {
        label(name): [flow[name][year] for year in served]
        for name in ("dscr_after_tax", "dscr")
        if name in flow
    }
    drawn = charts.plot(
        quantity("year"), served, units.RATIO, lines=lines | {_("Just covered"): [1.0] * len(served)}
    )
    return Chart("dscr", _("Cover of the debt service"), drawn)


def _yield_cases(result: Appraisal) -> list[Chapter]:
    if not (headline(result) and (cases := result.yield_cases)):
        return []
    uncertainty = next(one.value for one in result.assumptions if one.key == "energy.uncertainty")
    note = _(
        "The long-term yield beats P90 with a chance of 90 %. Its uncertainty is {uncertainty} (one standard "
        "deviation). The loans are the same in each case. A single year's weather comes on top: see wattwert risk.",
        uncertainty=amount("energy.uncertainty", uncertainty),
    )
    blocks: list[Block] = [side_by_side(cases, BY_CASE), note, *_better_with_less(cases)]
    if stresses := result.stressed_dscr:
        covers = [(_stress(result, name), units.RATIO.amount(value)) for name, value in stresses.items()]
        blocks.append(TextTable((_("With the same loans"), label(headline(result)[0])), covers))
    return [Chapter(_("Under stress"), blocks)]


def settlements(result: Appraisal) -> list[str]:
    return [
        _(
            "The revenue of year {year} includes {amount} from the review of the site quality.",
            year=year,
            amount=units.EUR.amount(eur),
        )
        for year, eur in enumerate(result.cash_flow.get("settlement_eur", ()))
        if eur
    ]


def yearly_chapters(result: Appraisal, years: list[dict[str, Any]]) -> list[Chapter]:
    equity = "equity_after_tax_eur" if "tax_eur" in result.cash_flow else "equity_eur"
    chapters = []
    for title, names, needs in (
        (_("Debt by year"), DEBT_FLOWS, "debt_eur"),
        (_("Tax and owners by year"), (*TAX_FLOWS, equity), equity),
    ):
        if needs in result.cash_flow:
            columns = [name for name in names if name in result.cash_flow]
            # The largest sum gets four to six digits, so that small ones stay legible.
            largest = max(abs(year[name] or 0) for year in years for name in columns)
            money = replace(units.EUR.fitted([largest / 1000], climb_from=0), decimals=0)
            chapters.append(
                Chapter(title, [table(years, year_columns(result.cash_flow), columns, money=money)])
            )
    return chapters
