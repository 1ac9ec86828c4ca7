"""The files of an atlas. A place's page is `<state>/<key>.html`, whichever part of Germany the atlas covers."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import ChoiceLoader, Environment, PackageLoader

import wattwert
from wattwert import units
from wattwert.atlas import words
from wattwert.atlas.maps import ClickMap, click_map
from wattwert.atlas.sheets import cells_of, sheet
from wattwert.data import BUNDLED
from wattwert.files.csv_output import Cell
from wattwert.files.urls import OWN_PAGE
from wattwert.language import _, joined, translate
from wattwert.places.finding import LEVEL_NAMES, Place
from wattwert.reports import page
from wattwert.reports.charts.canvas import TIPS_AS_DATA
from wattwert.reports.charts.germany import definitions
from wattwert.reports.model import HANGS_ON, Document, TextTable
from wattwert.reports.tabulate import with_unit

Headline = Mapping[str, Any]  # a place's main figures, which may be published
Entry = tuple[Place, Headline]
PARENT_DIGITS = {8: 5, 5: 2, 2: 0}
# The figures in a list of places as CSV: each with its head and its decimals.
LISTED = {
    "population": (_("Population"), 0),
    "plants": (_("Plants"), 0),
    "capacity_kw": (_("Capacity (kW)"), 1),
    "pv_kw": (_("PV (kW)"), 1),
    "wind_kw": (_("Wind (kW)"), 1),
    "energy_kwh": (_("Energy a year (kWh)"), 0),
    "support_eur": (_("EEG support (€)"), 0),
}


def address(key: str) -> str:
    """Germany has the empty key."""
    return f"{key[:2]}/{key}.html" if key else "index.html"


def parent_of(key: str) -> str:
    return key[: PARENT_DIGITS[len(key)]]


@dataclass(frozen=True)
class Within:
    """The places one level down, as a map and as a list."""

    title: str
    places: Sequence[Place]
    table: TextTable
    captions: Mapping[str, str]
    map: ClickMap | None
    csv: str


@dataclass(frozen=True)
class Atlas:
    """What all pages share."""

    folder: Path
    top: str  # the key of the place that the atlas covers
    names: Mapping[str, str]  # of it, and of the states and districts in it
    year: int
    prices: int | None
    lang: str
    german_csv: bool
    imprint_url: str | None = None
    privacy_url: str | None = None

    @property
    def name(self) -> str:
        return self.names[self.top]

    @property
    def credit(self) -> str:
        made = _(
            "Figures for {year}, computed with wattwert {version}.",
            year=self.year,
            version=wattwert.__version__,
        )
        prices = _("Money is in prices of {year}.", year=self.prices) if self.prices else ""
        data = _(
            "Data: {sources}.",
            sources=_("Bundesnetzagentur, DWD, Destatis, BKG, © OpenStreetMap contributors and others"),
        )
        return joined([made, prices, data])

    def legal_links(self, root: str) -> list[tuple[str, str]]:
        """Each address as a page writes it that reaches the start page by `root`, and its name."""
        named = ((self.imprint_url, _("Imprint")), (self.privacy_url, _("Privacy")))
        return [(root + url if OWN_PAGE.fullmatch(url) else url, name) for url, name in named if url]

    def write_place(self, key: str, report: Document, inside: Sequence[Entry]) -> None:
        """The page of the place at the top is also the start page."""
        within = self._within(key, inside) if inside else None
        above = [key[:digits] for digits in (0, 2, 5) if len(self.top) <= digits < len(key)]
        for name in dict.fromkeys([address(key), *[address("")] * (key == self.top)]):
            self._write_page(name, key or "germany", report, above, within)

    def write_about(self, report: Document) -> None:
        self._write_page("about.html", "about", report, [self.top], None)

    def write_list(self, name: str, entries: Iterable[Entry]) -> None:
        def row(place: Place, headline: Headline) -> list[Cell]:
            figures = [(headline[name], decimals) for name, (_head, decimals) in LISTED.items()]
            numbers: list[Cell] = [
                Decimal(f"{value:z.{decimals}f}") if value is not None and math.isfinite(value) else ""
                for value, decimals in figures
            ]
            return [place.key, place.name, place.lies_in, Decimal(self.year), *numbers]

        head = [
            _("Official key"),
            _("Name"),
            _("Lies in"),
            _("Year"),
            *(head for head, _decimals in LISTED.values()),
        ]
        rows = [row(*entry) for entry in sorted(entries, key=lambda entry: entry[0].key)]
        self._write(name, sheet([head, *rows], self.lang, self.german_csv))

    def write_assets(self, places: Sequence[Place]) -> None:
        """Data are scripts, since a browser lets a page from disk load nothing else."""
        ours, reports = files("wattwert.atlas") / "assets", files("wattwert.reports") / "templates"
        styles = (one.read_text(encoding="utf-8") for one in (reports / "report.css", ours / "atlas.css"))
        self._write("assets/atlas.css", "".join(styles))
        self._write("assets/atlas.js", (ours / "atlas.js").read_text(encoding="utf-8"))
        outlines = f'<svg class="unseen" aria-hidden="true">{definitions()}</svg>'
        self._write(
            "assets/outlines.js", f'document.body.insertAdjacentHTML("beforeend", {json.dumps(outlines)});\n'
        )
        self._write("assets/places.js", _search_index(places))

    def _within(self, key: str, inside: Sequence[Entry]) -> Within:
        inside = sorted(
            inside, key=lambda entry: entry[0].name.casefold().translate(str.maketrans("äöü", "aou"))
        )
        places, level = [place for place, _headline in inside], inside[0][0].level
        a_head = {
            place.key: one["capacity_kw"] / place.population
            for place, one in inside
            if place.population and one["capacity_kw"] is not None
        }
        names = {place.key: _told_apart(place, places) for place in places}
        support = [one["support_eur"] for _place, one in inside]
        money = units.EUR.fitted([min(filter(None, support), default=0)])  # so that no place reads 0.00
        table = TextTable(
            [
                _("Name"),
                _("Population"),
                with_unit(_("Capacity"), units.KW_A_HEAD.symbol),
                with_unit(_("Support"), money.symbol),
            ],
            [
                [
                    names[place.key],
                    units.number(place.population),
                    units.KW_A_HEAD.number(a_head.get(place.key)),
                    money.number(eur),
                ]
                for place, eur in zip(places, support, strict=True)
            ],
        )
        captions = {
            key: joined([name, units.KW_A_HEAD.amount(a_head.get(key))], ": ") for key, name in names.items()
        }
        csv = address(key).removesuffix("html") + "csv" if key else "states.csv"
        self.write_list(csv, inside)
        drawn = click_map(places, a_head) if len(places) > 1 else None
        return Within(words.PLURALS[level], places, table, captions, drawn, csv)

    def _write_page(
        self, name: str, stem: str, report: Document, above: Sequence[str], within: Within | None
    ) -> None:
        """A table's CSV is in its link. As files, Germany's would number 150,000."""
        tables = [one for chapter in report.chapters for one in chapter.blocks if isinstance(one, TextTable)]
        texts = (sheet(cells_of(table), self.lang, self.german_csv) for table in tables)
        downloads = [
            (f"{stem}-{at}.csv", f"data:text/csv;charset=utf-8,{quote(text, ',;:/()=+')}")
            for at, text in enumerate(texts, 1)
        ]
        root, context = "../" * name.count("/"), copy_context()
        context.run(TIPS_AS_DATA.set, True)
        markup = context.run(
            _environment().get_template("frame.html").render,
            site=self,
            root=root,
            document=report.translated(self.lang),
            crumbs=[(address(key), self.names[key]) for key in above],
            within=within,
            downloads=downloads,
            say=partial(translate, lang=self.lang),
            hangs_on=translate(HANGS_ON, self.lang),
        )
        markup, maps = re.subn("<defs>.*?</defs>", "", markup.replace(' class=""', ""))
        script = f'<script defer src="{root}assets/outlines.js"></script>\n' * bool(maps)
        self._write(name, markup.replace("</head>", f"{script}</head>", 1))

    def _write(self, name: str, text: str) -> None:
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())


@cache
def _environment() -> Environment:
    loaders = [PackageLoader("wattwert.atlas"), PackageLoader("wattwert.reports")]
    pages = page.environment().overlay(loader=ChoiceLoader(loaders), auto_reload=False)
    pages.globals = {
        **pages.globals,
        "address": address,
        "words": words.WORDS,
        "search_words": words.SEARCH_WORDS,
    }
    return pages


def _told_apart(place: Place, among: Sequence[Place]) -> str:
    """A city and the district around it may have one name, and so may two villages."""
    if sum(other.name == place.name for other in among) == 1:
        return place.name
    if place.level != "district":
        return f"{place.name} ({place.key})"
    is_city = BUNDLED["districts"].filter(district=place.key)["urban"].item()
    return joined([place.name, " (", _("City") if is_city else LEVEL_NAMES["district"], ")"], "")


def _search_index(places: Sequence[Place]) -> str:
    """Key, name, region and postcodes, the most populous first. A city that is a district or a state is listed once."""
    postcodes = dict(BUNDLED["postcodes"].sort("postcode").group_by("municipality").agg("postcode").rows())
    cities = {
        (one.key[:digits], one.population)
        for one in places
        for digits in (2, 5)
        if one.level == "municipality"
    }
    listed = sorted(
        (one for one in places if (one.key, one.population) not in cities), key=lambda one: -one.population
    )
    regions = {name: at for at, name in enumerate(dict.fromkeys(one.lies_in for one in listed))}
    rows = [[one.key, one.name, regions[one.lies_in], " ".join(postcodes.get(one.key, ()))] for one in listed]
    compact = partial(json.dumps, separators=(",", ":"))
    return f"window.REGIONS={compact([*regions])};\nwindow.PLACES={compact(rows)};\n"
