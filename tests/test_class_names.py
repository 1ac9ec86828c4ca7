"""A class's name means one thing in the package."""

import ast
from collections import defaultdict
from pathlib import Path

import wattwert


def test_no_class_name_stands_twice():
    package, homes = Path(wattwert.__file__).parent, defaultdict(list)
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(path.relative_to(package).as_posix())
    assert "Appraisal" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
