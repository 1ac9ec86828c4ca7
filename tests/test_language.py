"""Texts are shown in the reader's language, and the catalogue has every one of them."""

import ast
import pickle
import re
import string
from datetime import date

import pytest
from update_catalogues import PACKAGE, TRANSLATED, calls, marked_texts, po_path, read

from wattwert.language import Message, _, catalogue, joined, translate

# Each kind of error, and the place of its text among the arguments.
ERRORS = {"InputError": 0, "HTTPException": 1}


@pytest.mark.parametrize(
    ("template", "value", "german"),
    [
        ("{x:,}", 1234567, "1.234.567"),
        ("{x:,.2f}", -1234.5, "-1.234,50"),
        ("{x:.1f}", 1234.56, "1234,6"),
        ("{x:+.1%}", 0.0456, "+4,6\xa0%"),
        ("{x:,.0f}", 2.0**100, f"{2**100:,}".replace(",", ".")),
        ("{x:,.1f}", float("nan"), "nan"),
        ("{x}", 1234.5, "1234.5"),
        ("{x:g}", 0.04, "0.04"),
        ("{x!r}", "1,250.5", "'1,250.5'"),
        ("{x:%Y-%m-%d}", date(2024, 3, 1), "01.03.2024"),
        ("{x}", date(2024, 3, 1), "2024-03-01"),
    ],
)
def test_numbers_and_dates(template, value, german):
    message = Message(template, {"x": value})
    assert translate(message, "de") == german
    assert translate(message, "en") == template.format(x=value)


def test_messages_inside_messages_are_translated_and_plain_text_is_not():
    message = joined(["Loan {0}", _("Error: {message}", message=_("Loan"))], ": ")
    assert translate(message, "de") == "Loan {0}: Fehler: Darlehen"
    assert translate(pickle.loads(pickle.dumps(message)), "de") == "Loan {0}: Fehler: Darlehen"
    assert translate("Loan", "de") == "Loan"


def fields(template):
    return {field[1:] for field in string.Formatter().parse(template) if field[1] is not None}


@pytest.mark.parametrize("lang", TRANSLATED)
def test_the_catalogue_is_complete_and_current(lang):
    """If this fails, run `make translations` and fill in what it lists."""
    catalogue = read(po_path(lang))
    entries = [entry for entry in catalogue if entry.id]
    assert {entry.id for entry in entries} ^ marked_texts() == set()
    assert list(catalogue.obsolete) == []
    assert [entry.id for entry in entries if not entry.string or entry.fuzzy] == []
    assert [entry.id for entry in entries if fields(entry.id) != fields(entry.string)] == []


def is_unmarked(text):
    """Whether an expression spells out a text, or glues one together, without `_()`."""
    match text:
        case ast.Constant(value=str()) | ast.JoinedStr() | ast.BinOp():
            return True
        case ast.Call(func=ast.Attribute(attr="format" | "join")):
            return True
        case ast.IfExp(body=first, orelse=second):
            return is_unmarked(first) or is_unmarked(second)
    return False


def unmarked_errors(path):
    return [
        f"{path}:{call.lineno}"
        for name, place in ERRORS.items()
        for call in calls(path, name)
        for text in (*call.args[place : place + 1], *(k.value for k in call.keywords if k.arg != "key"))
        if is_unmarked(text)
    ]


def test_errors_are_marked_for_translation():
    paths = list(PACKAGE.rglob("*.py"))
    assert paths
    assert [place for path in paths for place in unmarked_errors(path)] == []


def test_an_unmarked_error_is_found(tmp_path):
    lines = [
        'InputError(_("a"), "key")',
        'InputError("a")',
        'InputError(message=f"{a}")',
        'InputError(_("a") + b)',
    ]
    (path := tmp_path / "a.py").write_text("\n".join(lines))
    assert unmarked_errors(path) == [f"{path}:{line}" for line in (2, 3, 4)]


@pytest.mark.parametrize(
    ("english", "german"),
    [
        (("low", "high"), ("niedrig", "hoch")),
        (("before", "after"), ("vor", "nach")),
        (("real", "nominal"), ("real", "nominal")),
    ],
)
def test_no_label_is_translated_as_its_opposite(english, german):
    for text, translation in catalogue("de").items():
        ours, theirs = (set(re.findall(r"\w+", one.lower())) for one in (text, translation))
        if len(ours) <= 6:
            for side in (0, 1):
                assert not (
                    english[side] in ours and german[1 - side] in theirs and german[side] not in theirs
                ), text
