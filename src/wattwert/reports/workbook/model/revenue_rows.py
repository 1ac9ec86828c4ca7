"""Energy times rates, as `model.income` has it, and the review of the site quality."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from wattwert.finance.shapes import ratio
from wattwert.language import _
from wattwert.model.figures.figure import known
from wattwert.model.payment.prices import UnlessNegative
from wattwert.model.review import REVIEW_YEARS, REVIEWS, TOLERANCE_POINTS
from wattwert.reports.workbook.functions import absolute, least, sum_of, sum_product, total, where
from wattwert.reports.workbook.model.claim_rows import QUALITY, Claim, claim_of
from wattwert.reports.workbook.model.eeg_rows import EegHalf
from wattwert.reports.workbook.model.energy_rows import EnergyRows, energy_of, yield_of
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.model.price_rows import Prices
from wattwert.reports.workbook.model.rate_rows import RateRows, price_outside_eeg
from wattwert.reports.workbook.model.trading_rows import traded_of
from wattwert.reports.workbook.sheets import EUR, KWH, PRICE, SHARE, Row, Sheet
from wattwert.reports.workbook.terms import ZERO, Term, term

HALVES = (_("Each operating year up to 31 December"), _("Each operating year from 1 January"))
SOURCES = {
    "support": _("EEG support"),
    "sales": _("Market sales"),
    "savings": _("Own use"),
    "compensation": _("Compensation"),
}


@dataclass(frozen=True)
class RevenueRows:
    """By operating year."""

    energy_kwh: Row
    revenue_eur: Row
    fed_in_kwh: Term = ZERO
    unsupported_kwh: Term = ZERO
    figures: dict[str, Term] = field(default_factory=dict)
    settlement_eur: Term = ZERO
    battery_eur: Term = ZERO  # a part of the revenue

    @property
    def of_plant_eur(self) -> Term:
        return self.revenue_eur - self.battery_eur


@dataclass(frozen=True)
class _Half:
    energy: EnergyRows
    half: int
    retail_price: Term  # less the levy
    compensated_share: Term
    paid_share: Term  # that a negative price in the user's series leaves

    def income(self, sheet: Sheet, rates: RateRows) -> dict[str, Term]:
        """Each of SOURCES in EUR, and the kWh that draw support."""
        energy, kept = self.energy, self.paid_share
        support = sheet.step(_("Support on a kWh"), rates.support * kept, PRICE)
        sales = sheet.step(_("Price of a kWh"), rates.sales * kept, PRICE)
        has_limit = rates.unpaid_share.any()
        unpaid = sheet.step(_("Price of a kWh without a claim"), rates.unpaid * kept * has_limit, PRICE)

        def for_feed_in(fed_in_kwh: Term) -> tuple[Term, Term, Term]:
            paid = least(fed_in_kwh, (energy.own_kwh + fed_in_kwh) * (1 - rates.unpaid_share))
            paid = paid if has_limit else fed_in_kwh
            return paid, paid * support, paid * sales + (fed_in_kwh - paid) * unpaid

        paid_kwh, support_eur, sales_eur = for_feed_in(energy.fed_in_kwh)
        lost_eur = energy.curtailed_kwh * (support + sales)
        if has_limit:
            lost_eur = (
                sum_of(for_feed_in(energy.fed_in_kwh + energy.curtailed_kwh)[1:]) - support_eur - sales_eur
            )
        amounts = {
            "support": support_eur + energy.own_kwh * rates.bonus,
            "sales": sales_eur,
            "savings": energy.own_kwh * self.retail_price,
            "compensation": lost_eur * self.compensated_share,
        }
        rows = {name: sheet.step(SOURCES[name], eur, EUR) for name, eur in amounts.items()}
        return rows | {"supported_kwh": paid_kwh * rates.supported_share * kept}


def revenue_of(frame: Frame, sheet: Sheet, prices: Prices | None, case_key: str) -> RevenueRows:
    """`prices` is there for a plant under the EEG. `case_key` names the switch for P50, P75 and P90."""
    plant = yield_of(frame, sheet, case_key)
    is_paid_by_law = prices is not None and frame.plants.claim is not None
    claim = claim_of(frame, sheet, plant, known(prices).payment) if is_paid_by_law else None
    halves = []
    for half, heading in enumerate(HALVES):
        sheet.heading(_("Energy: {part}", part=heading))
        halves.append(_half(frame, sheet, prices, energy_of(frame, sheet, plant, half), half))

    if claim:
        incomes, settlement = _under_eeg(frame, sheet, known(prices), claim, halves)
    else:
        price, incomes, settlement = price_outside_eeg(frame, sheet), [], ZERO
        for one in halves:
            sheet.heading(_("Revenue: {part}", part=HALVES[one.half]))
            incomes.append(one.income(sheet, RateRows(sales=price)))

    traded = traded_of(frame, sheet)
    sheet.heading(_("Each operating year"))
    fed_in = sheet.step(_("Fed in"), sum_of(one.energy.fed_in_kwh for one in halves) - traded.cut_kwh, KWH)
    own = sheet.step(_("Used on site"), sum_of(one.energy.own_kwh for one in halves), KWH)
    energy = sheet.row(_("Energy"), fed_in + own, KWH, summed=True, bold=True)
    parts = [
        sheet.step(label, sum_of(income[name] for income in incomes), EUR) for name, label in SOURCES.items()
    ]
    parts.append(sheet.step(_("Settled after a review"), settlement, EUR))
    revenue = sheet.flow(_("Revenue"), sum_of(parts) - traded.cut_eur + traded.battery_eur, bold=True)
    unsupported = fed_in - sum_of(income["supported_kwh"] for income in incomes) + traded.cut_supported_kwh
    if frame.base.project.revenue.municipal_payment:
        unsupported = sheet.step(_("Fed in without support"), unsupported, KWH)
    return RevenueRows(
        energy, revenue, fed_in, unsupported, claim.figures if claim else {}, parts[-1], traded.battery_eur
    )


def _half(frame: Frame, sheet: Sheet, prices: Prices | None, energy: EnergyRows, half: int) -> _Half:
    plants, timeline, inputs = frame.plants, frame.plants.timeline, frame.inputs
    retail = compensated = ZERO
    if plants.supply:
        income = frame.base.income
        saved = frame.of_half(ratio(income.savings_eur, income.own_kwh, 0.0), half)
        retail = sheet.values(_("Fall of the power bill, for each kWh"), saved, PRICE)
    elif energy.own_kwh.any():
        retail = (1 + inputs["revenue.retail_escalation"]) ** frame.year
        if prices is None or "revenue.retail_price_eur_per_kwh" in inputs:
            retail = retail * inputs["revenue.retail_price_eur_per_kwh"] * frame.price_index
        else:
            retail = retail * prices.retail.shifted(half - 1)
        levy = plants.payment.rates(timeline, frame.base.income.usage).own_use_levy_eur_per_kwh
        retail = retail - sheet.values(_("Levy on own use"), frame.of_half(levy, half), PRICE)
    if energy.curtailed_kwh.any():
        shares = plants.curtailment.compensated_share.over(timeline)
        compensated = sheet.values(_("Share of it that is compensated"), frame.of_half(shares, half), SHARE)
    paid_share = term(1)
    if isinstance(plants.payment, UnlessNegative):
        balance = known(frame.base.income.usage.balance)
        at_negative_prices = ratio(balance.fed_in_at_negative_price_kwh, balance.fed_in_kwh, 0.0)
        paid_share = 1 - sheet.values(_("Share at negative prices"), at_negative_prices, SHARE)
    return _Half(energy, half, sheet.step(_("Value of own use"), retail, PRICE), compensated, paid_share)


def _under_eeg(
    frame: Frame, sheet: Sheet, prices: Prices, claim: Claim, halves: Sequence[_Half]
) -> tuple[list[dict[str, Term]], Term]:
    """The income of each half, and what reviews settle."""
    laws = [EegHalf(frame, sheet, prices, claim, one.energy.own_share, one.half) for one in halves]

    def incomes(value: Term, heading: Callable[..., str]) -> list[dict[str, Term]]:
        found = []
        for one, law in zip(halves, laws, strict=True):
            sheet.heading(heading(HALVES[one.half]))
            found.append(one.income(sheet, law.rates(sheet, value)))
        return found

    if frame.plants.review is None:
        return incomes(claim.initial, lambda part: _("Revenue: {part}", part=part)), ZERO
    paid_value, due_value = _reviewed_values(frame, sheet, claim, [one.energy for one in halves])
    paid = incomes(paid_value, lambda part: _("Revenue: {part}", part=part))
    due = incomes(due_value, lambda part: _("Revenue as a review settles it: {part}", part=part))
    gap = sum_of(
        later[name] - first[name] for later, first in zip(due, paid, strict=True) for name in SOURCES
    )
    return paid, _settlement(frame, sheet, gap)


def _reviews(frame: Frame) -> range:
    """The years after which a review falls within the plant's life."""
    return range(REVIEW_YEARS, min(REVIEWS * REVIEW_YEARS + 1, frame.last_year), REVIEW_YEARS)


