"""The reports of sensitivity, risk and solve."""

import numpy as np

from wattwert import units
from wattwert.language import _, joined
from wattwert.project import Risk, Sensitivity, Solution
from wattwert.reports import charts
from wattwert.reports.labels import label, quantity
from wattwert.reports.model import MOST_HINGES, Block, Chapter, Chart, Document, TextTable, Tone, Verdict
from wattwert.reports.tabulate import amount, listing, table
from wattwert.reports.views import closing, view
from wattwert.reports.views.assumptions import in_words
from wattwert.reports.views.verdict import with_slips

MOST_ROWS, MOST_LINES, MOST_BARS = 125, 8, 12
BESIDE_THE_VERDICT = ("one_plan_drawn", "draws_off_centre", "usual_draws", "power_price_not_drawn")
SWEPT = ("lcoe_real_eur_per_kwh", "npv_eur", "irr", "payback_years")


@view.register
def sensitivity(result: Sensitivity) -> Document:
    figure, outcome = quantity(result.result, result.project.makes_heat), result.results[result.result]
    answer = _(
        "{figure} ranges from {low} to {high}; as given it is {base}.",
        figure=figure.label,
        low=figure.unit.amount(float(np.fmin.reduce(outcome))),
        high=figure.unit.amount(float(np.fmax.reduce(outcome))),
        base=figure.unit.amount(result.base[result.result]),
    )
    if result.tornado:
        answer = joined([answer, _("The strongest input: {key}.", key=label(result.tornado[0].key))])
    chapters = [
        Chapter(_("Results"), _tornado(result) if result.tornado else _sweep(result)),
        *closing.of_project(result),
    ]
    verdict = with_slips(_of_the_range(result), result.warnings)
    return Document(_("Sensitivity"), result.project.name, answer, chapters=chapters, verdict=verdict)


def _of_the_range(result: Sensitivity) -> Verdict:
    unit, outcome = quantity(result.result).unit, result.results[result.result]
    hinges = [
        _(
            "{words}: {low} to {high}",
            words=label(bar.key),
            low=unit.amount(bar.at_low),
            high=unit.amount(bar.at_high),
        )
        for bar in result.tornado[:MOST_HINGES]
    ]
    if "npv" not in result.result:
        low, high = (unit.amount(float(end.reduce(outcome))) for end in (np.fmin, np.fmax))
        return Verdict("plain", _("From {low} to {high}.", low=low, high=high), hinges=hinges)
    if np.fmin.reduce(outcome) >= 0:
        return Verdict("good", _("It pays in all of these cases."), hinges=hinges)
    if np.fmax.reduce(outcome) < 0:
        return Verdict("bad", _("It pays in none of these cases."), hinges=hinges)
    return Verdict("open", _("It pays in only some of these cases."), hinges=hinges)


def _of_the_draws(result: Risk) -> Verdict:
    hinges = [
        _("{name}: {share:.0%} of the spread", name=label(one.key), share=one.variance_share)
        for one in result.drivers[:MOST_HINGES]
        if one.variance_share >= 0.005
    ]
    sureness = _("Only the inputs that are drawn can vary here; all others count as certain.")
    if (chance := result.loss_probability) is None:
        return Verdict(
            "plain",
            _(
                "In the median case, a kWh costs {cost}.",
                cost=units.CT_PER_KWH.amount(result.spreads["lcoe_real_eur_per_kwh"].p50),
            ),
            sureness,
            hinges,
        )
    headline = _("The project makes a loss in {cases:.0f} of 100 cases.", cases=100 * chance)
    if result.shut_down_probability is not None:
        chance = result.shut_down_probability
        headline = _(
            "In {cases:.0f} of 100 cases, running on brings less than shutting down now.", cases=100 * chance
        )
    elif result.project.loan and result.project.finance.cost_of_equity is not None:
        headline = _("In {cases:.0f} of 100 cases, the owners earn less than they ask.", cases=100 * chance)
    tone: Tone = "good" if chance <= 0.1 else "bad" if chance >= 0.5 else "open"
    return Verdict(
        tone,
        headline,
        sureness,
        hinges,
        [in_words(one) for one in result.warnings if one.code in BESIDE_THE_VERDICT],
    )


def _tornado(result: Sensitivity) -> list[Block]:
    figure, base = quantity(result.result, result.project.makes_heat), result.base[result.result]
    lower, higher = label("low"), label("high")
    spans: dict[str, dict[str, float]] = {
        label(bar.key): {lower: bar.at_low - base, higher: bar.at_high - base}
        for bar in result.tornado[:MOST_BARS]
        if bar.at_low != bar.at_high
    }
    rows = [
        (
            label(bar.key),
            amount(bar.key, bar.low),
            amount(bar.key, bar.high),
            figure.unit.amount(bar.at_low),
            figure.unit.amount(bar.at_high),
        )
        for bar in result.tornado
    ]
    return [
        Chart("tornado", figure.label, charts.bars(figure.unit, spans, stacked=False, origin=base)),
        TextTable([*map(label, ("key", "low", "high", "at_low", "at_high"))], rows),
    ]


