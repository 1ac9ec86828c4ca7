"""Names of cost lines, and notes, that the model gives as plain English text."""

from wattwert.language import Message, _

KNOWN = (
    _("LCOE"),
    _("Revenue"),
    _("Exchange price"),
    _("Avoided cost"),
    _("Backup"),
    _("External costs"),
    _("Uninsured risk"),
    _("Past subsidy"),
    _("Investment"),
    _("Grant"),
    _("Fixed running costs"),
    _("Variable running costs"),
    _("Running costs"),
    _("Dismantling"),
    _("Fuel"),
    _("Overhaul"),
    _("Tax relief"),
    _("Battery"),
    _("Battery upkeep"),
    _("Inverter"),
    _("Municipality, less refund"),
    _("Small PV on a building is free of tax (EStG s.3 no.72), so its costs do not count."),
    _("The trade-tax multiplier was raised to the legal minimum (GewStG s.16(4))."),
    _("Interest reaches the barrier of EStG s.4h, which is not modelled."),
    _("EEG s.6 does not cover this plant, so nothing is paid to the municipality."),
)


def as_message(text: str) -> str:
    """The text as a `Message`, if it is one of the model's own."""
    return text if isinstance(text, Message) else next((known for known in KNOWN if known == text), text)
