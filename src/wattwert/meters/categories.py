"""What a category of the grid operators' accounts says about its row. The rules are inferred, not taken from the official list.

A category such as SgK4820--Feb24 names the technology, the section of the act, and a date or a special case.
"""

import re
from dataclasses import dataclass
from typing import Literal

import polars as pl

Kind = Literal["feed_in", "sold", "own_use", "money", "fees", "unknown"]
TECHNOLOGIES = dict.fromkeys(("Sg", "So"), "pv") | dict.fromkeys(("Wn", "Wi", "Wr"), "wind")
OTHER_TECHNOLOGIES = ("Wf", "Bi", "Wa", "Ga", "Ge", "De", "Kl", "Gr")
MONTH = r"(Jan|Feb|M..|Apr|Jun|Jul|Aug|Sep|Okt|Nov|Dez)"
SOLD_FORMS = r"(?i)^(2|DV|Marktpr.*mie|Direktvermarktung)$"


@dataclass(frozen=True)
class Rule:
    pattern: str
    kind: Kind


# The first that fits counts.
RULES = (
    Rule(r"SgK3341.*", "own_use"),  # paid own use of roofs of 2009 to 2012
    Rule(r"SgK334[23].*", "money"),  # its deduction, with negative kWh
    Rule(r".*SV", "own_use"),
    Rule(r".*FLP", "money"),  # it repeats the energy
    Rule(r".*(SZ|AB)", "money"),  # penalties and corrections
    Rule(
        r"..-vNNe.*|..K6[23].*FB", "fees"
    ),  # avoided grid fees, and the municipality's share: not the owner's support
    Rule(r".*SO-DV|..K33b1-MPM.*", "sold"),
    Rule(r".*aMW", "feed_in"),  # the support has ended, and the grid operator passes on the market value
    Rule(r".*SV.*", "unknown"),
    Rule(rf"..K\d.*(\d\d|{MONTH})", "feed_in"),
)


def described(categories: pl.Series) -> pl.DataFrame:
    """The technology (pv, wind or other) and the kind of each distinct category."""
    distinct = categories.drop_nulls().unique()
    return pl.DataFrame(
        [(one, TECHNOLOGIES.get(one[:2], "other"), _kind(one)) for one in distinct],
        {"category": pl.String, "technology": pl.Categorical, "kind": pl.Categorical},
        orient="row",
    )


def _kind(category: str) -> Kind:
    if category[:2] not in (*TECHNOLOGIES, *OTHER_TECHNOLOGIES) or len(category) > 20:
        return "unknown"
    return next((rule.kind for rule in RULES if re.fullmatch(rule.pattern, category)), "unknown")
