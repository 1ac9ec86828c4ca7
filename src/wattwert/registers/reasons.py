"""Why a row is skipped. Files and JSON store the English text, and reports show its translation."""

from wattwert.language import Message, _

REASONS: dict[str, Message] = {
    str(reason): reason
    for reason in (
        _("abroad"),
        _("damaged row"),
        _("date outside the law"),
        _("duplicate"),
        _("implausible capacity"),
        _("implausible date"),
        _("implausible value"),
        _("in another place"),
        _("missing value"),
        _("offshore"),
        _("other technology"),
        _("planned"),
        _("shut down without a date"),
        _("sum of the other rows"),
        _("unknown postcode"),
        _("unknown site"),
        _("unknown status"),
        _("unknown technology"),
        _("unreadable value"),
        _("withdrawn from the register"),
    )
}
# These rows are sound, but are not the plants that are asked for.
UNWANTED = (
    "abroad",
    "duplicate",
    "in another place",
    "offshore",
    "other technology",
    "planned",
    "sum of the other rows",
    "withdrawn from the register",
)
