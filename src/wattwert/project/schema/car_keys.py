"""The section [car] of a project file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert import units
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.schema.declaring import REQUIRED, Section, Share, declare, when_own

Hour = Annotated[float, Field(ge=0, le=24)]
Power = Annotated[float, Field(gt=0, le=1000)]
HOURS_AWAY = {"commuter": (7.0, 17.0), "mostly_home": (15.0, 18.0)}  # from Monday to Friday; assumed
WEEKEND_HOURS_AWAY = HOURS_AWAY["mostly_home"]
AT_ONCE = when_own(_("the car charges at once"), lambda car, _project: car.charging == "at_once")


class ElectricCar(Section):
    """An electric car that charges on site, on top of the load in [hourly]. It makes an equal trip each day."""

    km: Annotated[float, Field(ge=0, le=2e5)] = declare(
        REQUIRED, _("Distance a year"), "Driven in a year", units.KM
    )
    charging: Literal["at_once", "surplus", "cheapest"] = declare(
        "surplus",
        _("It charges"),
        "On coming home, from the PV surplus, or in the cheapest hours, which at a fixed price are those of the surplus",
        words={
            "at_once": _("at once"),
            "surplus": _("from the surplus"),
            "cheapest": _("in the cheapest hours"),
        },
    )
    pattern: Literal["commuter", "mostly_home"] = declare(
        "commuter",
        _("It is at home"),
        "From Monday to Friday a commuter is away from 7 to 17 h. Else the car is away from 15 to 18 h; assumed",
        words={"commuter": _("at night and at weekends"), "mostly_home": _("most of the day")},
        idle=[
            when_own(
                _("the car's hours are given"),
                lambda car, _project: None not in (car.leaves_hour, car.returns_hour),
            )
        ],
    )
    leaves_hour: Hour | None = declare(
        None, _("It leaves at"), "From Monday to Friday, such as 7.5 for half past seven", units.TIME_OF_DAY
    )
    returns_hour: Hour | None = declare(
        None, _("It returns at"), "On those days, or after a night shift on the next", units.TIME_OF_DAY
    )
    kwh_per_100_km: Annotated[float, Field(ge=1, le=200)] = declare(
        17.5, _("Use per 100 km"), "From its battery; guides give 15 to 20", units.KWH_PER_100_KM
    )
    home_share: Share = declare(
        0.75, _("Share charged at home"), "Of its energy; as Neon assumes for a commuter", units.SHARE
    )
    battery_kwh: Annotated[float, Field(gt=0, le=2000)] = declare(
        60, _("Size of its battery"), "Usable; assumed", units.KWH, idle=[AT_ONCE]
    )
    reserve_share: Share = declare(
        0.5,
        _("Charge kept in reserve"),
        "Up to this share of its battery it charges at once, and only the rest waits; assumed",
        units.SHARE,
        idle=[AT_ONCE],
    )
    charger_kw: Power = declare(
        11, _("Highest charging power"), "11 for a wallbox, 2.3 for a socket", units.KW
    )
    lowest_kw: Power = declare(
        1.4,
        _("Lowest charging power"),
        "1.4 on one phase, 4.1 if the wallbox always uses three",
        units.KW,
        idle=[AT_ONCE],
    )
    efficiency: Annotated[float, Field(ge=0.5, le=1)] = declare(
        0.92,
        _("Charging efficiency"),
        "Before overhead_kw. The two defaults are fitted to HTW Berlin's 76 % at 1.4 kW and 90 % at 11 kW",
        units.SHARE,
    )
    overhead_kw: Annotated[float, Field(ge=0, le=2)] = declare(
        0.225,
        _("Its electronics while charging"),
        "Lost as long as it charges; HTW Berlin gives 0.15 to 0.35",
        units.KW,
    )

    @property
    def weekday_hours(self) -> tuple[float, float]:
        leaves, returns = HOURS_AWAY[self.pattern]
        return (
            leaves if self.leaves_hour is None else self.leaves_hour,
            returns if self.returns_hour is None else self.returns_hour,
        )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        leaves, returns = self.weekday_hours
        if (returns - leaves) % 24 == 0:
            message = _("The car leaves and returns at the same hour. Change one of the two.")
            raise InputError(message, self.given("returns_hour", "leaves_hour")[0])
        if self.lowest_kw > self.charger_kw:
            message = _("It is below the lowest charging power of {kw:g} kW. Check both.", kw=self.lowest_kw)
            raise InputError(message, "charger_kw")
        if self.overhead_kw >= self.efficiency * self.lowest_kw:
            message = _("At this power the car's electronics take all. Raise it, or lower overhead_kw.")
            raise InputError(message, "lowest_kw")
        return self
