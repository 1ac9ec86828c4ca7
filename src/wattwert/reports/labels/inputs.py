"""What an item without a name is called, before its number."""

from wattwert.language import _

LISTS = {
    "costs.investment": _("Investment"),
    "costs.running": _("Running costs"),
    "costs.one_off": _("One-off costs"),
    "loan": _("Loan"),
    "society.external": _("External costs"),
}
