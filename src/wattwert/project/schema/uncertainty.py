"""What `wattwert risk` draws."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.fields import Positive, Section, mismatch
from wattwert.project.schema.money import Cover

MOST_CASES = 5_000_000
PARAMETERS = {
    "normal": ("sd",),
    "lognormal": ("sd",),
    "triangular": ("low", "high"),
    "uniform": ("low", "high"),
}


class Uncertain(Section):
    """One uncertain key, in that key's unit."""

    key: str = Field(description="Such as costs.capex_eur_per_kw")
    distribution: Literal["normal", "lognormal", "triangular", "uniform"] = Field(description="Its shape")
    mean: float | None = Field(None, description="Normal, lognormal: by default the file's value")
    sd: Positive | None = Field(None, description="Normal, lognormal: standard deviation of the value")
    low: float | None = Field(None, description="Triangular, uniform")
    mode: float | None = Field(None, description="Triangular: by default the file's value")
    high: float | None = Field(None, description="Triangular, uniform")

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

    keys: tuple[str, str] = Field(description="Both must be inputs")
    value: Annotated[float, Field(gt=-1, lt=1)] = Field(description="Of their normal scores")


class RiskSettings(Section):
    """The Monte Carlo run."""

    cases: Annotated[int, Field(ge=100, le=MOST_CASES)] = Field(10_000, description="Number of draws")
    seed: Annotated[int, Field(ge=0, le=2**32)] = Field(1, description="The same seed gives the same result")
    weather_sd: Annotated[float, Field(ge=0, le=0.3)] | None = Field(
        None, description="Spread of each year's energy; by default that of the record for PV and wind"
    )
    least_dscr: Cover = Field(1.0, description="The cover that must hold in every year")
    input: tuple[Uncertain, ...] = ()
    correlation: tuple[Correlation, ...] = ()
