"""Who keeps the difference: the way of each of a fleet's euros, and the owners' result with its band."""

from collections.abc import Mapping, Sequence
from typing import Any

from wattwert import units
from wattwert.fleet import FleetResult
from wattwert.fleet.columns import SOURCES, USES
from wattwert.language import _
from wattwert.model.profit import WRITE_OFF_YEARS
from wattwert.reports import charts
from wattwert.reports.bands import SIGN_WORDS, Banded, end_of
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import Block, Chapter, Chart, Drawing, Paragraph, TextTable
from wattwert.reports.tabulate import with_unit

Record = Mapping[str, Any]
FLOW_NAMES: dict[str, str] = {
    "support_eur": _("EEG support"),
    "market_eur": _("Market"),
    "own_use_eur": _("Own use"),
    "compensation_eur": _("Compensation"),
    "capital_cost_eur": _("Investment, interest"),
    "operation_eur": _("Operation"),
    "lease_eur": _("Landowners"),
    "profit_eur": _("Owners' surplus"),
}
CENTS = units.Unit(_("ct of each euro of revenue"), size=0.01)
MOST_ROWS = 900


def listed(result: FleetResult) -> tuple[list[dict[str, Any]], list[str], list[str]]:
    """The groups that a table shows, the columns that name them, and a note if there are more."""
    summary = result.summary
    more = _(
        "These are the first {shown:,} of {all:,} groups. A CSV or Excel file has them all.",
        shown=MOST_ROWS,
        all=len(summary),
    )
    texts = ["technology", *result.by, *(["name"] if "name" in summary else [])]
    return summary.head(MOST_ROWS).to_dicts(), texts, [more] * (len(summary) > MOST_ROWS)


def _sign_in_words(record: Record, key: str) -> str:
    """A year's loss is no verdict on plants that make it up after their write-off."""
    figure = Banded.of(record, key)
    if figure.low == figure.high == 0:
        return units.NOTHING
    is_made_up = figure.sign == "loss" and (record.get("npv_eur") or 0) > 0
    return _("loss, likely made up in other years") if is_made_up else SIGN_WORDS[figure.sign]


def _earning(result: FleetResult) -> dict[str, Record]:
    """The technologies that have revenue, by their name."""
    groups = result.groups().to_dicts()
    return {code_label("technology", one["technology"]): one for one in groups if one["revenue_eur"] > 0}


def _cents(record: Record, key: str) -> str:
    """Of each euro of revenue."""
    return units.number(100 * record[key] / record["revenue_eur"])


def each_euro(result: FleetResult) -> Chapter:
    """Where the year's revenue comes from and where it goes, for each technology."""
    if not (groups := _earning(result)):
        return Chapter("", [])

    def shares(keys: Sequence[str]) -> Drawing:
        rows = {
            name: {FLOW_NAMES[key]: one[key] / one["revenue_eur"] for key in keys}
            for name, one in groups.items()
        }
        return charts.bars(CENTS, rows)

    cents = {key.removesuffix("_eur"): _cents(result.total, key) for key in FLOW_NAMES}
    low, high = (_cents(result.total, end_of("profit_eur", end)) for end in ("low", "high"))
    text = _(
        "Of each euro of revenue, {support} ct are EEG support, {market} ct come from the market, {own_use} ct are power that "
        "the owners need not buy, and {compensation} ct make up for curtailment. "
        "{capital_cost} ct pay for the investment and its interest, {operation} ct for operation, and "
        "{lease} ct go to landowners. That leaves the owners {profit} ct, within a band of {band} ct.",
        **cents,
        band=_("{low} to {high}", low=low, high=high),
    )
    pictures = [
        Chart("sources", _("Where each euro comes from"), shares(SOURCES)),
        Chart("uses", _("Where each euro goes"), shares(USES)),
    ]
    return Chapter(
        _("Where the money comes from, and who gets it"),
        [Paragraph(text), *pictures, *map(Paragraph, _who_bears_it(result.total))],
        in_terminal=False,
    )


def _who_bears_it(total: Record) -> list[str]:
    """What the support costs the public, and what own use shifts to others."""
    said: list[str] = []
    if total["net_support_eur"] < total["support_eur"]:
        support = Banded.modelled("support_eur", total["support_eur"])
        said.append(
            _(
                "The grid operators sell the power that is on a fixed tariff. So the support of {gross} comes to "
                "{net} net.",
                gross=support.amount(total["support_eur"]),
                net=support.amount(total["net_support_eur"]),
            )
        )
    if total["avoided_fees_eur"] > 0:
        own_use = Banded.modelled("own_use_eur", total["own_use_eur"])
        said.append(
            _(
                "Own use saves the owners {saved}. Up to {fees} of that are grid fees, levies and taxes, which others "
                "then bear.",
                saved=own_use.amount(total["own_use_eur"]),
                fees=own_use.amount(total["avoided_fees_eur"]),
            )
        )
    return said


