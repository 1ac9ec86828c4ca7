"""Biomass, hydro, gases and geothermal power: Germany's energy at a mean rate, shared among places by capacity.

No list says which bonuses a plant gets. So the rates of biomass and hydro are each a straight line over the years,
fitted to that technology's payments in two years. Gases and geothermal power take a rate of the law.
"""

from functools import cache, lru_cache

import numpy as np
import polars as pl

from wattwert.arrays import Floats
from wattwert.cache import kept
from wattwert.data import BUNDLED, Tables
from wattwert.eeg_flows.statistics import (
    GWH,
    MILLION,
    Payments,
    interpolated,
    market_eur_per_kwh,
    of_kind,
    part_of,
)
from wattwert.fleet.national_run import usual_year
from wattwert.units import CT

TECHNOLOGY_OF_KIND = {"biomass": "biomass", "hydro": "hydro", "gases": "other", "geothermal": "other"}
EVEN_SPREAD = np.linspace(-1, 1, 42)[:-1] + 1 / 41  # the middles of equal steps from -1 to 1
TRIED_EUR_PER_KWH = np.linspace(0, 0.3, 121)


def supported_kwh(kind: str, year: int) -> float:
    """All plants' generation times the EEG's share of it, which is known for a few years."""
    return GWH * part_of(of_kind(kind, "generation_gwh"), of_kind(kind, "supported_gwh"), year)


def _at_rates(tables: Tables, kind: str, year: int, rates_eur_per_kwh: Floats) -> tuple[Floats, float]:
    """What is paid at each mean rate, and the resale.

    A premium cannot be negative, so in dear months it matters that the plants' rates are spread around their mean.
    """
    kwh, market = supported_kwh(kind, year), market_eur_per_kwh(tables, kind, year)
    fixed = interpolated(of_kind(kind, "fixed_tariff_share"), year)
    spread = 1 + interpolated(of_kind(kind, "rate_spread"), year) * EVEN_SPREAD
    premium = np.maximum(np.outer(rates_eur_per_kwh, spread)[..., None] - market, 0).mean(axis=(1, 2))
    return kwh * (fixed * rates_eur_per_kwh + (1 - fixed) * premium), kwh * fixed * float(market.mean())


@cache
def fitted_eur_per_kwh(kind: str) -> dict[int, float]:
    """The mean rate that gives the reported payments, in each year that has them."""
    return {
        year: float(
            np.interp(MILLION * paid, _at_rates(BUNDLED, kind, year, TRIED_EUR_PER_KWH)[0], TRIED_EUR_PER_KWH)
        )
        for year, paid in of_kind(kind, "paid_million_eur").items()
    }


def rate_eur_per_kwh(kind: str, year: int) -> float:
    if fitted := fitted_eur_per_kwh(kind):
        return float(np.polyval(np.polyfit(list(fitted), list(fitted.values()), 1), year))
    return CT * interpolated(of_kind(kind, "rate_ct_per_kwh"), year)


def payments(tables: Tables, kind: str, year: int) -> Payments:
    paid_eur, resale_eur = _at_rates(tables, kind, year, np.array([rate_eur_per_kwh(kind, year)]))
    return Payments(supported_kwh(kind, year), paid_eur.item(), resale_eur)


@lru_cache(maxsize=6)  # the reports of many places ask in turn
def by_place(tables: Tables, year: int, digits: int) -> pl.DataFrame:
    """`key`, `technology` and the Payments of each place whose key has so many digits. With none, it is Germany."""
    is_standard = tables == BUNDLED and year == usual_year(BUNDLED)
    rows = _of_usual_year() if is_standard else _by_municipality(tables, year)
    groups = rows.group_by(pl.col("key").str.head(digits), "technology", maintain_order=True)
    return groups.agg(pl.all().implode().list.sum())  # a plain sum's last digits would depend on the threads


@cache
def _of_usual_year() -> pl.DataFrame:
    return kept("others", lambda: {"rows": _by_municipality(BUNDLED, usual_year(BUNDLED))})["rows"]


def _by_municipality(tables: Tables, year: int) -> pl.DataFrame:
    return pl.concat(
        BUNDLED["other_capacity"].select(
            key="municipality",
            technology=pl.lit(technology),
            **{
                name: _share(kind, year) * sum_
                for name, sum_ in payments(tables, kind, year)._asdict().items()
            },
        )
        for kind, technology in TECHNOLOGY_OF_KIND.items()
    )


def _share(kind: str, year: int) -> pl.Expr:
    """Each municipality's share of the capacity in the middle of a year. The table has it for the end of some."""
    names = [name for name in BUNDLED["other_capacity"].columns if name.startswith(kind)]
    ends = [int(name[-4:]) + 1 for name in names]
    weights = (float(np.interp(year + 0.5, ends, one)) for one in np.eye(len(names)))
    kw = pl.sum_horizontal(pl.col(name) * weight for name, weight in zip(names, weights, strict=True))
    return kw / kw.sum()
