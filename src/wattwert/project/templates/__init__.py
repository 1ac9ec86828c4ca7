"""Commented project files to start from, with present-day figures and their sources."""

import re
from pathlib import Path
from string import Template

from wattwert.errors import InputError, suggestion
from wattwert.files.atomic import replacing
from wattwert.language import ENGLISH, _, translate

FOLDER = Path(__file__).parent
SEGMENTS = {
    "home": "roof_small",
    "balcony": "roof_small",
    "firm": "roof_large",
    "pv-bid": "ground",
    "park-battery": "ground",
    "roof-pv": "roof_small",
    "ground-pv": "ground",
    "wind": "wind",
    "wind-bid": "wind",
    "old-roof": "roof_small",
    "old-turbine": "wind",
}  # these draw on the fleet's tables
# What the templates call their projects and items. Reports show these names as they stand in the file.
NAMES: dict[str, str] = {
    name: name
    for name in (
        _("My roof"),
        _("My balcony"),
        _("Our hall"),
        _("Roof PV"),
        _("Old roof"),
        _("Ground PV"),
        _("Solar park"),
        _("Solar park with a battery"),
        _("Wind turbine"),
        _("Wind farm"),
        _("Old turbine"),
        _("Solar heat"),
        _("Gas, combined cycle"),
        _("Hard coal"),
        _("Nuclear"),
        _("Inverter"),
        _("Land"),
        _("Bank"),
        _("More upkeep from year 11"),
        _("More wear from year 11"),
        _("Inspections for running on"),
    )
}
NAME = re.compile(r'(?m)(?<=^name = ")[^"]+')


def template_text(name: str, lang: str = ENGLISH) -> str:
    """The names are in the language. Keys and comments stay English."""
    known = sorted(path.stem for path in FOLDER.glob("*.toml"))
    plain = name.lower().replace("_", "-").replace(" ", "-")
    if plain not in known:
        raise InputError(
            _("There is no template {name!r}. {fix}", name=name, fix=suggestion(plain, known)), "template"
        )
    text = (FOLDER / f"{plain}.toml").read_text(encoding="utf-8")
    text = NAME.sub(lambda found: translate(NAMES[found[0]], lang), text)
    if plain not in SEGMENTS:
        return text
    from wattwert.project.templates.typical import typical_figures  # loads Polars

    return Template(text).substitute(typical_figures(SEGMENTS[plain]))


def write_new(text: str, path: Path) -> Path:
    if path.exists():
        raise InputError(
            _("{path} exists already. Remove it, or choose another name with --out.", path=str(path)), "out"
        )
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
    return path
