"""Put meter readings in place of a fleet's modelled income, and scale its other years by what they show.

    factor = 1 + trust x (metered kWh / modelled kWh - 1),    trust = n / (n + k)

n counts the whole years with a usable reading. k is the variance of one year's reading against that between plants.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints, PerPlant, floats, for_all
from wattwert.finance.shapes import ratio
from wattwert.law.eeg.calendar import YEARS
from wattwert.meters.readings import AMOUNTS
from wattwert.model.income import avoided_fees_eur, income_of
from wattwert.model.paths import SharedIncome
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.payment.payment_rates import Rates
from wattwert.model.payment.retail import RetailPrice
from wattwert.model.plants import Plants
from wattwert.model.timeline import Timeline
from wattwert.model.usage import Curtailment, Usage

SOURCES = ("modelled", "scaled", "metered")
MONEY = ("support_eur", "sales_eur", "savings_eur", "compensation_eur", "resale_eur", "avoided_fees_eur")
K = {"wind": 0.1, "pv": 0.2}  # a year errs by about 6 % and 4 %, and a plant by 21 % and 9 %
USABLE_RATIO = (0.4, 2.5)  # of meter to model
FEED_IN_ONLY_WEIGHT = 0.25  # where the own use is not known


@dataclass(frozen=True)
class MeteredYear(PerPlant):
    """For all `count` plants of each row. NaN where a figure is not known."""

    year: int
    is_listed: Bools  # it has a reading, though its figures may be withheld
    energy_kwh: Floats
    own_kwh: Floats
    feed_in_kwh: Floats
    sold_kwh: Floats
    paid_eur: Floats
    unknown_kwh: Floats  # in categories that were left out


@dataclass(frozen=True)
class MeteredIncome:
    income: SharedIncome
    trust: Floats
    source: Ints  # index into SOURCES, in the chosen year
    has_reading: Bools  # in any year
    lacks_own_use: Bools
    is_doubtful: Bools


def by_year(readings: pl.DataFrame, rows: Ints) -> tuple[MeteredYear, ...]:
    """The readings of some rows of the plant table, in the order of those rows."""
    wanted = pl.DataFrame({"row": pl.Series(rows, dtype=pl.UInt32)})
    found = []
    for (year,), of_year in (
        readings.join(wanted, on="row", how="semi").partition_by("year", as_dict=True).items()
    ):
        aligned = wanted.join(of_year, on="row", how="left", maintain_order="left")
        is_listed = aligned["year"].is_not_null().to_numpy()
        found.append(MeteredYear(year, is_listed, *(floats(aligned[name].to_numpy()) for name in AMOUNTS)))
    return tuple(found)


@dataclass(frozen=True)
class _Year:
    """One calendar year: what the model gave, and what the meter makes of it."""

    meter: MeteredYear
    periods: Floats  # 1 for those of this year
    is_whole: Bools  # the plant ran for all of it
    modelled_kwh: Floats
    modelled_own_kwh: Floats

    @property
    def is_metered(self) -> Bools:
        return ~np.isnan(np.fmax(self.meter.energy_kwh, self.meter.feed_in_kwh)) & (self.modelled_kwh > 0)

    @property
    def lacks_own_use(self) -> Bools:
        """The accounts seldom record what a roof uses itself."""
        return self.is_metered & (self.meter.own_kwh <= 0) & (self.modelled_own_kwh > 0)

    @property
    def is_doubtful(self) -> Bools:
        """It is far off the model, as after an outage, or a part of it has an unknown category."""
        share = ratio(self.energy_kwh, self.modelled_kwh)
        is_far_off = self.is_whole & ~((share > USABLE_RATIO[0]) & (share < USABLE_RATIO[1]))
        return self.is_metered & (is_far_off | (self.meter.unknown_kwh > 0.02 * self.energy_kwh))

    @property
    def own_kwh(self) -> Floats:
        of_total = self.meter.energy_kwh * ratio(self.modelled_own_kwh, self.modelled_kwh, 0.0)
        of_accounts = np.where(self.lacks_own_use, self.modelled_own_kwh, self.meter.own_kwh)
        return np.where(np.isnan(of_total), of_accounts, of_total)

    @property
    def energy_kwh(self) -> Floats:
        return np.where(
            np.isnan(self.meter.energy_kwh), self.meter.feed_in_kwh + self.own_kwh, self.meter.energy_kwh
        )


def with_meters(
    plants: Plants, income: SharedIncome, meters: Sequence[MeteredYear], year: int
) -> MeteredIncome:
    years = []
    for meter in meters:
        periods = floats(plants.timeline.calendar_year[:, None] == meter.year)
        is_whole = (plants.timeline.start <= meter.year) & (plants.timeline.stop >= meter.year + 1)
        modelled = income.energy_kwh.weighted(periods), income.own_kwh.weighted(periods)
        years.append(_Year(meter, periods, is_whole, *modelled))
    factor, trust = _factor(plants, years)
    found = income.times(factor)
    for one in years:
        found = _replaced(plants, found, income, one, factor) if one.is_metered.any() else found
    is_metered_now = np.any([one.is_metered & (one.meter.year == year) for one in years], axis=0)
    return MeteredIncome(
        income=found,
        trust=trust,
        source=np.where(is_metered_now, SOURCES.index("metered"), trust > 0),
        has_reading=np.any([one.meter.is_listed for one in years], axis=0),
        lacks_own_use=np.any([one.lacks_own_use for one in years], axis=0),
        is_doubtful=np.any([one.is_doubtful for one in years], axis=0),
    )


def _factor(plants: Plants, years: Sequence[_Year]) -> tuple[Floats, Floats]:
    """A yield that the user gave is not scaled."""
    count = metered_kwh = modelled_kwh = np.zeros(1)
    for one in years:
        is_usable = one.is_metered & one.is_whole & ~one.is_doubtful
        weight = is_usable * ~plants.generation.is_given * np.where(one.lacks_own_use, FEED_IN_ONLY_WEIGHT, 1)
        count, modelled_kwh = count + weight, modelled_kwh + weight * one.modelled_kwh
        metered_kwh = metered_kwh + weight * np.nan_to_num(one.energy_kwh)
    trust = count / (count + K[plants.technology])
    return 1 + trust * (ratio(metered_kwh, modelled_kwh, 1.0) - 1), trust


def _replaced(
    plants: Plants, scaled: SharedIncome, modelled: SharedIncome, year: _Year, factor: Floats
) -> SharedIncome:
    """What the meter does not say follows the metered kWh. Each change is spread over the year as the energy is."""
    before = {name: getattr(modelled, name).weighted(year.periods) for name in MONEY}
    after = {"energy_kwh": year.energy_kwh, "own_kwh": year.own_kwh, **_metered_eur(plants, year, before)}
    before |= {"energy_kwh": year.modelled_kwh, "own_kwh": year.modelled_own_kwh}
    shape = modelled.energy_kwh.within(year.periods)
    changes = {
        name: np.where(
            year.is_metered, ratio(after[name] - before[name] * factor, year.modelled_kwh, 0.0), 0.0
        )
        for name in after
    }
    return replace(
        scaled, **{name: getattr(scaled, name) + shape.times(change) for name, change in changes.items()}
    )


@dataclass(frozen=True)
class _MeanRates:
    """A payment at the rates that a year had on average."""

    mean: Rates

    def rates(self, timeline: Timeline, usage: Usage) -> Rates:
        return self.mean


def _metered_eur(plants: Plants, year: _Year, modelled: dict[str, Floats]) -> dict[str, Floats]:
    """The income of the metered kWh at the model's mean rates. A payment that the meter states stays as it is."""
    meter, at = year.meter, year.meter.year - YEARS[0]
    own_kwh = np.nan_to_num(year.own_kwh)
    fed_in_kwh = np.nan_to_num(year.energy_kwh) - own_kwh
    rate = {
        name: ratio(eur, year.modelled_kwh - year.modelled_own_kwh, 0.0) for name, eur in modelled.items()
    }
    market_value = cast(EegPayment, plants.payment).market.by_year[at]
    sold_share = ratio(meter.sold_kwh, fed_in_kwh, 0.0)
    sales = np.where(np.isnan(meter.sold_kwh), rate["sales_eur"], market_value * sold_share)
    resale = np.where(np.isnan(meter.sold_kwh), rate["resale_eur"], market_value * (1 - sold_share))
    prices = plants.retail_price
    retail = prices.by_calendar_year.table[at, prices.by_calendar_year.column]
    retail = retail if prices.given_eur_per_kwh is None else prices.given_eur_per_kwh
    saved = np.where(year.modelled_own_kwh > 0, ratio(modelled["savings_eur"], year.modelled_own_kwh), retail)
    as_metered = replace(
        plants,
        count=for_all(1),
        timeline=Timeline.of_life(for_all(meter.year), for_all(1)),
        payment=_MeanRates(
            Rates(support_eur_per_kwh=rate["support_eur"], sales_eur_per_kwh=sales, resale_eur_per_kwh=resale)
        ),
        retail_price=RetailPrice(saved),
        curtailment=Curtailment(),
    )
    usage = Usage(own_kwh[None], fed_in_kwh[None], ratio(own_kwh, own_kwh + fed_in_kwh, 0.0)[None])
    income = income_of(as_metered, usage)
    return {
        "support_eur": np.where(np.isnan(meter.paid_eur), income.support_eur[0], meter.paid_eur),
        "sales_eur": income.sales_eur[0],
        "resale_eur": income.resale_eur[0],
        "avoided_fees_eur": avoided_fees_eur(plants, income.savings_eur, own_kwh, np.array([meter.year]))[0],
        "savings_eur": income.savings_eur[0],
        "compensation_eur": rate["compensation_eur"] * fed_in_kwh,  # no meter shows what was curtailed
    }
