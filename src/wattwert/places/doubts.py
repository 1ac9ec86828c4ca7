"""The warnings of a place's result."""

from collections.abc import Iterator

import polars as pl

from wattwert.data import BUNDLED
from wattwert.flags import Notice
from wattwert.fleet import FleetResult, national_table
from wattwert.language import _
from wattwert.model.payment.market import last_recorded_year
from wattwert.places import finding
from wattwert.places.finding import Place

C = pl.col
LEAST_SHARE, LEAST_GAP_KW = 0.7, 100  # two capacities that are closer do not contradict each other
MOST_ASSUMED_SHARE = 0.03


def warnings_of(typed: str, place: Place, fleet: FleetResult) -> tuple[Notice, ...]:
    found = [*_also_a_postcode(typed, place)]
    found += (
        _off_the_stock(place, fleet.register.plants)
        if fleet.estimate
        else [*_incomplete(place, fleet), *_assumed(place, fleet)]
    )
    return (*found, *projection(fleet))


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


def _capacity_kw(rows: pl.DataFrame, year: int) -> float:
    share = C("estimated_share").fill_null(1) if "estimated_share" in rows else 1
    return float(
        rows.filter(national_table.stands_in(year))
        .select((C("count") * C("capacity_kw") * share).sum())
        .item()
    )


def _also_a_postcode(typed: str, place: Place) -> Iterator[Notice]:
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


def _incomplete(place: Place, fleet: FleetResult) -> Iterator[Notice]:
    """Files may lack plants throughout, or those of one technology."""
    bundled = national_table.cohorts(place.key)
    bundled_kw = _capacity_kw(bundled, fleet.year)
    if fleet.total["capacity_kw"] < LEAST_SHARE * bundled_kw:
        message = _(
            "Your files hold only {share:.0%} of the capacity that the bundled table has here, so plants may be missing.",
            share=fleet.total["capacity_kw"] / bundled_kw,
        )
        yield Notice("register_incomplete", message)
        return
    for technology, name in (("pv", _("PV")), ("wind", _("onshore wind"))):
        held_kw, known_kw = (
            _capacity_kw(rows.filter(technology=technology), fleet.year)
            for rows in (fleet.register.plants, bundled)
        )
        if held_kw < LEAST_SHARE * known_kw and known_kw - held_kw > LEAST_GAP_KW:
            message = _(
                "For {technology}, your files hold only {share:.0%} of the capacity that the bundled table has here.",
                technology=name,
                share=held_kw / known_kw,
            )
            yield Notice("register_incomplete", message)


def _assumed(place: Place, fleet: FleetResult) -> Iterator[Notice]:
    plants = fleet.register.plants
    kw = _capacity_kw(plants.filter(C("flags").str.contains("municipality_assumed")), fleet.year)
    if place.level == "municipality" and kw > MOST_ASSUMED_SHARE * _capacity_kw(plants, fleet.year):
        message = _(
            "Plants with {kw:,.0f} kW have no municipality key and may stand next door. Check the flags in the list of plants.",
            kw=kw,
        )
        yield Notice("municipality_assumed", message)


def _off_the_stock(place: Place, plants: pl.DataFrame) -> Iterator[Notice]:
    """The sources put some parks in different municipalities. The stock of summer 2024 only shows what is missing."""
    stocks = BUNDLED["municipalities"].filter(C("municipality").str.starts_with(place.key))
    for year in (2023, 2024):
        ours, theirs = (
            _capacity_kw(plants.filter(technology="pv"), year),
            float(stocks[f"pv_kw_{year}"].sum()),
        )
        is_too_much = year == 2023 and stocks["pv_kw_2023"].count() and theirs < LEAST_SHARE * ours
        if (ours < LEAST_SHARE * theirs or is_too_much) and abs(ours - theirs) > LEAST_GAP_KW:
            message = _(
                "Do not rely on the PV figures here. For {year} the estimate has {ours:,.0f} kW, but another count of the register "
                "has {theirs:,.0f} kW. Download the place's plants from the register and give the file.",
                year=year,
                ours=ours,
                theirs=theirs,
            )
            yield Notice("estimate_contradicted", message)
            return
