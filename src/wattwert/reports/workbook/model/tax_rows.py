"""Profit and tax, as `law.tax` has them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wattwert.language import _
from wattwert.model.costs import is_bought
from wattwert.model.figures.figure import known
from wattwert.model.taxes import TaxTerms
from wattwert.reports.workbook.functions import floor, largest, least, sum_of, total, where
from wattwert.reports.workbook.model.frame import Frame
from wattwert.reports.workbook.sheets import EUR, FACTOR, RATIO, SHARE, WHOLE, Look, Row, Sheet
from wattwert.reports.workbook.terms import ZERO, Term

RULES: dict[str, tuple[str, Look]] = {
    "add_back_lease_share": (_("Share of the lease that counts as financing"), SHARE),
    "add_back_allowance_eur": (_("Allowance on financing costs"), EUR),
    "add_back_share": (_("Share of them that is added back"), SHARE),
    "trade_loss_unlimited_eur": (_("Trade tax: income that losses offset in full"), EUR),
    "trade_loss_share": (_("Trade tax: share of the rest that they offset"), SHARE),
    "trade_tax_rounding_eur": (_("Trade income is rounded down to"), EUR),
    "trade_tax_allowance_eur": (_("Allowance on trade income"), EUR),
    "trade_tax_base_rate": (_("Base rate of the trade tax"), SHARE),
    "trade_tax_least_multiplier": (_("Least multiplier"), RATIO),
    "income_loss_unlimited_eur": (_("Income that losses offset in full"), EUR),
    "income_loss_share": (_("Share of the rest that they offset"), SHARE),
    "corporation_tax_rate": (_("Rate of corporation tax"), SHARE),
    "solidarity_surcharge": (_("Solidarity surcharge"), SHARE),
    "trade_tax_credit_factor": (_("Credit on the trade-tax base"), RATIO),
}


@dataclass(frozen=True)
class Accounts:
    written_off: Term
    depreciation: Row
    profit: Row
    tax: Row
    of_business: Term  # the tax that is paid before the bank


@dataclass(frozen=True)
class TaxRows:
    """The law's figures go on the sheet `law`, each when it is first needed."""

    frame: Frame
    terms: TaxTerms
    law: Sheet
    _rules: dict[str, Term] = field(default_factory=dict)

    def accounts(
        self, sheet: Sheet, earnings: Term, written_off: Term, interest: Term, lease: Term, battery: Term
    ) -> Accounts:
        """`written_off` is the investment with the costs of financing it. `battery` is bought and written off apart."""
        of_year = written_off * self._depreciated_share
        if isinstance(battery, Row):
            book = self._book_value(sheet, battery)
            replaced = sheet.flow(_("Battery replaced, which is no expense of its year"), battery)
            of_year = (
                (written_off - battery.at(0)) * self._depreciated_share + book.previous + replaced - book
            )
            earnings, written_off = earnings + replaced, written_off + total(replaced.span())
        depreciation = sheet.flow(_("Depreciation"), of_year)
        interest = sheet.flow(_("Interest"), interest) if interest.any() else interest
        profit = sheet.flow(_("Profit before tax"), earnings - depreciation - interest, bold=True)
        if self.terms.owner == "flat":
            income = self._after_losses(sheet, profit, "") if self.terms.losses == "carry_forward" else profit
            trade_tax, income_tax = ZERO, income * self.frame.inputs["tax.rate"]
        else:
            trade_tax, income_tax = self._german_taxes(sheet, profit, interest, lease)
        tax = sheet.flow(_("Tax"), trade_tax + income_tax, bold=True)
        return Accounts(
            written_off, depreciation, profit, tax, trade_tax if self.terms.owner == "personal" else tax
        )

    def _book_value(self, sheet: Sheet, bought: Row) -> Row:
        """As `model.taxes.OwnAsset`."""
        frame, plants = self.frame, self.frame.plants
        years = least(frame.inputs["battery.depreciation_years"], frame.inputs["battery.life_years"])
        left = (
            bought.at(then) * largest(1 - (frame.year - then) / years, 0) * (frame.year >= then)
            for then in np.flatnonzero(is_bought(known(plants.costs.battery), plants.timeline)).tolist()
        )
        return sheet.row(
            _("Book value of the battery"), sum_of(left) * (frame.year < frame.last_year), EUR, first=0
        )

    def _rule(self, name: str) -> Term:
        if name not in self._rules:
            label, look = RULES[name]
            self._rules[name] = self.law.values(
                label, self.terms.law.yearly(name, self.frame.last_year), look
            )
        return self._rules[name]

    @cached_property
    def _depreciated_share(self) -> Row:
        """The declining rate is set by the useful life, so with it that life is not offered."""
        frame, terms = self.frame, self.terms
        life = frame.inputs.cell(
            "tax.depreciation_years", terms.depreciation_years, bool(terms.declining_rate[0])
        )
        of_book = largest(1 / largest(life - frame.year + 1, 1), terms.declining_rate)
        of_book = self.law.row(
            _("Share of the book value written off"), where(frame.year < frame.last_year, of_book, 1), SHARE
        )
        book = self.law.declared(_("Book value of one euro"), FACTOR, first=0)
        book.define(where(frame.year.equals(0), 1, book.previous * (1 - of_book)))
        return self.law.row(
            _("Share of the investment written off"), book.previous * of_book, SHARE, summed=True
        )

    @cached_property
    def _liable(self) -> tuple[Term, Term]:
        plants = self.frame.plants
        capacity_kw = np.nan_to_num(plants.capacity_kw, nan=np.inf)
        taxed, trades = self.terms.law.liable(
            capacity_kw, plants.count, self.terms.units, self.frame.last_year
        )
        return self.law.values(_("The profit is taxed"), taxed, WHOLE), self.law.values(
            _("It bears trade tax"), trades, WHOLE
        )

    @cached_property
    def _multiplier(self) -> Term:
        inputs, lowest = self.frame.inputs, self._rule("trade_tax_least_multiplier")
        multiplier = largest(inputs["tax.trade_tax_multiplier"], lowest)
        if self.terms.seat_multiplier is not None:
            share = self.law.values(
                _("Share of the site"), self.terms.law.site_share(self.frame.last_year), SHARE
            )
            multiplier = share * multiplier + (1 - share) * largest(
                inputs["tax.seat_trade_tax_multiplier"], lowest
            )
        return self.law.row(_("Multiplier in force"), multiplier, RATIO)

    def _german_taxes(self, sheet: Sheet, profit: Term, interest: Term, lease: Term) -> tuple[Term, Term]:
        """The trade tax and the tax on income."""
        rule, (taxed, trades), is_personal = self._rule, self._liable, self.terms.owner == "personal"
        financing = interest + lease * rule("add_back_lease_share")
        added_back = largest(financing - rule("add_back_allowance_eur"), 0) * rule("add_back_share")
        income: Term = sheet.row(_("Trade income before losses"), profit + added_back, EUR)
        step = rule("trade_tax_rounding_eur")
        income = floor(self._after_losses(sheet, income, "trade") / step + 1e-9) * step
        income = largest(income - rule("trade_tax_allowance_eur"), 0) if is_personal else income
        base = sheet.step(_("Trade-tax base amount"), income * rule("trade_tax_base_rate") * trades, EUR)
        trade_tax = sheet.flow(_("Trade tax"), base * self._multiplier)

        income = profit * taxed
        if self.terms.losses == "carry_forward":
            income = self._after_losses(sheet, income, "income")
        if not is_personal:
            rate = rule("corporation_tax_rate") * (1 + rule("solidarity_surcharge"))
            return trade_tax, sheet.flow(_("Corporation tax with surcharge"), income * rate)
        income_tax = income * self.frame.inputs["tax.rate"]
        credit = least(base * rule("trade_tax_credit_factor"), trade_tax, largest(income_tax, 0))
        return trade_tax, sheet.flow(_("Income tax, less the credit"), income_tax - credit)

    def _after_losses(self, sheet: Sheet, income: Term, tax: str) -> Term:
        """Earlier losses offset income in full up to a limit, and a share of the rest. A flat tax has no limit."""
        usable = taxable = largest(income, 0)
        if tax:
            above = largest(income - self._rule(f"{tax}_loss_unlimited_eur"), 0)
            usable = taxable - above * (1 - self._rule(f"{tax}_loss_share"))
        carried = sheet.declared(_("Losses carried forward"), EUR)
        used = sheet.flow(_("Earlier losses used"), least(carried.previous, usable))
        carried.define(carried.previous + largest(0 - income, 0) - used)
        return taxable - used