def _reviewed_values(
    frame: Frame, sheet: Sheet, claim: Claim, energies: Sequence[EnergyRows]
) -> tuple[Term, Term]:
    """As `model.review`: the applicable value that is paid in each year, and the one that is settled."""
    sheet.heading(_("Review of the site quality"))
    studied = sheet.row(_("Energy as studied"), sum_of(one.studied_kwh for one in energies), KWH)
    generated = sheet.row(_("Energy generated"), sum_of(one.generated_kwh for one in energies), KWH)
    first = quality = claim.figures["site_quality_percent"]
    value, stages = claim.initial, []
    for year in _reviews(frame):
        share = total(generated.span(year - REVIEW_YEARS + 1, year + 1)) / total(
            studied.span(1, REVIEW_YEARS + 1)
        )
        found = sheet.cell(_("Site quality after year {year}", year=year), first * share, QUALITY)
        new_value = known(claim.curve).factor_and_value(sheet, found)[1]
        stages.append((year, value, where(absolute(found - quality) > TOLERANCE_POINTS, new_value, value)))
        quality, value = found, new_value
    paid = due = value
    for year, as_paid, as_due in reversed(stages):
        paid, due = where(frame.year <= year, as_paid, paid), where(frame.year <= year, as_due, due)
    return sheet.row(_("Applicable value as paid"), paid, PRICE), sheet.row(
        _("Applicable value as settled"), due, PRICE
    )


def _settlement(frame: Frame, sheet: Sheet, gap_eur: Term) -> Term:
    sheet.heading(_("Settled after a review"))
    gap, growth, due = (
        sheet.flow(_("Paid too little"), gap_eur),
        1 + frame.inputs["revenue.review_interest"],
        [],
    )
    for year in _reviews(frame):
        years = (year - REVIEW_YEARS + 1, year + 1)
        owed, with_interest = (
            total(gap.span(*years)),
            gap.span(*years) * growth ** (year + 1 - frame.year.span(*years)),
        )
        settled = where(owed < 0, sum_product(with_interest), owed)
        due.append(frame.year.equals(year + 1) * sheet.cell(_("After year {year}", year=year), settled, EUR))
    return sum_of(due)
