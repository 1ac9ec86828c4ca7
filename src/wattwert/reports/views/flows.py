"""The report of all the EEG's money: what was paid, to which technologies, by whom, and the net flow."""

from dataclasses import asdict, replace
from functools import partial

from wattwert import units
from wattwert.eeg_flows import payers
from wattwert.eeg_flows.result import FlowsResult
from wattwert.language import _, joined
from wattwert.places.finding import LEVEL_NAMES
from wattwert.reports import charts
from wattwert.reports.bands import about
from wattwert.reports.model import Block, Chapter, Chart, Document, Verdict
from wattwert.reports.tabulate import table
from wattwert.reports.views import closing, money_trail, view
from wattwert.reports.views.payers import SPLIT_WORDS, by_whom, largest_first, unaudited, who_paid

EVEN_WITHIN = 0.1  # of what is paid in: a smaller net flow lies within the model's error
MUNICIPAL_ERROR = 1 / 3  # of a municipality's estimated support, as in the report of a place
OUT_OF_STEP = 0.15  # of the net support: a larger gap to the cash colours every place's net flow
IN_A_SENTENCE: dict[str, str] = {
    "pv": _("PV"),
    "wind": _("onshore wind"),
    "wind_offshore": _("offshore wind"),
    "biomass": _("biomass"),
    "hydro": _("hydro"),
    "other": _("others"),
}
SOURCES = (
    "Bundesnetzagentur (Marktstammdatenregister, dl-de/by-2-0; SMARD, CC BY 4.0), netztransparenz.de, AGEE-Stat, "
    "BMWi, BAFA, BDEW, Destatis, BBSR, DemandRegio, Open Power System Data, EuroWindWakes (© OpenStreetMap, ODbL)"
)


@view.register
def flows(result: FlowsResult) -> Document:
    place, kind = result.place, _("The EEG's money, {year}", year=result.year)
    title = place.name if place else _("Germany")
    if place:
        kind = joined([kind, LEVEL_NAMES[place.level], place.lies_in, place.key], " · ")
    headline, *paragraphs = _of_place(result, title) if place else _of_germany(result)
    is_partial = _has_partial_accounts(result)
    chapters = [
        Chapter("", []) if is_partial and not place else money_trail.chapter(result, title),
        _received(result),
        _paid_in(result),
        _regions(result),
        closing.warnings((), () if is_partial else result.notes),
        _method(result),
    ]
    warnings = [*(one.message for one in result.place_warnings), *(result.notes if is_partial else ())]
    verdict = Verdict("plain", headline, _cannot_tell(result), warnings=warnings)
    return Document(kind, title, joined(paragraphs, "\n"), chapters=chapters, verdict=verdict)


def _has_partial_accounts(result: FlowsResult) -> bool:
    return result.receipts.accounts is not None and not result.receipts.has_whole_accounts


def _technologies(result: FlowsResult) -> str:
    return largest_first({IN_A_SENTENCE[one.technology]: one.paid_eur for one in result.received})


def _of_germany(result: FlowsResult) -> list[str]:
    year, paid, audited_eur = result.year, about(result.paid_eur), result.audited_eur
    headline = _("In {year}, plants received about {paid} under the EEG.", year=year, paid=paid)
    covered = _("This covers all of the EEG: {technologies}.", technologies=_technologies(result))
    if audited_eur:
        headline = _("In {year}, plants received {paid} under the EEG.", year=year, paid=about(audited_eur))
        covered = _(
            "Our figures cover all technologies and come to {paid}, or {share:.0%} of the audited total: {technologies}.",
            paid=paid,
            share=result.paid_eur / audited_eur,
            technologies=_technologies(result),
        )
    if _has_partial_accounts(result):
        covered = _("Your files hold {paid}: {technologies}.", paid=paid, technologies=_technologies(result))
        return [headline if audited_eur else covered, covered if audited_eur else "", by_whom(year)]
    a_head = _("In all, that is {amount} a head.", amount=_a_head(result, result.paid_in_eur))
    sums = {"net": about(result.net_support_eur), "gap": about(abs(result.net_eur))}
    gap = _("That is {gap} less than was paid in.", **sums)
    if result.net_eur > 0:
        gap = _("That is {gap} more than was paid in.", **sums)
    net = _("Less the market value of the power on fixed tariffs, the net support was {net}.", **sums)
    return [
        headline,
        joined([unaudited(year), covered]),
        joined([who_paid(year, result.paid_in), a_head if result.paid_in else ""]),
        joined([net, gap if _is_out_of_step(result) else ""]),
    ]


def _a_head(result: FlowsResult, eur: float) -> str:
    return units.WHOLE_EUR.amount(eur / result.population)


