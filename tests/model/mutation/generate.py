"""Have mutmut write its mutants into mutants/, also those of decorated functions and of the figures' lambdas.

The mutants of messages are dropped.
"""

import ast
import compileall
import difflib
import json
import shutil
from multiprocessing import Pool
from pathlib import Path

FOLDER = Path("mutants")
MESSAGES = ("_", "Notice", "InputError", "suggestion")


class Exposed(ast.NodeTransformer):
    """mutmut skips decorated functions and all code outside a function. This spells both in a way that it takes."""

    def __init__(self):
        self.named = []

    def visit_FunctionDef(self, node):
        wrappers = [ast.unparse(one) for one in node.decorator_list if ast.unparse(one) != "classmethod"]
        node.decorator_list = [one for one in node.decorator_list if ast.unparse(one) == "classmethod"]
        return [node, *(ast.parse(f"{node.name} = {one}({node.name})").body[0] for one in wrappers[::-1])]

    def visit_Lambda(self, node):
        name = f"lambda_{node.lineno}_{node.col_offset}"
        self.named += ast.parse(f"def {name}({ast.unparse(node.args)}): return {ast.unparse(node.body)}").body
        return ast.Name(name)

    def visit_Module(self, node):
        body = []
        for statement in node.body:
            self.named = []
            changed = self.visit(statement)
            body += self.named + (changed if isinstance(changed, list) else [changed])
        return ast.Module(body, [])


def mutate(path):
    """Write the mutated module. Gives each mutant's name, its change, and the line that a test has to reach."""
    from mutmut.mutation.file_mutation import mutate_file_contents

    source = ast.unparse(Exposed().visit(ast.parse(path.read_text("utf-8"))))
    mutated, nodes = mutate_file_contents(str(path), source), list(ast.walk(ast.parse(source)))
    (FOLDER / path).write_text(mutated.code, "utf-8")
    messages = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) in MESSAGES]
    starts = [
        node.lineno for node in nodes if isinstance(node, ast.FunctionDef) and not is_inner(node, nodes)
    ]
    module, lines = (
        ".".join(path.with_suffix("").parts[1:]).removesuffix(".__init__"),
        mutated.code.split("\n"),
    )

    def text_of(function):
        span = mutated.line_span_by_function_name[function]
        first = next(at for at in range(span.start - 1, span.end) if lines[at].lstrip().startswith("def "))
        return first + 1, [line.replace(function, "").strip() for line in lines[first : span.end]]

    for name in mutated.mutant_names:
        at = mutated.source_span_by_mutant_name[name]
        if any(
            m.lineno == at.start_line and m.col_offset <= at.start_column < m.end_col_offset for m in messages
        ):
            continue
        first, before = text_of(name.rpartition("_")[0] + "_orig")
        changed = difflib.unified_diff(before, text_of(name)[1], n=0, lineterm="")
        offset = at.start_line - max(start for start in starts if start <= at.start_line)
        yield {
            "name": f"{module}.{name}",
            "change": [line for line in list(changed)[2:] if line[0] != "@"],
            "place": f"{path}:{first + offset}",
        }


def mutants_of(path):
    return list(mutate(path))


def is_inner(function, nodes):
    return any(isinstance(node, ast.FunctionDef) and function in node.body for node in nodes)


def main():
    from mutmut.configuration import config

    shutil.rmtree(FOLDER, ignore_errors=True)
    shutil.copytree("src", FOLDER / "src", ignore=shutil.ignore_patterns("__pycache__"))
    paths = filter(config().should_mutate, sorted(Path("src").rglob("*.py")))
    with Pool() as pool:
        mutants = [one for of_module in pool.imap(mutants_of, paths) for one in of_module]
    (FOLDER / "mutants.json").write_text(json.dumps(mutants))
    compileall.compile_dir(FOLDER.resolve() / "src", quiet=1, workers=0)


if __name__ == "__main__":
    main()
