"""Stage 5: every cost as a named line by operating year, in prices of year 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from wattwert.arrays import Floats, PerPlant, by_default, floats, for_all
from wattwert.language import _
from wattwert.model.fuel import FuelUse
from wattwert.model.money import grown
from wattwert.model.timeline import Timeline

Kind = Literal["investment", "grant", "fixed", "lease", "variable", "one_off", "dismantling", "fuel", "co2"]
KINDS: tuple[Kind, ...] = get_args(Kind)
ONE = for_all(1)  # the amount of a line whose schedule is in euros already


@dataclass(frozen=True, kw_only=True)
class CostItem(PerPlant):
    """An amount for one plant, or a share of its investment. Money that comes in is negative."""

    name: str
    kind: Kind
    eur: Floats = by_default(0)
    share: Floats = by_default(0)
    escalation: Floats = by_default(0)  # a year, beyond inflation
    # Of a plant that runs already: its years count on, and what is past is sunk. Negative for a part to come.
    age_years: float | None = None

    def year_of_life(self, year: Floats) -> Floats:
        return year + (self.age_years or 0)

    def is_ahead(self, year: Floats) -> Floats:
        return floats((year > 0) | (self.age_years is None))

    def amount_eur(self, investment_eur: Floats) -> Floats:
        return self.eur + self.share * investment_eur


@dataclass(frozen=True, kw_only=True)
class Purchase(CostItem):
    """Bought at t = 0, and again whenever its own life is over."""

    kind: Kind = "investment"
    life_years: Floats | None = None
    replacement_share: Floats = by_default(1)  # of the first price
    has_residual_value: bool = True
    depreciation_years: Floats | None = None  # of a battery that the tax takes as an asset of its own


@dataclass(frozen=True, kw_only=True)
class RunningCost(CostItem):
    """Paid at the end of each year, as an amount, on each kWh, or as a share of the revenue."""

    kind: Kind = "fixed"
    eur_per_kwh: Floats | None = None
    only_on_feed_in: bool = False  # of those kWh
    revenue_share: Floats | None = None  # with it, the amount is the least that is due
    first_year: Floats = by_default(1)
    last_year: Floats = by_default(np.inf)

    def is_ever_due(self) -> bool:
        return any(
            part is not None and part.any()
            for part in (self.eur, self.share, self.eur_per_kwh, self.revenue_share)
        )


@dataclass(frozen=True, kw_only=True)
class SinglePayment(CostItem):
    """Paid at the end of one year."""

    year: Floats


@dataclass(frozen=True)
class CostItems(PerPlant):
    purchases: tuple[Purchase, ...] = ()
    running: tuple[RunningCost, ...] = ()
    single: tuple[SinglePayment, ...] = ()
    battery: Purchase | None = None  # apart, because shares of the investment leave it out
    fuel: FuelUse | None = None
    vat_rate: Floats = by_default(0)  # on the purchases and the battery


@dataclass(frozen=True)
class CostLine:
    """A cost of all `count` plants: an amount, and how much of it is due in each year from t = 0."""

    name: str
    kind: Kind
    due: Floats  # years x plants, or one column for all
    amount_eur: Floats
    is_per_kwh: bool = False  # energy cost rather than capacity cost
    is_cash: bool = True  # a residual value is not

    @property
    def real_eur(self) -> Floats:
        return self.due * self.amount_eur


def total_real_eur(lines: Sequence[CostLine]) -> Floats:
    """The sum of some lines. Those that all plants pay on one schedule, as most of a fleet's, form a matrix product."""
    common = [line for line in lines if line.due.shape[1] == 1]
    total = np.zeros((1, 1))
    if common:
        amounts_eur = np.broadcast_arrays(*(line.amount_eur for line in common))
        total = floats(np.hstack([line.due for line in common]) @ np.vstack(amounts_eur))
    return sum((line.due * line.amount_eur for line in lines if line.due.shape[1] > 1), total)


