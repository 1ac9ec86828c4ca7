"""The warnings of a place's result."""

from collections.abc import Iterator

import polars as pl

from wattwert.data import BUNDLED
from wattwert.energy.column_arrays import numbers
from wattwert.flags import Notice
from wattwert.fleet import FleetResult, national_table
from wattwert.fleet.columns import PRIVATE_KW
from wattwert.language import _
from wattwert.model.payment.market import last_recorded_year
from wattwert.places import finding
from wattwert.places.areas import Areas
from wattwert.places.finding import Place

C = pl.col
LEAST_SHARE, LEAST_GAP_KW = 0.7, 100  # two capacities that are closer do not contradict each other
MOST_ASSUMED_SHARE = 0.03


def warnings_of(areas: Areas, fleet: FleetResult) -> list[tuple[Notice, ...]]:
    """Those of each area."""
    checks = (_off_the_stock,) if fleet.estimate else (_incomplete, _assumed)
    found: list[list[Notice]] = [[] for _place in areas.places]
    for check in checks:
        for area, notice in check(areas, fleet):
            found[area].append(notice)
    projected = [*projection(fleet)]
    return [(*own, *projected) for own in found]


def projection(fleet: FleetResult) -> Iterator[Notice]:
    if fleet.year > last_recorded_year(fleet.tables):
        message = _(
            "{year} is a projection in mean weather: no plant is added, and each is shut down at the end of its assumed life.",
            year=fleet.year,
        )
        yield Notice("projection", message)
    elif fleet.year > fleet.tables["irradiation_years"]["year"].sort()[-1]:
        message = _(
            "Our data for {year} are incomplete, so its figures are partly a forecast.", year=fleet.year
        )
        yield Notice("projection", message)


def _capacity_kw(areas: Areas, rows: pl.DataFrame, year: int, counts: pl.Expr | bool = True) -> list[float]:
    plants = national_table.PLANTS_HERE if "estimated_share" in rows else C("count")
    rows = rows.filter(national_table.stands_in(year), counts)
    kw = rows.select(kw=plants * C("capacity_kw"))
    return [*map(float, areas.sums(rows, numbers(kw, "kw")))]


def also_a_postcode(typed: str, place: Place) -> Iterator[Notice]:
    for other in (
        finding.of_postcode(place.key) if place.level == "district" and typed.strip().isdecimal() else ()
    ):
        message = _(
            "{text} is read as a district's key. It is also a postcode of {other}, whose key is {key}.",
            text=place.key,
            other=other.name,
            key=other.key,
        )
        yield Notice("key_is_postcode", message)


def _incomplete(areas: Areas, fleet: FleetResult) -> Iterator[tuple[int, Notice]]:
    """Files may lack plants throughout, or those of one technology."""
    bundled, cells = national_table.cohorts_of(areas.keys), areas.numbered(fleet.cells)
    running_kw = areas.sums(cells, numbers(cells, "capacity_kw")).tolist()
    by_technology = {
        name: [
            _capacity_kw(areas, rows, fleet.year, C("technology") == technology)
            for rows in (fleet.register.plants, bundled)
        ]
        for technology, name in (("pv", _("PV")), ("wind", _("onshore wind")))
    }
    for area, bundled_kw in enumerate(_capacity_kw(areas, bundled, fleet.year)):
        if running_kw[area] < LEAST_SHARE * bundled_kw:
            message = _(
                "The register files hold only {share:.0%} of the capacity that the bundled table has here, so plants may be missing.",
                share=running_kw[area] / bundled_kw,
            )
            yield area, Notice("register_incomplete", message)
            continue
        for name, (held_kw, known_kw) in by_technology.items():
            if held_kw[area] < LEAST_SHARE * known_kw[area] and known_kw[area] - held_kw[area] > LEAST_GAP_KW:
                message = _(
                    "For {technology}, the register files hold only {share:.0%} of the capacity that the bundled table has here.",
                    technology=name,
                    share=held_kw[area] / known_kw[area],
                )
                yield area, Notice("register_incomplete", message)


def _assumed(areas: Areas, fleet: FleetResult) -> Iterator[tuple[int, Notice]]:
    if areas.level != "municipality":
        return
    plants, is_assumed = fleet.register.plants, C("flags").str.contains("municipality_assumed")
    all_kw = _capacity_kw(areas, plants, fleet.year)
    for area, kw in enumerate(_capacity_kw(areas, plants, fleet.year, is_assumed)):
        if kw > max(MOST_ASSUMED_SHARE * all_kw[area], PRIVATE_KW * fleet.published):
            message = _(
                "Plants with {kw:,.0f} kW have no municipality key and may stand next door. Check the flags in the list of plants.",
                kw=kw,
            )
            yield area, Notice("municipality_assumed", message)


def _off_the_stock(areas: Areas, fleet: FleetResult) -> Iterator[tuple[int, Notice]]:
    """The sources put some parks in different municipalities. The stock of summer 2024 only shows what is missing."""
    estimated = {
        year: _capacity_kw(areas, fleet.register.plants, year, C("technology") == "pv")
        for year in (2023, 2024)
    }
    for area, key in enumerate(areas.keys):
        stocks = BUNDLED["municipalities"].filter(C("municipality").str.starts_with(key))
        for year, kw in estimated.items():
            ours, theirs = kw[area], float(stocks[f"pv_kw_{year}"].sum())
            is_too_much = year == 2023 and stocks["pv_kw_2023"].count() and theirs < LEAST_SHARE * ours
            if (ours < LEAST_SHARE * theirs or is_too_much) and abs(ours - theirs) > LEAST_GAP_KW:
                message = _(
                    "Do not rely on the PV figures here. For {year} the estimate has {ours:,.0f} kW, but another count of the register "
                    "has {theirs:,.0f} kW. Only a file of the place's plants from the register can settle it.",
                    year=year,
                    ours=ours,
                    theirs=theirs,
                )
                yield area, Notice("estimate_contradicted", message)
                break
