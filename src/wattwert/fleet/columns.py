"""The names of what a fleet adds up."""

# Where a year's revenue comes from, and where it goes. Each side adds up to the revenue.
SOURCES = ("support_eur", "market_eur", "own_use_eur", "compensation_eur")
USES = ("capital_cost_eur", "operation_eur", "lease_eur", "profit_eur")
YEARLY_MONEY = (
    "revenue_eur",
    "support_eur",
    "profit_eur",
    *SOURCES[1:],
    *USES[:-1],
    "net_support_eur",
    "avoided_fees_eur",
)
YEARLY = ("energy_kwh", *YEARLY_MONEY, "fed_in_kwh")
SERIES = ("plants", "capacity_kw", *YEARLY)

# A stake is the money that rides on a shared assumption: what a figure gains if that assumption doubles. For the
# cost of capital it is the gain per unit of the rate, and for a case of prices the gain in that case.
STAKES = ("yield", "investment", "running_costs", "own_use", "cost_of_capital", "low_prices", "high_prices")
PROFIT_STAKES = tuple(f"profit_stake_{name}" for name in STAKES)
NPV_STAKES = tuple(f"npv_stake_{name}" for name in (*STAKES, "life"))  # no year's profit hangs on the life

# What each row of the result has.
PLANT_YEARLY = ("energy_kwh", "revenue_eur", "support_eur", "profit_eur", "compensation_eur", "lease_eur")
PER_KWH = ("tariff_eur_per_kwh", "lcoe_eur_per_kwh", "margin_eur_per_kwh")
PLANT_FIGURES = ("npv_eur", *PER_KWH, "irr")
# What a fleet's reports read of each row. The rest need not stay in memory.
REPORTED = (
    "capacity_kw",
    "count",
    "estimated_share",
    "commissioning_year",
    "in_operation",
    "support_ends",
    "flags",
)

# The readings of a plant up to this size are personal data. No report or summary shows them on their own.
PRIVATE_KW = 30

# A plant table may number its rows' places in this column. The series and the pools of readings then keep them apart.
AREA = "area"
