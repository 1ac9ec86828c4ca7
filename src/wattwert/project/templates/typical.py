"""The figures of a template, from the tables that a fleet uses."""

import numpy as np

from wattwert.data import BUNDLED
from wattwert.law.eeg import auctions
from wattwert.model.assumptions.method import CAPEX_FLAGS
from wattwert.model.assumptions.typical_costs import of_one_plant
from wattwert.model.payment.market import last_recorded_year
from wattwert.model.settings import CalibratedSettings
from wattwert.model.uncertainty import WEAK_SOURCE_FACTOR, spread

ROOF_KW = 10


def typical_figures(segment: str) -> dict[str, str]:
    """The newest figures of each table. The costs are in the prices of the year in which the plant is built."""
    settings = CalibratedSettings.model_validate({"basis": "planned"})
    technology, present = "wind" if segment == "wind" else "pv", last_recorded_year(BUNDLED)
    newest_round = _newest_round(segment, settings)
    year = present + 1 if segment.startswith("roof") else int(newest_round["commissioned"][:4])
    costs, today = (of_one_plant(BUNDLED, settings, segment, each) for each in (year, present))
    capex, running = costs.capex_eur_per_kw.item(), costs.running
    is_weak = any(today.flags[name].item() for name in CAPEX_FLAGS)
    down, up = spread(BUNDLED, "investment", technology).times(WEAK_SOURCE_FACTOR if is_weak else 1)
    roofs = BUNDLED["self_consumption"].filter(up_to_kw=ROOF_KW).sort("from_year")
    return newest_round | {
        "present_year": str(present),
        "price_year": str(year),
        "lifetime_years": str(
            settings.wind_lifetime_years if technology == "wind" else settings.pv_lifetime_years
        ),
        "capex": f"{capex:.0f}",
        "low_capex": f"{round(capex * (1 + down), -1):.0f}",
        "high_capex": f"{round(capex * (1 + up), -1):.0f}",
        "yield_sd": f"{spread(BUNDLED, 'yield_study', technology).high:g}",
        "fixed": f"{running.early_eur_per_kw.item():.1f}",
        "variable": f"{running.early_eur_per_kwh.item():.4f}",
        "more_fixed": f"{(running.late_eur_per_kw - running.early_eur_per_kw).item():.1f}",
        "more_variable": f"{(running.late_eur_per_kwh - running.early_eur_per_kwh).item():.4f}",
        "lease": _percent(running.lease_share.item()),
        "rate": _percent(today.discount_rate.item()),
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
