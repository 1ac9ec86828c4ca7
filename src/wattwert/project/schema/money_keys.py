"""Discounting, loans and tax."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert import units
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.schema.declaring import (
    REQUIRED,
    Amount,
    Rate,
    Section,
    Share,
    Years,
    YieldCase,
    declare,
    mismatch,
    needs,
    when,
    when_own,
)

Cover = Annotated[float, Field(ge=0.5, le=10)]
NO_LOAN = needs("[[loan]]", lambda project: project.loan)
NO_SIZED_LOAN = needs("loan.dscr", lambda project: any(loan.dscr for loan in project.loan))
BEFORE_DEBT_AND_TAX = when(
    _("a running plant is valued before debt and tax"), lambda project: project.valued_on
)
NO_TAXED_ROOF = when_own(
    _("it matters only for PV on a building under German tax law"),
    lambda tax, project: tax.owner == "flat" or project.energy.mounting not in ("building", "plug_in"),
)


class Finance(Section):
    """How later money is valued."""

    discount_rate: Rate | None = declare(None, _("Discount rate"), "The rate", units.RATE)
    safe_rate: Rate | None = declare(None, _("Safe rate"), "Or a safe rate", units.RATE)
    risk_premium: Rate | None = declare(None, _("Risk premium"), "And a premium on it", units.RATE)
    basis: Literal["nominal", "real"] | None = declare(
        None,
        _("The rate is"),
        "Of the rate; needed with inflation",
        words={"nominal": _("nominal"), "real": _("real")},
    )
    inflation: Rate = declare(0.0, _("Inflation"), "Yearly rise of all costs", units.RATE)
    past_inflation: Literal["constant", "recorded"] = declare(
        "constant",
        _("Inflation of past years"),
        "Recorded: costs follow the consumer price index in past years, as in a fleet",
        words={"constant": _("constant"), "recorded": _("as it was")},
    )
    cost_of_equity: Rate | None = declare(
        None,
        _("Cost of equity"),
        "Nominal; it discounts the equity, in place of the rate",
        units.RATE,
        idle=[BEFORE_DEBT_AND_TAX, NO_LOAN],
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("discount_rate", "safe_rate")
        self.at_most_one("discount_rate", "risk_premium")
        self.together("safe_rate", "risk_premium")
        if self.inflation and self.basis is None:
            raise InputError(_('With inflation, say what the rate is: basis = "nominal" or "real".'), "basis")
        return self


class Loan(Section):
    """One tranche, for the whole project. With `dscr` it is as large as that cover allows."""

    name: str = declare("Loan", _("Name"), "For --set loan.NAME.rate")
    amount_eur: Amount | None = declare(None, _("Sum"), "The sum", units.EUR)
    share: Share | None = declare(
        None, _("Share"), "Or a share of the investment; with dscr, the most", units.SHARE
    )
    dscr: Cover | None = declare(
        None, _("Target DSCR"), "Size it to this debt service cover ratio", units.RATIO
    )
    rate: Rate = declare(REQUIRED, _("Interest rate"), "Nominal interest", units.RATE)
    term_years: Years = declare(REQUIRED, _("Term"), "Grace years included", units.WHOLE_YEARS)
    repayment: Literal["annuity", "linear", "bullet", "sculpted"] = declare(
        "annuity",
        _("Repayment"),
        "Sculpted keeps the dscr in every year",
        words={
            "annuity": _("Equal instalments"),
            "linear": _("Equal repayments"),
            "bullet": _("All at the end"),
            "sculpted": _("As the cash allows"),
        },
    )
    grace_years: Annotated[int, Field(ge=0, le=99)] = declare(
        0, _("Grace years"), "Years of interest only", units.WHOLE_YEARS
    )
    fee_share: Annotated[float, Field(ge=0, le=0.1)] = declare(
        0.0, _("Fee"), "The fee, as a share of the sum", units.RATE
    )
    fixed_years: Years | None = declare(
        None, _("Fixed-interest period"), "The fixed-interest period", units.WHOLE_YEARS
    )
    later_rate: Rate | None = declare(
        None,
        _("Interest after it"),
        "The interest after it",
        units.RATE,
        idle=[
            when_own(
                _("the loan is repaid before"),
                lambda loan, _project: (loan.fixed_years or 0) >= loan.term_years,
            )
        ],
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("amount_eur", "share")
        self.together("fixed_years", "later_rate")
        if self.dscr is None:
            self.exactly_one("amount_eur", "share", "dscr")
            if self.repayment == "sculpted":
                raise InputError(_("A sculpted loan needs dscr."), "dscr")
        if self.grace_years >= self.term_years:
            raise InputError(
                _("A loan's grace years must be a whole number, less than its term."), "grace_years"
            )
        return self


class Bank(Section):
    """What a bank asks for beside interest and repayment. It needs a [[loan]]."""

    building_months: Annotated[float, Field(ge=0, le=120)] = declare(
        0.0, _("Building period"), "Loans are drawn evenly over this time, and bear interest", units.MONTHS
    )
    reserve_months: Annotated[float, Field(ge=0, le=24)] = declare(
        0.0,
        _("Debt service reserve"),
        "The debt service reserve, in months of the next year's service",
        units.MONTHS,
    )
    dismantling_reserve_years: Years | None = declare(
        None,
        _("Years of saving for dismantling"),
        "The cost of dismantling is set aside over this many last years",
        units.WHOLE_YEARS,
    )
    maintenance_reserve: bool = declare(
        True,
        _("A reserve saves for replacements"),
        "Replacements and one-off costs within a loan's term are saved for, which spreads them for the cover",
        tried=True,
    )
    size_after_tax: bool = declare(
        False, _("Loans are sized after tax"), "A loan's dscr is that after tax", idle=[NO_SIZED_LOAN]
    )
    sizing_case: YieldCase = declare(
        "P50",
        _("Case on which loans are sized"),
        "The yield on which a loan with dscr is sized",
        idle=[NO_SIZED_LOAN],
    )


class Tax(Section):
    """German taxes on profit, or one flat rate."""

    owner: Literal["corporation", "personal", "flat"] = declare(
        REQUIRED,
        _("Owner"),
        "Flat applies no German rule",
        words={
            "corporation": _("Corporation"),
            "personal": _("Person or partnership"),
            "flat": _("One flat rate"),
        },
    )
    rate: Share | None = declare(None, _("Tax rate"), "The personal or flat rate", units.SHARE)
    trade_tax_multiplier: Annotated[float, Field(ge=0, le=12)] | None = declare(
        None, _("Trade-tax multiplier"), 'The municipality\'s Hebesatz: 4.0 or "400 %"', units.SHARE
    )
    seat_trade_tax_multiplier: Annotated[float, Field(ge=0, le=12)] | None = declare(
        None,
        _("Multiplier of the seat"),
        "That of the firm's seat, if it is in another municipality than the PV or wind farm",
        units.SHARE,
    )
    depreciation: Literal["straight", "declining"] = declare(
        "straight",
        _("Depreciation"),
        "Declining where open",
        words={"straight": _("Straight-line"), "declining": _("Declining")},
    )
    depreciation_years: Years | None = declare(
        None, _("Years of depreciation"), "By default 20 for PV and 16 for wind", units.WHOLE_YEARS
    )
    losses: Literal["carry_forward", "offset"] = declare(
        "carry_forward",
        _("Losses"),
        "Offset: against other income",
        words={"carry_forward": _("carried forward"), "offset": _("set off against other income")},
    )
    units: Annotated[int, Field(ge=1, le=1000)] = declare(
        1, _("Dwellings or shops"), "Dwellings or shops under small PV", units.COUNT, idle=[NO_TAXED_ROOF]
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        needs = {"rate": self.owner != "corporation", "trade_tax_multiplier": self.owner != "flat"}
        for key, needed in needs.items():
            if needed != bool(self.given(key)):
                raise mismatch(f'owner = "{self.owner}"', key, needed)
        if self.owner == "flat" and self.seat_trade_tax_multiplier is not None:
            raise mismatch('owner = "flat"', "seat_trade_tax_multiplier", False)
        return self
