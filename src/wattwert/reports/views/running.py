"""What an appraisal shows of a plant that runs already: the best choice, its lead, and its cash flow."""

from collections.abc import Callable, Iterator
from datetime import date
from math import ceil, floor

from wattwert import units
from wattwert.language import _, joined
from wattwert.model.comparing import starting_year
from wattwert.model.figures.figure import known
from wattwert.project import Appraisal
from wattwert.project.advice.cash_flow_steps import steps_of
from wattwert.project.advice.certainty import Certainty, certainty_of_lead
from wattwert.project.advice.choices import Outcome
from wattwert.project.building.rest_of_life import last_day_of_support
from wattwert.project.evaluation import BaseCase
from wattwert.reports import charts
from wattwert.reports.labels import code_label, label
from wattwert.reports.model import MOST_HINGES, Block, Chapter, Chart, Tone, Verdict
from wattwert.reports.tabulate import amount, table
from wattwert.reports.views import cash_flow, contract
from wattwert.reports.views.warning_marks import beside

TIE_SHARE = 0.1  # of the larger result; an unsure lead below it is a tie


def _code(name: str, kept: BaseCase) -> str:
    """A turbine's choices have words of their own."""
    project, plants = kept.project, kept.ledger.plants
    if project.technology != "wind":
        return name
    is_at_market = plants.claim and last_day_of_support(plants) < known(project.valued_on)
    return {"replace": "repower", "keep": "run_on" if is_at_market else name}.get(name, name)


def _name(outcome: Outcome) -> str:
    return code_label("choice", _code(outcome.alternative.name, outcome.base))


def _is_later(outcome: Outcome) -> bool:
    return outcome.alternative.day != outcome.base.project.valued_on


def verdict(result: Appraisal) -> Verdict:
    best, second = result.rivals[:2]
    lead = certainty_of_lead(best, second)
    sureness = _(
        "Its lead over “{second}” is {lead}, and with the usual errors of the assumptions between {low} and {high}.",
        second=_name(second),
        lead=units.EUR.amount(lead.value),
        low=_rounded(lead.low, floor),
        high=_rounded(lead.high, ceil),
    )
    hinges = [
        _(
            "{words}: a lead of {low} to {high}",
            words=one.words,
            low=_rounded(one.low, floor),
            high=_rounded(one.high, ceil),
        )
        for one in lead.hinges[:MOST_HINGES]
    ]
    tone, headline = _headline(best, second, lead)
    return Verdict(tone, joined([headline, _not_compared(result)]), sureness, hinges)


def _not_compared(result: Appraisal) -> str:
    """The advice holds only among the choices that could be run."""
    from wattwert.project.advice.running_plant import tariff_bars_retrofit  # loads Polars

    if not tariff_bars_retrofit(result.rivals[0].base.project):
        return ""
    return _("A retrofit, such as a battery, was not compared, since that needs one fixed price for power.")


def _rounded(eur: float, outwards: Callable[[float], int]) -> str:
    """To two digits, so that the range holds the lead however lopsided it is."""
    step = 10 ** max(len(f"{abs(eur):.0f}") - 2, 0)
    return units.EUR.amount(outwards(eur / step) * step)


def _headline(best: Outcome, second: Outcome, lead: Certainty) -> tuple[Tone, str]:
    scale_eur = max(abs(one.value("npv_eur")) for one in (best, second))
    if lead.low <= 0 and lead.value <= TIE_SHARE * scale_eur:
        tie = _("About equally good: “{best}” and “{second}”.", best=_name(best), second=_name(second))
        days = [known(one.alternative.day) for one in (best, second) if one.alternative.name != "keep"]
        can_wait = min(days) != best.base.project.valued_on and not any(map(_stops_early, (best, second)))
        return "open", joined(
            [tie, _("Until {day:%Y-%m-%d}, keep it running.", day=min(days)) if can_wait else ""]
        )
    if lead.low > 0:
        return "good", joined([_("The best choice: “{best}”.", best=_name(best)), _when(best)])
    if lead.value <= -TIE_SHARE * lead.low:  # the lead is a small part of what may be lost
        risky = _(
            "“{best}” is ahead, but may turn out far worse than “{second}”.",
            best=_name(best),
            second=_name(second),
        )
        return "open", joined([risky, _when(best)])
    return "open", joined([_("Probably the best choice: “{best}”.", best=_name(best)), _when(best)])


