"""The way of the EEG's money, from those who pay through the technologies to those who keep it."""

from collections.abc import Iterator

from wattwert import units
from wattwert.eeg_flows.result import FlowsResult
from wattwert.language import _
from wattwert.reports import charts
from wattwert.reports.bands import Banded
from wattwert.reports.charts.canvas import COLOURS, INK, LOSS, SOFT
from wattwert.reports.charts.sankey import Node, Ribbon
from wattwert.reports.labels import code_label
from wattwert.reports.model import Block, Chapter, Chart
from wattwert.reports.views.fleet_money import FLOW_NAMES

BLUE, YELLOW, GREEN, _RED, SKY, PURPLE, GREY, OLIVE = COLOURS
ACCOUNT = Node(_("EEG account"), 1, INK)
SALES = Node(_("Sales above the tariff"), 0, GREY)
OTHER_REVENUE = Node(_("Market, own use, compensation"), 0, GREY)
SHORTFALL = Node(_("Owners' shortfall, estimated"), 0, LOSS)
# Those with known costs come last, beside the revenue that does not pass through the account.
SHADES = {
    "biomass": GREEN,
    "wind_offshore": BLUE,
    "hydro": PURPLE,
    "other": OLIVE,
    "pv": YELLOW,
    "wind": SKY,
}
IN_ALL = {"pv": _("PV in all"), "wind": _("Onshore wind in all")}
TECHNOLOGIES = {
    name: Node(IN_ALL.get(name) or code_label("technology", name), 2, shade) for name, shade in SHADES.items()
}
COSTS = {key: Node(FLOW_NAMES[key], 3, SOFT) for key in ("capital_cost_eur", "operation_eur", "lease_eur")}
OWNERS = Node(_("Owners' surplus, estimated"), 3, SOFT)


def trail(result: FlowsResult) -> tuple[list[Node], list[Ribbon]]:
    """As much leaves the account and each technology with known costs as enters it.

    So what runs backwards is drawn as a source: a net support below zero, and the owners' loss.
    """
    payers = {Node(code_label("payer", one.payer), 0, BLUE): one.eur for one in result.paid_in}
    if result.place:
        drawn, left = _("From elsewhere or other years"), _("To elsewhere or other years")
    else:
        drawn, left = _("Account's reserve or debt"), _("Surplus, other costs")
    reserve, rest = Node(drawn, 0, GREY), Node(left, 2, GREY)
    flows = [
        *(Ribbon(payer, ACCOUNT, eur) for payer, eur in payers.items()),
        Ribbon(reserve, ACCOUNT, result.net_eur),
        Ribbon(SALES, ACCOUNT, -sum(min(one.net_support_eur, 0) for one in result.received)),
        Ribbon(ACCOUNT, rest, -result.net_eur),
        *(Ribbon(ACCOUNT, TECHNOLOGIES[one.technology], one.net_support_eur) for one in result.received),
        *_uses(result),
    ]
    sources = [*payers, reserve, SALES, ACCOUNT, OTHER_REVENUE, SHORTFALL]
    nodes = [*sources, rest, *TECHNOLOGIES.values(), *COSTS.values(), OWNERS]
    return nodes, [flow for flow in flows if flow.value > 0]


def _uses(result: FlowsResult) -> Iterator[Ribbon]:
    support_eur = {one.technology: max(one.net_support_eur, 0) for one in result.received}
    for group in result.fleet.groups().to_dicts():
        technology = TECHNOLOGIES[group["technology"]]
        other_eur = max(group["revenue_eur"] - max(group["net_support_eur"], 0), 0)
        left_eur = support_eur.get(group["technology"], 0) + other_eur - sum(group[key] for key in COSTS)
        yield Ribbon(OTHER_REVENUE, technology, other_eur)
        yield Ribbon(SHORTFALL, technology, -left_eur)
        yield from (Ribbon(technology, node, group[key]) for key, node in COSTS.items())
        yield Ribbon(technology, OWNERS, left_eur)


def chapter(result: FlowsResult, name: str) -> Chapter:
    nodes, flows = trail(result)
    if not flows:
        return Chapter("", [])
    blocks: list[Block] = [
        Chart(
            "flow",
            _("{name}, {year}: from payers to owners", name=name, year=result.year),
            charts.ribbons(units.EUR, nodes, flows),
        ),
        _(
            "The account passes on the net support. PV and onshore wind are shown with all their revenue and with "
            "typical costs. For the other technologies we have no costs, so their flow ends there."
        ),
    ]
    if any(flow.source == SHORTFALL for flow in flows):
        blocks.append(
            _(
                "A shortfall is what the year's revenue lacks to cover the write-off over 20 years and the interest "
                "on all capital. The owners bear it, and may make it up in other years."
            )
        )
    for group in result.fleet.groups().to_dicts():
        blocks.append(
            _(
                "{technology}: the owners' result lies in a band of {band}.",
                technology=code_label("eeg_technology", group["technology"]),
                band=Banded.of(group, "profit_eur").span_with_unit(),
            )
        )
    return Chapter(_("Where the money goes"), blocks, in_terminal=False, starts_open=True)
