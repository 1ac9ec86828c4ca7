"""The transmission operators' Bewegungsdaten of 2016 to 2025: several rows for each plant, in kWh and euros."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

import polars as pl

from wattwert.errors import InputError
from wattwert.files import headings, values
from wattwert.files.headings import listed
from wattwert.files.tables import TextColumns
from wattwert.files.text import plain_word
from wattwert.language import _
from wattwert.meters.readings import REST, FileSums, Readings, count_small, hashed

Kind = Literal["feed_in", "sold", "own_use", "money", "fees", "unknown"]
TECHNOLOGIES = (
    dict.fromkeys(("Sg", "So"), "pv")
    | dict.fromkeys(("Wn", "Wi", "Wr"), "wind")
    | {"Wf": "wind_offshore", "Bi": "biomass", "Wa": "hydro"}
    | dict.fromkeys(("Ga", "Ge", "De", "Kl", "Gr"), "other")
)
MONTH = r"(Jan|Feb|M..|Apr|Jun|Jul|Aug|Sep|Okt|Nov|Dez)"
SOLD_FORMS = r"(?i)^(2([.,]0+)?|DV|Marktpr.*mie|Direktvermarktung)$"

C = pl.col
# Headings, without case, umlauts, punctuation and what stands in brackets.
HEADINGS = {
    "key": r"(eeg)?anlagen(schluessel|nummer)",
    "number": r"eegmastr(nr|nummer)",
    "category": r"(eeg)?(verguetungs)?(kategorie|gruppe)",
    "kwh": r"(strommenge|einspeisung|phys|menge|jahresarbeit)(in)?([km]wh)?|in\d{4}eingespeistejahresarbeit",
    "eur": r"(eegzahlung|verguetung|finz|betrag)(in)?(euro?)?|verguetungfuerin\d{4}.*",
    "form": r"veraeusserungsform|typ",
}
ONE_NUMBER = r"^\W*((?:EEG|SEE)\d{12})\W*$"
MOST_LISTED = 10

# What a category says about its row. The rules are inferred, not taken from the official list, and the first that fits
# counts. A category such as SgK4820--Feb24 names the technology, the section of the act, and a date or a special case.
KINDS: dict[str, Kind] = {
    r"SgK3341.*": "own_use",  # paid own use of roofs of 2009 to 2012
    r"SgK334[23].*": "money",  # its deduction, with negative kWh
    r".*SV": "own_use",
    r".*FLP": "money",  # it repeats the energy
    r".*(SZ|AB)": "money",  # penalties and corrections
    r"..-vNNe.*|..K6[23].*FB": "fees",  # avoided grid fees and the municipality's share: not the owner's
    r".*SO-DV|..K33b1-MPM.*": "sold",
    r".*aMW": "feed_in",  # the support has ended, and the grid operator passes on the market value
    r".*SV.*": "unknown",
    rf"..K\d.*(\d\d|{MONTH})": "feed_in",
}


def described(categories: pl.Series) -> pl.DataFrame:
    """The technology and the kind of each distinct category."""
    distinct = categories.drop_nulls().unique()
    return pl.DataFrame(
        [(one, TECHNOLOGIES.get(one[:2], "other"), _kind(one)) for one in distinct],
        {"category": pl.String, "technology": pl.Categorical, "kind": pl.Categorical},
        orient="row",
    )


def _kind(category: str) -> Kind:
    if category[:2] not in TECHNOLOGIES or len(category) > 20:
        return "unknown"
    return next((kind for pattern, kind in KINDS.items() if re.fullmatch(pattern, category)), "unknown")


@lru_cache(maxsize=1024)
def column_of(heading: str) -> str | None:
    word = plain_word(re.sub(r"[(\[].*?[)\]]", "", heading[:200]))
    return next((name for name, pattern in HEADINGS.items() if re.fullmatch(pattern, word)), None)


def wants(heading: str) -> bool:
    return column_of(heading) is not None


def are_accounts(header: Iterable[str]) -> bool:
    columns = set(map(column_of, header))
    return "category" in columns and not columns.isdisjoint(("key", "number"))


def hold_only_fees(header: list[str]) -> bool:
    """Avoided grid fees are published in a table of their own, which has no kWh."""
    names_fees = any(re.search(r"vnne|vermieden", plain_word(heading)) for heading in header)
    return names_fees and "kwh" not in map(column_of, header)


def readings_of(name: str, year: int, batches: Iterable[TextColumns]) -> Readings:
    """One table's rows, added up for each plant. A row of an unknown category is reported and left out."""
    plants, others, by_category = [], [], []
    for sheet in batches:
        if not {"kwh", "eur"} <= set(map(column_of, sheet.header)):
            return _without_amounts(name, sheet.header)
        rows = _typed(name, sheet)
        by_category.append(
            rows.group_by("category", "technology", "kind").agg(pl.len(), C("kwh", "eur").sum())
        )
        of_fleet, beside = _by_plant(rows)
        plants.append(of_fleet)
        others.append(beside)
    sums = pl.concat(by_category).group_by("category", "technology", "kind").sum()
    table = pl.concat(plants, rechunk=False).with_columns(year=pl.lit(year, pl.Int16))
    small_plants = count_small(table["feed_in_kwh"] + table["own_kwh"])
    rest = pl.concat(others).with_columns(year=pl.lit(year, pl.Int16)).select(list(REST))
    return Readings(table, (_file_sums(name, year, sums, small_plants),), tuple(_notes(name, sums)), rest)


