"""Many plants from a register: appraise each, add them up, and compare variants of the assumptions."""

from wattwert.fleet.fleet_run import appraise_fleet
from wattwert.fleet.result import FleetResult

__all__ = ["FleetResult", "appraise_fleet"]
