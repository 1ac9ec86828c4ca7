"""What a roof uses on site where nobody said, and the battery that goes with it."""

from functools import lru_cache

import numpy as np

from wattwert.arrays import Bools, Floats, Ints
from wattwert.data import Tables
from wattwert.energy.column_arrays import by_vintage
from wattwert.finance.shapes import ratio
from wattwert.model.assumptions.method import Claimants, TypicalUse
from wattwert.model.usage import UseByShare

FIRST_OWN_USE_VINTAGE = 2009  # older plants earn more by feeding in, until their term ends
LARGEST_LOAD_KW = 1000  # a larger roof uses no more than one of this size, and a larger park uses nothing
FIRST_BATTERY_VINTAGE = 2013  # an older roof got its battery later, which the model cannot date
OTHER_GAIN, OTHER_KWH_PER_KW = 0.15, 0.6
COLUMNS = ("share", "with_battery_share", "battery_kwh_per_kw", "metered_factor")


def typical_use(
    tables: Tables,
    claimants: Claimants,
    may_have_battery: Bools,
    given_share: Floats | None,
    as_metered: Bools,
) -> TypicalUse:
    """share = share without a battery + the part of such roofs that have one x what it adds.

    A given share is read backwards: it takes that part of a battery which it needs. A known battery
    takes the place of that part. `as_metered` multiplies a typical share by the factor fitted to national feed-in.
    """
    facts, vintage, is_partial = claimants.facts, claimants.vintage, ~claimants.facts.full_feed_in
    share, with_battery, kwh_per_kw, metered_factor = _by_size(tables, vintage, facts.kw)
    typical_kwh_per_kw = kwh_per_kw * may_have_battery * is_partial
    if given_share is not None:
        needed = np.clip(ratio(given_share - share, with_battery - share, 0.0), 0, 1)
        use, battery_kwh_per_kw = UseByShare(given_share * is_partial), needed * typical_kwh_per_kw
    else:
        has_battery = by_vintage(tables["home_batteries"], "share", vintage) * (typical_kwh_per_kw > 0)
        serves_a_load = np.where(facts.kw <= LARGEST_LOAD_KW, 1, facts.on_roof * LARGEST_LOAD_KW / facts.kw)
        gain, battery_kwh_per_kw = has_battery * (with_battery - share), has_battery * typical_kwh_per_kw
    is_known = (
        ~np.isnan(claimants.battery_kwh) & facts.on_roof & is_partial & (vintage >= FIRST_BATTERY_VINTAGE)
    )
    known_kwh_per_kw = np.where(is_known, claimants.battery_kwh / claimants.unit_kw, 0)
    if given_share is None:
        if is_known.any():
            gain = np.where(is_known, battery_gain(known_kwh_per_kw, with_battery - share, kwh_per_kw), gain)
        from_year = np.where(vintage < FIRST_OWN_USE_VINTAGE, claimants.claim.term_end, 0.0)
        typical = (share * serves_a_load * is_partial + gain) * np.where(as_metered, metered_factor, 1)
        use = UseByShare(np.minimum(typical, np.maximum(with_battery, 0.9)), from_year)
    return TypicalUse(use, np.where(is_known, known_kwh_per_kw, battery_kwh_per_kw))


def battery_gain(kwh_per_kw: Floats, typical_gain: Floats, typical_kwh_per_kw: Floats) -> Floats:
    """What a battery adds to the share used on site: the typical one's gain x 1.7 s / (0.7 + s) for s times its size.

    The curve follows HTW Berlin's table. A size class without a typical battery takes that of a 15 kW roof.
    """
    has_typical = typical_kwh_per_kw > 0
    size = kwh_per_kw / np.where(has_typical, typical_kwh_per_kw, OTHER_KWH_PER_KW)
    return np.where(has_typical, typical_gain, OTHER_GAIN) * 1.7 * size / (0.7 + size)


def _by_size(tables: Tables, vintage: Ints, capacity_kw: Floats) -> Floats:
    """The table `self_consumption` for each plant's vintage and size, COLUMNS x plants."""
    values, periods = _size_classes(tables)
    row, first = np.zeros(len(vintage), np.int64), 0
    for from_year, up_to_kw in periods:
        by_size = first + np.searchsorted(up_to_kw[:-1], capacity_kw)
        row = np.where((vintage >= from_year) | (first == 0), by_size, row)
        first += len(up_to_kw)
    return np.asarray(values.take(row, axis=1), np.float64)


@lru_cache(maxsize=8)
def _size_classes(tables: Tables) -> tuple[Floats, list[tuple[int, Floats]]]:
    """COLUMNS x rows, and in the order of the rows each period's first year with the limits of its classes."""
    table = tables["self_consumption"].sort("from_year", "up_to_kw", nulls_last=True)
    periods = [
        (rows["from_year"][0], rows["up_to_kw"].to_numpy()) for rows in table.partition_by("from_year")
    ]
    return table.select(COLUMNS).to_numpy().T, periods
