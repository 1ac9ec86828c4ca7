"""Write the two reference pages from the schemas: docs/project-file.md and docs/fleet-settings.md."""

from pathlib import Path

from pydantic import BaseModel

from wattwert.model.settings import SETTINGS, Settings
from wattwert.project import Project
from wattwert.project.schema.keys import section_model
from wattwert.project.schema.method_keys import OTHERWISE_NAMED, SETTING_OF_KEY

DOCS = Path(__file__).parents[1] / "docs"
GENERATED = "<!-- Written by scripts/reference_pages.py. -->\n"
PROJECT_HEAD = """# The project file: every key

A project file is TOML in any common encoding. Rates and shares are fractions: `0.04`, or `"4 %"` in quotes.
A number may bring its unit if it is in quotes, such as `"9,8 kWp"` or `"1.500 €"`.
Amounts are for one plant, in euros of year 0. Keys that contradict each other are refused by name.
`--set section.key=value` changes a key, `--set costs.running.Upkeep.share=2%` an item by its name or its
number from 0, and `--set key=` removes one. `commissioned` may also stand under `[revenue]`, in place of the price.
A key that cannot move the result, such as a tilt beside a given yield, draws the warning `no_effect`.
"""
SETTINGS_HEAD = """# Fleet settings

Each is a key for `wattwert fleet --set KEY=VALUE` and for a [scenario](fleets.md#scenarios). Rates and shares are
fractions, or written as `4%`. Every run records them all in `run.json`.
"""
PROJECT_NAMES = """
## In a project

A project can set whatever a fleet can, as in `--set energy.wind_curtailment=0`. Most settings keep their name and
stand in `[energy]`, `[revenue]`, `[costs]` or `[finance]`. The following stand in for what a project states itself.
"""


def allowed(schema: dict) -> str:
    kind = schema.get("anyOf", [schema])[0]
    if "enum" in kind:
        return ", ".join(kind["enum"])
    low, high = (kind.get(name, kind.get(f"exclusive{name.title()}")) for name in ("minimum", "maximum"))
    if low is None:
        return kind.get("format", kind.get("type", "table"))
    start = f"{'above' if 'exclusiveMinimum' in kind else 'from'} {low:g}"
    return start if high is None or high >= 1e10 else f"{start} to {high:,.10g}"


def table(model: type[BaseModel], leave_out: set[str]) -> str:
    lines = ["| Key | Default | Allowed | Meaning |", "|---|---|---|---|"]
    for name, schema in model.model_json_schema()["properties"].items():
        field = model.model_fields[name]
        if name not in leave_out:
            default = (
                "required"
                if field.is_required()
                else ""
                if field.default in (None, {})
                else schema["default"]
            )
            shown = str(default).lower() if isinstance(default, bool) else default
            lines.append(f"| `{name}` | {shown} | {allowed(schema)} | {field.description or ''} |")
    return "\n".join(lines) + "\n"


def sections(model: type[BaseModel], title: str = "Top level", path: str = "") -> str:
    inner = {
        name: found
        for name, field in model.model_fields.items()
        if (found := section_model(field.annotation))
    }
    of_method = {name for name in SETTING_OF_KEY.values() if f"{path}{name}" in SETTING_OF_KEY}
    text = (
        f"\n## {title}\n\n{' '.join((model.__doc__ or '').split())}\n\n{table(model, set(inner) | of_method)}"
    )
    if of_method:
        names = ", ".join(f"`{name}`" for name in model.model_fields if name in of_method)
        text += f"\nThese [settings of a fleet](fleet-settings.md) are keys of this table too: {names}.\n"
    for name, section in inner.items():
        is_list = "tuple" in str(model.model_fields[name].annotation)
        text += sections(section, f"`[[{path}{name}]]`" if is_list else f"`[{path}{name}]`", f"{path}{name}.")
    return text


def in_a_project() -> str:
    rows = "".join(f"| `{name}` | `{key}` |\n" for name, key in OTHERWISE_NAMED.items())
    return f"{PROJECT_NAMES}\n| Setting | Key of a project |\n|---|---|\n{rows}"


def pages() -> dict[Path, str]:
    own = (
        f"\n## Method `{name}`\n\n{table(model, set(Settings.model_fields))}"
        for name, model in SETTINGS.items()
    )
    return {
        DOCS / "project-file.md": GENERATED + PROJECT_HEAD + sections(Project),
        DOCS
        / "fleet-settings.md": f"{GENERATED}{SETTINGS_HEAD}\n## Both methods\n\n{table(Settings, set())}{''.join(own)}{in_a_project()}",
    }


if __name__ == "__main__":
    for page, content in pages().items():
        page.write_text(content, encoding="utf-8")
