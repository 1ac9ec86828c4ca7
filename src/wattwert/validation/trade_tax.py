"""A place's trade tax beside what councils have reported."""

from wattwert.data import BUNDLED
from wattwert.language import _
from wattwert.places import place
from wattwert.validation.comparisons import Comparisons, Runs

CHECK = _("Trade tax against reported receipts")
NOTE = _(
    "The trade tax is that on the year's profit, while receipts lag by a year or two. So its band spans the year and "
    "the two before. That rule was chosen with these cases in view, and the central figure was not fitted. "
    "The cases were probably reported because they stand out."
)


def check(found: Comparisons, runs: Runs) -> None:
    model, real = {}, {}
    found.notes.append(NOTE)
    for key, year, reported_eur in BUNDLED["reported_trade_tax"]["municipality", "year", "eur"].rows():
        result = place(key, year=year, settings=runs.settings, data=runs.data)
        income, name = result.municipal_income, f"{result.place.name} {year}"
        model[name], real[name] = (income.trade_tax_eur or 0) / 1000, reported_eur / 1000
        found.notes.append(
            _(
                "{name} reported {reported:,.0f} EUR. At its multiplier of {percent:.0f} %, our band runs from "
                "{low:,.0f} to {high:,.0f} EUR.",
                name=name,
                reported=reported_eur,
                percent=income.multiplier_percent,
                low=round(income.trade_tax_low_eur or 0, -4),
                high=round(income.trade_tax_high_eur or 0, -4),
            )
        )
    found.add(CHECK, model, real, _("thousand EUR"), None, fitted=False)