def _without_amounts(name: str, header: list[str]) -> Readings:
    if hold_only_fees(header):
        return Readings(notes=(_("{name} holds only avoided grid fees and was not used.", name=name),))
    message = _(
        "{name} lacks the column Strommenge or EEG_Zahlung. Give the file as it was published. Its headings are: {found}.",
        name=name,
        found=listed(header),
    )
    raise InputError(message, "metered")


def _typed(name: str, sheet: TextColumns) -> pl.DataFrame:
    """Blank lines, totals and repeated headers name neither a plant nor a category, and are no rows."""
    sheet.refuse_damage(name)
    heading_of = {column_of(heading) or "": heading for heading in sheet.cells.columns}
    rows = sheet.cells.select(
        *(
            (C(heading_of[column]) if column in heading_of else pl.lit(None, pl.String)).alias(column)
            for column in HEADINGS
        ),
        line=sheet.rows,
    )
    is_total = C("category").is_null() & ~pl.coalesce("number", "key").str.contains(r"\d{6}").fill_null(False)
    rows = rows.filter(~is_total, C("category").ne_missing(heading_of["category"])).with_columns(
        C("category").fill_null("")
    )
    amounts = {
        column: _amounts(name, rows, column, heading_of[column], units, sheet.usual_decimal)
        for column, units in (("kwh", headings.ENERGY), ("eur", headings.MONEY))
    }
    return rows.with_columns(**amounts).join(described(rows["category"]), on="category")


def _amounts(
    name: str, rows: pl.DataFrame, column: str, heading: str, units: dict[str, float], usual: str | None
) -> pl.Series:
    """As published, a point always separates thousands. A file that was saved again may have it otherwise."""
    text = rows[column].alias(heading)
    has_point = text.str.contains(".", literal=True).any()
    is_german = usual == "," and not (
        has_point and text.str.contains(r"\.(\d{0,2}|\d{4,})$|(^-?0|\d{4})\.").any()
    )
    try:
        found = values.numbers(text, "," if is_german else None, values.likely_marks(text, usual))
    except InputError as error:
        raise error.at(name) from None
    if (bad := (text.is_not_null() & ~found.is_finite().fill_null(False)).arg_true()).len():
        message = _(
            "{place}, row {row}: {text!r} is not a reading. Correct or empty it.",
            place=name,
            row=rows["line"][bad[0]],
            text=text[bad[0]][:40],
        )
        raise InputError(message, "metered")
    return found.fill_null(0) * headings.unit_size(heading, units)


def _by_plant(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The readings of PV and onshore wind, and the rest: other technologies, and euros that are no owner's support."""
    kind, kwh = C("kind"), C("kwh")
    is_fed_in = kind.is_in(["feed_in", "sold"])
    is_sold = (kind == "sold") | (is_fed_in & C("form").str.contains(SOLD_FORMS).fill_null(False))
    plant = {"number": hashed(C("number").str.extract(ONE_NUMBER)), "key": hashed(C("key"))}
    energy = {"own_kwh": kwh * (kind == "own_use"), "feed_in_kwh": kwh * is_fed_in, "sold_kwh": kwh * is_sold}
    is_of_fleet = C("technology").is_in(["pv", "wind"])
    parts = rows.filter(is_of_fleet, kind != "fees").select(
        **plant,
        is_wind=C("technology") == "wind",
        **energy,
        paid_eur=C("eur") * (kind != "unknown"),
        unknown_kwh=(kwh * (kind == "unknown")).cast(pl.Float32),
    )
    rest = rows.filter(~is_of_fleet | (kind.is_in(["fees", "unknown"]) & (C("eur") != 0))).select(
        C("technology").cast(pl.String), **plant, **energy, paid_eur="eur"
    )
    return parts.group_by(*plant, "is_wind").sum(), rest.group_by(*plant, "technology").sum()


def _file_sums(name: str, year: int, sums: pl.DataFrame, small_plants: int) -> FileSums:
    def kwh(*kinds: str, technology: str | None = None) -> float:
        chosen = sums.filter(C("kind").is_in(kinds), C("technology") == technology if technology else True)
        return float(chosen["kwh"].sum())

    return FileSums(
        name=name,
        year=year,
        rows=int(sums["len"].sum()),
        small_plants=small_plants,
        all_kwh=float(sums["kwh"].sum()),
        feed_in_kwh=kwh("feed_in", "sold"),
        pv_feed_in_kwh=kwh("feed_in", "sold", technology="pv"),
        wind_feed_in_kwh=kwh("feed_in", "sold", technology="wind"),
        generation_kwh=kwh("feed_in", "sold", "own_use"),
        paid_eur=float(sums["eur"].sum()),
    )


def _notes(name: str, sums: pl.DataFrame) -> list[str]:
    """Only what looks like a category is quoted, since a shifted cell may hold a plant's key."""
    unknown = sums.filter(kind="unknown").sort("len", "category", descending=[True, False])
    if unknown.is_empty():
        return []
    quoted = [
        repr(one) if len(one) <= 14 and not re.search(r"\d{8}", one) else "…" for one in unknown["category"]
    ]
    note = _(
        "{name}: {rows:,} rows with {kwh:,.0f} kWh have an unknown category and were left out: {categories}.",
        name=name,
        rows=int(unknown["len"].sum()),
        kwh=float(unknown["kwh"].sum()),
        categories=", ".join(list(dict.fromkeys(quoted))[:MOST_LISTED]),
    )
    return [note]
