"""The model's known biases. Reports and the README name the same ones."""

from wattwert.language import _

BIASES = (
    _(
        "Wind generation is 3 to 5 % above the statistics in 2022 to 2024, and wind support 7 % too high in 2024."
    ),
    _("PV generation is 5 % above the statistics in 2025, and PV support 3 % too high in 2024."),
    _(
        "Wind yields are about 10 % too low in Saarland and Saxony, and up to 10 % too high in Brandenburg, in Bavaria and for turbines of 1998 to 2009."
    ),
    _(
        "The fleet's yield is probably too low for a well-placed new roof, and announced yields of new turbines are usually too high."
    ),
    _("Curtailment is spread evenly over Germany, though most of it falls on northern wind and Bavarian PV."),
    _(
        "PV investment of 2012 to 2022 lies above the national series, so those plants may earn more than shown."
    ),
    _(
        "Future market prices keep today's share of the base price, though more wind and PV will probably lower it."
    ),
)
