"""The support that the government expects for new plants, beside this plant's, and why the two differ."""

from typing import TYPE_CHECKING

import numpy as np

from wattwert import units
from wattwert.data import BUNDLED, rows
from wattwert.language import _, joined
from wattwert.law.eeg.calendar import YEARS
from wattwert.project import Appraisal
from wattwert.project.building.rest_of_life import eeg_payment_of
from wattwert.reports.model import Chapter, Paragraph, TextTable

if TYPE_CHECKING:  # these load Polars
    from wattwert.model.payment.eeg import EegPayment
    from wattwert.model.quote import TariffQuote

FIRST_YEAR = 2027
PRICED_YEARS = (2030, 2031, 2032)  # the bill gives capture rates for these alone
_ct = units.CT_PER_KWH.amount


def expected_eur_per_kwh(technology: str) -> dict[int, list[float]]:
    """By year: the support in the bill's trend, at its high prices and at its low prices (p. 111)."""
    return {
        int(row["year"]): [
            float(row[f"{name}_ct_per_kwh"]) * units.CT for name in ("support", "least", "most")
        ]
        for row in rows("government_support")
        if row["technology"] == technology
    }


def beside_tariff(quote: "TariffQuote") -> list[Chapter]:
    if quote.kind != "applicable_value" or not FIRST_YEAR <= quote.commissioned.year <= PRICED_YEARS[-1]:
        return []
    year = max(quote.commissioned.year, PRICED_YEARS[0])
    trend, least, most = map(_ct, expected_eur_per_kwh(quote.technology)[year])
    text = _(
        "The support is only what the market leaves open of this value. For plants under its EEG 2027 bill, "
        "the government expects {trend} on average in {year}, or from {least} to {most}.",
        trend=trend,
        year=year,
        least=least,
        most=most,
    )
    return [Chapter(_("What the government expects"), [text])]


def chapters(result: Appraisal) -> list[Chapter]:
    """For a plant from 2027 with a market premium, in the years for which the bill gives figures."""
    project = result.project
    if not (project.gets_eeg_payment and project.commissioned and project.commissioned.year >= FIRST_YEAR):
        return []
    payment, first_year = eeg_payment_of(result.base.ledger.plants), project.commissioned.year
    if not (payment and payment.direct_sale.from_year[0] <= first_year):
        return []
    ours, theirs = _support_eur_per_kwh(result), expected_eur_per_kwh(project.technology)
    years = [year for year in theirs if year in ours and year + 1 <= payment.initial_end[0]]
    if not (priced := [year for year in years if year in PRICED_YEARS]):
        return []
    table = TextTable(
        (_("Support"), _("This plant"), _("Government"), _("At high prices"), _("At low prices")),
        [(str(year), _ct(ours[year]), *map(_ct, theirs[year])) for year in years],
    )
    year = priced[-1]
    note = _(
        "The government's figures are means of all plants under its EEG 2027 bill; a negative one is paid back. "
        "The bill prints neither its base price nor its awards, so both are inferred. "
        'Its prices are those of revenue.price_case = "government".'
    )
    gap = Paragraph(_gap(payment, year, ours[year], theirs[year][0]))
    return [Chapter(_("What the government expects"), [table, gap, note])]


def _support_eur_per_kwh(result: Appraisal) -> dict[int, float]:
    """On each kWh that is fed in, by calendar year."""
    income, years = result.base.income, result.base.ledger.plants.timeline.calendar_year
    kwh, eur = (
        np.bincount(years, np.ravel(each))
        for each in (income.energy_kwh - income.own_kwh, income.support_eur)
    )
    return {year: float(eur[year] / kwh[year]) for year in np.flatnonzero(kwh).tolist()}


def _gap(payment: "EegPayment", year: int, ours: float, theirs: float) -> str:
    """Support = applicable value - market value + what the law changes, so the gap has these three parts."""
    from wattwert.model.payment.market import market_values
    from wattwert.model.settings import Settings

    assumed = market_values(
        BUNDLED, Settings.model_validate({"price_case": "government"}), payment.technology
    )
    our_market, their_market = (float(each.by_year[year - YEARS[0]]) for each in (payment.market, assumed))
    our_value, their_value = float(payment.initial_eur_per_kwh[0]), theirs + their_market
    parts = [
        _(
            "In {year}, this plant's support less the government's is {gap}.",
            year=year,
            gap=_ct(ours - theirs),
        ),
        _(
            "The market value accounts for {part}: it is {ours} here and about {theirs} there.",
            part=_ct(their_market - our_market),
            ours=_ct(our_market),
            theirs=_ct(their_market),
        ),
        _(
            "The applicable value accounts for {part}: it is {ours} here and about {theirs} there.",
            part=_ct(our_value - their_value),
            ours=_ct(our_value),
            theirs=_ct(their_value),
        ),
    ]
    rest = _ct(ours - (our_value - our_market))
    if our_value < our_market and ours >= 0:
        parts.append(_("The other {part} arise because this plant pays nothing back.", part=rest))
    elif payment.exit_year[0] <= year:
        parts.append(_("The other {part} arise because this plant has left the EEG.", part=rest))
    else:
        parts.append(
            _(
                "The rules of payment, such as no support at negative prices, account for the other {part}.",
                part=rest,
            )
        )
    return joined(parts)
