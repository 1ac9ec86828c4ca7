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

A project file is TOML in any common encoding. Rates and shares are fractions: `0.04`, or `"4 %"` in quotes. A number in quotes
may bring its unit, such as `"9,8 kWp"`. Amounts are for one plant, in euros of year 0, and are not negative.
`--set section.key=value` changes a key, `--set costs.running.Upkeep.share=2%` an item by its name or its
number from 0, and `--set key=` removes one. `commissioned` may also stand under `[revenue]`, in place of the price.
Keys that contradict each other are refused.
"""
SETTINGS_HEAD = """# Fleet settings

Each is a key for `wattwert fleet --set KEY=VALUE` and for a [scenario](fleets.md#scenarios). Rates and shares are
fractions, or written as `4%`. Every run records them all in `run.json`.
"""
PROJECT_NAMES = """
## In a project

A project can set whatever a fleet can, as in `--set energy.wind_curtailment=0`. Most settings keep their name and
stand in `[energy]`, `[revenue]`, `[costs]` or `[finance]`. The others stand in for what a project states itself:
"""


def allowed(schema: dict) -> str:
    """A key's codes or its range. Empty for a text, a switch, or an amount that is only not negative."""
    kind = schema.get("anyOf", [schema])[0]
    if "enum" in kind:
        return ", ".join(f"`{code}`" for code in kind["enum"])
    low, high = (kind.get(name, kind.get(f"exclusive{name.title()}")) for name in ("minimum", "maximum"))
    if low is None:
        return kind.get("format", "")
    start = f"{'above ' if 'exclusiveMinimum' in kind else ''}{low:g}"
    if high is not None and high < 1e10:
        return f"{start} to {high:{',' if high >= 10_000 else ''}.10g}"
    return start if "exclusiveMinimum" in kind else f"from {start}" if low else ""


def entries(model: type[BaseModel], leave_out: set[str]) -> dict[str, str]:
    """The line of each key: its name, what it allows, its default and its meaning."""
    lines = {}
    for name, schema in model.model_json_schema()["properties"].items():
        field = model.model_fields[name]
        if name in leave_out:
            continue
        terms = [allowed(schema)]
        if field.is_required():
            terms.append("required")
        elif field.default not in (None, {}):
            default = schema["default"]
            terms.append(f"default {str(default).lower() if isinstance(default, bool) else default}")
        said = "; ".join(filter(None, terms))
        lines[name] = f"- `{name}`{f' ({said})' if said else ''}: {field.description}\n"
    return lines


def table(model: type[BaseModel], leave_out: set[str]) -> str:
    return "".join(entries(model, leave_out).values())


def sections(
    model: type[BaseModel], listed: dict[str, set[str]], title: str = "Top level", path: str = ""
) -> str:
    """A table and those within it. Keys that an earlier table of `listed` has too are only named."""
    inner = {
        name: found
        for name, field in model.model_fields.items()
        if (found := section_model(field.annotation))
    }
    of_method = [name for name in model.model_fields if f"{path}{name}" in SETTING_OF_KEY]
    lines = entries(model, {*inner, *of_method})
    text = " ".join((model.__doc__ or "").split())
    earlier = max(listed, key=lambda other: len(listed[other] & set(lines.values())), default="")
    shared = [name for name, line in lines.items() if line in listed.get(earlier, ())]
    if shared and set(lines.values()) == listed[earlier]:
        text, lines = f"{text} It has the keys of {earlier}.", {}
    elif len(shared) > 2:
        text += f" As in {earlier}, it has {quoted(shared)}."
        lines = {name: line for name, line in lines.items() if name not in shared}
    if of_method:
        text += f" It also takes these [settings of a fleet](fleet-settings.md): {quoted(of_method)}."
    listed[title] = set(lines.values())
    text = f"\n## {title}\n\n{text}\n" + ("\n" + "".join(lines.values()) if lines else "")
    for name, section in inner.items():
        is_list = "tuple" in str(model.model_fields[name].annotation)
        heading = f"`[[{path}{name}]]`" if is_list else f"`[{path}{name}]`"
        text += sections(section, listed, heading, f"{path}{name}.")
    return text


def quoted(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def in_a_project() -> str:
    pairs = ", ".join(f"`{name}` is `{key}`" for name, key in OTHERWISE_NAMED.items())
    return f"{PROJECT_NAMES}{pairs}.\n"


def pages() -> dict[Path, str]:
    own = (
        f"\n## Method `{name}`\n\n{table(model, set(Settings.model_fields))}"
        for name, model in SETTINGS.items()
    )
    return {
        DOCS / "project-file.md": GENERATED + PROJECT_HEAD + sections(Project, {}),
        DOCS
        / "fleet-settings.md": f"{GENERATED}{SETTINGS_HEAD}\n## Both methods\n\n{table(Settings, set())}{''.join(own)}{in_a_project()}",
    }


if __name__ == "__main__":
    for page, content in pages().items():
        page.write_text(content, encoding="utf-8")