def cost_lines(
    items: CostItems,
    count: Floats,
    timeline: Timeline,
    energy_kwh: Floats,
    revenue_eur: Floats,
    price_index: Floats,
    fed_in_kwh: Floats,
) -> list[CostLine]:
    """A purchase given as a share is a side cost on the others. Every other share is of them all, with VAT."""
    main_eur = sum((purchase.eur for purchase in items.purchases), for_all(0))
    prices = [purchase.amount_eur(main_eur) * (1 + items.vat_rate) for purchase in items.purchases]
    investment_eur, year = sum(prices, for_all(0)), timeline.year

    lines = []
    for purchase, price_eur in zip(items.purchases, prices, strict=True):
        lines += _purchase_lines(purchase, price_eur * count, timeline)
    lines += battery_lines(items, count, timeline)
    for cost in filter(RunningCost.is_ever_due, items.running):
        kwh = fed_in_kwh if cost.only_on_feed_in else energy_kwh
        line = _running_line(cost, cost.amount_eur(investment_eur) * count, timeline, kwh)
        if cost.revenue_share is not None:
            line = _at_least(line, revenue_eur * (_due_share(cost, year) / price_index), cost.revenue_share)
        lines.append(line)
    for once in items.single:
        due = (once.year_of_life(year) == once.year) * once.is_ahead(year) * grown(once.escalation, year)
        lines.append(CostLine(once.name, once.kind, due, once.amount_eur(investment_eur) * count))
    if items.fuel:
        lines.append(
            CostLine(_("Fuel"), "fuel", items.fuel.fuel_eur_per_kwh(year) * energy_kwh, ONE, is_per_kwh=True)
        )
        lines.append(
            CostLine(_("CO₂"), "co2", items.fuel.co2_eur_per_kwh(year) * energy_kwh, ONE, is_per_kwh=True)
        )
    return sorted(lines, key=lambda line: KINDS.index(line.kind))


def battery_lines(items: CostItems, count: Floats, timeline: Timeline) -> list[CostLine]:
    """Its purchases, and then any residual value."""
    battery = items.battery
    return _purchase_lines(battery, battery.eur * (1 + items.vat_rate) * count, timeline) if battery else []


def _due_share(cost: RunningCost, year: Floats) -> Floats:
    """A `last_year` of 7.5 makes half of year 8 due. So a running plant's years need not begin on its anniversary."""
    of_life = cost.year_of_life(year)
    return floats(np.clip(of_life + 1 - cost.first_year, 0, 1) * np.clip(cost.last_year + 1 - of_life, 0, 1))


def _at_least(least: CostLine, real_revenue_eur: Floats, share: Floats) -> CostLine:
    """A share of the revenue, but no less than another line."""
    if not least.amount_eur.any():
        return CostLine(least.name, least.kind, real_revenue_eur, share, is_per_kwh=True)
    return CostLine(
        least.name, least.kind, np.maximum(share * real_revenue_eur, least.real_eur), ONE, is_per_kwh=True
    )


def _running_line(cost: RunningCost, eur_a_year: Floats, timeline: Timeline, energy_kwh: Floats) -> CostLine:
    due = _due_share(cost, timeline.year) * grown(cost.escalation, timeline.year)
    if cost.eur_per_kwh is not None:
        return CostLine(cost.name, cost.kind, due * energy_kwh, cost.eur_per_kwh, is_per_kwh=True)
    return CostLine(cost.name, cost.kind, due * timeline.running_share(), eur_a_year)


def _purchase_lines(purchase: Purchase, price_eur: Floats, timeline: Timeline) -> list[CostLine]:
    year, end = timeline.year, timeline.life_years
    due = is_bought(purchase, timeline)
    if purchase.life_years is None:
        return [CostLine(purchase.name, purchase.kind, due, price_eur)]
    lines = [CostLine(purchase.name, purchase.kind, due * relative_price(purchase, year), price_eur)]
    if purchase.has_residual_value:
        last_bought = last_bought_year(purchase, end)
        unused = unused_share(last_bought, purchase.life_years, end)
        residual_eur = unused * relative_price(purchase, last_bought) * price_eur
        lines.append(
            CostLine(purchase.name, purchase.kind, floats(year == end), -residual_eur, is_cash=False)
        )
    return lines


def is_bought(purchase: Purchase, timeline: Timeline) -> Floats:
    """1 at t = 0 and in each year in which it is replaced."""
    year = timeline.year
    if purchase.life_years is None:
        return floats((year == 0) * purchase.is_ahead(year))
    of_life = purchase.year_of_life(year)
    is_due = (of_life >= 0) & (of_life % purchase.life_years == 0)
    return floats(is_due * (year < timeline.life_years) * purchase.is_ahead(year))


def last_bought_year(purchase: Purchase, end_year: Floats) -> Floats:
    """Of a part with a life of its own. For a plant that runs already, it may lie in the past."""
    life, age = floats(purchase.life_years), purchase.age_years or 0
    return floats((end_year + age - 1) // life * life - age)


def relative_price(purchase: Purchase, year: Floats) -> Floats:
    """What an inverter or a battery costs in a year, in real terms, against its first price."""
    return np.where(year <= 0, 1.0, purchase.replacement_share * grown(purchase.escalation, year))


def unused_share(bought_year: Floats, life_years: Floats, end_year: Floats) -> Floats:
    """The share of a part's life that is left when the appraisal ends (the residual value of VDI 2067).

    >>> unused_share(np.array([15.0]), np.array([15.0]), np.array([21.0])).tolist()
    [0.6]
    """
    return floats((bought_year + life_years - end_year) / life_years)
