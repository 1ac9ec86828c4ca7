"""A base price, two market values and two shares at negative prices for each year, and what follows from them."""

from dataclasses import dataclass

import numpy as np

from wattwert.arrays import Floats, Ints, floats
from wattwert.data import BUNDLED
from wattwert.finance.shapes import ratio
from wattwert.law.eeg.calendar import YEARS
from wattwert.market.typical_days import TypicalDays, typical_days


@dataclass(frozen=True, eq=False)
class Outlook:
    """Each array covers all YEARS, in nominal money. The mappings go by technology."""

    base_eur_per_kwh: Floats
    value_eur_per_kwh: dict[str, Floats]
    negative_share: dict[str, Floats]  # of the energy, in all hours with a negative price
    spread_factor: Floats  # on the price differences of the typical days

    def days(self, year: int) -> TypicalDays:
        """The typical days with the prices of a calendar year."""
        at, values = year - YEARS[0], self.value_eur_per_kwh
        return typical_days().shaped(
            self.base_eur_per_kwh[at], values["pv"][at], values["wind"][at], self.spread_factor[at]
        )

    def energy_by_price(self, technology: str, years: Ints) -> tuple[Floats, Floats]:
        """Prices in EUR/kWh and the share of the year's energy at each, both years x levels.

        The levels are those of real hours. The negative ones move with the base price and together get the year's
        negative share. The others are stretched until the mean is the year's market value.
        """
        at, levels = years - YEARS[0], BUNDLED["price_levels"].filter(technology=technology)
        level, within = levels["price_to_base"].to_numpy(), levels["share_within_sign"].to_numpy()
        is_negative, negative_share = level < 0, self.negative_share[technology][at, None]
        shares = within * np.where(is_negative, negative_share, 1 - negative_share)
        below, above = np.minimum(level, 0) * self.base_eur_per_kwh[at, None], np.maximum(level, 0)
        lacking = self.value_eur_per_kwh[technology][at] - (shares * below).sum(axis=1)
        return floats(below + above * ratio(lacking, shares @ above, 0.0)[:, None]), floats(shares)
