"""Which warnings stand beside which figure of a report's opening."""

from collections.abc import Iterable

from wattwert.flags import Notice

BESIDE = {
    "energy_kwh": (
        "weak_wind_site",
        "wind_speed_interpolated",
        "rotor_assumed",
        "hub_height_assumed",
        "orientation_assumed",
        "state_mean_site",
        "no_ageing",
        "yield_from_site_quality",
        "feed_in_cap_assumed",
    ),
    "investment_eur": ("costs_of_earlier_year", "vat_above_presumption"),
    "npv_eur": (
        "eeg_2027_bill",
        "award_above_ceiling",
        "award_lapsed",
        "above_auction_limit",
        "partly_paid",
        "rough_peaks",
    ),
    "irr": ("several_irrs", "no_investment"),
    "min_dscr": ("dscr_below_one",),
    "equity_irr": ("no_equity",),
    "self_sufficiency_share": ("load_profile_assumed", "battery_left_out"),
}


def beside(figure: str, warnings: Iterable[Notice]) -> list[str]:
    kind = "npv_eur" if "npv" in figure else figure.removesuffix("_after_tax")
    return [one.message for one in warnings if one.code in BESIDE.get(kind, ())]
