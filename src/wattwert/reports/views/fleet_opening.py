"""What the report of a fleet opens with: first what we know, and then, once, what we cannot tell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from wattwert import units
from wattwert.eeg_flows.totals import all_payments, audited_eur
from wattwert.fleet import FleetResult
from wattwert.fleet.columns import PRIVATE_KW
from wattwert.fleet.national_table import PLANTS_HERE
from wattwert.language import _, joined
from wattwert.model.money import price_factor
from wattwert.places.doubts import projection
from wattwert.registers.reasons import UNWANTED
from wattwert.reports.bands import Banded, modelled
from wattwert.reports.labels import code_label, label
from wattwert.reports.model import MOST_HINGES, Document, Verdict
from wattwert.reports.tabulate import amount, capacity
from wattwert.reports.views import closing, fleet_vintages, payers

C = pl.col
SUMS = ("energy_kwh", "support_eur", "net_support_eur", "revenue_eur")
SOON_YEARS, LEAST_SHARE = 5, 1e-4
NO_COSTS = _("No register holds costs, so typical ones stand in.")


@dataclass(frozen=True)
class Opening:
    headline: str
    known: Sequence[str]  # paragraphs; empty ones are dropped
    doubts: Sequence[str] = ()  # each completes "We cannot tell ..."
    caveat: str = ""
    hinges: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def document(self, result: FleetResult, kind: str, title: str) -> Document:
        """A report without chapters."""
        *some, last = [*filter(None, self.doubts)] or [""]
        doubts = _("{some}, or {last}", some=joined(some, ", "), last=last) if some else last
        untold = _("We cannot tell {doubts}.", doubts=doubts) if doubts else ""
        warnings = [*self.warnings, *_left_out(result)]
        verdict = Verdict("plain", self.headline, joined([untold, self.caveat]), self.hinges, warnings)
        figures = [(label(name), text) for name, text in totals(result).items()]
        in_prices = _("Money is in prices of {year}.", year=result.prices) if result.prices else ""
        first, *others = self.known
        answer = joined([joined([first, in_prices]), *others], "\n")
        return Document(kind, title, answer, figures, verdict=verdict)


def of_fleet(result: FleetResult) -> Opening:
    """Only the bundled table under the usual assumptions is spoken of as a part of what the EEG really paid."""
    is_germany = result.estimate and result.method == "calibrated" and not result.changed_settings
    headline, *payments = (is_germany and _of_germany(result)) or (
        output(result),
        joined([_net(result), share_of_the_eeg(result)]),
        support_ends(result),
    )
    return Opening(
        headline,
        [*payments, owners(result)],
        [years_doubt(result), fleet_vintages.doubt(result)],
        joined([NO_COSTS, closing.ESTIMATE if result.estimate else ""]),
        _hinges(result),
        [notice.message for notice in projection(result)],
    )


def totals(result: FleetResult) -> dict[str, str]:
    total = result.total
    shown = {"plants": amount("plants", total["plants"]), "capacity_kw": capacity(total["capacity_kw"])}
    return shown | {name: modelled(name, total[name]) for name in SUMS}


def output(result: FleetResult) -> str:
    shown = totals(result)
    values = {"year": result.year, "energy": shown["energy_kwh"], "support": shown["support_eur"]}
    if result.groups().is_empty() and len(result.plants):
        if result.hides_small_plants:
            return _("The figures of a single plant of up to 30 kW are not shown.")
        return _(
            "The figures of a single small plant with a meter are not shown. They are in plants.parquet."
        )
    if not result.total["plants"] and not result.total["energy_kwh"]:
        return _("In {year}, none of the plants is in operation.", year=result.year)
    if not result.total["plants"] or (result.estimate and result.total["plants"] == 1):
        # They closed during the year, or are rounded parts of a district's roofs.
        return _(
            "In {year}, the plants generate about {energy} and receive about {support} under the EEG.",
            **values,
        )
    if result.total["plants"] == 1:
        return _(
            "In {year}, one plant generates about {energy} and receives about {support} under the EEG.",
            **values,
        )
    return _(
        "In {year}, {plants} plants generate about {energy} and receive about {support} under the EEG.",
        plants=shown["plants"],
        **values,
    )


def to_its_prices(result: FleetResult) -> float:
    """From the year's own money to that of the report."""
    return price_factor(result.tables, result.year, result.prices, result.settings["future_inflation"])


def _of_germany(result: FleetResult) -> tuple[str, ...]:
    """The headline and a paragraph, or nothing in a year for which the rest of the EEG is not known."""
    factor, support_eur = to_its_prices(result), result.total["support_eur"]
    paid = all_payments(result.tables, result.year, support_eur / factor)
    if paid is None:
        return ()
    whole = modelled("support_eur", paid.eur * factor)
    headline = _(
        "In {year}, the EEG paid {whole}. About {support} of it went to PV and onshore wind.",
        year=result.year,
        whole=whole if paid.is_audited else _("about {amount}", amount=whole),
        support=modelled("support_eur", support_eur),
    )
    covered = _(
        "This report covers PV and onshore wind, which is {share:.0%} of the payments. The rest went mostly to biomass, offshore wind and hydro.",
        share=support_eur / factor / paid.eur,
    )
    paid_in = payers.by_whom(result.year)
    if result.prices and paid_in:
        paid_in = _("In that year's own money: {sentence}", sentence=paid_in)
    return headline, joined([payers.unaudited(result.year), paid_in, covered, _net(result)])


