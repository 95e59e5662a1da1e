"""The code that a function can reach in a project's files, so that an edit of any other leaves its table alone.

A file is cut into its top-level statements. A function reaches those that bind a name that it mentions, in its own
file or through a relative import, and so on from there. A statement that may do more than bind names always counts.
"""

import ast
import posixpath
from collections.abc import Iterator, Mapping
from copy import copy
from functools import cache

NameInFile = tuple[str, str]  # a file, and a name in it

_ALWAYS = ""  # in place of a name, for the statements that always count
_EVERYTHING = "*"


class Reach:
    """The top-level statements of some files."""

    def __init__(self, trees: Mapping[str, ast.Module]) -> None:
        self._statements: dict[str, dict[str, list[ast.stmt]]] = {file: {} for file in trees}
        for file, tree in trees.items():
            for statement in tree.body:
                for name, part in _bindings(statement):
                    self._statements[file].setdefault(name, []).append(part)
        self._look_at = cache(self._read)

    def code_of(self, file: str, function: str) -> dict[str, list[str]]:
        """The text of all that a function reaches, by file and name, without comments, docstrings or layout."""
        waiting = [(file, function), *((other, _ALWAYS) for other in self._statements)]
        reached: dict[NameInFile, list[str]] = {}
        while waiting:
            place = waiting.pop()
            if place not in reached:
                reached[place], further = self._look_at(place)
                waiting += further
        return {f"{file}: {name}": texts for (file, name), texts in reached.items() if texts}

    def _read(self, place: NameInFile) -> tuple[list[str], list[NameInFile]]:
        """The statements that bind a name, and the places that they lead to."""
        file, name = place
        known = self._statements.get(file, {})
        if name == _EVERYTHING:
            return [], [(file, other) for other in known]
        statements, further = known.get(name, []), []
        for statement in statements:
            for node in ast.walk(statement):
                if isinstance(node, ast.Name) and node.id in known:
                    further.append((file, node.id))
                elif isinstance(node, ast.ImportFrom) and node.level:
                    further += _imported(file, node)
        return [_text(statement) for statement in statements], further


def is_claim(statement: ast.stmt) -> bool:
    """Whether a statement is a function under `@claim(...)`."""
    return isinstance(statement, ast.FunctionDef) and "claim" in _decorators(statement)


def _decorators(statement: ast.FunctionDef | ast.ClassDef) -> set[str]:
    named = [decorator.func if isinstance(decorator, ast.Call) else decorator for decorator in statement.decorator_list]
    return {ast.unparse(decorator).rpartition(".")[2] for decorator in named}


def _bindings(statement: ast.stmt) -> Iterator[tuple[str, ast.stmt]]:
    """The names that a statement binds, each with the part of it that does so. Nothing can call a claim."""
    match statement:
        case ast.FunctionDef() | ast.ClassDef():
            if is_claim(statement):
                return
            yield statement.name, statement
            if _decorators(statement) - {"evidence"}:  # which may register it somewhere
                yield _ALWAYS, statement
        case ast.Import():
            for alias in statement.names:
                yield alias.asname or alias.name.partition(".")[0], ast.Import([alias])
        case ast.ImportFrom() if statement.names[0].name != _EVERYTHING:
            for alias in statement.names:
                yield alias.asname or alias.name, ast.ImportFrom(statement.module, [alias], statement.level)
        case ast.Assign() | ast.AnnAssign():
            targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
            nodes = [node for target in targets for node in ast.walk(target)]
            if any(isinstance(node, ast.Attribute | ast.Subscript) for node in nodes):
                yield _ALWAYS, statement
            else:
                yield from ((node.id, statement) for node in nodes if isinstance(node, ast.Name))
        case ast.Expr(value=ast.Constant()):
            pass  # a docstring
        case _:
            yield _ALWAYS, statement


def _imported(file: str, statement: ast.ImportFrom) -> Iterator[NameInFile]:
    """Where the names of a relative import may be: in the module that it names, or each a whole module itself."""
    steps = [".."] * statement.level + (statement.module or "").split(".")
    module = posixpath.join(file, *steps)
    for alias in statement.names:
        for path, name in ((module, alias.name), (posixpath.join(module, alias.name), _EVERYTHING)):
            yield f"{posixpath.normpath(path)}.py", name
            yield posixpath.normpath(f"{path}/__init__.py"), name


def _text(statement: ast.stmt) -> str:
    if isinstance(statement, ast.FunctionDef) and ast.get_docstring(statement) is not None:
        statement = copy(statement)
        statement.body = statement.body[1:]
    return ast.unparse(statement)
