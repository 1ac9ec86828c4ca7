"""The errors against single plants' meters. Those meters are not public, so the fit records only summaries."""

from dataclasses import dataclass

from wattwert.data import rows


@dataclass(frozen=True)
class Summary:
    value: float
    count: int  # of the plants, plant-years or regions behind it


def recorded(name: str) -> Summary:
    """A row of the table `calibration_errors`, which says what each means."""
    row = next(row for row in rows("calibration_errors") if row["name"] == name)
    return Summary(float(row["value"]), int(row["count"]))
