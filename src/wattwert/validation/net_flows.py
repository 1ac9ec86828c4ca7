"""Each state's net flow in 2013 beside BDEW's, and the levy beside its published revenue. Neither is fitted."""

from statistics import fmean

from wattwert.data import BUNDLED
from wattwert.eeg_flows import flows, payers
from wattwert.eeg_flows.statistics import reported
from wattwert.language import _
from wattwert.validation.comparisons import MILLION_EUR, Comparisons, Runs
from wattwert.validation.result import Check, CheckDetail

YEAR, WRONG_SIGNS, TARGET_MILLION_EUR = 2013, 1, 200


def check(found: Comparisons, runs: Runs) -> None:
    revenue = reported("levy_revenue_bn_eur")
    found.add(
        _("Revenue of the levy"),
        {str(year): sum(payers.levy_eur(year).values()) / 1e6 for year in revenue},
        {str(year): 1000 * bn_eur for year, bn_eur in revenue.items()},
        MILLION_EUR,
        None,
        fitted=False,
    )
    regions = flows(year=YEAR, settings=runs.settings, data=runs.data).states
    states = regions.join(BUNDLED["states"], left_on="key", right_on="state_id")
    compare(found, {state: eur / 1e6 for state, eur in states["state", "net_eur"].rows()})


def compare(found: Comparisons, million_eur: dict[str, float]) -> None:
    """Net flows lie on both sides of zero, so the error is set against their mean size."""
    published = BUNDLED["published_net_flows"].filter(year=YEAR)["state", "net_million_eur"].rows()
    pairs = {state: (million_eur[state], float(theirs)) for state, theirs in published}
    found.add(
        _("Net flows of {year} with BDEW's sign", year=YEAR),
        {"all": sum(ours * theirs > 0 for ours, theirs in pairs.values())},
        {"all": len(pairs)},
        _("number of states"),
        WRONG_SIGNS / len(pairs),
        fitted=False,
    )
    error = fmean(abs(ours - theirs) for ours, theirs in pairs.values())
    our_size, size = (fmean(map(abs, side)) for side in zip(*pairs.values(), strict=True))
    name = _(
        "Net flows of {year} by state: off BDEW's by {error:,.0f} on average, the target is {target}",
        year=YEAR,
        error=error,
        target=TARGET_MILLION_EUR,
    )
    found.rows.append(
        Check(name, our_size, size, MILLION_EUR, error / size, TARGET_MILLION_EUR / size, False, len(pairs))
    )
    found.details += [
        CheckDetail(name, state, ours, theirs, MILLION_EUR, ours / theirs - 1)
        for state, (ours, theirs) in pairs.items()
    ]
