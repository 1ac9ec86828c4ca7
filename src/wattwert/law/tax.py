"""German taxes on a plant's profit, depreciation, VAT, and the municipality's share under s.6 EEG.

Yearly arrays are years x cases, for operating years 1 to n. Every figure is a dated row of tax_rules.csv.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Bools, Floats, floats
from wattwert.data import rows
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.language import _

FIRST_TAX_YEAR = 2008
"""Before the reform of that year, trade tax was itself deductible and had graduated rates."""

NEW_SOLAR_FROM = date(2013, 7, 1)

Owner = Literal["corporation", "personal", "flat"]
Losses = Literal["carry_forward", "offset"]


@dataclass(frozen=True)
class Taxes:
    """Tax by year. `income_tax` is corporation tax with its surcharge, or the owner's tax less the credit."""

    trade_tax: Floats
    income_tax: Floats
    notices: tuple[Notice, ...] = ()
    seat_trade_tax: Floats | None = None  # the part that goes to the firm's seat, where that is not the site

    @property
    def total(self) -> Floats:
        return self.trade_tax + self.income_tax


@cache
def _rule_rows(name: str) -> tuple[dict[str, str], ...]:
    return tuple(row for row in rows("tax_rules") if row["rule"] == name)


@cache
def _row_on(name: str, day: date) -> dict[str, str] | None:
    text = day.isoformat()
    return next(
        (row for row in _rule_rows(name) if row["valid_from"] <= text <= (row["valid_to"] or text)), None
    )


def _value(name: str, day: date) -> float:
    """The rule's value on a day; 0 where it did not exist."""
    return float(row["value"]) if (row := _row_on(name, day)) else 0.0


@cache
def _at_year_ends(name: str, first_year: int, years: int) -> tuple[float, ...]:
    return tuple(_value(name, date(year, 12, 31)) for year in range(first_year, first_year + years))


