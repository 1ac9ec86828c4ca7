"""What a roof uses on site where nobody said, and the battery that goes with it."""

import numpy as np

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.energy.yields import by_vintage
from wattwert.model.assumptions.method import Claimants, TypicalUse
from wattwert.model.usage import UseByShare

FIRST_OWN_USE_VINTAGE = 2009  # older plants earn more by feeding in, until their term ends
COLUMNS = ("share", "with_battery_share", "battery_kwh_per_kw")


def typical_use(tables: Tables, claimants: Claimants, may_have_battery: Bools) -> TypicalUse:
    """share = share without a battery + the part of such roofs that have one x what it adds."""
    vintage, is_partial = claimants.vintage, ~claimants.facts.full_feed_in
    share, with_battery, kwh_per_kw = _by_size(tables, vintage, claimants.facts.kw)
    has_battery = by_vintage(tables["home_batteries"], "share", vintage) * may_have_battery * is_partial
    from_year = np.where(vintage < FIRST_OWN_USE_VINTAGE, claimants.claim.term_end, 0.0)
    use = UseByShare(share * is_partial + has_battery * (with_battery - share), from_year)
    return TypicalUse(use, has_battery * kwh_per_kw)


def _by_size(tables: Tables, vintage: Ints, capacity_kw: Floats) -> Floats:
    """The table `self_consumption` for each plant's vintage and size, COLUMNS x plants."""
    table = tables["self_consumption"].sort("from_year", "up_to_kw", nulls_last=True)
    row, first = np.zeros(len(vintage), np.int64), 0
    for rows in table.partition_by("from_year"):
        by_size = first + np.searchsorted(rows["up_to_kw"].to_numpy()[:-1], capacity_kw)
        row = np.where((vintage >= rows["from_year"][0]) | (first == 0), by_size, row)
        first += len(rows)
    return np.asarray(table.select(COLUMNS).to_numpy().T.take(row, axis=1), np.float64)
