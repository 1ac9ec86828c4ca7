"""What `wattwert risk` draws."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert import units
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.schema.declaring import (
    REQUIRED,
    Positive,
    Section,
    declare,
    mismatch,
)
from wattwert.project.schema.money_keys import NO_LOAN, Cover

MOST_CASES = 5_000_000
PARAMETERS = {
    "normal": ("sd",),
    "lognormal": ("sd",),
    "triangular": ("low", "high"),
    "uniform": ("low", "high"),
}


class Uncertain(Section):
    """One uncertain key, in that key's unit."""

    key: str = declare(REQUIRED, _("Input"), "Such as costs.capex_eur_per_kw")
    distribution: Literal["normal", "lognormal", "triangular", "uniform"] = declare(
        REQUIRED,
        _("Distribution"),
        "Its shape",
        words={
            "normal": _("normal"),
            "lognormal": _("log-normal"),
            "triangular": _("triangular"),
            "uniform": _("evenly spread"),
        },
    )
    mean: float | None = declare(None, _("mean"), "Normal, lognormal: by default the file's value")
    sd: Positive | None = declare(
        None, _("standard deviation"), "Normal, lognormal: standard deviation of the value"
    )
    low: float | None = declare(None, _("lowest"), "Triangular, uniform")
    mode: float | None = declare(None, _("likeliest"), "Triangular: by default the file's value")
    high: float | None = declare(None, _("highest"), "Triangular, uniform")

    @model_validator(mode="after")
    def _check(self) -> Self:
        needed = PARAMETERS[self.distribution]
        optional = {"triangular": "mode", "uniform": ""}.get(self.distribution, "mean")
        for key in ("mean", "sd", "low", "mode", "high"):
            if key != optional and (key in needed) != bool(self.given(key)):
                raise mismatch(f'distribution = "{self.distribution}"', key, key in needed)
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise InputError(_("low must be less than high."), "low")
        return self


class Correlation(Section):
    """Two uncertain keys that move together."""

    keys: tuple[str, str] = declare(REQUIRED, _("Inputs"), "Both must be inputs")
    value: Annotated[float, Field(gt=-1, lt=1)] = declare(
        REQUIRED, _("Correlation"), "Of their normal scores", units.RATIO
    )


class RiskSettings(Section):
    """The Monte Carlo run."""

    cases: Annotated[int, Field(ge=100, le=MOST_CASES)] = declare(
        10_000, _("Number of draws"), "Number of draws", units.COUNT
    )
    seed: Annotated[int, Field(ge=0, le=2**32)] = declare(
        1, _("Seed of the draws"), "The same seed gives the same result"
    )
    weather_sd: Annotated[float, Field(ge=0, le=0.3)] | None = declare(
        None,
        _("Spread of a year's weather"),
        "Spread of each year's energy; by default that of the record for PV and wind",
        units.SHARE,
    )
    least_dscr: Cover = declare(
        1.0, _("DSCR that must hold"), "The cover that must hold in every year", units.RATIO, idle=[NO_LOAN]
    )
    input: tuple[Uncertain, ...] = ()
    correlation: tuple[Correlation, ...] = ()
