"""What an appraisal shows of a plant that runs already: its worth, and the choices."""

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

from wattwert import units
from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.reports import charts
from wattwert.reports.labels import code_label, label
from wattwert.reports.model import Block, Chapter, Chart, Verdict
from wattwert.reports.tabulate import amount, table
from wattwert.reports.views.beside import beside

if TYPE_CHECKING:
    from wattwert.project.existing.choices import Choice

HINGES = (
    "revenue.retail_price_eur_per_kwh",
    "choices.load_kwh",
    "lifetime_years",
)
HINGES_WITHOUT_LOAD = ("choices.new_capex_eur_per_kw", "lifetime_years", "finance.discount_rate")
CLOSE_SHARE = 0.1  # of the investment at stake; a smaller lead is within the error of the inputs


def _leading(result: Appraisal) -> "tuple[Choice, Choice, bool]":
    """The two best choices, and whether they are too close to tell apart."""
    best, second, *_rest = sorted(result.choices or (), key=lambda choice: -choice.comparable_eur)
    return (
        best,
        second,
        best.comparable_eur - second.comparable_eur
        < CLOSE_SHARE * max(best.investment_eur, second.investment_eur),
    )


def verdict(result: Appraisal) -> Verdict:
    best, second, is_close = _leading(result)
    names = {"best": code_label("choice", best.name), "second": code_label("choice", second.name)}
    values = {one.key: one.value for one in result.assumptions}
    keys = [
        key
        for key in (HINGES if "choices.load_kwh" in values else HINGES_WITHOUT_LOAD)
        if values.get(key) is not None
    ]
    hinges = [joined([label(key), amount(key, values[key])], ": ") for key in keys[:3]]
    lead = units.EUR.amount(best.comparable_eur - second.comparable_eur)
    if is_close:
        sureness = _(
            "Their difference of {lead} is less than a tenth of the investment, and so within its error.",
            lead=lead,
        )
        return Verdict("open", _("About equally good: “{best}” and “{second}”.", **names), sureness, hinges)
    sureness = _("Its lead of {lead} rests on typical costs, so ask for offers.", lead=lead)
    return Verdict("good", _("The best choice: “{best}”.", best=names["best"]), sureness, hinges)


def figures(result: Appraisal) -> list[tuple[str, ...]]:
    best, _second, _is_close = _leading(result)
    return [
        (_("Result of the best choice"), units.EUR.amount(best.comparable_eur)),
        (
            _("Result if it is kept as it is"),
            units.EUR.amount(result.npv_eur),
            *beside("npv_eur", result.warnings),
        ),
        (label("buyer_value_eur"), units.EUR.amount(result.buyer_value_eur)),
        (
            label("energy_kwh"),
            amount("energy_kwh", result.energy_kwh),
            *beside("energy_kwh", result.warnings),
        ),
    ]


def answer(result: Appraisal) -> str:
    best, second, _is_close = _leading(result)
    verdict = _(
        "Over the remaining years, “{best}” brings {npv} in today's money, and “{second}” brings {second_npv}.",
        best=code_label("choice", best.name),
        npv=units.EUR.amount(best.comparable_eur),
        second=code_label("choice", second.name),
        second_npv=units.EUR.amount(second.comparable_eur),
    )
    worth = _(
        "As it runs on {day:%Y-%m-%d}, the plant is worth {worth} to a buyer.",
        day=result.project.valued_on,
        worth=units.EUR.amount(result.buyer_value_eur),
    )
    if (result.buyer_value_eur or 0) < 0:
        worth = joined([worth, _("That is below zero because the buyer must also pay for dismantling it.")])
    if result.loss_from_year is None:
        running = _("It earns its running costs to the end of its life.")
    else:
        running = _("From {year} on, running it loses money.", year=result.loss_from_year)
    verdict = joined([verdict, *_remarks(result, best), *_remarks(result, second)])
    return joined([verdict, joined([_support(result), worth, running])], "\n")


def _remarks(result: Appraisal, choice: "Choice") -> Iterator[str]:
    name, day = code_label("choice", choice.name), date.fromisoformat(choice.day)
    if day != result.project.valued_on:
        yield _("For “{name}”, it is best to wait until {day:%Y-%m-%d}.", name=name, day=day)
    if choice.npv_eur != choice.comparable_eur:
        yield _(
            "With the new plant's whole life, replacing brings {npv}.", npv=units.EUR.amount(choice.npv_eur)
        )


def _support(result: Appraisal) -> str:
    if (claim := result.base.ledger.plants.claim) is None or not result.tariff_eur_per_kwh:
        return ""
    return _(
        "Its support of {tariff} runs until {day:%Y-%m-%d}. After that, feed-in earns only about the market price.",
        tariff=units.CT_PER_KWH.amount(result.tariff_eur_per_kwh),
        day=claim.last_day[0].item(),
    )


def chapters(result: Appraisal) -> list[Chapter]:
    if not result.choices:
        return []
    records = [
        vars(one) | {"choice": one.name, "day": _("{day:%Y-%m-%d}", day=date.fromisoformat(one.day))}
        for one in result.choices
    ]
    bars = {code_label("choice", one.name): {"": one.comparable_eur} for one in result.choices}
    blocks: list[Block] = [
        Chart("choices", _("Each choice over the old plant's remaining life"), charts.bars(units.EUR, bars)),
        table(records, ["choice", "day"], ["investment_eur", "npv_eur", "comparable_eur"]),
        _(
            "What the plant once cost is sunk. Each NPV is before debt and tax, and includes dismantling the old plant. "
            "You could still build a new plant once the old one is worn out. So the last figure counts only the share of its gain "
            "that falls into the years until then."
        ),
    ]
    return [Chapter(_("What now?"), blocks, in_notes=True)]