def _of_place(result: FlowsResult, name: str) -> list[str]:
    received = _("No plant here is known to have received anything.")
    if result.paid_eur:
        received = _(
            "Its plants received {paid}: {technologies}. Less the market value of the power on fixed tariffs, the net "
            "support was {net}.",
            paid=about(result.paid_eur),
            technologies=_technologies(result),
            net=about(result.net_support_eur),
        )
    if not result.population:
        nobody = _("Nobody lives here, so no payments are counted.")
        return [_balance(result, name), joined([received, _share(result)]), nobody]
    net = _(
        "That leaves a net flow of {net}, or {amount} a head.",
        net=about(result.net_eur),
        amount=_a_head(result, result.net_eur),
    )
    paid_in = who_paid(result.year, result.paid_in, result.budget_split)
    return [
        _balance(result, name),
        joined([received, _share(result)]),
        joined([paid_in, net if result.paid_in_eur else "", _in_step(result)]),
    ]


def _paid_in_by_split(result: FlowsResult) -> dict[str, float]:
    of_place = partial(payers.paid_in, result.year, result.place.key if result.place else "")
    return {split: sum(one.eur for one in of_place(budget_split=split)) for split in payers.BUDGET_SPLITS}


def _balance(result: FlowsResult, name: str) -> str:
    """It names a side only where the model's error, the budget's split and the account's balance leave it standing."""
    values = {"year": result.year, "name": name, "net": about(abs(result.net_eur))}
    if not (result.paid_eur or result.paid_in_eur):
        return _("In {year}, we know of no EEG money to or from {name}.", **values)
    doubts = {one.code for one in result.place_warnings}
    if "register_incomplete" in doubts:
        return _("Your files seem to lack plants in {name}, so the sums for {year} are incomplete.", **values)
    if not result.paid_in_eur or "estimate_contradicted" in doubts or not _has_one_side(result):
        return _(
            "In {year}, plants in {name} received about {paid} under the EEG.",
            paid=about(result.paid_eur),
            **values,
        )
    if abs(result.net_eur) < EVEN_WITHIN * result.paid_in_eur:
        return _(
            "In {year}, plants in {name} got about as much net EEG support as the place paid in.", **values
        )
    if result.net_eur > 0:
        return _(
            "In {year}, plants in {name} got about {net} more in net EEG support than the place paid in.",
            **values,
        )
    return _(
        "In {year}, plants in {name} got about {net} less in net EEG support than the place paid in.",
        **values,
    )


def _has_one_side(result: FlowsResult) -> bool:
    is_rough = result.place and result.place.level == "municipality" and result.fleet.estimate
    error_eur = MUNICIPAL_ERROR * abs(result.net_support_eur) if is_rough else 0
    supports = (result.net_support_eur - error_eur, result.net_support_eur + error_eur)
    variants = [*_paid_in_by_split(result).values(), _paid_in_step_eur(result)]
    return len({support > paid_in for support in supports for paid_in in variants}) == 1


def _share(result: FlowsResult) -> str:
    if not result.paid_eur:
        return ""
    if result.audited_eur:
        share = _percent(result.paid_eur / result.audited_eur)
        return _("The place receives {share} of all the EEG's payments.", share=share)
    share = _percent(result.net_support_eur / result.germany_net_support_eur)
    return _("The place receives {share} of all the EEG's net support.", share=share)


def _percent(share: float) -> str:
    return _("less than 0.1 %") if 0 <= share < 0.001 else units.SHARE.amount(share)


def _germanys_cash_eur(result: FlowsResult) -> float:
    return sum(one.eur for one in payers.paid_in(result.year))


def _is_out_of_step(result: FlowsResult) -> bool:
    """Whether payers filled the account or fell short of the claims by more than the model can be off."""
    cash_eur, needed_eur = _germanys_cash_eur(result), result.germany_net_support_eur
    return cash_eur > 0 and abs(cash_eur - needed_eur) > OUT_OF_STEP * abs(needed_eur)


def _paid_in_step_eur(result: FlowsResult) -> float:
    """What the place would have paid in, had Germany's payments matched its net support."""
    if not _is_out_of_step(result):
        return result.paid_in_eur
    return result.paid_in_eur * result.germany_net_support_eur / _germanys_cash_eur(result)


def _in_step(result: FlowsResult) -> str:
    """In a year in which the account filled or emptied, most places lie on one side for that reason alone."""
    if not (result.paid_in_eur and _is_out_of_step(result)):
        return ""
    return _(
        "But Germany paid in {cash} for a net support of {needed}. Had the two matched, the net flow would be {net}.",
        cash=about(_germanys_cash_eur(result)),
        needed=about(result.germany_net_support_eur),
        net=about(result.net_support_eur - _paid_in_step_eur(result)),
    )


