"""The report of a place. Its first two printed pages are for a council."""

from dataclasses import replace

from wattwert import units
from wattwert.flags import flag_text
from wattwert.language import _, joined
from wattwert.law.tax import FIRST_TAX_YEAR
from wattwert.places import PlaceResult
from wattwert.places.finding import LEVEL_NAMES
from wattwert.places.income import MunicipalIncome
from wattwert.places.result import YEARS_AHEAD
from wattwert.reports import charts
from wattwert.reports.bands import about, roughly
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import Block, Chapter, Chart, Document, Paragraph, TextTable
from wattwert.reports.tabulate import table, with_unit
from wattwert.reports.views import (
    fleet,
    fleet_history,
    fleet_money,
    fleet_opening,
    fleet_regions,
    short_view,
    view,
)
from wattwert.reports.views.place_opening import of_place, trade_tax
from wattwert.units import NOTHING, number

FIRST_PLANTS, MOST_PLANTS = 6, 100
A_HEAD = {"capacity_kw": units.KW_A_HEAD, "energy_kwh": units.KWH_A_HEAD, "support_eur": units.EUR_A_HEAD}
PEERS = {"municipality": _("municipalities"), "district": _("districts"), "state": _("states")}
GIVEN = _("The plants are those of the given register files.")
AT_THE_END = _(
    "Plants and capacity are those at the year's end, while energy and money include plants that ran for a part of it."
)
NOT_KNOWN = _("not known")
ESTIMATE = _(
    "Today's turbines and large solar parks are the register's; retired turbines are estimated. "
    "The roofs' capacity is the register's up to 2023; their years and sizes, and all of 2024 and 2025, are estimated. "
    "In a small municipality, capacity, energy and support of PV can be off by a third or more."
)


@view.register
def place(result: PlaceResult) -> Document:
    opened = _opened(result)
    if not opened.verdict:
        return opened
    more_plants = _larger_plants(result, _("More plants above 30 kW"), slice(FIRST_PLANTS, MOST_PLANTS))
    chapters = [
        Chapter(_("The plants"), _plants(result)),
        fleet_money.each_euro(result),
        _support_ends(result),
        _income(result),
        _larger_plants(result, _("The largest plants"), slice(FIRST_PLANTS)),
        replace(more_plants, starts_page=True),
        replace(fleet_regions.maps(result), starts_page=True),
        replace(fleet.vintages(result, fleet_opening.owners(result)), starts_page=True),
        *fleet.background(result),
    ]
    return replace(opened, chapters=chapters)


@short_view.register
def short_place(result: PlaceResult) -> Document:
    opened = _opened(result)
    if not opened.verdict:
        return opened
    first = fleet.sums(result, fleet.SUMS) if result.by else Chapter(_("The plants"), _plants(result))
    return replace(opened, chapters=[first, *fleet.short_end(result)])


def _opened(result: PlaceResult) -> Document:
    """The report up to its first chapter. That of a place without plants is whole, and has no verdict."""
    where = result.place
    kind = joined([_("PV and onshore wind, {year}", year=result.year), where.lies_in, where.key], " · ")
    if not result.total["energy_kwh"] and not len(result.groups()):
        none = _("No PV plant or turbine is known in {name}.", name=where.name)
        if not result.estimate:
            none = _("The register files hold no PV plant or turbine in {name}.", name=where.name)
        answer = fleet_opening.output(result) if len(result.plants) else none
        warnings = [Paragraph(notice.message, is_warning=True) for notice in result.place_warnings]
        notes = Chapter(
            _("To keep in mind"), [*warnings, ESTIMATE if result.estimate else GIVEN], in_notes=True
        )
        return Document(kind, where.name, answer, chapters=[notes])
    district = joined([where.name, " (", LEVEL_NAMES["district"], ")"], "")
    is_district = where.level == "district" and not where.is_one_municipality
    return of_place(result).document(result, kind, district if is_district else where.name)


def _plants(result: PlaceResult) -> list[Block]:
    blocks: list[Block] = [table(result.groups().to_dicts(), ["technology"], fleet.SUMS)]
    if rank := result.rank:
        a_head = {name: unit.amount(result.a_head[name]) for name, unit in A_HEAD.items()}
        peers = PEERS[result.place.level]
        if rank.most_people and rank.least_people <= 1:
            peers = _("{places} of up to {most:,} people", places=peers, most=rank.most_people)
        elif rank.most_people:
            peers = _(
                "{places} of {least:,} to {most:,} people",
                places=peers,
                least=rank.least_people,
                most=rank.most_people,
            )
        elif rank.least_people > 1:
            peers = _("{places} of {least:,} people or more", places=peers, least=rank.least_people)
        text = _(
            "With {people:,} people, that is {capacity_kw}, {energy_kwh} and {support_eur} of support. {basis}, {name} "
            "ranks {rank:,} of {count:,} {peers}, whose middle one has {median}.",
            people=result.place.population,
            name=result.place.name,
            basis=_("By capacity a head")
            if result.estimate
            else _("With the bundled table's {own}", own=units.KW_A_HEAD.amount(rank.kw_a_head)),
            rank=rank.rank,
            count=rank.places,
            peers=peers,
            median=units.KW_A_HEAD.amount(rank.median_kw_a_head),
            **a_head,
        )
        blocks.append(Paragraph(text))
    origin = ESTIMATE if result.estimate else GIVEN
    return [*blocks, joined([origin, fleet_history.parts_of_plants(result), AT_THE_END])]


