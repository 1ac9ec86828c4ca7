"""pyproject.toml declares what we import, in the right group, and nothing else."""

import ast
import re
import sys
import tomllib
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
DEVELOPMENT = ("tests", "scripts", "benchmarks")
OTHERWISE_NAMED = {"PySAM": "nrel-pysam"}
USED_WITHOUT_IMPORT = {
    "import-linter",
    "mkdocs",
    "mkdocs-material",
    "mkdocstrings",
    "mutmut",
    "mypy",
    "pytest-timeout",
    "pytest-xdist",
    "ruff",
    "tzdata",
}


def declared(*extras):
    """The packages that come with these extras, besides those that always do."""
    names = set()
    for requirement in (line for extra in extras for line in EXTRAS[extra]):
        own = re.fullmatch(r"wattwert\[(.*)\]", requirement)
        names |= declared(*own[1].split(",")) if own else {name_in(requirement)}
    return names


def name_in(requirement):
    return re.match(r"[\w-]+", requirement)[0]


@cache
def imports(*folders):
    """(file, package, extra) for each import of a third party. Only `require` names an extra."""
    scripts = {path.stem for folder in (*DEVELOPMENT, "tests/cases") for path in (ROOT / folder).glob("*.py")}
    not_installed = {"wattwert", "_typeshed", *scripts, *sys.stdlib_module_names}
    return {
        (path.relative_to(ROOT).as_posix(), OTHERWISE_NAMED.get(top, top.lower().replace("_", "-")), extra)
        for folder in folders
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        for module, extra in modules_in(node)
        if (top := module.partition(".")[0]) not in not_installed
    }


def modules_in(node):
    match node:
        case ast.Import(names):
            return [(alias.name, None) for alias in names]
        case ast.ImportFrom(module, level=0):
            return [(module, None)]
        case ast.Call(ast.Attribute(attr="importorskip"), [ast.Constant(module)]):
            return [(module, None)]
        case ast.Call(ast.Name("require"), [ast.Constant(module), ast.Constant(extra)]):
            return [(module, extra)]
        case ast.GeneratorExp(ast.Call(ast.Name("require"), [_, ast.Constant(extra)]), [loop]):
            return [(module, extra) for module in ast.literal_eval(loop.iter)]
    return []


ALWAYS = set(map(name_in, PROJECT["dependencies"]))


def test_the_source_imports_only_what_its_users_have():
    required = {(file, package): extra for file, package, extra in imports("src") if extra}
    for file, package, _ in imports("src"):
        extra = "web" if file.startswith("src/wattwert/web/") else required.get((file, package))
        assert package in ALWAYS | (declared(extra) if extra else set()), f"{file} imports {package}"


def test_development_imports_only_what_dev_brings():
    for file, package, _ in imports(*DEVELOPMENT):
        assert package in ALWAYS | declared("dev"), f"{file} imports {package}"


def test_nothing_is_declared_in_vain():
    in_source = {package for _, package, _ in imports("src")}
    in_development = {package for _, package, _ in imports(*DEVELOPMENT)}
    for_users = ALWAYS | declared(*set(EXTRAS) - {"dev"})
    assert for_users - in_source <= USED_WITHOUT_IMPORT
    assert declared("dev") - for_users - in_development <= USED_WITHOUT_IMPORT