def _stops_early(outcome: Outcome) -> bool:
    """Whether the old plant is shut down before its successor starts."""
    stop = outcome.case.project.decommissioned
    return outcome.successor is not None and stop not in (None, outcome.alternative.day)


def _when(outcome: Outcome) -> str:
    day, stop = outcome.alternative.day, outcome.case.project.decommissioned
    if _stops_early(outcome):
        return _(
            "Shut the old plant down on {stop:%Y-%m-%d}, and start the new one on {day:%Y-%m-%d}.",
            stop=stop,
            day=day,
        )
    if outcome.successor and outcome.base.project.technology == "wind" and _is_later(outcome):
        return _("Plan for a start on {day:%Y-%m-%d}, and keep the old turbine running until then.", day=day)
    return (
        _("But not before {day:%Y-%m-%d}: until then, keep it running.", day=day)
        if _is_later(outcome)
        else ""
    )


def figures(result: Appraisal) -> list[tuple[str, ...]]:
    kept = result.rivals[0].base
    return [
        (_("Result of the best choice"), units.EUR.amount(result.rivals[0].value("npv_eur"))),
        (
            _("Result if it is kept as it is"),
            units.EUR.amount(kept.value("npv_eur")),
            *beside("npv_eur", result.warnings),
        ),
        (label("buyer_value_eur"), units.EUR.amount(kept.value("buyer_value_eur"))),
        (
            label("energy_kwh"),
            amount("energy_kwh", kept.value("energy_kwh")),
            *beside("energy_kwh", result.warnings),
        ),
    ]


def answer(result: Appraisal) -> str:
    best, second = result.rivals[:2]
    both = _(
        "Over the remaining years, “{best}” brings {npv} in today's money, and “{second}” brings {second_npv}.",
        best=_name(best),
        npv=units.EUR.amount(best.value("npv_eur")),
        second=_name(second),
        second_npv=units.EUR.amount(second.value("npv_eur")),
    )
    turns = joined([_repair_turn(result), _contract_lead(result)])
    return joined([joined([both, *_remarks(result)]), joined(_as_it_is(result)), turns], "\n")


def _repair_turn(result: Appraisal) -> str:
    if not (turn := result.repair_turn):
        return ""
    best, stop = result.rivals[0], turn["decommissioned"] and date.fromisoformat(turn["decommissioned"])
    name = code_label("choice", _code(turn["name"], best.base))
    if stop and turn["name"] in ("shut_down", best.alternative.name):
        then = _("the old turbine is best shut down as early as {day:%Y-%m-%d}", day=stop)
    else:
        then = _("“{name}” becomes the best choice", name=name)
    return _(
        "If repairs cost over {bill} a year more for each turbine, {then}.",
        bill=units.EUR.amount(turn["eur_per_year"]),
        then=then,
    )


def _contract_lead(result: Appraisal) -> str:
    if not (lead := result.contract_lead):
        return ""
    return _(
        "The contract makes the price safe. Against the market it brings {lead}: {low} if market prices are {lower:.0%} lower, "
        "and {high} if they are {higher:.0%} higher.",
        lead=units.EUR.amount(lead["lead_eur"]),
        low=units.EUR.amount(lead["low_prices_eur"]),
        high=units.EUR.amount(lead["high_prices_eur"]),
        lower=-lead["low_prices_share"],
        higher=lead["high_prices_share"],
    )


def _remarks(result: Appraisal) -> Iterator[str]:
    best, second = result.rivals[:2]
    if _is_later(second):
        yield _(
            "For “{name}”, the best day is {day:%Y-%m-%d}.", name=_name(second), day=second.alternative.day
        )
    for one in (best, second):
        if one.successor and one.value("npv_eur", is_within_span=False) != one.value("npv_eur"):
            whole = units.EUR.amount(one.value("npv_eur", is_within_span=False))
            yield _("With the new plant's whole life, replacing brings {npv}.", npv=whole)
        if one.successor and one.case.project.ppa:
            yield _("The old plant sells under the contract first.")
        if one is best and one.successor and result.project.technology == "wind":
            yield _("Repowering needs a new permit and an award, which not every site gets.")
        if one.alternative.name == "ppa" and (stop := one.case.project.decommissioned):
            yield _("When the contract ends on {day:%Y-%m-%d}, it is best shut down.", day=stop)
        if one.successor and one.successor.project.revenue.feed_in == "full":
            yield _("The new plant feeds in everything.")
    if new := result.afterwards:
        gain_eur = new.value("npv_eur", is_within_span=False) - new.case.value("npv_eur")
        values = {"day": new.alternative.day, "npv": units.EUR.amount(abs(gain_eur))}
        if gain_eur > 0:
            yield _(
                "A new plant could follow on {day:%Y-%m-%d}, and would gain {npv} if you plan it now.",
                **values,
            )
        else:
            yield _("A new plant could follow on {day:%Y-%m-%d}, but would lose {npv}.", **values)
    if result.project.decommissioned or result.project.choices.retrofit:
        yield _("The plan in your file brings {npv}.", npv=units.EUR.amount(result.npv_eur))


