"""What the owner saves on each kWh that is used on site instead of bought."""

from dataclasses import dataclass, field

from wattwert.arrays import Floats, PerPlant, by_default
from wattwert.model.money import grown
from wattwert.model.timeline import CalendarSeries, Timeline


@dataclass(frozen=True)
class RetailPrice(PerPlant):
    """The user's own price, or else the table of past and future prices."""

    given_eur_per_kwh: Floats | None = None  # at t = 0
    by_calendar_year: CalendarSeries = field(default_factory=lambda: CalendarSeries.for_all(0.0))
    growth: Floats = by_default(0)  # a year, on top of either

    def eur_per_kwh(self, timeline: Timeline) -> Floats:
        """In nominal money, by period."""
        price = (
            self.by_calendar_year.over(timeline) if self.given_eur_per_kwh is None else self.given_eur_per_kwh
        )
        return price * grown(self.growth, timeline.operating_year)