def _support_ends(result: PlaceResult) -> Chapter:
    ends, years = result.support_ends, list(range(result.year + 1, result.year + YEARS_AHEAD + 1))
    text = _(
        "When its support ends, a plant's owner can sell at the market price, use the power, or replace the plant."
    )
    kw = {(technology, year): kw for year, technology, _plants, kw in ends.rows()}
    columns = {
        code_label("technology", technology): [kw.get((technology, year), 0.0) for year in years]
        for technology in sorted({technology for technology, _year in kw})
    }
    drawn = charts.plot(quantity("year"), years, replace(units.KW, exact=False), columns=columns)
    chart = Chart("support-ends", _("Capacity in its last year of support"), drawn)
    return Chapter(
        _("When the support ends"),
        [Paragraph(joined([fleet_opening.support_ends(result), text])), *[chart] * bool(columns)],
        starts_page=True,
    )


def _income(result: PlaceResult) -> Chapter:
    income = result.municipal_income
    title = _("What the municipality can receive in a year")
    if not result.place.is_one_municipality:
        title = _("What its municipalities can receive in a year")
    is_known = income.state_act_is_known and income.trade_tax_eur is not None
    if is_known and not (income.section_6_eur or income.binding_eur or income.trade_tax_high_eur):
        none = _(
            "Nothing worth counting in this year: no turbine or solar park here may pay under section 6 EEG, or makes a taxable profit."
        )
        return Chapter(title, [Paragraph(none)])
    act = _("Mandatory") if income.binding_eur else _("No act is known to bind these plants")
    if not income.state_act_is_known:
        act = _("Mandatory, but the rate for turbines is not known")
    voluntary = _("Voluntary: operators may offer it, and get it back for supported power")
    if (binding_eur := income.binding_eur - income.state_act_eur) > 0.5:
        voluntary = _("Voluntary, but for {amount} that the state's act demands", amount=roughly(binding_eur))
    if not income.section_6_eur:
        voluntary = _("Not open to these plants in this year")
    rows = [
        [_("Section 6 EEG, 0.2 ct a kWh"), voluntary, roughly(income.section_6_eur)],
        [
            _("The state's act, beyond that"),
            act,
            roughly(income.state_act_eur)
            if income.binding_eur
            else NOTHING
            if income.state_act_is_known
            else NOT_KNOWN,
        ],
        _trade_tax(income, result.year),
    ]
    note = _(
        "Neighbours within 2.5 km of a turbine share its payment under section 6. Some states' acts also pay residents. The trade "
        "tax is before levies and equalisation; losses brought forward can delay it by years."
    )
    lag = _("Receipts lag profits, so the range covers this year and the two before.")
    return Chapter(title, [TextTable((_("Payment"), _("Kind"), _("Amount")), rows, 2), joined([note, lag])])


def _trade_tax(income: MunicipalIncome, year: int) -> list[str]:
    known = {"percent": income.multiplier_percent, "year": income.multiplier_year}
    name = {
        "given": _("Trade tax at a multiplier of {percent:,.0f} %", percent=income.multiplier_percent),
        "own": _("Trade tax at its multiplier of {year}, {percent:,.0f} %", **known),
        "municipalities": _(
            "Trade tax at each municipality's multiplier of {year}, on average {percent:,.0f} %", **known
        ),
        "district": _("Trade tax at its district's median multiplier of {year}, {percent:,.0f} %", **known),
    }[income.multiplier_source]
    if year < FIRST_TAX_YEAR and income.trade_tax_eur is None:
        return [name, _("Mandatory; the rules before 2008 are not modelled"), NOT_KNOWN]
    if income.trade_tax_eur is None:
        return [name, _("Mandatory; it depends on the firms' seats, or on turbines that are gone"), NOT_KNOWN]
    if not income.trade_tax_high_eur:
        return [name, _("Mandatory, but the plants make no taxable profit in this year"), NOTHING]
    tax = trade_tax(income)
    return [
        name,
        _("Mandatory; a rough estimate, from {span}", span=tax.span_with_unit()),
        about(tax.value or 0),
    ]


def _larger_plants(result: PlaceResult, title: str, part: slice) -> Chapter:
    """Each flag has a number, which is explained once below the table."""
    listed = result.larger_plants
    records = listed[part].to_dicts()
    if not records:
        return Chapter("", [])
    flags = [*dict.fromkeys(flag for one in records for flag in one["flags"].split(";") if flag)]
    names = (
        ["name"] * (result.place.level != "municipality") + ["id"] * (not result.estimate) + ["technology"]
    )
    found = table(records, names, ["count", "capacity_kw", "energy_kwh", "support_eur"])
    rows = [
        [
            *cells,
            str(one["commissioned"].year),
            str(one["support_ends"].year) if one["support_ends"] else NOTHING,
            " ".join(map(str, sorted(flags.index(flag) + 1 for flag in one["flags"].split(";") if flag))),
        ]
        for cells, one in zip(found.rows, records, strict=True)
    ]
    head = [*found.head, _("Built"), label("support_ends"), _("Notes")]
    head[len(names) + 1] = with_unit(_("Each"), found.head[len(names) + 1].partition("\n")[2])
    legend = joined([joined([f"({at})", flag_text(flag)]) for at, flag in enumerate(flags, 1)], ". ")
    first = _(
        "These are the first {shown} of {rows} rows.", shown=number(part.stop), rows=number(len(listed))
    )
    in_excel = "" if result.published else _("The Excel file of wattwert place lists them all.")
    rest = joined([first, in_excel]) if len(listed) > part.stop else ""
    grouped = _("A row holds a municipality's plants of one year.") if result.estimate else ""
    return Chapter(
        title,
        [replace(found, head=head, rows=rows), joined([grouped, legend and joined([legend, "."], ""), rest])],
    )