@dataclass(frozen=True)
class TaxLaw:
    """The law for one plant."""

    technology: str
    commissioned: date
    on_building: bool = False
    on_other_structure: bool = False  # such as a landfill: neither a building nor an open field

    def __post_init__(self) -> None:
        if self.commissioned.year < FIRST_TAX_YEAR:
            raise InputError(
                _(
                    "commissioned = {day}: the tables of tax law begin in {year}. Use a flat tax rate for older plants.",
                    day=self.commissioned,
                    year=FIRST_TAX_YEAR,
                ),
                "commissioned",
            )

    def taxes(
        self,
        profit: Floats,
        owner: Owner,
        *,
        multiplier: ArrayLike = 0.0,
        seat_multiplier: ArrayLike | None = None,
        rate: ArrayLike = 0.0,
        interest: ArrayLike = 0.0,
        lease: ArrayLike = 0.0,
        losses: Losses = "carry_forward",
        capacity_kw: ArrayLike = np.inf,
        count: ArrayLike = 1,
        units: ArrayLike = 1,
    ) -> Taxes:
        """Tax on `profit`, which is after depreciation, interest and lease.

        `multiplier` is the municipality's (4.0 for 400 %). With a `seat_multiplier`, the firm pays all its
        wages at a seat elsewhere, and the trade tax is split. `rate` is the personal or flat rate. With
        `offset`, a loss lowers the tax on other income at once; a trade loss is always carried forward.
        The exemption of small PV goes by one plant's `capacity_kw`, the `units` (dwellings or shops) of its
        building, and the `count` of such plants that the owner has.
        """
        if owner == "flat":
            return flat_tax(profit, rate, losses)
        years = len(profit)
        taxed, trades = self.liable(floats(capacity_kw), floats(count), floats(units), years)
        least_multiplier = self.yearly("trade_tax_least_multiplier", years)
        base = self._trade_tax_base(profit, interest, lease, owner) * trades
        site_share = 1.0 if seat_multiplier is None else self.site_share(years)
        at_site, at_seat = split_trade_tax(
            base,
            site_share,
            np.maximum(multiplier, least_multiplier),
            np.maximum(seat_multiplier if seat_multiplier is not None else 0.0, least_multiplier),
        )
        trade_tax = at_site + at_seat
        income = profit * taxed
        if losses == "carry_forward":
            income = self._after_losses(income, "income")
        if owner == "corporation":
            surcharge = 1 + self.yearly("solidarity_surcharge", years)
            income_tax = income * (self.yearly("corporation_tax_rate", years) * surcharge)
        else:
            income_tax = income * floats(rate)
            credit = np.minimum(base * self.yearly("trade_tax_credit_factor", years), trade_tax)
            income_tax = income_tax - np.minimum(credit, np.maximum(income_tax, 0))

        limits = {
            "small_pv_tax_free": ~taxed,
            "least_trade_tax_multiplier": trades & (floats(multiplier) < least_multiplier),
            "interest_barrier": floats(interest) >= self.yearly("interest_barrier_eur", years),
        }
        rules = {  # the rules with unverified rows, and whether they bear on this plant
            "add_back_allowance_eur": True,
            "add_back_lease_share": np.any(lease),
            "income_loss_share": losses == "carry_forward",
            "trade_tax_credit_factor": owner == "personal",
            "exempt_trade_tax_pv_kw": self._is_roof_pv and np.any(taxed),
        }
        notices = (
            *(Notice.of(code) for code, holds in limits.items() if holds.any()),
            *self.unverified([name for name, used in rules.items() if used], self._year_ends(years)),
            *self.unverified(
                ["exempt_pv_kw_per_unit_of_several"] if self._is_roof_pv and np.any(floats(units) > 1) else []
            ),
        )
        trade_tax, income_tax = np.broadcast_arrays(trade_tax + 0.0, income_tax + 0.0)
        return Taxes(trade_tax, income_tax, notices, None if seat_multiplier is None else at_seat)

    def liable(self, capacity_kw: Floats, count: Floats, units: Floats, years: int) -> tuple[Bools, Bools]:
        """Whether each year's profit is taxed at all, and whether it bears trade tax."""
        taxed = ~self._exempt(capacity_kw, count, units, years)
        exempt_kw = self.yearly("exempt_trade_tax_pv_kw", years) * self._is_roof_pv
        return taxed, taxed & (capacity_kw * count > exempt_kw)

    def site_share(self, years: int) -> Floats:
        """The share of the trade-tax base that goes to a site without wages (GewStG s.29(1) no.2).

        Solar plants from before July 2013 count only from 2024. Their approval is taken to be their commissioning.
        """
        is_old_solar = self.technology == "pv" and self.commissioned < NEW_SOLAR_FROM
        return self.yearly(f"site_share_{'old_' * is_old_solar}{self.technology}", years)

    def unverified(self, rules: Iterable[str], days: Iterable[date] = ()) -> tuple[Notice, ...]:
        """A notice for each of these rules that rests on a recalled row on one of the days, or at commissioning."""
        days = list(days) or [self.commissioned]
        in_force = (_row_on(name, day) for name in rules for day in days)
        sections = dict.fromkeys(row["section"] for row in in_force if row and row["status"] == "recalled")
        return tuple(
            Notice(
                "tax_rule_recalled",
                _("The figure for {section} is recalled, not checked against the act.", section=section),
            )
            for section in sections
        )

    def depreciation_years(self) -> float:
        """The useful life in the tax authorities' table."""
        if life := _value(f"depreciation_years_{self.technology}", self.commissioned):
            return life
        raise InputError(
            _(
                "The tax tables give no useful life for technology {technology}. Give depreciation_years.",
                technology=self.technology,
            ),
            "depreciation_years",
        )

    def declining_rate(self, life_years: ArrayLike) -> Floats:
        """The highest declining-balance rate for the day of commissioning (EStG s.7(2))."""
        multiple = _value("declining_multiple", self.commissioned)
        if not multiple:
            windows = ", ".join(f"{r['valid_from']} – {r['valid_to']}" for r in _rule_rows("declining_cap"))
            raise InputError(
                _(
                    "Declining depreciation is not open to a plant commissioned on {day}, "
                    "only to those of {windows}. Use straight-line depreciation.",
                    day=self.commissioned,
                    windows=windows,
                ),
                "depreciation",
            )
        return np.minimum(multiple / floats(life_years), _value("declining_cap", self.commissioned))

    def vat_rate(self, capacity_kw: ArrayLike, near_dwellings: bool = False) -> Floats:
        """VAT on the purchase of one plant with its battery (UStG s.12(3)).

        From 2023 it is zero for PV on or near dwellings and public buildings. Up to 30 kW that is presumed.
        """
        presumed_kw = _value("zero_vat_pv_up_to_kw", self.commissioned) * (self.technology == "pv")
        is_free = (presumed_kw > 0) & (near_dwellings | (floats(capacity_kw) <= presumed_kw))
        return np.where(is_free, 0.0, _value("vat_rate", self.commissioned))

    def municipal_eur_per_kwh(self, capacity_kw: ArrayLike, years: int) -> Floats:
        """What the operator may pay the municipality under s.6 EEG. It is for open fields and large turbines."""
        rate, is_older = self.yearly("municipal_eur_per_kwh", years), self.commissioned.year < 2021
        if is_older:  # they were admitted with the EEG 2023
            rate = rate * (self._calendar(years) >= 2023)[:, None]
        if self.technology == "wind":
            day = date(2023, 1, 1) if is_older else self.commissioned
            return rate * (floats(capacity_kw) > _value("municipal_wind_above_kw", day))
        return rate * (self.technology == "pv" and not (self.on_building or self.on_other_structure))

    @property
    def _is_roof_pv(self) -> bool:
        return self.technology == "pv" and self.on_building

    def _exempt(self, capacity_kw: Floats, count: Floats, units: Floats, years: int) -> Bools:
        """EStG s.3 no.72 has a limit for each building and one for the owner. Neither income nor costs count."""
        if not self._is_roof_pv:
            return np.zeros((years, 1), dtype=bool)
        per_unit = self.yearly("exempt_pv_kw_per_unit", years)
        if older := _value("exempt_pv_kw_per_unit_of_several", self.commissioned):
            per_unit = np.where(units > 1, older, per_unit)
        return (capacity_kw <= per_unit * units) & (
            capacity_kw * count <= self.yearly("exempt_pv_kw_in_all", years)
        )

    def _trade_tax_base(self, profit: Floats, interest: ArrayLike, lease: ArrayLike, owner: Owner) -> Floats:
        """The Steuermessbetrag: add-backs (GewStG s.8), losses (s.10a), allowance and rate (s.11)."""
        years = len(profit)
        financing = floats(interest)
        if np.any(lease):
            financing = financing + floats(lease) * self.yearly("add_back_lease_share", years)
        above = np.maximum(financing - self.yearly("add_back_allowance_eur", years), 0)
        income = self._after_losses(profit + above * self.yearly("add_back_share", years), "trade")
        step = self.yearly("trade_tax_rounding_eur", years)
        income = np.floor(income / step + 1e-9) * step
        if owner == "personal":
            income = np.maximum(income - self.yearly("trade_tax_allowance_eur", years), 0)
        return income * self.yearly("trade_tax_base_rate", years)

    def _after_losses(self, income: Floats, tax: str) -> Floats:
        unlimited, share = (
            self.yearly(f"{tax}_loss_{key}", len(income)) for key in ("unlimited_eur", "share")
        )
        return after_losses(income, unlimited, share)

    @property
    def _first_year(self) -> int:
        """Each operating year falls under the law of the calendar year that holds most of it."""
        return self.commissioned.year + (self.commissioned.month > 6)

    def _calendar(self, years: int) -> Floats:
        return floats(self._first_year + np.arange(years))

    def _year_ends(self, years: int) -> list[date]:
        return [date(self._first_year + year, 12, 31) for year in range(years)]

    def yearly(self, name: str, years: int) -> Floats:
        """A rule's value in each operating year from 1, as a column."""
        return floats(_at_year_ends(name, self._first_year, years))[:, None]


