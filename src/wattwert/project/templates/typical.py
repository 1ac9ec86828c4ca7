"""The figures of a template, from the tables that a fleet uses."""

import numpy as np

from wattwert.data import BUNDLED
from wattwert.law.eeg import auctions
from wattwert.model.assumptions import cost_tables
from wattwert.model.assumptions.calibrated import cost_of_capital
from wattwert.model.money import consumer_prices
from wattwert.model.payment.market import last_recorded_year
from wattwert.model.settings import CalibratedSettings

ROOF_KW = 10
CAPEX_RANGE = {
    "roof_small": (0.8, 1.3),
    "ground": (0.9, 1.5),
    "wind": (0.88, 1.12),
}  # as far as the sources reach


def typical_figures(segment: str) -> dict[str, str]:
    """The newest figures of each table."""
    settings, prices = CalibratedSettings.model_validate({"basis": "planned"}), consumer_prices(BUNDLED)
    technology, year = "wind" if segment == "wind" else "pv", np.array([last_recorded_year(BUNDLED)])
    cell = cost_tables.cell_of(np.array(cost_tables.SEGMENTS.index(segment)), year)
    capex = cost_tables.investment(BUNDLED, "capex", cell, np.ones(1, bool))[0].item()
    running = cost_tables.running_costs(BUNDLED, "opex", cell, prices)[0]
    roofs = BUNDLED["self_consumption"].filter(up_to_kw=ROOF_KW).sort("from_year")
    return _newest_round(segment, settings) | {
        "price_year": str(prices.last_recorded),
        "lifetime_years": str(
            settings.wind_lifetime_years if technology == "wind" else settings.pv_lifetime_years
        ),
        "capex": f"{capex:.0f}",
        "low_capex": f"{round(capex * CAPEX_RANGE[segment][0], -1):.0f}",
        "high_capex": f"{round(capex * CAPEX_RANGE[segment][1], -1):.0f}",
        "fixed": f"{running.early_eur_per_kw.item():.1f}",
        "variable": f"{running.early_eur_per_kwh.item():.4f}",
        "more_fixed": f"{(running.late_eur_per_kw - running.early_eur_per_kw).item():.1f}",
        "more_variable": f"{(running.late_eur_per_kwh - running.early_eur_per_kwh).item():.4f}",
        "lease": _percent(running.lease_share.item()),
        "rate": _percent(cost_of_capital(BUNDLED, settings, technology, year).item()),
        "inflation": _percent(settings.future_inflation),
        "ageing": _percent(settings.wind_ageing if technology == "wind" else settings.pv_ageing),
        "own_share": _percent(roofs["share"][-1]),
        "retail_price": f"{BUNDLED['retail_prices'].sort('year')['household_ct_per_kwh'][-1] / 100:.3f}",
    }


def _newest_round(segment: str, settings: CalibratedSettings) -> dict[str, str]:
    """The mean award of the last auction, and the day on which its plants are usually commissioned."""
    if segment == "wind":
        held, lag_months = auctions.rounds(BUNDLED, "wind_onshore"), settings.wind_award_lag_months
    else:
        held, lag_months = auctions.rounds(BUNDLED, "pv_ground"), settings.pv_award_lag_months
    last = held.row(-1, named=True)
    month = np.datetime64(last["day"], "M") + np.timedelta64(round(lag_months), "M")
    return {"award": f"{last['eur_per_kwh']:.4f}", "round": last["period"], "commissioned": f"{month}-01"}


def _percent(share: float) -> str:
    return f'"{round(100 * share, 2):g} %"'
