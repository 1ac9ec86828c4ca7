"""What plants really fed in and were paid: the grid operators' accounts, or the user's own table."""

from wattwert.meters.matching import Matched, match
from wattwert.meters.readings import Readings
from wattwert.meters.recognising import MeterSource, holds_only_meters, read_meters

__all__ = ["Matched", "MeterSource", "Readings", "holds_only_meters", "match", "read_meters"]
