"""What a battery earns on typical days, beside the real hours of a year that the days have not seen.

The real prices are not bundled, so scripts/typical_days_check.py computes both sides.
"""

from wattwert.data import BUNDLED
from wattwert.language import _
from wattwert.validation.comparisons import Comparisons, Runs

NOTE = _(
    "A battery's rows set typical days from two other years beside the year's real prices, both with perfect foresight. Settings do not move them."
)


def check(found: Comparisons, _runs: Runs) -> None:
    for case, period, model, real in BUNDLED["typical_days_check"][
        "case", "period", "model_eur", "real_eur"
    ].rows():
        name, target = {
            "park": (_("Typical days {year}: park with battery", year=period), 0.05),
            "alone": (_("Typical days {year}: battery alone", year=period), 0.10),
            "added": (_("Typical days {year}: what the battery adds", year=period), None),
            "quarter_hours": (_("Hours against quarter hours, {months}", months=period), None),
        }[case]
        found.add(name, {period: model}, {period: real}, "EUR", target, fitted=False)
    found.notes.append(NOTE)
