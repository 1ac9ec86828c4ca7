"""Where a fleet's plants stand, and who lives there: maps, the social question, and the states' shares."""

from collections.abc import Mapping
from functools import partial

import polars as pl

from wattwert import units
from wattwert.fleet import FleetResult, regions
from wattwert.fleet.social import KINDS, SocialQuestion
from wattwert.fleet.sums import STATE_FIGURES
from wattwert.language import _, joined
from wattwert.reports import charts
from wattwert.reports.labels import code_label, label
from wattwert.reports.model import Block, Chapter, Chart, Paragraph, TextTable
from wattwert.reports.tabulate import table
from wattwert.units import Quantity, Unit, number

C = pl.col
LEAST_FOR_A_MAP, LEAST_FOR_THE_QUESTION, WEAK, STRONG = 8, 380, 0.2, 0.5
KIND_NAMES = {"all": _("All"), "roofs": _("Roof PV"), "parks": _("Solar parks"), "wind": _("Wind")}
AMONG = {
    "all": _("Income: all districts"),
    "cities": _("Income: cities"),
    "rural_west": _("Income: rural districts in the west"),
    "rural_east": _("Income: rural districts in the east"),
    "farms": _("Farms a head: 16 states"),
    "houses": _("One-family houses a head: 16 states"),
}


def _districts(result: FleetResult, technology: str | None = None) -> int:
    """The number of those that have plants which may be shown."""
    return len(_a_head(result, "capacity_kw", technology).filter(C("capacity_kw") > 0))


def _shown_cells(result: FleetResult) -> pl.DataFrame:
    """Without a district's lone small plant, as in the groups."""
    if not (result.hides_small_plants or result.cells["private"].sum()):
        return result.cells
    return result.cells.join(result.groups("district"), on=["technology", "district"], how="semi")


def _a_head(result: FleetResult, name: str, technology: str | None = None) -> pl.DataFrame:
    cells = _shown_cells(result)["technology", "district", name]
    cells = cells.filter(technology=technology) if technology else cells
    sums = cells.group_by("district").agg(C(name).sum()).select(name, key=C("district").cast(pl.String))
    return regions.places("district").join(sums, on="key").with_columns(value=C(name) / C("population"))


def _map(result: FleetResult, name: str, unit: Unit, technology: str | None, title: str, lang: str) -> str:
    values, names = (
        _a_head(result, name, technology)["key", "value"],
        regions.places("district")["key", "name"],
    )
    return charts.district_map(unit, dict(values.rows()), dict(names.rows()))(title, lang)


