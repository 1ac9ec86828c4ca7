"""What an appraisal shows of a plant that runs already: its worth, and the choices."""

from datetime import date

from wattwert import units
from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.reports import charts
from wattwert.reports.labels import code_label
from wattwert.reports.model import Block, Chapter, Chart
from wattwert.reports.tabulate import table

HEADLINE = ("buyer_value_eur", "npv_eur", "energy_kwh")
CLOSE_SHARE = 0.1  # of the investment at stake; a smaller lead is within the error of the inputs


def answer(result: Appraisal) -> str:
    best, second, *_rest = sorted(result.choices or (), key=lambda choice: -choice.npv_eur)
    values = {
        "best": code_label("choice", best.name),
        "npv": units.EUR.amount(best.npv_eur),
        "second": code_label("choice", second.name),
        "second_npv": units.EUR.amount(second.npv_eur),
    }
    if best.npv_eur - second.npv_eur < CLOSE_SHARE * max(best.investment_eur, second.investment_eur):
        verdict = _(
            "Two choices are about equally good: “{best}” ({npv}) and “{second}” ({second_npv}).", **values
        )
    else:
        verdict = _(
            "The best choice is “{best}”, with an NPV of {npv}. Next comes “{second}” ({second_npv}).",
            **values,
        )
    worth = _(
        "As it runs on {day:%Y-%m-%d}, the plant is worth {worth} to a buyer.",
        day=result.project.valued_on,
        worth=units.EUR.amount(result.buyer_value_eur),
    )
    if result.loss_from_year is None:
        return joined([verdict, worth, _("It earns its running costs to the end of its life.")])
    return joined([verdict, worth, _("From {year} on, running it loses money.", year=result.loss_from_year)])


def chapters(result: Appraisal) -> list[Chapter]:
    if not result.choices:
        return []
    records = [
        vars(one) | {"choice": one.name, "day": _("{day:%Y-%m-%d}", day=date.fromisoformat(one.day))}
        for one in result.choices
    ]
    bars = {code_label("choice", one.name): {"": one.npv_eur} for one in result.choices}
    blocks: list[Block] = [
        Chart("choices", _("NPV of each choice"), charts.bars(units.EUR, bars)),
        table(records, ["choice", "day"], ["investment_eur", "npv_eur"]),
        _(
            "What the plant once cost is sunk. Each NPV is before debt and tax, and includes dismantling the old plant. "
            "A new plant is counted over its own, longer life; you could also keep the old one first and replace it later."
        ),
    ]
    return [Chapter(_("What now?"), blocks)]
