"""Reports on what goes in: a register's quality, a plant's tariff, and the model against measurement."""

from wattwert import units
from wattwert.flags import column_label
from wattwert.language import _, joined
from wattwert.model.quote import TariffQuote
from wattwert.registers import Register
from wattwert.reports.biases import BIASES
from wattwert.reports.labels import code_label
from wattwert.reports.model import Chapter, Document, TextTable
from wattwert.reports.tabulate import amount, listing, table
from wattwert.reports.views import closing, government, register_rows, view
from wattwert.units import number
from wattwert.validation import Validation

TARIFF_DETAILS = (
    "act",
    "mounting",
    "feed_in",
    "auction_round",
    "award_eur_per_kwh",
    "correction_factor",
    "site_quality_percent",
    "sdl_bonus_eur_per_kwh",
    "repowering_bonus_eur_per_kwh",
    "paid_share",
    "source_id",
    "status",
)


@view.register
def register(result: Register) -> Document:
    summary = result.to_dict()
    missing = [(column_label(name), number(rows)) for name, rows in summary["missing"].items()]
    totals = table(
        summary["totals"],
        ["technology"],
        ["plants", "capacity_kw", "operating_plants", "operating_capacity_kw"],
    )
    chapters = [
        Chapter(_("Sums"), [totals]),
        register_rows.rows_read(summary["rows"]),
        Chapter(
            _("Missing, and filled in by an appraisal (rows)"), [TextTable((), missing)] if missing else []
        ),
        register_rows.flag_counts(summary["flags"], result.warnings),
    ]
    answer = _(
        "{kept:,} of {read:,} rows were kept from {files}.",
        kept=len(result.plants),
        read=result.rows_read,
        files=", ".join(f"{file.name} ({file.format})" for file in result.files),
    )
    return Document(_("Data quality"), _("Data quality"), answer, chapters=chapters)


@view.register
def tariff(quote: TariffQuote) -> Document:
    slices = [vars(part) for part in quote.slices]
    chapters = [
        Chapter(_("How it came about"), [listing(vars(quote), TARIFF_DETAILS)]),
        Chapter(
            _("Slices"),
            [table(slices, [], ["up_to_kw", "capacity_kw", "tariff_eur_per_kwh"])] if slices else [],
        ),
        *government.beside_tariff(quote),
        closing.warnings(quote.warnings),
    ]
    title = _(
        "{technology}, {capacity}, {day:%Y-%m-%d}",
        technology=code_label("technology", quote.technology),
        capacity=units.KW.amount(quote.capacity_kw),
        day=quote.commissioned,
    )
    return Document(_("Tariff"), title, _tariff_answer(quote), chapters=chapters)


def _tariff_answer(quote: TariffQuote) -> str:
    if quote.term_end is None:
        return _("There is no claim to payment.")
    answer = _(
        "{kind}: {rate}, paid until {day:%Y-%m-%d}.",
        kind=code_label("tariff_kind", quote.kind),
        rate=units.CT_PER_KWH.amount(quote.tariff_eur_per_kwh),
        day=quote.term_end,
    )
    if quote.base_eur_per_kwh in (None, quote.tariff_eur_per_kwh):
        return answer
    later = _(
        "After {months} months the base rate of {rate} applies.",
        months=number(quote.initial_months, 1),
        rate=units.CT_PER_KWH.amount(quote.base_eur_per_kwh),
    )
    return joined([answer, later])


@view.register
def validation(result: Validation) -> Document:
    targets = [row.met for row in result.rows if row.target is not None]
    compared = (_("Model"), _("Measured"), _("Error"))
    rows = [
        (
            joined([row.check, row.unit], ", "),
            number(row.model),
            number(row.measured),
            units.SHARE.amount(row.error),
            units.SHARE.amount(row.target),
            amount("fitted", row.fitted),
        )
        for row in result.rows
    ]
    checks = TextTable((_("Check"), *compared, _("Target"), _("Fitted")), rows)
    chapters = [Chapter(_("Checks"), [checks, *result.notes])]
    for check in dict.fromkeys(one.check for one in result.details):
        details = [
            (one.group, number(one.model), number(one.measured), units.SHARE.amount(one.error))
            for one in result.details
            if one.check == check
        ]
        chapters.append(Chapter(check, [TextTable(("", *compared), details)]))
    chapters += [_benchmarks(result, check) for check in result.explanations]
    chapters.append(Chapter(_("Known biases"), BIASES))
    answer = _(
        "{met} of {targets} targets are met. Over several groups, the error is the mean absolute one unless a row names another.",
        met=sum(map(bool, targets)),
        targets=len(targets),
    )
    if not targets:
        answer = _(
            "The model's energy is set beside your meters. Over several groups, the error is the mean absolute one."
        )
    title = _("Model against measurement")
    return Document(title, title, answer, chapters=chapters)


def _benchmarks(result: Validation, check: str) -> Chapter:
    chosen = [one for one in result.benchmarks if one.check == check]
    rows = [
        (
            one.group,
            number(one.model, 1),
            number(one.alike, 1),
            number(one.low, 1)
            if one.low == one.high
            else _("{low} to {high}", low=number(one.low, 1), high=number(one.high, 1)),
        )
        for one in chosen
    ]
    head = (chosen[0].unit, _("Ours"), _("Ours, on their terms"), _("Theirs"))
    return Chapter(check, [TextTable(head, rows), result.explanations[check]])