def _as_it_is(result: Appraisal) -> Iterator[str]:
    kept = result.rivals[0].base
    if kept.ledger.plants.claim and (tariff := kept.value("tariff_eur_per_kwh")):
        day = last_day_of_support(kept.ledger.plants)
        day = min(day, date(kept.exit_year - 1, 12, 31)) if kept.exit_year else day
        values = {"tariff": units.CT_PER_KWH.amount(tariff), "day": day}
        if day < known(kept.project.valued_on):
            yield _(
                "Its support of {tariff} ended on {day:%Y-%m-%d}. Since then, feed-in earns only about the market price.",
                **values,
            )
        else:
            yield _(
                "Its support of {tariff} runs until {day:%Y-%m-%d}. After that, feed-in earns only about the market price.",
                **values,
            )
    if result.loss_from_year is None:
        yield _("As it is, it earns its running costs to the end of its life.")
    else:
        yield _("As it is, it loses money from {year} on.", year=result.loss_from_year)
    if kept.value("buyer_value_eur") < 0:
        yield _("Its worth to a buyer is below zero, since they must also pay for dismantling it.")


def in_workbook(result: Appraisal) -> str:
    """Which choice the workbook's model shows."""
    best = result.rivals[0]
    if best.successor is None:
        values = {"name": _name(best), "day": best.alternative.day}
        return _("This workbook shows the advised choice, “{name}”, from {day:%Y-%m-%d}.", **values)
    return _(
        "This workbook shows the advised choice, “{name}”: the new plant from {day:%Y-%m-%d}. "
        "The old plant adds {npv} until it is dismantled, as of {today:%Y-%m-%d}.",
        name=_name(best),
        day=best.alternative.day,
        npv=units.EUR.amount(best.case.value("npv_eur")),
        today=result.project.valued_on,
    )


def chapters(result: Appraisal) -> list[Chapter]:
    if not (result.choices and result.advised):
        return []
    records = [
        vars(one)
        | {
            "choice": _code(one.name, result.rivals[0].base),
            "day": _("{day:%Y-%m-%d}", day=date.fromisoformat(one.day)),
        }
        for one in result.choices
    ]
    bars = {_name(one): {"": one.value("npv_eur")} for one in result.rivals}
    blocks: list[Block] = [
        Chart("choices", _("Each choice over the old plant's remaining life"), charts.bars(units.EUR, bars)),
        table(records, ["choice", "day"], ["investment_eur", "npv_eur", "comparable_eur"]),
        _(
            "What the plant once cost is sunk. Each NPV is before debt and tax, and includes dismantling the old plant."
        ),
    ]
    if result.project.ppa:
        blocks.append(joined(contract.notes(result)))
    if any(one.new_project for one in result.choices):
        blocks.append(
            _(
                "You could still build a new plant once the old one is worn out. So the last figure counts only the share of its gain "
                "that falls into the years until then."
            )
        )
    best, flow = result.rivals[0], result.advised["cash_flow"]
    title = _("Cash flow of the advised choice, “{name}”", name=_name(best))
    return [
        Chapter(_("What now?"), blocks, in_notes=True),
        Chapter(title, [cash_flow.chart(flow, title), *cash_flow.blocks(flow, _steps(best))]),
    ]


def _steps(outcome: Outcome) -> dict[int, list[str]]:
    steps = steps_of(outcome.case)
    if outcome.successor:
        offset = starting_year(outcome.wait_years)
        steps[offset] = [*steps.get(offset, ()), _("The new plant is built")]
        steps |= {offset + year: reasons for year, reasons in steps_of(outcome.successor).items()}
    return steps
