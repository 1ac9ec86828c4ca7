"""What a kilowatt-hour gets in a year of delivery: before the EEG, as market premium, and after the term."""

import numpy as np

from wattwert.arrays import Bools, Floats, Ints, floats
from wattwert.data import Tables
from wattwert.law.eeg.calendar import first_of_months, new_years
from wattwert.law.eeg.dated_rows import period_of, rule
from wattwert.law.eeg.wind_tariffs import tariff_rows
from wattwert.units import CT

KEPT_EUR_PER_KWH = {"pv": 0.005, "wind": 0.01}  # of the hour's price, which no payback touches


def feed_in_act_rate(tables: Tables, years: Ints) -> Floats:
    """What the Electricity Feed-in Act (StrEG) paid for wind and PV alike until March 2000."""
    rows = tariff_rows(tables, "delivery")
    days = np.maximum(new_years(years), rows["valid_from"].to_numpy()[0])
    row = period_of(rows, days)
    return np.where(row >= 0, rows["initial_ct_per_kwh"].to_numpy()[row] * CT, 0.0)


def market_premium(value_eur_per_kwh: Floats, monthly_eur_per_kwh: Floats, month_shares: Floats) -> Floats:
    """The year's mean of max(0, value - market value), weighted by each month's energy (s.23a, annex 1).

    The market values and the shares are years x 12. The result is years x plants, and so may the value be.

    >>> market_premium(np.array([0.07]), np.array([[0.05, 0.11]]), np.array([[0.5, 0.5]])).round(9).tolist()
    [[0.01]]
    """
    gap = value_eur_per_kwh[..., None, :] - monthly_eur_per_kwh[:, :, None]
    return _mean_of_months(np.maximum(gap, 0, out=gap), month_shares)


def share_with_premium(
    value_eur_per_kwh: Floats, monthly_eur_per_kwh: Floats, month_shares: Floats
) -> Floats:
    """The share of a year's energy that is made in months with a premium, with the shapes of `market_premium`.

    Only this energy draws support, so only its payment to the municipality is refunded (s.6(5)).
    """
    return _mean_of_months(value_eur_per_kwh[..., None, :] > monthly_eur_per_kwh[:, :, None], month_shares)


def _mean_of_months(values: Floats | Bools, month_shares: Floats) -> Floats:
    """From years x 12 x plants to years x plants."""
    return floats(np.einsum("ym,ymp->yp", month_shares, values))


def payback(technology: str, rate_eur_per_kwh: Floats, prices_eur_per_kwh: Floats, shares: Floats) -> Floats:
    """The mean of max(0, min(rate, price - what is kept)) over the energy (annex 1 no. 4 of the EEG 2027 bill).

    The yearly rate and the result are years x plants. The prices and the energy's shares at them are years x levels.
    The mean is linear in the rate between two levels, so it is worked out for those and interpolated.

    >>> payback("wind", np.array([[0.02]]), np.array([[0.025, 0.08]]), np.array([[0.5, 0.5]])).round(9).tolist()
    [[0.0175]]
    """
    room = np.maximum(prices_eur_per_kwh - KEPT_EUR_PER_KWH[technology], 0)
    knots = np.sort(np.pad(room, ((0, 0), (1, 0))), axis=1)
    means = (np.minimum(knots[:, :, None], room[:, None]) * shares[:, None]).sum(axis=2)
    return np.array([np.interp(*year) for year in zip(rate_eur_per_kwh, knots, means, strict=True)])


def management_premium(tables: Tables, technology: str, years: Ints) -> Floats:
    """What plants from before August 2014 add to their tariff when they sell directly."""
    return CT * rule(tables, "management_premium_ct", technology, new_years(years))


def expired_small_pv_price(tables: Tables, years: Ints, annual_eur_per_kwh: Floats) -> Floats:
    """Until 2032 the grid operator buys at the capped annual market value less its costs (ss.23b, 53)."""
    cap, deduction = expired_small_pv_terms(tables, years)
    return np.minimum(annual_eur_per_kwh, cap) - deduction


def expired_small_pv_terms(tables: Tables, years: Ints) -> tuple[Floats, Floats]:
    """That cap and those costs, in EUR/kWh."""
    days = new_years(years)
    cap = rule(tables, "expired_price_cap_ct", "pv", days, otherwise=np.inf)
    return CT * cap, CT * rule(tables, "expired_deduction_ct", "pv", days)


def expired_wind_bonus(tables: Tables, years: Ints, month_shares: Floats) -> Floats:
    """In 2021 alone, turbines whose term ended in 2020 got a bonus that fell in three steps (s.23b(2)).

    The grid operator sold their power and kept a deduction for it (s.53).
    """
    months = first_of_months(years)
    bonus, deduction = (
        rule(tables, f"expired_bonus{part}_ct", "wind", months) for part in ("", "_deduction")
    )
    return CT * (bonus - deduction) @ month_shares
