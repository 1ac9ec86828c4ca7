"""What each flag means. A flag is a code that a result carries where a figure needs care."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from wattwert.language import Message, _, joined

FLAGS: dict[str, Message] = {
    "capacity_unit_corrected": _("Capacity was in the wrong unit, as rotor or tower shows"),
    "commissioned_from_eeg_date": _("The EEG date stands in for commissioning"),
    "commissioned_from_registration": _("The registration date replaces an impossible one"),
    "capacity_doubtful": _("The capacity does not fit the rest of the row. Check their units"),
    "date_without_day": _("Only a year or a month is given, so its middle is used"),
    "claims_nothing": _("It claims no payment under the EEG, and sells at the market value"),
    "paused": _("It is shut for a time, and yields nothing from then on"),
    "battery_size_assumed": _("It has a battery, whose size is assumed"),
    "meter_pooled": _("A farm's meter is shared out among its turbines by their capacity"),
    "meter_doubtful": _("A year's reading is far off the model or incomplete, and scales no other year"),
    "own_use_not_metered": _("The accounts show only its feed-in, so its own use stays modelled"),
    "eeg_record_missing": _("No EEG record; the unit's date is used"),
    "repeated_id": _("The id stands in several rows"),
    "unknown_postcode": _("Unknown postcode; coordinates or state are used"),
    "municipality_assumed": _("It has no municipality key, so the likeliest municipality is assumed"),
    "state_mean_site": _("The site is the state's mean"),
    "coordinates_outside_state": _("Coordinates lie outside the state; its mean is used"),
    "coordinates_far_from_postcode": _("Coordinates lie far from the postcode, which is used"),
    "state_differs_from_postcode": _("State and postcode disagree"),
    "wind_speed_interpolated": _("Wind speed comes from neighbouring postcodes"),
    "weak_wind_site": _("Little wind, so the yield may be far too low"),
    "generic_curve": _("Power curve derived from specific power"),
    "rotor_assumed": _("Rotor diameter is assumed"),
    "hub_height_assumed": _("Hub height is assumed"),
    "orientation_assumed": _("Direction or tilt is assumed"),
    "farm_split": _("One entry is treated as several turbines"),
    "yield_from_site_quality": _("Yield follows the given site quality"),
    "yield_raised_to_floor": _("Yield raised to 60 % of the reference"),
    "below_study_size": _("Smaller than the study's 500 kW"),
    "after_study": _("Built after the study, with its last technical values"),
    "mounting_assumed": _("Mounting is assumed"),
    "feed_in_assumed": _("Kind of feed-in is assumed"),
    "self_consumption_assumed": _("Self-consumption is assumed by size"),
    "battery_assumed": _("Own use and costs include the typical share of a battery"),
    "retail_price_recalled": _("Retail prices are recalled, not verified"),
    "capex_recalled": _("Investment is recalled, not verified"),
    "capex_weak": _("Investment rests on a weak source"),
    "opex_recalled": _("Running costs are recalled, not verified"),
    "tariff_recalled": _("The tariff is recalled, not verified"),
    "award_recalled": _("The award is recalled, not verified"),
    "external_costs_recalled": _("External costs follow UBA 3.1 as recalled, not verified"),
    "award_of_round": _("The award is the mean of its round"),
    "award_assumed": _("The auction round is assumed from the date"),
    "award_number_unknown": _("The award number names no known round"),
    "award_round_missing": _("The table lacks the award's round; the nearest known rounds are assumed"),
    "award_above_ceiling": _("The bid is above the ceiling of its round"),
    "award_above_bill_ceiling": _(
        "The bid is above the bill's ceiling. That of a turbine or a roof is cut to it; a park's ceiling is an estimate"
    ),
    "wind_region_assumed": _("The bill's wind region is assumed to be the middle north"),
    "award_impossible": _("It is too old or too small to have won an auction, but its award is used"),
    "award_term_shortened": _(
        "The plant came so long after its award that its term is shorter than 20 years"
    ),
    "award_lapsed": _("The award had lapsed by commissioning; it is assumed to have been extended"),
    "above_auction_limit": _(
        "Larger than one award may be. Without your award or its number, only the share up to the limit is paid"
    ),
    "too_large_for_claim": _("Until 2003 a plant of this size had no claim under the EEG"),
    "grandfathering_assumed": _("A large park of spring 2012 is assumed to have kept January's rates"),
    "grandfathering_possible": _(
        "Most large parks of spring 2012 kept January's rates. If this one did, set grandfathered_2012"
    ),
    "vat_above_presumption": _(
        "VAT is zero at this size too if the plant is on or near dwellings. If so, set costs.near_dwellings"
    ),
    "partly_paid": _("Only part of the output is paid"),
    "own_tariff": _("The tariff is your own figure"),
    "site_quality_below_60": _("Site quality is below the 60 % that the act required"),
    "site_quality_assumed": _("Site quality is assumed to be 100 %"),
    "before_1991": _("Built before the tables of law; treated as of 1991"),
    "before_eeg": _("Until March 2000 the Feed-in Act's yearly rate applied"),
    "beyond_law_tables": _("Built after the tables of law end; today's rules are assumed"),
    "law_not_settled": _("The law for plants from 2027 is not settled. This result continues today's act"),
    "dscr_below_one": _("In at least one year the plant's cash does not cover its debt service"),
    "bill_small_pv": _(
        "Under the bill, any tariff lasts 36 months at most. The last 48 months of the term pay only 1.5 ct on top of "
        "direct sale, and a roof may feed in only half of its capacity"
    ),
    "eeg_2027_bill": _("This follows the EEG 2027 bill, which is not law"),
    "stays_in_eeg": _(
        "Plants that pay back under the bill are taken to stay in the EEG. At high prices they would leave, and pay back less"
    ),
    "rates_differ": _("The real rates differ; for one rate use --set finance.discount_rate"),
    "price_year_missing": _("A project names no price year, so its costs are not converted"),
    "heat_beside_power": _("A kWh of heat is not worth a kWh of power"),
    "national_mean_site": _("The site is unknown; Germany's mean sunshine is used"),
    "site_quality_from_assumed_turbine": _(
        "The site quality, and so the rate, rests on an assumed rotor or tower. Give both, or the site quality"
    ),
    "load_profile_assumed": _("The load follows the standard profile of a house, not your own meter"),
    "battery_left_out": _(
        "Under full feed-in the battery is only an option, and the main figures leave it out"
    ),
    "typical_days": _(
        "Prices and output are those of typical days for all of Germany. They are smoother than one site's, so an "
        "export limit cuts too little. Give hourly.price_file and generation_file for real hours"
    ),
    "reserves_left_out": _(
        "The battery trades only day-ahead. Revenue from reserves and intraday trade is left out, unless you give "
        "battery.other_revenue_eur_per_kw"
    ),
    "metered_split": _(
        "With grid charging only the green share keeps its premium (EEG s.19(3b)). Until September 2027 the grid "
        "and meter operators must agree, and an innovation award forbids it"
    ),
    "battery_pays_grid_fee": _(
        "A battery started after 4 August 2029 pays grid fees on all that it draws. Give connection.grid_fee_eur_per_kwh"
    ),
    "feed_in_cap_assumed": _("Feed-in is capped as the law demands of a small new plant"),
    "no_ageing": _("The given yield does not age. Give energy.degradation if it should"),
    "no_equity": _("The loans cover the whole investment, so there is no return on equity to show"),
    "no_investment": _("Nothing is left to invest, so there is no rate of return to show"),
    "small_pv_tax_free": _(
        "Small PV on a building is free of tax (EStG s.3 no.72), so its costs do not count"
    ),
    "least_trade_tax_multiplier": _(
        "The trade-tax multiplier was raised to the legal minimum (GewStG s.16(4))"
    ),
    "interest_barrier": _("Interest reaches the barrier of EStG s.4h, which is not modelled"),
    "no_municipal_payment": _("EEG s.6 does not cover this plant, so nothing is paid to the municipality"),
}


REGISTER_COLUMNS = {
    "azimuth_deg": _("Direction"),
    "coordinates": _("Coordinates"),
    "eeg_capacity_kw": _("Capacity under the EEG"),
    "eeg_commissioned": _("EEG date"),
    "feed_in": _("Feed-in"),
    "feed_in_cap": _("Feed-in cap"),
    "hub_height_m": _("Hub height"),
    "mounting": _("Mounting"),
    "municipality": _("Municipality key"),
    "battery_kwh": _("Battery"),
    "rotor_diameter_m": _("Rotor diameter"),
    "site_quality_percent": _("Site quality"),
    "tilt_deg": _("Tilt"),
}


def column_label(column: str) -> str:
    return REGISTER_COLUMNS.get(column, column)


def flag_text(flag: str) -> str:
    """What a flag means. Beside `FLAGS`, a register flags any column as COLUMN_implausible or COLUMN_unreadable."""
    if flag in FLAGS:
        return FLAGS[flag]
    column, fault = flag.rpartition("_")[::2]
    of_column = {
        "implausible": _("{column}: implausible, not used", column=column_label(column)),
        "unreadable": _("{column}: unreadable, not used", column=column_label(column)),
    }
    return of_column.get(fault, flag)


@dataclass(frozen=True)
class Notice:
    """One of a result's warnings. Programs can rely on the code; the message is for people."""

    code: str
    message: str

    @classmethod
    def of(cls, flag: str) -> Self:
        return cls(flag, joined([flag_text(flag), "."], ""))


def notices(flags: Iterable[str]) -> tuple[Notice, ...]:
    return tuple(map(Notice.of, flags))
