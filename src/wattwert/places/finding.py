"""Find a place by its name as people type it, by its official key, or by a postcode."""

import difflib
import re
from dataclasses import dataclass
from functools import cache

import polars as pl

from wattwert.cache import kept
from wattwert.data import BUNDLED
from wattwert.errors import InputError
from wattwert.fleet import regions
from wattwert.fleet.regions import LEVELS, Level
from wattwert.language import _, joined

C = pl.col
LEVEL_NAMES: dict[str, str] = {
    "municipality": _("municipality"),
    "district": _("district"),
    "state": _("state"),
}
MOST_LISTED, LONGEST_NAME = 30, 120
# Words that name a level, and those that people abbreviate or leave out.
TITLES: dict[Level, str] = {
    "district": r"^(landkreis|kreis|lkr?|district|county) | (landkreis|kreis|district)$",
    "municipality": r"^(\w*stadt|\w*seebad|gemeinde|markt|city) | (stadt|gemeinde)$",
    "state": r"^(land|bundesland|freistaat|state) ",
}
FILLERS = r"\b(an|am|a|der|den|dem|d|in|im|i|bei|b|vor|v|ob|o|auf|of)\b"
OTHER_NAMES = {
    "nrw": "nordrhein westfalen",
    "bavaria": "bayern",
    "saxony": "sachsen",
    "lower saxony": "niedersachsen",
    "hesse": "hessen",
    "thuringia": "thueringen",
    "munich": "muenchen",
    "cologne": "koeln",
    "nuremberg": "nuernberg",
}


@dataclass(frozen=True)
class Place:
    key: str
    name: str
    level: Level
    population: int
    lies_in: str  # the names of its district and its state

    @property
    def is_one_municipality(self) -> bool:
        """A city may be a district or a state as well."""
        return self.level == "municipality" or _all_places().filter(key=self.key)["is_twin"].any()

    @property
    def described(self) -> str:
        return joined([self.name, " (", joined([LEVEL_NAMES[self.level], self.lies_in], ", "), ")"], "")


def _plain(name: pl.Expr) -> pl.Expr:
    """Lower-case words without umlauts, punctuation and fillers."""
    text = (
        name.str.normalize("NFC")
        .str.to_lowercase()
        .str.replace_many({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})
    )
    text = text.str.normalize("NFD").str.replace_all(r"\p{M}", "").str.replace_all(r"[^a-z0-9]+", " ")
    text = text.str.replace(r"^st ", "sankt ").str.replace_all(f"(?-u){FILLERS}", "")
    return text.str.replace_all(" +", " ").str.strip_chars()


def _without_umlauts(plain: pl.Expr) -> pl.Expr:
    return plain.str.replace_many({"ae": "a", "oe": "o", "ue": "u"})


@cache
def _all_places() -> pl.DataFrame:
    return kept("names", lambda: {"places": _listed_places()})["places"]


def _listed_places() -> pl.DataFrame:
    """The most populous first. Of a city and its district, which are the same land, `is_twin` marks the district."""
    table = pl.concat(regions.places(level).with_columns(level=pl.lit(level)) for level in LEVELS)

    def name_of(level: Level, digits: int) -> pl.Expr:
        known = regions.places(level)
        name = C("key").str.head(digits).replace_strict(known["key"], known["name"], default=None)
        return pl.when(C("key").str.len_bytes() > digits, name != C("name")).then(name)

    cities = table.filter(level="municipality").select(C("key").str.head(5), "population")
    twins = pl.concat([cities, cities.with_columns(C("key").str.head(2))]).with_columns(is_twin=True)
    return (
        table.join(twins.unique(), on=["key", "population"], how="left")
        .with_columns(
            C("is_twin").fill_null(False),
            plain=_plain(C("name")),
            lies_in=pl.concat_str(
                name_of("district", 5), name_of("state", 2), separator=", ", ignore_nulls=True
            ),
        )
        .sort("population", "key", descending=[True, False])
    )


def _places(rows: pl.DataFrame) -> list[Place]:
    return [Place(**row) for row in rows.select("key", "name", "level", "population", "lies_in").to_dicts()]


def of_postcode(postcode: str) -> list[Place]:
    keys = BUNDLED["postcodes"].filter(postcode=postcode)["municipality"]
    return _places(_all_places().filter(C("key").is_in(keys.implode())))


def municipalities_of(district: str) -> list[Place]:
    return _places(_all_places().filter(C("key").str.head(5) == district, level="municipality").sort("name"))


def within(key: str) -> list[Place]:
    """The place with this key and all that lie in it, in the order of their keys. Without a key, all of Germany's."""
    return _places(_all_places().filter(C("key").str.starts_with(key)).sort("key"))


