"""Words for the keys that hold text, and for the codes that they hold."""

from wattwert.language import _

HEADINGS: dict[str, str] = {
    "name": _("Name"),
    "product": _("Product"),
    "key": _("Input"),
    "result": _("Result"),
    "view": _("View"),
    "option": _("Option"),
    "cheaper_below": _("Cheaper below"),
    "cheaper_above": _("Cheaper above"),
    "weather": _("Weather"),
    "technology": _("Type"),
    "state": _("State"),
    "district": _("District"),
    "size_class": _("Size"),
    "mounting": _("Mounting"),
    "feed_in": _("Feed-in"),
    "quantity": _("Share of"),
    "variant": _("Variant"),
    "act": _("Act"),
    "auction_round": _("Auction round"),
    "source_id": _("Source"),
    "status": _("Status"),
    "battery.pays": _("It pays"),
    # Columns whose unit is that of their row
    "base": _("As given"),
    "mean": _("Mean"),
    "p50": "P50",
    "p75": "P75",
    "p90": "P90",
    "low": _("lower value"),
    "high": _("higher value"),
    "at_low": _("Result at lower"),
    "at_high": _("Result at higher"),
    # Sheets of a workbook
    "summary": _("Summary"),
    "years": _("Years"),
    "state_shares": _("State shares"),
    "correlations": _("Correlations"),
    "drivers": _("Drivers"),
}

# For each key, its codes.
CODES = {
    "technology": {
        "pv": _("PV"),
        "wind": _("Wind"),
    },
    "assumption": {
        "yield": _("Yield"),
        "local_yield": _("Local yield"),
        "single_yield": _("Yield of single plants"),
        "investment": _("Investment"),
        "running_costs": _("Running costs"),
        "own_use": _("Own use"),
        "cost_of_capital": _("Cost of capital"),
        "prices": _("Future prices"),
    },
    "product": {
        "power": _("Electricity"),
        "heat": _("Heat"),
    },
    "mounting": {
        "building": _("Roof"),
        "ground": _("Ground"),
        "plug_in": _("Plug-in"),
        "other": _("Other"),
        "facade": _("Facade"),
        "ground_conversion": _("Conversion land"),
    },
    "feed_in": {
        "full": _("Full"),
        "partial": _("Partial"),
    },
    "tariff_kind": {
        "fixed_tariff": _("Fixed tariff"),
        "applicable_value": _("Applicable value"),
    },
    "status": {
        "assumed": _("assumed"),
        "two_sources": _("read in two sources"),
        "one_source": _("read in one source"),
        "computed": _("computed"),
        "recalled": _("recalled, not verified"),
        "user": _("your own"),
    },
    "view": {
        "operator": _("Operator"),
        "market": _("Market"),
        "system": _("System"),
        "society": _("Society"),
    },
    "option": {
        "full_feed_in": _("Full feed-in"),
        "partial_feed_in": _("Partial feed-in"),
        "battery": _("With battery"),
    },
    "cost_kind": {
        "investment": _("Investment"),
        "grant": _("Grants"),
        "fixed": _("Fixed costs"),
        "lease": _("Lease"),
        "variable": _("Variable costs"),
        "fuel": _("Fuel"),
        "co2": _("CO₂"),
        "one_off": _("One-off costs"),
        "dismantling": _("Dismantling"),
    },
    "quantity": {
        "capacity": _("Capacity"),
        "energy": _("Energy"),
        "support": _("Support"),
        "profit": _("Profit"),
    },
    "rows": {
        "read": _("Read"),
        "kept": _("Kept"),
        "appraised": _("Appraised"),
    },
}
