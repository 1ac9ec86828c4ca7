"""PV, load and a battery through one year of 365 days, in quarter hours of Central European standard time."""

MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
DAYS = 365
STEPS_A_DAY = 96
STEPS = DAYS * STEPS_A_DAY
STEP_HOURS = 24 / STEPS_A_DAY