def _by_number(digits: str) -> list[Place]:
    """A spreadsheet drops the leading zero. A district's key wins over the postcode with the same digits."""
    digits = digits.zfill({1: 2, 4: 5, 7: 8, 11: 12}.get(len(digits), 0))
    key = digits[:5] + digits[-3:] if len(digits) == 12 else digits
    for tried in (key, key.removesuffix("000") if len(key) == 8 else ""):
        if found := _places(_all_places().filter(key=tried)):
            return found
    return of_postcode(digits)


def _by_words(plain: str, table: pl.DataFrame) -> pl.DataFrame:
    """An exact name wins unless a larger place has it too, or it is a district's, which may be named after a town.

    Further words may say where the place lies.
    """
    begins = table.filter(pl.format("{} ", "plain").str.starts_with(f"{plain} "))
    exact = begins.filter(plain=plain)
    if len(exact) == 1 and exact["key"][0] == begins["key"][0] and exact["level"][0] != "district":
        return exact
    if len(begins):
        return begins
    first, *others = plain.split()
    rows = table.filter(pl.format("{} ", "plain").str.starts_with(f"{first} "))
    words = pl.format(" {} {}", "plain", _plain(C("lies_in")))
    for word in others:  # a typed word may be the short form of ours, as ours may be of the typed one
        shortened = [f" {word[:letters]} " for letters in range(3, len(word))]
        is_in_state = (
            C("key").str.head(2).is_in(regions.places("state").filter(code=word.upper())["key"].implode())
        )
        rows = rows.filter(pl.format("{} ", words).str.contains_any([f" {word}", *shortened]) | is_in_state)
    return rows


def candidates(text: str) -> list[Place]:
    """The places that a text may mean, the most populous first."""
    text = text.strip()[:LONGEST_NAME]
    if number := re.fullmatch(r"(?:DE?-)?([0-9 ]+)|([0-9]{5}) \D+", text):
        found = of_postcode(number[2]) if number[2] else _by_number(number[1].replace(" ", ""))
        named = [one for one in found if one in candidates(text[5:])] if number[2] else []
        return named or found
    if len(state := _all_places().filter(level="state", code=text.upper())):
        return _places(state)
    plain = pl.select(_plain(pl.lit(text))).item()
    for other, german in OTHER_NAMES.items():
        plain = re.sub(rf"^{other}$| {other}$", f" {german}", plain).strip()
    tries = [(plain, ~C("is_twin"))]
    for level, title in TITLES.items():
        if re.search(title, plain):
            tries += [
                (re.sub(title, "", plain), (C("level") == level) & (C("is_twin") == twin))
                for twin in (False, True)
            ]
    for spelling in (lambda words: words, _without_umlauts):
        for words, is_meant in filter(lambda one: one[0], tries):
            table = _all_places().filter(is_meant).with_columns(spelling(C("plain")))
            if len(rows := _by_words(pl.select(spelling(pl.lit(words))).item(), table)):
                return _places(rows)
    return []


def suggestions(text: str) -> list[Place]:
    """For a text that is not finished, or has a slip."""
    plain = pl.select(_plain(pl.lit(text[:LONGEST_NAME]))).item()
    table = _all_places().filter(~C("is_twin"))
    rows = table.filter(C("plain").str.starts_with(plain)) if len(plain) > 1 else table.clear()
    if rows.is_empty():
        near = table.filter((C("plain").str.len_bytes().cast(pl.Int64) - len(plain)).abs() <= 2)
        rows = near.filter(
            C("plain").is_in(difflib.get_close_matches(plain, near["plain"].to_list(), 5, 0.8))
        )
    return _places(rows.head(10))


def find(text: str) -> Place:
    """The one place that a text means. Otherwise the error lists the candidates with their keys."""
    found = candidates(text)
    if len(found) == 1:
        return found[0]
    text = text[:LONGEST_NAME]
    if found:
        head = _("{text!r} may mean {count} places. Give the key of yours:", text=text, count=len(found))
    elif found := suggestions(text):
        head = _("No place is called {text!r}. If you mean one of these, give its key:", text=text)
    else:
        head = _(
            "No municipality, district or state has the name, key or postcode {text!r}. For a part of a town, give the "
            "town or the postcode. For all of Germany, run: wattwert fleet",
            text=text,
        )
    lines = [joined(["", one.key.ljust(8), one.described], "  ") for one in found[:MOST_LISTED]]
    raise InputError(joined([head, *lines, "…" * (len(found) > MOST_LISTED)], "\n"), "place")
