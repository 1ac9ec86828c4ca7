"""A form: the fields for a project, and what typing into them does to it."""

import re
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from wattwert.errors import InputError
from wattwert.language import _, translate
from wattwert.project import Project, load_project
from wattwert.project.project_file import from_mapping, parse
from wattwert.project.schema.keys import given_keys, numeric_key, written_values
from wattwert.project.templates import template_text
from wattwert.reports.labels import label
from wattwert.web.fields import Changes, Day, Field, LoadFile, Number, TimeBands

NAME = Field("name", _("Name"))
POSTCODE = Field("energy.postcode", _("Postcode"), refusal=_("Enter a German postcode with five digits."))
FOLLOWING = {
    f"{section}.price_eur_per_{unit}": (f"{section}.price_path",)
    for section in ("fuel", "heat")
    for unit in ("kwh", "unit")
}
KEY = re.compile(
    r"\b[a-z]\w*(?:[._]\w+)+\b(?![.\w]* =)"
)  # but none that is quoted with a value, as in a file
KIND = ("technology", "energy.mounting", "solar_heat.owner", "solar_heat.application")


@dataclass(frozen=True)
class Form:
    """What is asked about one kind of project.

    Args:
        name: Of the kind, and of the project until the visitor names it.
        template: The template that it starts from.
        asked: The fields in view.
        folded: Those that most visitors leave alone.
        start: Where it departs from the template.
        topics: More folded fields, by their heading.
    """

    name: str
    template: str
    asked: Sequence[Field] = ()
    folded: Sequence[Field] = ()
    start: Changes = field(default_factory=dict)
    topics: Mapping[str, Sequence[Field]] = field(default_factory=dict)

    @property
    def fields(self) -> list[Field]:
        return [*self.asked, *self.folded, *(one for topic in self.topics.values() for one in topic)]

    @property
    def takes_file(self) -> bool:
        return any(isinstance(one, LoadFile) for one in self.fields)

    def project(self, lang: str) -> Project:
        """The project that the visitor starts from, with its names in their language."""
        template = from_mapping(parse(template_text(self.template, lang)), self.start)
        return load_project(template, {"name": translate(self.name, lang)})

    def fits(self, project: Project, lang: str) -> bool:
        """Whether a project is of its kind, and has a value for each field that its own project has."""
        own = self.project(lang)
        ours, theirs = self.shown(own, lang), self.shown(project, lang)
        our_values, their_values = values_of(own), values_of(project)
        is_alike = all(our_values.get(key) == their_values.get(key) for key in KIND)
        return is_alike and all(theirs[key] for key, text in ours.items() if text and key != NAME.key)

    def shown(self, project: Project, lang: str) -> dict[str, str]:
        values = values_of(project)
        return {one.key: one.shown(values, lang) for one in self.fields}

    def applied(self, project: Project, typed: Mapping[str, str], lang: str) -> Project:
        """The project with the typed texts. A field sees the changes of those before it."""
        changes: Changes = {}
        values = ChainMap(changes, values_of(project))
        for one in self.fields:
            if one.key in typed and not one.why_idle(values):
                changes.update(one.changes(typed[one.key].strip(), values, project, lang))
        return load_project(project, changes)

    def idle(self, project: Project, typed: Mapping[str, str]) -> dict[str, str]:
        """The typed fields that lack what they need, each with what to do."""
        values = values_of(project)
        return {one.key: why for one in self.fields if typed.get(one.key) and (why := one.why_idle(values))}

    def worded(self, error: InputError, lang: str) -> InputError:
        """An error about a key, as it stands beside that key's field."""
        for one in self.fields:
            if one.key == error.key or (
                isinstance(one, TimeBands) and f"{error.key}".startswith(f"{one.key}.")
            ):
                text = translate(one.refusal or error.message, lang)
                text = text.removeprefix(f"{one.key}: ").replace(one.key, translate(one.label, lang))
                return InputError(self.by_labels(text, lang), one.key)
        return error

    def by_labels(self, text: str, lang: str) -> str:
        """Name each key that has a field as that field is named. A text without such a key stays as it is."""
        labels = {one.key: translate(_("“{label}”", label=one.label), lang) for one in self.fields}
        translated = translate(text, lang)
        worded = KEY.sub(lambda found: labels.get(found[0], found[0]), translated)
        return text if worded == translated else worded


def values_of(project: Project) -> dict[str, Any]:
    return {key: value for key, value, _is_given in written_values(project)}


def form_for(project: Project) -> Form:
    """For any project: a field for each number that it gives."""
    values = values_of(project)
    asked = [NAME, *(one for one in (POSTCODE, Day("commissioned", _("Commissioning"))) if one.key in values)]
    asked += [
        Number(numeric_key(project, key).name, label(key), scales=FOLLOWING.get(key, ()))
        for key in given_keys(project)
        if not key.startswith("risk.")
    ]
    return Form(project.name, "", asked)