def _net(result: FleetResult) -> str:
    shown = totals(result)
    if shown["net_support_eur"] == shown["support_eur"]:
        return ""
    return _(
        "The grid operators sell the power that has a fixed tariff, so the net support of these plants is {net}.",
        net=shown["net_support_eur"],
    )


def share_of_the_eeg(result: FleetResult) -> str:
    """Of the audited payments to all technologies in Germany."""
    paid_eur = audited_eur(result.year)
    if paid_eur is None:
        return _(
            "This report covers only PV and onshore wind. We have no audited total of the EEG for {year}.",
            year=result.year,
        )
    whole_eur = paid_eur * to_its_prices(result)
    share = result.total["support_eur"] / whole_eur
    percent = replace(units.SHARE, decimals=0 if share >= 0.1 else 1 if share >= 0.01 else 2)
    return _(
        "The support in this report equals {share} of the {whole} that the EEG paid in all of Germany.",
        share=percent.amount(share)
        if share >= LEAST_SHARE
        else _("less than {share}", share=percent.amount(LEAST_SHARE)),
        whole=modelled("support_eur", whole_eur),
    )


def support_ends(result: FleetResult) -> str:
    """The capacity whose support ends in the next five years, and that which has none by then."""
    kw = C("capacity_kw") * PLANTS_HERE
    last_year, until = C("support_ends").dt.year().fill_null(result.year), result.year + SOON_YEARS
    sets = {"without": last_year <= result.year, "soon": last_year.is_between(result.year + 1, until)}
    running = result.plants.lazy().filter("in_operation")
    without_kw, soon_kw, without_plants, soon_plants = (
        running.select(
            **{f"{name}_kw": kw.filter(holds).sum() for name, holds in sets.items()},
            **{name: PLANTS_HERE.filter(holds).sum() for name, holds in sets.items()},
        )
        .collect()
        .row(0)
    )
    if not result.total["capacity_kw"]:
        return ""
    share, values = soon_kw / result.total["capacity_kw"], {"until": until, "soon": capacity(soon_kw)}
    soon = _(
        "By the end of {until}, support ends for {soon}, which is {share:.0%} of the capacity.",
        share=share,
        **values,
    )
    if share < 0.01:
        soon = _(
            "By the end of {until}, support ends for {soon}, which is less than 1% of the capacity.", **values
        )
    without = _(
        "After {year}, {without} already run without it.", year=result.year, without=capacity(without_kw)
    )
    if not soon_kw:
        soon = _("No plant's support ends from {first} to {until}.", first=result.year + 1, until=until)
    told = ((soon, soon_plants, soon_kw), (without if without_kw else "", without_plants, without_kw))
    return joined(text for text, plants, size in told if _can_be_told(result, plants, size))


def _can_be_told(result: FleetResult, plants: float, kw: float) -> bool:
    """Not what rounds to 0 kW, nor a mere part of an estimated roof, nor a lone small plant in a published report."""
    is_too_few = plants < 0.5 or (result.hides_small_plants and plants == 1)
    return not kw or kw > PRIVATE_KW or (kw > 0.5 and not is_too_few)


def owners(result: FleetResult) -> str:
    """What is clear about the owners' result."""
    return joined([fleet_vintages.findings(result), _years_result(result)])


def _years_result(result: FleetResult) -> str:
    """The owners' result of the year, if its band has one sign."""
    profit = Banded.of(result.total, "profit_eur")
    if profit.sign == "unknown":
        return ""
    values = {"year": result.year, "value": profit.amount(abs(result.total["profit_eur"]))}
    band = "" if profit.is_exact else _("Their result is {band}.", band=profit.span_with_unit())
    if profit.sign == "gain":
        return joined([_("In {year}, the owners keep about {value} after all costs.", **values), band])
    loss = _(
        "In {year} alone, with the investment written off over 20 years, the owners fall short by about {value}.",
        **values,
    )
    return joined([loss, band])


def years_doubt(result: FleetResult) -> str:
    profit = Banded.of(result.total, "profit_eur")
    if profit.sign != "unknown" or profit.low == profit.high == 0:
        return ""
    return _(
        "whether the owners together gain or lose in {year} ({band})",
        year=result.year,
        band=profit.span_with_unit(),
    )


def _hinges(result: FleetResult) -> list[str]:
    """The assumptions that move the year's result most."""
    parts = result.band_parts().with_columns(reach=(C("up_eur") - C("down_eur")) / 2)
    return [
        _(
            "{technology}, {assumption}: ±{amount} a year",
            technology=code_label("technology", one["technology"]),
            assumption=code_label("assumption", one["assumption"]),
            amount=Banded(one["reach"], 0, 2 * one["reach"], units.EUR).amount(one["reach"]),
        )
        for one in parts.filter(C("reach") > 0).sort("reach", descending=True).head(MOST_HINGES).to_dicts()
    ]


def _left_out(result: FleetResult) -> list[str]:
    """Rows that are faulty. Those that are merely not wanted, such as planned plants, need no warning."""
    rows = sum(rows for reason, rows in result.rows["skipped"].items() if reason not in UNWANTED)
    return [
        _(
            "Rows that could not be used and are not counted: {rows:,}. The list of skipped rows says why.",
            rows=rows,
        )
    ] * bool(rows)
