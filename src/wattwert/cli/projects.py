"""The commands that work on project files."""

import math
import re
import tomllib
from pathlib import Path
from typing import Annotated

import typer

import wattwert
from wattwert.cli import options as o
from wattwert.cli.output import dispatch_progress, progress_bar, say, show, tell
from wattwert.errors import InputError
from wattwert.language import _

MOST_STEPS = 10_000


def new(
    template: Annotated[
        str | None,
        typer.Argument(
            help=_(
                "home, balcony, firm, roof-pv, old-roof, ground-pv, pv-bid, park-battery, "
                "wind, wind-bid, old-turbine, home-heat, solar-heat, gas, coal or nuclear"
            )
        ),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar=_("FILE"), help=_("By default TEMPLATE.toml."))] = None,
    source: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar=_("FILE"), help=_("In place of a template: a register or plant table.")
        ),
    ] = None,
    plant_id: Annotated[
        str | None, typer.Option("--id", metavar="ID", help=_("The plant in that table."))
    ] = None,
    lang: o.Lang = "en",
) -> None:
    from wattwert.project.templates import template_text, write_new

    if template and not (source or plant_id):
        path = write_new(template_text(template, lang), out or Path(f"{template}.toml"))
    elif source and plant_id and not template:
        path = _from_register(source, plant_id, out, lang)
    else:
        raise InputError(
            _("Give a template, as in: wattwert new home. Or give both --from and --id."), "template"
        )
    say(_("Wrote {path}. Edit it, then run: wattwert appraise {path}", path=path), lang)


def _from_register(source: Path, plant_id: str, out: Path | None, lang: str) -> Path:
    from wattwert.from_register import plant_as_project
    from wattwert.project.templates import write_new

    found = plant_as_project(source, plant_id)
    npv_eur = wattwert.appraise(tomllib.loads(found.text)).npv_eur or 0.0
    if not math.isclose(npv_eur, found.fleet_npv_eur, rel_tol=1e-6, abs_tol=1):
        message = _(
            "The project has an NPV of {ours:,.0f} €, and the fleet had {theirs:,.0f} €. The file takes over no settings, "
            "meter readings or own tables of that run.",
            ours=npv_eur,
            theirs=found.fleet_npv_eur,
        )
        tell(message, lang)
    return write_new(found.text, out or Path(re.sub(r"[^\w-]", "_", plant_id)[:100] + ".toml"))


def appraise(
    project: o.ProjectFile,
    settings: o.Set = None,
    out: o.Out = None,
    data: o.Data = None,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    with dispatch_progress(lang):
        result = wattwert.appraise(project, o.parse_settings(settings), data=data)
    show(result, as_json=as_json, lang=lang, out=out, csv=csv)


def compare(
    projects: Annotated[list[Path], typer.Argument(metavar=_("PROJECT.toml..."))],
    settings: o.Set = None,
    out: o.Out = None,
    data: o.Data = None,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    with dispatch_progress(lang):
        result = wattwert.compare(projects, o.parse_settings(settings), data=data)
    show(result, as_json=as_json, lang=lang, out=out, csv=csv)


def sensitivity(
    project: o.ProjectFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar=_("KEY[=FROM:TO[:STEPS]]"), help=_("Twice for a grid; never for a tornado.")),
    ] = None,
    result: o.Result = None,
    change: Annotated[str, typer.Option(help=_("How far the tornado moves each key."))] = "10 %",
    settings: o.Set = None,
    out: o.Out = None,
    data: o.Data = None,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    typed = dict(text.partition("=")[::2] for text in vary or ())
    ranges = {key: _steps(key, text) if text else None for key, text in typed.items()}
    share = o.parse_number(change, "change", "--change")
    with progress_bar(_("Cases"), lang) as progress:
        found = wattwert.sensitivity(
            project,
            ranges,
            result=result,
            change=share,
            overrides=o.parse_settings(settings),
            data=data,
            progress=progress,
        )
    show(found, as_json=as_json, lang=lang, out=out, csv=csv)


def _steps(key: str, text: str) -> list[float]:
    numbers = [o.parse_number(part, key, f"--vary {key}") for part in text.split(":")]
    first, last, steps = (*numbers, 11)[:3] if len(numbers) in (2, 3) else (0, 0, 0)
    if not 2 <= steps <= MOST_STEPS or steps % 1:
        raise InputError(
            _(
                "--vary {key}={text}: write FROM:TO, or FROM:TO:STEPS with 2 to {most:,} steps.",
                key=key,
                text=text,
                most=MOST_STEPS,
            )
        )
    return [round(first + (last - first) * step / (steps - 1), 12) for step in range(int(steps))]


def risk(
    project: o.ProjectFile,
    cases: Annotated[int | None, typer.Option(help=_("Number of draws."))] = None,
    seed: Annotated[int | None, typer.Option(help=_("The same seed gives the same result."))] = None,
    result: o.Result = None,
    settings: o.Set = None,
    out: o.Out = None,
    data: o.Data = None,
    lang: o.Lang = "en",
    csv: o.Csv = "plain",
    as_json: o.Json = False,
) -> None:
    with progress_bar(_("Cases"), lang) as progress:
        found = wattwert.risk(
            project,
            o.parse_settings(settings),
            cases=cases,
            seed=seed,
            result=result,
            data=data,
            progress=progress,
        )
    show(found, as_json=as_json, lang=lang, out=out, csv=csv)


def solve(
    project: o.ProjectFile,
    key: Annotated[str, typer.Argument(help=_("The key to find, such as revenue.award_eur_per_kwh."))],
    target: Annotated[
        str, typer.Option(metavar=_("RESULT=VALUE"), help=_("Such as equity_irr=8%."))
    ] = "npv_eur=0",
    between: Annotated[str | None, typer.Option(metavar=_("FROM:TO"), help=_("Search only here."))] = None,
    settings: o.Set = None,
    data: o.Data = None,
    lang: o.Lang = "en",
    as_json: o.Json = False,
) -> None:
    ((result, text),) = o.parse_settings([target]).items()
    low, high = (between or "").partition(":")[::2]
    ends = (
        (o.parse_number(low, key, "--between"), o.parse_number(high, key, "--between")) if between else None
    )
    value = o.parse_number(text, result, "--target")
    with dispatch_progress(lang):
        found = wattwert.solve(
            project, key, result, value, between=ends, overrides=o.parse_settings(settings), data=data
        )
    show(found, as_json=as_json, lang=lang)
