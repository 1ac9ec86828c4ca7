"""Discounting, loans and tax."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.fields import Amount, Rate, Section, Share, Years, YieldCase, mismatch

Cover = Annotated[float, Field(ge=0.5, le=10)]


class Finance(Section):
    """How later money is valued."""

    discount_rate: Rate | None = Field(None, description="The rate")
    safe_rate: Rate | None = Field(None, description="Or a safe rate")
    risk_premium: Rate | None = Field(None, description="And a premium on it")
    basis: Literal["nominal", "real"] | None = Field(None, description="Of the rate; needed with inflation")
    inflation: Rate = Field(0.0, description="Yearly rise of all costs")
    past_inflation: Literal["constant", "recorded"] = Field(
        "constant", description="Recorded: costs follow the consumer price index in past years, as in a fleet"
    )
    cost_of_equity: Rate | None = Field(
        None, description="Nominal; it discounts the equity, in place of the rate"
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

    name: str = Field("Loan", description="For --set loan.NAME.rate")
    amount_eur: Amount | None = Field(None, description="The sum")
    share: Share | None = Field(None, description="Or a share of the investment; with dscr, the most")
    dscr: Cover | None = Field(None, description="Size it to this debt service cover ratio")
    rate: Rate = Field(description="Nominal interest")
    term_years: Years = Field(description="Grace years included")
    repayment: Literal["annuity", "linear", "bullet", "sculpted"] = Field(
        "annuity", description="Sculpted keeps the dscr in every year"
    )
    grace_years: Annotated[int, Field(ge=0, le=99)] = Field(0, description="Years of interest only")
    fee_share: Annotated[float, Field(ge=0, le=0.1)] = Field(
        0.0, description="The fee, as a share of the sum"
    )
    fixed_years: Years | None = Field(None, description="The fixed-interest period")
    later_rate: Rate | None = Field(None, description="The interest after it")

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

    building_months: Annotated[float, Field(ge=0, le=120)] = Field(
        0.0, description="Loans are drawn evenly over this time, and bear interest"
    )
    reserve_months: Annotated[float, Field(ge=0, le=24)] = Field(
        0.0, description="The debt service reserve, in months of the next year's service"
    )
    dismantling_reserve_years: Years | None = Field(
        None, description="The cost of dismantling is set aside over this many last years"
    )
    size_after_tax: bool = Field(False, description="A loan's dscr is that after tax")
    sizing_case: YieldCase = Field("P50", description="The yield on which a loan with dscr is sized")


class Tax(Section):
    """German taxes on profit, or one flat rate."""

    owner: Literal["corporation", "personal", "flat"] = Field(description="Flat applies no German rule")
    rate: Share | None = Field(None, description="The personal or flat rate")
    trade_tax_multiplier: Annotated[float, Field(ge=0, le=12)] | None = Field(
        None, description='The municipality\'s Hebesatz: 4.0 or "400 %"'
    )
    seat_trade_tax_multiplier: Annotated[float, Field(ge=0, le=12)] | None = Field(
        None, description="That of the firm's seat, if it is in another municipality than the PV or wind farm"
    )
    depreciation: Literal["straight", "declining"] = Field("straight", description="Declining where open")
    depreciation_years: Years | None = Field(None, description="By default 20 for PV and 16 for wind")
    losses: Literal["carry_forward", "offset"] = Field(
        "carry_forward", description="Offset: against other income"
    )
    units: Annotated[int, Field(ge=1, le=1000)] = Field(1, description="Dwellings or shops under small PV")

    @model_validator(mode="after")
    def _check(self) -> Self:
        needs = {"rate": self.owner != "corporation", "trade_tax_multiplier": self.owner != "flat"}
        for key, needed in needs.items():
            if needed != bool(self.given(key)):
                raise mismatch(f'owner = "{self.owner}"', key, needed)
        if self.owner == "flat" and self.seat_trade_tax_multiplier is not None:
            raise mismatch('owner = "flat"', "seat_trade_tax_multiplier", False)
        return self