def maps(result: FleetResult) -> Chapter:
    if result.cells["district"].n_unique() < LEAST_FOR_A_MAP or _districts(result) < LEAST_FOR_A_MAP:
        return Chapter("", [])
    drawn = [
        Chart(
            f"{technology}-map",
            _("{technology}: capacity", technology=code_label("technology", technology)),
            partial(_map, result, "capacity_kw", units.KW_A_HEAD, technology),
        )
        for technology in result.groups()["technology"]
        if _districts(result, technology) >= LEAST_FOR_A_MAP
    ]
    drawn += [
        Chart("support-map", _("EEG support"), partial(_map, result, "support_eur", units.EUR_A_HEAD, None)),
        Chart(
            "surplus-map", _("Owners' surplus"), partial(_map, result, "profit_eur", units.EUR_A_HEAD, None)
        ),
    ]
    support = _a_head(result, "support_eur").sort("value", descending=True)
    text = _(
        "The most support a head goes to {first} ({most}), {second} and {third}. In the middle district it is {median}.",
        **dict(zip(("first", "second", "third"), support["name"], strict=False)),
        most=units.WHOLE_EUR.amount(support["value"][0]),
        median=units.WHOLE_EUR.amount(support["value"][len(support) // 2]),
    )
    caution = _(
        "The map of the surplus shows central values. For most districts the band spans zero, so compare the shades "
        "rather than trust their sign. A district with many new plants looks worse than it will over their life."
    )
    return Chapter(_("Where the plants stand"), [Paragraph(text), *drawn, caution], in_terminal=False)


def _goes_with(correlation: float | None) -> str:
    if correlation is None or abs(correlation) < WEAK:
        return _("hardly changes")
    if correlation > 0:
        return _("rises clearly") if correlation > STRONG else _("rises somewhat")
    return _("falls clearly") if correlation < -STRONG else _("falls somewhat")


def social_question(result: FleetResult) -> Chapter:
    if _districts(result) < LEAST_FOR_THE_QUESTION:
        return Chapter("", [])
    question = SocialQuestion.of(_shown_cells(result), result.tables)
    fifths, income, states = question.by_fifth().to_dicts(), question.with_income(), question.over_states()
    of_districts = _(
        "The poorest fifth of Germany's people, by their district's income, live where plants draw {poorest} of support a head. "
        "For the richest fifth it is {richest}, and for the middle one {middle}. As a district's income rises, the support for roof PV {roofs}, that for "
        "solar parks {parks}, and that for wind {wind}. Among the rural districts of the west alone, that for roof PV {west}.",
        poorest=units.WHOLE_EUR.amount(fifths[0]["all"]),
        richest=units.WHOLE_EUR.amount(fifths[-1]["all"]),
        middle=units.WHOLE_EUR.amount(fifths[2]["all"]),
        west=_goes_with(income["rural_west"]["roofs"]),
        **{kind: _goes_with(income["all"][kind]) for kind in KINDS},
    )
    of_states = _(
        "Over the 16 states, the support a head for roof PV {farms} with the number of farms a head, and {houses} with that of "
        "one-family houses.",
        **{name: _goes_with(found["roofs"]) for name, found in states.items()},
    )
    labels = [_("Poorest fifth"), _("Second"), _("Middle"), _("Fourth"), _("Richest fifth")]
    bars: dict[str, dict[str, float]] = {
        name: {KIND_NAMES[kind]: one[kind] for kind in KINDS}
        for name, one in zip(labels, fifths, strict=True)
    }
    spread = [
        (one["name"], _("City") if one["urban"] else _("Rural district"), one["income_eur"], one["all"])
        for one in question.districts.to_dicts()
    ]
    income_axis = Quantity(_("Disposable income in 2021"), units.EUR_A_HEAD)
    blocks: list[Block] = [
        Paragraph(of_districts),
        Chart(
            "support-by-income", _("Support by the districts' income"), charts.bars(units.EUR_A_HEAD, bars)
        ),
        Chart(
            "support-and-income",
            _("Support in each of the 400 districts"),
            charts.points(income_axis, units.EUR_A_HEAD, spread),
        ),
        Paragraph(of_states),
        _correlations(income | states),
        _(
            "These are rank correlations from −1 to 1, of figures a head. They say where the plants stand, not where their "
            "owners live, and nothing about single households. Sixteen states are too few for a firm conclusion."
        ),
    ]
    return Chapter(_("Does the support go to those who are better off?"), blocks)


def _correlations(found: Mapping[str, Mapping[str, float | None]]) -> TextTable:
    rows = [[AMONG[name], *(number(one[kind], 2) for kind in KIND_NAMES)] for name, one in found.items()]
    return TextTable([_("Support a head against"), *KIND_NAMES.values()], rows)


def state_shares(result: FleetResult, technology: str) -> Chapter:
    if result.cells["state"].n_unique() < 2:  # spares a place the sums below
        return Chapter("", [])
    shares = result.state_shares.filter(technology=technology).sort(
        "capacity_share", "state", descending=True
    )
    if (shares["capacity_share"] > 0).sum() < 2:
        return Chapter("", [])
    names = ("capacity_share", "population_share", "farms_share")
    rows = {row["name"]: {label(name): row[name] for name in names} for row in shares.to_dicts()}
    columns = [
        "capacity_share",
        "support_share",
        "profit_share",
        *(f"{name}_share" for name in STATE_FIGURES),
    ]
    no_profit = _("Together these plants make no profit this year, so there are no shares of it.")
    blocks: list[Block] = [
        Chart(f"{technology}-shares", _("The states' shares"), charts.bars(units.SHARE, rows, stacked=False)),
        table(shares.to_dicts(), ["name"], columns),
        *([no_profit] if shares["profit_share"].has_nulls() else []),
        _("Correlation over the 16 states; it is high by their size alone:"),
        table(
            result.correlations.filter(technology=technology).to_dicts(), ["quantity"], list(STATE_FIGURES)
        ),
    ]
    title = joined([code_label("technology", technology), _("The states' shares")], ": ")
    return Chapter(title, blocks)
