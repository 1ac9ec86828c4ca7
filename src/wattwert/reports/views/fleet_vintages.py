"""Which vintages of a fleet clearly gain or lose over their life."""

from dataclasses import dataclass
from itertools import groupby

from wattwert import units
from wattwert.fleet import FleetResult
from wattwert.fleet.result import Span
from wattwert.language import _, joined
from wattwert.reports.bands import SIGN_WORDS, Banded, Sign, end_of
from wattwert.reports.labels import code_label, label
from wattwert.reports.model import Block, TextTable
from wattwert.reports.tabulate import with_unit

NPV = "real_npv_eur"
PLANTS = {"pv": _("PV"), "wind": _("wind turbines")}


@dataclass(frozen=True)
class VintageSpan:
    """Neighbouring vintages of one technology, each of whose own bands of the NPV has the same clear sign."""

    technology: str
    first: int
    last: int
    sign: Sign
    npv: Banded

    @property
    def years(self) -> str:
        if self.first == self.last:
            return str(self.first)
        return _("{low} to {high}", low=str(self.first), high=str(self.last))


def _vintages(result: FleetResult) -> list[tuple[str, Sign, int, float]]:
    """Technology, sign, year and running kW of each vintage up to the report's year."""
    names = ["technology", "commissioning_year", "capacity_kw", NPV, end_of(NPV, "low"), end_of(NPV, "high")]
    groups = result.groups("commissioning_year")
    return [
        (technology, Banded(npv, low, high, units.EUR).sign, year, kw)
        for technology, year, kw, npv, low, high in zip(
            *(groups[name].to_list() for name in names), strict=True
        )
        if year <= result.year
    ]


def spans(result: FleetResult) -> list[VintageSpan]:
    signs: dict[Span, Sign] = {}
    for (technology, sign), run in groupby(_vintages(result), lambda vintage: vintage[:2]):
        years = [vintage[2] for vintage in run]
        if sign != "unknown":
            signs[technology, years[0], years[-1]] = sign
    return [
        VintageSpan(*span, sign, Banded.of(together, NPV))
        for (span, sign), together in zip(signs.items(), result.spans(tuple(signs)), strict=True)
        if together
    ]


def findings(result: FleetResult) -> str:
    """Each technology's largest clear gain and its largest clear loss."""
    clear = spans(result)

    def largest(sign: Sign) -> str:
        by_size = sorted((one for one in clear if one.sign == sign), key=lambda one: abs(one.npv.value or 0))
        named = [
            _(
                "{technology} built in {years} (about {amount})",
                technology=PLANTS[technology],
                years=one.years,
                amount=one.npv.amount(abs(one.npv.value or 0)),
            )
            for technology, one in sorted({one.technology: one for one in by_size}.items())
        ]
        if len(by_size) > len(named):
            named = [joined(named, ", "), _("some other vintages")]
        return _("{one} and {other}", one=named[0], other=named[1]) if named[1:] else joined(named)

    gains, losses = largest("gain"), largest("loss")
    texts = [_("Over the plants' whole life, there is a clear gain for {gains}.", gains=gains)] * bool(gains)
    if gains and losses:
        texts.append(_("There is a clear loss for {losses}.", losses=losses))
    elif losses:
        texts.append(_("Over the plants' whole life, there is a clear loss for {losses}.", losses=losses))
    basis = _(
        "That is after typical costs and interest, in prices of {year}.", year=result.prices or result.year
    )
    return joined([*texts, basis]) if texts else ""


def doubt(result: FleetResult) -> str:
    """Completes "We cannot tell ..." for the vintages whose band spans zero."""
    open_kw = sum(kw for _technology, sign, _year, kw in _vintages(result) if sign == "unknown")
    if not open_kw:
        return ""
    return _(
        "how the vintages that hold {share:.0%} of the capacity fare over their life",
        share=open_kw / result.total["capacity_kw"],
    )


def table(result: FleetResult) -> list[Block]:
    clear = spans(result)
    if not clear:
        return []
    unit = units.EUR.fitted([end for one in clear for end in (one.npv.low, one.npv.high)])
    head = [
        *(label("technology"), _("Built"), _("Verdict")),
        *(with_unit(name, unit.symbol) for name in (label("npv_eur"), _("Band"))),
    ]
    rows = [
        [
            *(code_label("technology", one.technology), one.years, SIGN_WORDS[one.sign]),
            *(one.npv.number(one.npv.value, unit), one.npv.span(unit)),
        ]
        for one in clear
    ]
    note = _(
        "A vintage is listed if its whole band lies on one side of zero. Money is in prices of {year}.",
        year=result.prices or result.year,
    )
    return [TextTable(head, rows, 3), note]
