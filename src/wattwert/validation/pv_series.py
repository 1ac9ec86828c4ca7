"""PV's feed-in and own use, and the years that its fit has not seen."""

from wattwert.language import _
from wattwert.validation import measured
from wattwert.validation.comparisons import MILLION_EUR, Comparisons, Runs

FEED_IN_TARGET = 0.02
EARLIER_YEARS = range(2005, measured.NATIONAL_YEARS[0])
RECALLED_SUPPORT_YEARS = range(2005, 2021)
NOTE = _(
    "PV has four fitted parameters: the performance ratio, the loss of new roofs, and the own use of new and of older "
    "large roofs. They were fitted to generation from 2012, feed-in, own use and the hours of parks, and not to any "
    "payment. Feed-in is set beside the nearer of the two official series, and has no error between them."
)


def check(found: Comparisons, runs: Runs) -> None:
    made, fed_in = (runs.national_millions("pv", name) for name in ("energy_kwh", "fed_in_kwh"))
    for year, (low, high) in measured.pv_feed_in_gwh().items():
        name = _("PV feed-in {year}, against {low:,} to {high:,} GWh", year=year, low=low, high=high)
        model = fed_in.get(str(year), 0)
        found.add(name, {"": model}, {"": min(max(model, low), high)}, "GWh", FEED_IN_TARGET, fitted=True)
    own = {year: gwh - fed_in[year] for year, gwh in made.items()}
    found.add(_("Own use of PV by year"), own, measured.pv_own_use_gwh(), "GWh", None, fitted=True)

    name = _("PV generation by year, {first} to {last}", first=EARLIER_YEARS[0], last=EARLIER_YEARS[-1])
    real = measured.national("pv", "generation", EARLIER_YEARS)
    found.add(name, made, real, "GWh", None, fitted=False)

    years = RECALLED_SUPPORT_YEARS
    name = _("PV support by year, {first} to {last}, against recalled sums", first=years[0], last=years[-1])
    real = measured.national("pv", "eeg_payments", years)
    found.add(name, runs.national_millions("pv", "support_eur"), real, MILLION_EUR, None, fitted=False)
    found.notes.append(NOTE)
