"""The assumptions of the methods. Each field can be changed with --set."""

from datetime import date
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from wattwert.arrays import Bools, Dates
from wattwert.energy.yield_settings import CalibratedYield, StudyYield

Factor = Annotated[float, Field(ge=0, le=10)]
Rate = Annotated[float, Field(ge=-0.5, le=0.5)]
Share = Annotated[float, Field(ge=0, le=1)]
Life = Annotated[int, Field(ge=1, le=100)]
PriceCase = Literal["low", "middle", "high", "government"]
Year = Annotated[int, Field(ge=1991, le=2100)]
Months = Annotated[float, Field(ge=0, le=120)]


class Settings(BaseModel):
    """Those that both methods have."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    weather: Literal["actual", "mean"] = Field(
        "actual", description="Past years with their own weather, or with the long-term mean"
    )
    yield_factor: float = Field(1.0, gt=0, le=10, description="Multiplies the modelled yield")
    degradation: float | None = Field(
        None, ge=0, le=0.2, description="Yearly loss of yield, in place of the method's"
    )
    discount_rate: Rate | None = Field(None, description="Nominal rate, in place of the method's")
    capex_factor: Factor = Field(1.0, description="Multiplies the investment")
    opex_factor: Factor = Field(1.0, description="Multiplies the running costs")
    opex_eur_per_kw: float | None = Field(
        None,
        ge=0,
        le=1000,
        description="Yearly running cost when new, in place of all the method's, lease included",
    )
    self_consumption_share: Share | None = Field(
        None, description="Share used on site under partial feed-in, in place of the method's"
    )
    retail_price_eur_per_kwh: float | None = Field(
        None, ge=0, le=2, description="Value of power used on site, in place of the retail prices"
    )
    tariff_factor: Factor = Field(1.0, description="Multiplies tariffs and applicable values")
    sdl_bonus: bool = Field(True, description="Turbines of 2009 to July 2014 get the grid-services bonus")
    repowering: bool = Field(False, description="Turbines of August 2004 to July 2014 replace older ones")
    grandfathered_2012: bool | None = Field(
        None, description="PV of April to September 2012 keeps older rates; left open, large parks to June do"
    )
    wind_award_lag_months: Months = Field(20, description="Auction to commissioning, without an award number")
    pv_award_lag_months: Months = Field(12, description="Auction to commissioning, without an award number")
    pv_market_value_eur_per_kwh: Share | None = Field(
        None, description="Market value of the future, in place of the price scenario's"
    )
    wind_market_value_eur_per_kwh: Share | None = Field(
        None, description="Market value of the future, in place of the price scenario's"
    )
    market_price_factor: Factor = Field(1.0, description="Multiplies future market values")
    price_case: PriceCase = Field("middle", description="The path of future market and retail prices")
    price_growth: Rate | None = Field(
        None, description="Yearly nominal growth of future market and retail prices, in place of inflation"
    )
    future_inflation: Rate = Field(
        0.02, description="Continues the consumer price index, for costs and prices"
    )
    law: Literal["current", "eeg2027_bill"] = Field(
        "current", description="The law in force, or the EEG 2027 bill, which is not law"
    )
    bill_from: date = Field(date(2027, 1, 1), description="The bill applies to plants built from this day")

    def is_under_bill(self, commissioned: Dates) -> Bools:
        """By the day alone. An award of an earlier round may still keep a plant's claim under today's act."""
        return (commissioned >= np.datetime64(self.bill_from)) & (self.law == "eeg2027_bill")


class CalibratedSettings(Settings, CalibratedYield):
    negative_prices: bool = Field(True, description="Apply section 51 (no payment at negative prices)")
    smart_meter_year: Year = Field(2030, description="When new plants below 100 kW get a smart meter")
    wind_direct_sale_year: Year = Field(2012, description="From when older turbines choose the premium")
    pv_direct_sale_year: Year = Field(2014, description="From when older large PV plants choose the premium")
    direct_sale_above_kw: float = Field(500, ge=0, description="Older plants above this size choose it")
    pv_lifetime_years: Life = Field(30, description="Years over which a PV plant is appraised")
    wind_lifetime_years: Life = Field(25, description="Years over which a turbine is appraised")
    # The means of the rows before tax in the table `cost_of_capital`, less the bond yield of each row's year.
    pv_risk_premium: Rate = Field(0.0324, description="Added to the bond yield of the award or commissioning")
    wind_risk_premium: Rate = Field(
        0.0298, description="Added to the bond yield of the award or commissioning"
    )
    inflation: Rate | None = Field(None, description="Rise of running costs, in place of the price index")


class ImpresSettings(Settings, StudyYield):
    lifetime_years: Life = Field(20, description="Years over which a plant is appraised")
    pv_discount_rate: Rate = Field(0.03, description="Nominal rate for PV")
    pv_opex_share: Share = Field(0.02, description="Yearly running cost as a share of the investment")
    pv_large_discount: Share = Field(0.2, description="Plants from 100 kWp cost this much less")
    wind_early_opex_share: Share = Field(0.5, description="Share of the running cost due in years 1 and 2")


SETTINGS: dict[str, type[Settings]] = {"calibrated": CalibratedSettings, "impres": ImpresSettings}