def _sweep(result: Sensitivity) -> list[Block]:
    keys = list(result.values)
    extra = ("solar_heat.payback_years", "solar_heat.gain_eur") if result.project.solar_heat else ()
    names = [
        n for n in dict.fromkeys([result.result, *SWEPT, *extra]) if np.isfinite(result.results[n]).any()
    ]
    columns = {name: result.results[name] for name in names} | dict(result.values)
    cases = len(columns[keys[0]])
    records = [{key: float(values[at]) for key, values in columns.items()} for at in range(cases)[:MOST_ROWS]]
    return [
        *(_sweep_chart(result, name) for name in names),
        table(records, [], list(dict.fromkeys([*keys, *names])), heat=result.project.makes_heat),
        *([_("These are the first rows; the CSV has all.")] if cases > MOST_ROWS else []),
    ]


def _sweep_chart(result: Sensitivity, name: str) -> Chart:
    """The first key runs along the axis. A second gives one line for each of some of its values."""
    first, *others = result.values
    figure, outcome = quantity(name, result.project.makes_heat), result.results[name]
    x, legs = np.unique(result.values[first], return_index=True)
    title, lines = figure.label, {figure.label: outcome[legs].tolist()}
    if others:
        second, width = others[0], len(outcome) // len(x)
        shown = np.unique(np.linspace(0, width - 1, MOST_LINES).round().astype(int))
        title = _("{figure} by {key}", figure=figure.label, key=label(second))
        lines = {
            amount(second, float(result.values[second][at])): outcome[legs + at].tolist() for at in shown
        }
    return Chart(
        name.replace("_", "-"), title, charts.plot(quantity(first), x.tolist(), figure.unit, lines=lines)
    )


@view.register
def risk(result: Risk) -> Document:
    heat = result.project.makes_heat
    figure, spread, edges = (
        quantity(result.result, heat),
        result.spreads[result.result],
        result.histogram_edges,
    )
    middle, safe = figure.unit.amount(spread.p50), figure.unit.amount(spread.p90)
    answer = _(
        "{figure} is {middle} in the median case, and in nine cases of ten no worse than {safe}.",
        figure=figure.label,
        middle=middle,
        safe=safe,
    )
    if result.dscr_breach_probability is not None:
        answer = joined(
            [
                answer,
                _(
                    "The DSCR counts as broken where it falls below {least:.2f} in any year.",
                    least=result.project.risk.least_dscr,
                ),
            ]
        )
    histogram = charts.plot(
        figure,
        ((edges[1:] + edges[:-1]) / 2).tolist(),
        units.SHARE,
        columns={"": result.histogram_shares.tolist()},
        marks={"P50": spread.p50, "P90": spread.p90},
    )
    drivers = [vars(driver) for driver in result.drivers]
    shares = charts.bars(units.SHARE, {label(one.key): {"": one.variance_share} for one in result.drivers})
    rows = [
        (label(key, heat), *(amount(key, value) for value in (one.base, one.p50, one.p75, one.p90)))
        for key, one in result.spreads.items()
    ]
    distribution: list[Block] = [
        Chart("distribution", _("Share of the cases"), histogram),
        Chart("drivers", _("What drives the spread"), shares),
        TextTable(("", _("As given"), "P50", "P75", "P90"), rows),
    ]
    chapters = [
        Chapter(_("Distribution"), distribution),
        Chapter(_("Drivers"), [table(drivers, ["key"], ["correlation", "variance_share"])]),
        *closing.of_project(result, [_of_the_run(result)]),
    ]
    chances = listing(
        {
            "loss_probability": result.loss_probability if result.shut_down_probability is None else None,
            "shut_down_probability": result.shut_down_probability,
            "dscr_after_tax_breach_probability": result.dscr_after_tax_breach_probability,
            "dscr_breach_probability": result.dscr_breach_probability,
        }
    )
    figures = [("P50", middle), ("P90", safe), *chances.rows]
    return Document(
        _("Risk"),
        result.project.name,
        answer,
        figures,
        chapters,
        verdict=with_slips(_of_the_draws(result), result.warnings),
    )


def _of_the_run(result: Risk) -> str:
    return _(
        "{cases:,} draws with seed {seed}; weather varies by {spread} a year.",
        cases=result.cases,
        seed=result.seed,
        spread=units.SHARE.amount(result.weather_sd),
    )


@view.register
def solution(result: Solution) -> Document:
    key, figure = result.key, quantity(result.result, result.project.makes_heat)
    if result.value is None:
        answer = _(
            "No value of {key} from {low} to {high} gives {figure} = {target}. It ranges from {lowest} to {highest}.",
            key=key,
            low=amount(key, result.low),
            high=amount(key, result.high),
            figure=figure.label,
            target=figure.unit.amount(result.target),
            lowest=figure.unit.amount(result.lowest_result),
            highest=figure.unit.amount(result.highest_result),
        )
    else:
        answer = _(
            "{key} = {value:.8g} ({amount}) gives {figure} = {reached}.",
            key=key,
            value=result.value,
            amount=amount(key, result.value),
            figure=figure.label,
            reached=figure.unit.amount(result.reached),
        )
        if result.status == "multiple":
            answer = joined([answer, _("Other values reach the target too; this is the nearest.")])
    found = Verdict("bad", _("No value reaches the target."))
    if result.value is not None:
        found = Verdict("plain", joined([label(key), amount(key, result.value)], ": "))
    verdict = with_slips(found, result.warnings)
    return Document(
        _("Solution"), result.project.name, answer, chapters=closing.of_project(result), verdict=verdict
    )
