"""Run the model for every place, and write the site from the municipalities up."""

import os
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from wattwert.atlas import words
from wattwert.atlas.crew import crew
from wattwert.atlas.pages import Atlas, Entry, parent_of
from wattwert.errors import InputError
from wattwert.files.folders import replacing_folder
from wattwert.files.urls import legal_pages
from wattwert.fleet.fleet_run import FleetSource
from wattwert.language import _
from wattwert.places import finding
from wattwert.places.finding import Place
from wattwert.places.many import Part, Places, headline
from wattwert.reports.views import check_language
from wattwert.reports.views.fleet import fleet as fleet_report
from wattwert.reports.views.place import place as place_report

MOST_WORKERS = 4  # unless more are asked for, since each needs memory of its own


@dataclass(frozen=True)
class WrittenAtlas:
    places: int
    size_bytes: int
    warnings: Sequence[str]  # they may name a register file or quote a row, so no page has them


def write_atlas(
    folder: Path | str,
    place: str | None = None,
    files: FleetSource = (),
    *,
    lang: str = "en",
    csv: str = "plain",
    imprint: str | None = None,
    privacy: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    **options: Any,
) -> WrittenAtlas:
    """Write a site with a page for every place. An earlier atlas in the folder stays whole until this one is.

    Args:
        folder: It must be new, empty or an earlier atlas. The publisher's own files in it stay.
        place: A state or a district; by default Germany.
        files: Register files. Without any, it is the bundled estimate.
        lang: `en` or `de`.
        csv: `plain`, or `de` for German Excel.
        imprint: The address of a page that each footer links to, or the name of a page in the folder.
        privacy: The same for the privacy page.
        workers: The number of processes; by default one for each core, up to four.
        progress: Called with the number of places that are done, and of all.
        options: `year`, `prices`, `settings`, `data`, `metered` and `metered_year`, as in `place`.
    """
    check_language(lang)
    legal = legal_pages(imprint, privacy, in_a_folder=True)
    top = _top(place) if place else ""
    with replacing_folder(Path(folder)) as new:
        places = Places.of(files, within=top or None, workers=workers, published=True, **options)
        names = {one.key: one.name for one in places.places if one.level != "municipality"}
        request, account = places.request, places.account
        site = Atlas(
            new, top, {"": words.GERMANY, **names}, request.year, request.prices, lang, csv == "de", *legal
        )
        site.write_assets(places.places)
        site.write_about(
            words.about(
                site.credit, account, sorted(Path(name).stem for name in request.method.tables.hashes())
            )
        )
        warnings = places.files.register.warnings if places.files else ()
        processes = 1 if len(top) == 5 else workers or min(os.cpu_count() or 1, MOST_WORKERS)
        entries = _write_places(site, places, processes, progress)
        site.write_list("municipalities.csv", _of_level("municipality", entries))
        site.write_list("districts.csv", _of_level("district", entries))
        if not top:
            germany = fleet_report(places.germany())
            title = words.GERMANY if places.files else germany.title
            kind = _("PV and onshore wind, {year}", year=request.year)
            site.write_place("", replace(germany, kind=kind, title=title), _of_level("state", entries))
        size = sum(path.stat().st_size for path in new.rglob("*") if path.is_file())
    return WrittenAtlas(len(entries), size, warnings)


def _top(name: str) -> str:
    """The key of the state or district that a name means. A state wins, and a city may be a state or a district."""
    if name.casefold() in ("germany", "deutschland"):
        return ""
    wholes = [*map(_largest_with_the_land_of, finding.candidates(name))]
    for digits in (2, 5):
        keys = {key for key in wholes if len(key) == digits}
        if len(keys) == 1:
            return keys.pop()
    if not wholes and not finding.suggestions(name):
        message = _("No state or district is called {name!r}. For all of Germany, give no name.", name=name)
        raise InputError(message, "place")
    village = finding.find(name)
    message = _(
        "{name} is a municipality, and an atlas covers a state or a district. For its district, give the key {key}.",
        name=village.name,
        key=parent_of(village.key),
    )
    raise InputError(message, "place")


def _largest_with_the_land_of(place: Place) -> str:
    around = (finding.find(place.key[:digits]) for digits in (2, 5, 8))
    return next(one.key for one in around if one.population == place.population)


def _of_level(level: str, entries: Sequence[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry[0].level == level]


def _write_places(
    site: Atlas, places: Places, workers: int, progress: Callable[[int, int], object] | None
) -> list[Entry]:
    """A state's page lists its districts, so it waits for them. A register's state is too large to copy to a worker."""
    entries: list[Entry] = []
    tell = progress or (lambda done, total: None)
    tell(0, len(places.places))
    with crew(workers) as run:
        for are_states, parts in groupby(places.parts(), lambda part: part.places[0].level == "state"):
            districts = _of_level("district", entries) if are_states else []
            jobs = (partial(_write_part, site, part, districts) for part in parts)
            for done in (job() for job in jobs) if are_states and places.files else run(jobs):
                entries += done
                tell(len(entries), len(places.places))
    return entries


def _write_part(site: Atlas, part: Part, earlier: Sequence[Entry]) -> list[Entry]:
    """A part gives a district after its municipalities. `earlier` are the places of other parts that its pages list."""
    inside: Mapping[str, list[Entry]] = defaultdict(list)
    for entry in earlier:
        inside[parent_of(entry[0].key)].append(entry)
    entries: list[Entry] = []
    for result in part.results():
        key = result.place.key
        site.write_place(key, place_report(result), inside[key])
        figures = headline(result)
        if len(result.plants) and not len(result.groups()):  # what is hidden is not zero
            figures = dict.fromkeys(figures) | {"population": result.place.population}
        entries.append((result.place, figures))
        inside[parent_of(key)].append(entries[-1])
    return entries