def each_euro_in_tables(result: FleetResult) -> Chapter:
    if not (groups := _earning(result)):
        return Chapter("", [])
    unit = units.EUR.fitted([one["revenue_eur"] for one in groups.values()])

    def flows(heading: str, keys: Sequence[str]) -> TextTable:
        head = [heading, *(with_unit(name, part) for name in groups for part in (unit.symbol, "%"))]
        rows = [
            [
                FLOW_NAMES.get(key) or label(key),
                *(cell for one in groups.values() for cell in _cells(one, key, unit)),
            ]
            for key in keys
        ]
        return TextTable(head, rows)

    blocks: list[Block] = [
        flows(_("Comes from"), SOURCES),
        flows(_("Goes to"), USES),
        flows(_("Borne by others"), ("net_support_eur", "avoided_fees_eur")),
        *([_shares_by_group(result)] if result.by else []),
        _(
            "A fixed tariff counts in full as EEG support. Net support is that less the market value of its power. "
            "The avoided fees and taxes are a part of own use, and include the supplier's margin. Compensation "
            "for curtailment is paid from grid charges. The surplus is what is left once capital has earned its cost."
        ),
    ]
    return Chapter(_("Each euro of {year}", year=result.year), blocks)


def _shares_by_group(result: FleetResult) -> TextTable:
    records, texts, _cut = listed(result)
    head = [*map(label, texts), *(with_unit(name, "%") for name in FLOW_NAMES.values())]
    rows = [
        [
            *(code_label(text, one[text]) for text in texts),
            *(_cents(one, key) for key in FLOW_NAMES),
        ]
        for one in records
        if one["revenue_eur"] > 0
    ]
    return TextTable(head, rows, len(texts), terminal_columns=len(texts) + len(SOURCES))


def _cells(record: Record, key: str, unit: units.Unit) -> tuple[str, str]:
    """Each part is rounded as the revenue is."""
    amount = Banded.modelled("revenue_eur", record["revenue_eur"]).number(record[key], unit)
    return amount, _cents(record, key)


def _band_table(records: Sequence[Record], texts: Sequence[str], key: str, with_sign: bool) -> TextTable:
    """A figure of each group, with its band."""
    figures = [Banded.of(record, key) for record in records]
    unit = quantity(key).unit.fitted([end for one in figures for end in (one.low, one.high)])
    head = [
        *map(label, texts),
        with_unit(label(key), unit.symbol),
        with_unit(_("Band"), unit.symbol),
    ]
    rows = [
        [*(code_label(text, record[text]) for text in texts), one.number(one.value, unit), one.span(unit)]
        + [_sign_in_words(record, key)] * with_sign
        for record, one in zip(records, figures, strict=True)
    ]
    return TextTable(head + [_("Verdict")] * with_sign, rows, len(texts))


def _losses_of_the_books(result: FleetResult) -> list[str]:
    """Why a technology can show a loss in the year and a positive NPV."""
    return [
        _(
            "{technology} shows a loss in {year}, yet a positive NPV. The year's result writes the investment off over "
            "20 years, while the plants earn for {life}, and it follows that year's prices and weather.",
            technology=code_label("technology", one["technology"]),
            year=result.year,
            life=life,
        )
        for one in result.groups().to_dicts()
        if one["profit_eur"] < 0 < one["real_npv_eur"]
        and (life := result.settings.get(f"{one['technology']}_lifetime_years", 0)) > WRITE_OFF_YEARS
    ]


def bands(result: FleetResult) -> list[Chapter]:
    records, texts, _cut = listed(result)
    of_life = [
        _band_table(records, texts, key, key != "irr")
        for key in ("real_npv_eur", "irr")
        if key in result.summary
    ]
    note = _(
        "The band comes from how uncertain yields, costs, own use, the cost of capital and future prices are. "
        "These errors are common to all plants, so they do not average out."
    )
    life_note = _(
        "Each plant's NPV is as of its commissioning, converted to the prices of {year}. NPV and IRR cover the life "
        "that the settings give, and their band allows for a shorter or longer one. They include plants built after this year.",
        year=result.prices or result.year,
    )
    return [
        Chapter(
            _("The owners' result, and how sure it is"),
            [_band_table(records, texts, "profit_eur", True), *_losses_of_the_books(result), note],
        ),
        Chapter(
            _("Over the plants' whole life"),
            [*of_life, life_note] if of_life else [],
            in_terminal=not result.by,
        ),
    ]
