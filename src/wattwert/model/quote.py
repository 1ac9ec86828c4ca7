"""The EEG rate of one plant, and how it came about."""

from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from wattwert.data import Tables, tables_in
from wattwert.errors import InputError
from wattwert.flags import Notice, notices
from wattwert.language import _
from wattwert.law.eeg import auctions, grandfathering, pv_tariffs, wind_tariffs
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.eeg.dated_rows import period_of, rule
from wattwert.law.eeg.entitlement import (
    EEG_START,
    MOUNTINGS,
    WIND_REGIONS,
    Entitlement,
    LegalFacts,
    term_start,
)
from wattwert.model.assumptions.catalogue import choose
from wattwert.model.assumptions.claims import refuse_uncovered, settle_claim
from wattwert.model.quote_input import check_plant, check_word, commissioning_day
from wattwert.model.settings import Settings
from wattwert.results import Shown, json_value
from wattwert.units import CT

DEFAULT_SITE_QUALITY_PERCENT = 100.0


@dataclass(frozen=True)
class Slice:
    up_to_kw: float | None
    capacity_kw: float
    tariff_eur_per_kwh: float


@dataclass(frozen=True, repr=False)
class TariffQuote(Shown):
    """`tariff_eur_per_kwh` is the fixed tariff where the plant may take one, else the applicable value.

    For wind it is the initial rate, bonuses included. What does not apply is None.
    """

    technology: str
    commissioned: date
    capacity_kw: float
    tariff_eur_per_kwh: float
    kind: str  # fixed_tariff, applicable_value, or none where there is no claim
    term_end: date | None  # the last day of payment, before any extension for negative prices
    paid_share: float
    flags: tuple[str, ...]
    act: str
    source_id: str
    status: str
    mounting: str | None = None
    feed_in: str | None = None
    slices: tuple[Slice, ...] = ()
    auction_round: str | None = None
    award_eur_per_kwh: float | None = None  # for wind, the value at the reference site
    correction_factor: float | None = None
    site_quality_percent: float | None = None
    initial_months: float | None = None
    base_eur_per_kwh: float | None = None
    sdl_bonus_eur_per_kwh: float | None = None
    repowering_bonus_eur_per_kwh: float | None = None

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return notices(self.flags)

    def to_dict(self) -> dict[str, Any]:
        fields = {
            key: value.isoformat() if isinstance(value, date) else value
            for key, value in asdict(self).items()
        }
        return fields | {
            "flags": list(self.flags),
            "slices": list(fields["slices"]),
            "warnings": json_value(self.warnings),
        }


def tariff(
    technology: str,
    commissioned: date | str,
    capacity_kw: float,
    *,
    mounting: str = "building",
    feed_in: str = "partial",
    site_quality_percent: float | None = None,
    south_region: bool = False,
    wind_region: str | None = None,
    award_number: str | None = None,
    award_eur_per_kwh: float | None = None,
    settings: dict[str, Any] | None = None,
    data: Path | str | None = None,
) -> TariffQuote:
    """What the EEG pays a PV plant or a turbine.

    Args:
        technology: `pv` or `wind`.
        commissioned: The day, also as text like 2024-03-31 or 31.03.2024.
        capacity_kw: The size of the PV plant, or of one turbine.
        mounting: For PV: building, ground, plug_in, other, facade or ground_conversion.
        feed_in: For PV: `partial` or `full`.
        site_quality_percent: For wind: the yield against the act's reference site; 100 if not given.
        south_region: For wind: whether the site is in the southern region of annex 5.
        wind_region: For wind under the EEG 2027 bill: coast, middle_north, south or other. If not given, it is
            the south with `south_region`, and else the middle north.
        award_number: Takes the mean award of its round, such as WIN23-4/023.
        award_eur_per_kwh: The plant's own award; for wind, at the reference site.
        settings: Those of a fleet, such as `law`, `repowering` or `grandfathered_2012`. The last is never assumed.
        data: A folder of your own tables.

    >>> round(tariff("pv", "2010-03-15", 120).tariff_eur_per_kwh, 6)
    0.373742
    """
    day = commissioning_day(commissioned)
    check_plant(technology, capacity_kw, mounting, feed_in, site_quality_percent, award_eur_per_kwh)
    region = wind_region or ("south" if south_region else "middle_north")
    check_word("wind_region", region, WIND_REGIONS)
    tables = tables_in(data)
    quality = np.array([site_quality_percent or DEFAULT_SITE_QUALITY_PERCENT], float)
    facts = LegalFacts(
        technology=technology,
        commissioned=np.array([day], "datetime64[D]"),
        kw=np.array([capacity_kw], float),
        mounting=np.array([MOUNTINGS.index(mounting)]),
        full_feed_in=np.array([feed_in == "full"]),
        south_region=np.array([south_region or region == "south"]),
        wind_region=np.array([WIND_REGIONS.index(region)]),
        site_quality_percent_2000=quality,
        site_quality_percent_2017=quality,
        award_eur_per_kwh=np.array([award_eur_per_kwh], float),
        auctioned_on=np.array(["NaT"], "datetime64[D]"),
    )
    chosen = choose("calibrated", settings, tables).settings
    chosen = chosen.model_copy(update={"grandfathered_2012": bool(chosen.grandfathered_2012)})
    numbers = pl.Series([award_number], dtype=pl.String)
    facts, claim, raised = settle_claim(tables, chosen, facts, numbers, np.array([np.nan]))
    refuse_uncovered(tables, facts, claim)
    flags = [name for name, holds in raised.items() if np.any(holds)]
    if "award_number_unknown" in flags:
        raise InputError(
            _(
                "The award number {number!r} names no {technology} round before {day}. "
                "Write it like WIN23-4/023 or SOL17-1/075, or give the award itself.",
                number=award_number,
                technology=technology,
                day=day,
            ),
            "award_number",
        )

    details: dict[str, Any]
    if technology == "pv":
        details = {"mounting": mounting, "feed_in": feed_in} | _pv_details(tables, facts, claim, chosen)
    else:
        details = _wind_details(tables, facts, claim, chosen)
        flags += ["site_quality_assumed"] * (site_quality_percent is None and capacity_kw > 50)
    if claim.auctioned[0]:
        details |= _auction_details(
            tables, facts, award_eur_per_kwh is not None, "award_round_missing" in flags
        )
    if "eeg_2027_bill" in flags:
        flags += ["bill_small_pv"] * bool(claim.base_is_bonus[0])
        if technology == "wind" and claim.auctioned[0]:
            flags += ["wind_region_assumed"] * (not (wind_region or south_region))
        details |= {"act": _("EEG 2027 bill (not law)"), "slices": ()}
        details |= {} if claim.auctioned[0] else {"source_id": "EEG2027_BILL", "status": "one_source"}
    paid = claim.term_end[0] > term_start(facts.commissioned)[0]
    flags += ["site_quality_below_60"] * (technology == "wind" and not paid)
    flags += ["before_eeg"] * bool(decimal_year(facts.commissioned)[0] < EEG_START)
    return TariffQuote(
        technology=technology,
        commissioned=day,
        capacity_kw=capacity_kw,
        tariff_eur_per_kwh=round(float(claim.initial_eur_per_kwh[0]), 12),
        kind=("fixed_tariff" if claim.fixed[0] else "applicable_value") if paid else "none",
        term_end=claim.last_day[0].item() if paid else None,
        paid_share=float(claim.paid_share[0]),
        flags=tuple(flags),
        **details,
    )


