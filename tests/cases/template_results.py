"""The templates, appraised once for all tests that read their reports."""

import tomllib

import wattwert
from wattwert.project.templates import template_text

_KEPT = {}


def appraised(name, changes=None):
    if (key := (name, repr(changes or {}))) not in _KEPT:
        _KEPT[key] = wattwert.appraise(tomllib.loads(template_text(name)), changes)
    return _KEPT[key]
