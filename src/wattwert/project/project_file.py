"""Read a project file, apply --set, and word what is wrong with it."""

import copy
import difflib
import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from wattwert.errors import InputError, suggestion
from wattwert.files.text import read_text
from wattwert.files.typed_numbers import may_have_thousands_mark
from wattwert.files.validation import problem
from wattwert.language import _, joined
from wattwert.project.schema import Project
from wattwert.project.schema.keys import all_keys, position, unknown_key
from wattwert.project.schema.method_keys import OTHERWISE_NAMED

Source = Project | Path | str | Mapping[str, Any]
FILE_KEYS = ("load_file", "generation_file", "price_file")
NUMBER_WITH_POINT = re.compile(r"(?:^|[{,])\s*([\w.]+)\s*=\s*(\d+\.\d+)\s*(?=[,}]|$)")


def load_project(source: Source, overrides: Mapping[str, object] | None = None) -> Project:
    """Read and check a project.

    Args:
        source: A TOML file, a mapping of its keys, or a project that is loaded already.
        overrides: Keys to change, by their dotted names, as `--set` does. None removes a key.
    """
    if isinstance(source, Project):
        return from_mapping(as_mapping(source), overrides) if overrides else source
    if isinstance(source, Mapping):
        return from_mapping(source, overrides)
    text = read_text(Path(source))
    with naming(source):
        return from_mapping(parse(text), overrides, Path(source).parent)


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name in front of an error."""
    try:
        yield
    except InputError as error:
        if isinstance(source, Path | str):
            raise error.at(source) from None
        raise


def parse(text: str) -> dict[str, Any]:
    """TOML, also with the line ends, spaces and quotes of a word processor."""
    text = "\n".join(text.removeprefix("\ufeff").replace("\xa0", " ").replace("\x1a", "").splitlines())
    _refuse_thousands_marks(text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(_("The file nests too deeply to be a project.")) from None
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()[:120]
        value = line.partition("=")[2].partition("#")[0]
        if re.search(r"\d ?[€°A-Za-z]", value) and '"' not in value:
            hint = _('Put a number with a unit in quotes, like "9,8 kWp", or leave the unit out.')
        elif re.search(r"\d,\d", value):
            hint = _("The cause is a decimal comma or thousands mark: write numbers like 1500.5.")
        elif "%" in value:
            hint = _('Put a percentage in quotes, like "4 %", or write 0.04.')
        else:
            hint = _("Each line is key = value, with text in straight quotes.")
        raise InputError(
            _("This is not valid TOML ({cause}): {line} -- {hint}", cause=str(error), line=line, hint=hint)
        ) from None


def _refuse_thousands_marks(text: str) -> None:
    """TOML reads 1.500 as one and a half. For a large amount, a German writer means 1500."""
    for line in text.split("\n"):
        for key, value in NUMBER_WITH_POINT.findall(line.partition("#")[0]):
            if may_have_thousands_mark(value, key):
                message = _(
                    "{key} = {value} may have a thousands mark. Write {whole} or {value}0.",
                    key=key,
                    value=value,
                    whole=value.replace(".", ""),
                )
                raise InputError(message, key)


def from_mapping(
    data: Mapping[str, Any], overrides: Mapping[str, object] | None = None, folder: Path | None = None
) -> Project:
    data = dict(copy.deepcopy(data))
    for key, value in (overrides or {}).items():
        _set(data, key, copy.deepcopy(value))
    if folder and isinstance(hourly := data.get("hourly"), dict):
        for key in filter(hourly.get, FILE_KEYS):
            file = hourly[key] if isinstance(hourly[key], dict) else {"path": hourly[key]}
            hourly[key] = file | {"path": str(folder / str(file.get("path", "")))}
    try:
        project = Project.model_validate(data)
    except ValidationError as error:
        # An unknown key is often the reason for a missing one, so it comes first.
        problems = [_worded(e) for e in sorted(error.errors(), key=lambda e: e["type"] != "extra_forbidden")]
        raise InputError(joined((text for _key, text in problems[:5]), "\n"), problems[0][0]) from None
    for key in project.recalled:
        if key not in all_keys():
            raise unknown_key(key).at("recalled", "recalled")
    return project


def as_mapping(project: Project) -> dict[str, Any]:
    """The keys that were given."""
    return project.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def as_toml(data: Mapping[str, Any], comments: Mapping[str, str] | None = None, prefix: str = "") -> str:
    """A project's mapping as the text of a project file, with `comments` behind the heads of their tables."""
    lines, tables = [], []
    for key, value in data.items():
        if isinstance(value, dict):
            comment = f"  # {comments[key]}" if comments and key in comments else ""
            tables.append(f"\n[{prefix}{key}]{comment}\n{as_toml(value, prefix=f'{prefix}{key}.')}")
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            tables += [f"\n[[{prefix}{key}]]\n{as_toml(item, prefix=f'{prefix}{key}.')}" for item in value]
        else:
            text = str(value) if isinstance(value, date) else json.dumps(value, ensure_ascii=False)
            text += "0" * may_have_thousands_mark(text, key)  # with a fourth decimal, it cannot be one
            lines.append(f"{json.dumps(key) if '.' in key else key} = {text}".replace("\x7f", " ") + "\n")
    return "".join(lines + tables)


def _set(data: Any, key: str, value: object) -> None:
    *path, last = key.split(".")
    if key == "revenue.commissioned" and "commissioned" in data:
        path = []
    elif key == "commissioned" and isinstance(data.get("revenue"), dict):
        data["revenue"].pop("commissioned", None)
    node: Any = data
    for part in path:
        if isinstance(node, list):
            node = node[position([isinstance(item, dict) and item.get("name") for item in node], part, key)]
        elif isinstance(node, dict):
            node = node.setdefault(part, {})
    if not isinstance(node, dict):
        raise InputError(
            _("{key} does not name a key. Write section.key, or for a list section.item.key.", key=key), key
        )
    if value in ("", None):
        node.pop(last, None)
    else:
        node[last] = value


def _worded(error: ErrorDetails) -> tuple[str, str]:
    """The key at fault, and what is wrong with it."""
    key, value = ".".join(map(str, error["loc"])), error["input"]
    if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
        key = ".".join(filter(None, [key, cause.key]))
        return key, cause.at(key).message
    if error["type"] == "extra_forbidden":
        return key, _("{key} is not a known key. {fix}", key=key, fix=_likely_meant(key))
    if error["type"] == "missing":
        return key, _("{key} is missing. Add it.", key=key)
    place = key if isinstance(value, dict | list) else f"{key} = {value}"
    return key, _("{place}: {cause}.", place=place, cause=problem(error, key))


def _likely_meant(key: str) -> str:
    """A key of the same section with a similar name, or the same name in another section."""
    section, _dot, name = re.sub(r"\.\d+", "", key).rpartition(".")
    if name in OTHERWISE_NAMED:
        return _("That is a setting of a fleet. A project has {key} for it.", key=OTHERWISE_NAMED[name])
    known = [each.rpartition(".") for each in all_keys()]
    beside = [last for first, _dot, last in known if first == section]
    if elsewhere := ["".join(parts) for parts in known if parts[2] == name]:
        moved = _("A key of that name belongs elsewhere: {keys}.", keys=", ".join(elsewhere))
        return joined([suggestion(name, beside) if difflib.get_close_matches(name, beside) else "", moved])
    return suggestion(name, beside)