def _cannot_tell(result: FlowsResult) -> str:
    paying = {one.payer for one in result.paid_in if one.eur}
    if not result.place:
        return _(
            "We cannot tell who bears the cost in the end, or what the owners of biomass, hydro and offshore plants keep."
        )
    doubts = [_("We cannot tell where the plants' owners live: money counts where a plant stands.")]
    if not any(one.basis == "metered" for one in result.received):
        doubts.append(_("The figures are estimates from a model."))
    if payers.BUDGET in paying:
        paid_in = _paid_in_by_split(result).values()
        doubts.append(
            _(
                "The split of the grant is an assumption. By population, income or electricity use, the net flow is {low} to {high}.",
                low=about(result.net_support_eur - max(paid_in)),
                high=about(result.net_support_eur - min(paid_in)),
            )
        )
    if paying - {payers.BUDGET} and result.place.level != "state":
        doubts.append(
            _("The levy assumes the state's electricity use a head, whatever industry the place has.")
        )
    return joined(doubts)


def _received(result: FlowsResult) -> Chapter:
    records = [
        asdict(one) | {"eeg_technology": one.technology, "fed_in_kwh": one.energy_kwh}
        for one in result.received
    ]
    sums = ["fed_in_kwh", "paid_eur", "net_support_eur"]
    records = [one for one in records if one["energy_kwh"] or one["paid_eur"]]
    money = units.EUR.fitted([one.paid_eur for one in result.received], climb_from=1e4)
    return Chapter(
        _("Who receives"), [table(records, ["eeg_technology", "basis"], sums, money=money)] * bool(records)
    )


def _paid_in(result: FlowsResult) -> Chapter:
    records = [asdict(one) | {"paid_in_eur": one.eur} for one in result.paid_in]
    blocks: list[Block] = [table(records, ["payer", "basis"], ["paid_in_eur"])] * bool(records)
    if not result.place and (relief_eur := payers.relief_eur(result.year)):
        blocks.append(
            _(
                "At the full levy, relieved industry would have paid {relief} more. Without its relief, the levy would "
                "have been lower for all others.",
                relief=about(relief_eur),
            )
        )
    return Chapter(_("Who pays"), blocks)


def _regions(result: FlowsResult) -> Chapter:
    """The map shows all of Germany. The table has Germany's states, or a state's districts."""
    has_grant = any(one.payer == payers.BUDGET for one in result.paid_in)
    title = _("Net flow a head, {year}", year=result.year)
    if has_grant:
        title = joined([title, _("grant split {split}", split=SPLIT_WORDS[result.budget_split])], ", ")
    blocks: list[Block] = [Chart("net-map", title, partial(_map, result))]
    records = (
        result.regions.rename({"net_eur": "net_flow_eur"}).sort("net_eur_a_head", descending=True).to_dicts()
    )
    if len(records) > 1:
        sums = ["net_support_eur", "paid_in_eur", "net_flow_eur", "net_eur_a_head"]
        millions = replace(units.EUR.fitted([1e6]), decimals=0)
        blocks.append(table(records, ["name"], sums, money=millions))
    notes = [_("Above zero, a place gets more than it pays in. Offshore wind belongs to no place.")]
    if has_grant:
        notes.append(
            _(
                "The federal grant is split {split}, which is an assumption (--budget-split).",
                split=SPLIT_WORDS[result.budget_split],
            )
        )
    return Chapter(
        _("Net flow by place"), [*blocks, joined(notes)], in_terminal=not result.place, starts_page=True
    )


def _map(result: FlowsResult, title: str, lang: str) -> str:
    values, names = (dict(result.districts["key", column].rows()) for column in ("net_eur_a_head", "name"))
    return charts.district_map(units.EUR_A_HEAD, values, names)(title, lang)


def _method(result: FlowsResult) -> Chapter:
    notes = [
        _(
            "What plants receive is their claim for the year. What is paid in is the year's cash, without VAT. The EEG "
            "account bridges the two: the levy and the grant of 2021 and high market prices left a surplus, which paid "
            "for 2023. The gap also holds the account's other costs and the model's error."
        ),
        _(
            "The levy is its rate times the power used, less industry's own generation and relief. A state's share "
            "is that of 2015, and is spread evenly over its people. The population is that of 2024. Money is nominal."
        ),
        _("Data: {sources}.", sources=SOURCES),
    ]
    return Chapter(_("Method and sources"), notes, in_terminal=False, in_notes=True)