def _provenance(row: dict[str, Any]) -> dict[str, Any]:
    return {key: row.get(key) for key in ("act", "source_id", "status")}


def _pv_details(tables: Tables, facts: LegalFacts, claim: Entitlement, settings: Settings) -> dict[str, Any]:
    if grandfathering.conversion_eur_per_kwh(tables, facts, np.array([settings.grandfathered_2012]))[0]:
        row = tables["eeg_rules"].filter(rule="grandfathered_conversion_ct").row(0, named=True)
        return _provenance(row) | {"act": row["section"] or "EEG 2012"}
    rows = pv_tariffs.schedules(tables).rows.filter(schedule=pv_tariffs.schedule_of(tables, facts)[0][0])
    if claim.auctioned[0] or rows.is_empty():
        return {}
    if not claim.initial_eur_per_kwh[0]:
        return _provenance(rows.row(0, named=True))
    kw = pv_tariffs.slices_kw(facts.kw, rows["up_to_kw"].to_numpy()[:, None]).ravel()
    slices = tuple(
        Slice(limit if np.isfinite(limit) else None, float(part), round(rate * CT, 12))
        for limit, part, rate in zip(rows["up_to_kw"], kw, rows["ct_per_kwh"], strict=True)
        if part > 0
    )
    return _provenance(rows.row(len(slices) - 1, named=True)) | {"slices": slices}


def _wind_details(
    tables: Tables, facts: LegalFacts, claim: Entitlement, settings: Settings
) -> dict[str, Any]:
    index = period_of(wind_tariffs.tariff_rows(tables), facts.commissioned)
    row = wind_tariffs.tariff_rows(tables).row(int(index[0]), named=True)
    two_stage = wind_tariffs.has_two_stages(tables, index, claim.auctioned)
    months = 12 * (claim.initial_end - term_start(facts.commissioned))
    details = _provenance(row) | {
        "site_quality_percent": float(claim.site_quality_percent[0]),
        "initial_months": round(float(months[0]), 6),
        "base_eur_per_kwh": round(float(claim.base_eur_per_kwh[0]), 12),
    }
    if two_stage[0]:
        for name, is_paid in (("sdl_bonus", settings.sdl_bonus), ("repowering_bonus", settings.repowering)):
            bonus_ct = row[f"{name}_ct_per_kwh"] if is_paid and months[0] else None
            details[f"{name}_eur_per_kwh"] = bonus_ct and round(bonus_ct * CT, 12)
        return details
    return details | {
        "award_eur_per_kwh": round(row["initial_ct_per_kwh"] * CT, 12),
        "correction_factor": float(claim.correction_factor[0])
        if np.isfinite(claim.correction_factor[0])
        else None,
    }


def _auction_details(tables: Tables, facts: LegalFacts, has_bid: bool, is_missing: bool) -> dict[str, Any]:
    """A round that the table lacks is not named after those that stand in for it."""
    day, price = facts.auctioned_on[0].item(), float(facts.award_eur_per_kwh[0])
    act_year = rule(tables, "correction_factor_act", "wind", facts.auctioned_on, otherwise=2014)[0]
    details = {"act": f"EEG {act_year:.0f}", "award_eur_per_kwh": round(price, 12)}
    if is_missing:
        details |= {"source_id": "OWN", "status": "assumed"}
    else:
        segments = (name for name in auctions.SEGMENTS.values() if name.startswith(facts.technology))
        held = pl.concat(auctions.rounds(tables, name) for name in segments).filter(day=day)
        row = held.sort((pl.col("eur_per_kwh") - price).abs()).row(0, named=True)
        details |= {"auction_round": row["period"], "source_id": row["source_id"], "status": row["status"]}
    return details | ({"source_id": "user", "status": "user"} if has_bid else {})
