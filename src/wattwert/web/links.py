"""The inputs of a page as the fragment of its address. People store links, so this format must always be read.

    capacity_kw=12.5&energy.postcode=80331&costs.capex_eur=18000&changed=capacity_kw&v=1

Every field is there, since defaults change. `changed` names those that were typed, `project` holds an opened project as
JSON, and `file=1` says that a file was chosen. The version comes last, which shows that the link was not cut.
"""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import parse_qsl, quote, urlencode

from wattwert.errors import InputError
from wattwert.language import _, joined
from wattwert.project import Project
from wattwert.web import limits
from wattwert.web.fields import Field, LoadFile
from wattwert.web.forms import NAME, Form, values_of

VERSION, LONGEST_QUOTE = "1", 60
PUNCTUATION = ".,;:!?)]"  # that of a sentence, which mail programs take for the end of its link
DAMAGED = _("This link is damaged or cut short. Ask for it again, or enter your own figures.")


@dataclass(frozen=True)
class Link:
    texts: Mapping[str, str]  # by each field's `link_name`
    changed: Sequence[str] = ()
    project: Any = None
    with_file: bool = False

    @property
    def fragment(self) -> str:
        more = {
            "changed": ",".join(self.changed),
            "project": self.project and json.dumps(self.project, ensure_ascii=False, separators=(",", ":")),
            "file": self.with_file and "1",
            "v": VERSION,
        }
        pairs = {**self.texts, **{name: text for name, text in more.items() if text}}
        return urlencode(pairs, safe=",:/", quote_via=quote)

    @classmethod
    def read(cls, fragment: str) -> Self:
        fragment = fragment.rstrip(PUNCTUATION)
        if not (version := re.search(r"&v=([1-9]\d?)\Z", fragment)) or re.search(
            "(?i)%(?![0-9a-f]{2})|%0[ad]", fragment
        ):
            raise InputError(DAMAGED)
        if version[1] != VERSION:
            raise InputError(
                _("This link comes from a newer version of the calculator, and cannot be read here.")
            )
        try:
            pairs = parse_qsl(
                fragment[: version.start()], keep_blank_values=True, strict_parsing=True, errors="strict"
            )
            texts = dict(pairs)
            is_whole = len(texts) == len(pairs) and texts.get("file", "1") == "1"
            project = limits.as_json(texts.pop("project").encode()) if "project" in texts else None
        except (ValueError, InputError):
            raise InputError(DAMAGED) from None
        changed = texts.pop("changed").split(",") if "changed" in texts else []
        with_file = bool(texts.pop("file", ""))
        if not (is_whole and texts.keys() >= set(changed)):
            raise InputError(DAMAGED)
        return cls(texts, changed, project, with_file)

    def typed(self, fields: Sequence[Field], lang: str) -> dict[str, str]:
        """What to type into each field that it names, by key."""
        named, typed = {one.link_name: one for one in fields if not isinstance(one, LoadFile)}, {}
        for name, text in self.texts.items():
            if name not in named:
                message = _(
                    "This link names “{name}”, which is no field of this question. Ask for it again, or enter your own figures.",
                    name=name[:LONGEST_QUOTE],
                )
                raise InputError(message)
            try:
                typed[named[name].key] = named[name].from_link(text, lang)
            except ValueError:
                message = _(
                    "This link gives “{text}” for “{label}”, which cannot be read. Ask for it again, or enter your own figures.",
                    text=text[:LONGEST_QUOTE],
                    label=named[name].label,
                )
                raise InputError(message) from None
        return typed


def texts_in_link(fields: Sequence[Field], typed: Mapping[str, str], lang: str) -> dict[str, str]:
    """In the order of typing."""
    keyed = {one.key: one for one in fields if not isinstance(one, LoadFile)}
    return {
        keyed[key].link_name: keyed[key].text_in_link(text.strip(), lang)
        for key, text in typed.items()
        if key in keyed
    }


def of_form(
    form: Form, start: Project, typed: Mapping[str, str], lang: str, opened: Any, with_file: bool
) -> Link:
    changed = texts_in_link(form.fields, typed, lang)
    return Link(_standing(form, start, typed, lang) | changed, list(changed), opened, with_file)


def for_form(link: Link, form: Form, start: Project, lang: str) -> tuple[dict[str, str], str]:
    """What to type so that the form shows the link's values, and a note on fields that the link leaves open.

    A field that was left alone stays so, unless its default has changed. Typing can do more than set a value.
    """
    texts, named = link.typed(form.fields, lang), {one.link_name: one for one in form.fields}
    typed = {named[name].key: texts[named[name].key] for name in link.changed}
    while True:
        standing = _standing(form, start, typed, lang)
        other = [
            named[name]
            for name, text in standing.items()
            if name not in link.changed and link.texts.get(name) != text
        ]
        if not (key := next((one.key for one in other if one.key in texts and one.key not in typed), None)):
            break
        typed = {key: texts[key], **typed}
    if NAME.key in texts:
        typed.setdefault(NAME.key, texts[NAME.key])
    left_open = [_("“{label}”", label=one.label) for one in other if not typed.get(one.key)]
    note = _(
        "The link gives no value for {fields}. Today's usual values stand there, so the result may differ from the sender's.",
        fields=joined(left_open, ", "),
    )
    return typed, note if left_open else ""


def _standing(form: Form, project: Project, typed: Mapping[str, str], lang: str) -> dict[str, str]:
    """What stands in the fields after the typing, or before it if it is refused. A usual name follows the language."""
    with suppress(InputError):
        project = form.applied(project, typed, lang)
    values = values_of(project)
    return {
        one.link_name: one.value_in_link(values)
        for one in form.fields
        if not (one is NAME or isinstance(one, LoadFile))
    }
