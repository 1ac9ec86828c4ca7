"""Words for the assumptions that are no keys of the project file, and for the tables' sources."""

from wattwert import units
from wattwert.language import _
from wattwert.units import Quantity

# The keys whose own label says that the user gave the value, for when the model filled it in.
FILLED_IN: dict[str, str] = {
    "revenue.tariff_eur_per_kwh": _("Tariff"),
    "revenue.site_quality_percent": _("Site quality"),
}
# Numbers that only the model fills in, or that only a fleet can set.
NUMBERS = {
    "energy.irradiation_kwh_m2": Quantity(_("Sunshine on level ground"), units.KWH_PER_M2),
    "energy.wind_100m_m_s": Quantity(_("Mean wind at 100 m"), units.Unit("m/s", 1)),
    "energy.roughness_m": Quantity(_("Roughness of the land"), units.METRES),
    "energy.modelled_hours": Quantity(_("Modelled full-load hours"), units.HOURS),
    "costs.vat_rate": Quantity(_("VAT"), units.SHARE),
    "tax.declining_rate": Quantity(_("Rate of declining depreciation"), units.SHARE),
    "hourly.profile_azimuth_deg": Quantity(_("Direction, for the course of the day"), units.DEGREES),
    "hourly.profile_tilt_deg": Quantity(_("Tilt, for the course of the day"), units.DEGREES),
    "revenue.municipal_eur_per_kwh": Quantity(_("Payment under section 6 EEG"), units.CT_PER_KWH),
    "revenue.own_use_bonus_eur_per_kwh": Quantity(_("Bonus on own use"), units.CT_PER_KWH),
    "revenue.own_use_levy_eur_per_kwh": Quantity(
        _("Levy on own use, until 2022 at the latest"), units.CT_PER_KWH
    ),
    "revenue.participation_eur_per_kwh": Quantity(_("The state's act, on each kWh"), units.CT_PER_KWH),
    "revenue.participation_least_eur_per_kw": Quantity(_("The state's act, at least"), units.EUR_PER_KW_YEAR),
    "revenue.participation_eur_per_kw": Quantity(_("The state's act, on each kW"), units.EUR_PER_KW_YEAR),
    "revenue.participation_eur_per_plant": Quantity(_("The state's act, on each plant"), units.EUR),
    "choices.new_tariff_eur_per_kwh": Quantity(_("Tariff of a new plant"), units.CT_PER_KWH),
    "choices.new_energy_kwh": Quantity(_("Yearly energy of a new plant"), units.KWH),
    "choices.new_running_costs_eur": Quantity(_("Running costs of a new plant"), units.EUR),
    "opex_eur_per_kw": Quantity(_("Running costs"), units.EUR_PER_KW_YEAR),
    "future_inflation": Quantity(_("Future inflation"), units.RATE),
    "pv_lifetime_years": Quantity(_("Lifetime of PV"), units.WHOLE_YEARS),
    "wind_lifetime_years": Quantity(_("Lifetime of turbines"), units.WHOLE_YEARS),
    "pv_risk_premium": Quantity(_("Risk premium of PV"), units.RATE),
    "wind_risk_premium": Quantity(_("Risk premium of wind"), units.RATE),
    "pv_discount_rate": Quantity(_("Discount rate of PV"), units.RATE),
    "pv_opex_share": Quantity(_("Running costs of PV, as a share of the investment"), units.RATE),
    "pv_large_discount": Quantity(_("Price discount of large PV"), units.SHARE),
    "wind_early_opex_share": Quantity(_("Running costs of turbines under warranty"), units.SHARE),
}
_THE_ACTS = _("The EEG, and the Bundesnetzagentur's rates")
_COST_STUDIES = _("Studies of IRENA, BSW-Solar, Deutsche WindGuard and others")
TABLES: dict[str, str] = {
    **dict.fromkeys(("pv_tariffs", "wind_tariffs", "pv_self_consumption", "eeg_rules"), _THE_ACTS),
    **dict.fromkeys(("capex", "opex", "study_capex", "study_opex"), _COST_STUDIES),
    **dict.fromkeys(
        ("pv_vintages", "turbine_vintages"), _("Typical of that year in the Marktstammdatenregister")
    ),
    "sites": _("Deutscher Wetterdienst and Global Wind Atlas"),
    "calibration": _("Fitted to metered energy"),
    **dict.fromkeys(("irradiation_years", "wind_index"), _("The weather of past years")),
    "auctions": _("The Bundesnetzagentur's auctions"),
    "curtailment": _("The Bundesnetzagentur's monitoring"),
    "tax_rules": _("German tax law, and section 6 EEG"),
    "participation_acts": _("The state's act, at second hand"),
    "solar_heat_presets": "Meißner (2008)",
    "self_consumption": "HTW Berlin, Fraunhofer ISE",
    "bond_yields": _("Federal bond yields"),
    "cpi": "Destatis",
    "uncertainty": _("Typical spreads"),
    "retail_prices": _("Eurostat and the Bundesnetzagentur"),
    "price_scenario": _("Futures and published scenarios"),
    "market_values, price_scenario": _("Published market values, then futures and scenarios"),
    "retail_prices, price_scenario": _("Published retail prices, then scenarios"),
}
