"""The constants of time that the readers and the hourly year share."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

EPOCH, MINUTE = datetime(1970, 1, 1), timedelta(minutes=1)
GERMANY = ZoneInfo("Europe/Berlin")