def split_trade_tax(
    base: Floats, site_share: ArrayLike, site_multiplier: ArrayLike, seat_multiplier: ArrayLike
) -> tuple[Floats, Floats]:
    """What the site and the seat get: each applies its own multiplier to its part of the base (GewStG s.28).

    >>> [round(part.item()) for part in split_trade_tax(np.array([35_000.0]), 0.9, 3.5, 4.5)]
    [110250, 15750]
    """
    at_site = base * floats(site_share)
    return at_site * floats(site_multiplier), (base - at_site) * floats(seat_multiplier)


def flat_tax(profit: Floats, rate: ArrayLike, losses: Losses = "carry_forward") -> Taxes:
    """One rate on the profit and no other rule, for other countries and for comparison with other tools."""
    tax = (after_losses(profit) if losses == "carry_forward" else profit) * floats(rate)
    return Taxes(np.zeros_like(tax), tax)


def after_losses(income: Floats, unlimited: ArrayLike = 0.0, share: ArrayLike = 1.0) -> Floats:
    """Income less the losses of earlier years: in full up to `unlimited`, and up to `share` of the rest.

    >>> after_losses(np.array([[-50.0], [30], [40]]), unlimited=10, share=0.6).ravel().tolist()
    [0.0, 8.0, 12.0]
    """
    taxable = np.maximum(income, 0)
    usable = taxable - np.maximum(taxable - floats(unlimited), 0) * (1 - floats(share))
    carried = np.zeros(income.shape[1:])
    for year in range(len(income)):
        used = np.minimum(carried, usable[year])
        carried += taxable[year] - income[year] - used
        taxable[year] -= used
    return taxable


def depreciation(
    cost: ArrayLike,
    life_years: ArrayLike,
    years: int,
    declining_rate: ArrayLike = 0.0,
    last_year: ArrayLike | None = None,
) -> Floats:
    """Yearly depreciation: the declining rate on the book value, until a straight line over the rest is more.

    Rate 0 is the straight line throughout. What is left in the plant's `last_year` is written off then.

    >>> depreciation(1000, 4, years=5, declining_rate=0.5).ravel().tolist()
    [500.0, 250.0, 125.0, 125.0, 0.0]
    """
    year = np.arange(1, years + 1)[:, None]
    share = np.maximum(1 / np.maximum(floats(life_years) - year + 1, 1), declining_rate)
    share = np.where(year >= floats(years if last_year is None else last_year), 1.0, share)
    book = np.cumprod(np.vstack([np.ones_like(share[:1]), 1 - share[:-1]]), axis=0)
    return floats(floats(cost) * (book * share))
