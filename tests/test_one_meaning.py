"""In the whole package, one name of a file, a type or a constant means one thing."""

import ast
from collections import defaultdict

from metachaos.fingerprint import PACKAGE

MODULES = [path for path in PACKAGE.rglob("*.py") if not path.name.startswith("__")]


def capitalised_names(source):
    """The types and constants that a module defines, private or not. A type variable of one letter is neither."""
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.ClassDef):
            names = [statement.name]
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            stored = [node for node in ast.walk(statement) if isinstance(getattr(node, "ctx", None), ast.Store)]
            names = [node.id for node in stored if isinstance(node, ast.Name)]
        else:
            continue
        yield from (bare for name in names if (bare := name.lstrip("_"))[:1].isupper() and len(bare) > 1)


def namesakes(names_of):
    homes = defaultdict(list)
    for path in MODULES:
        for name in names_of(path):
            homes[name].append(path.relative_to(PACKAGE).as_posix())
    assert len(homes) > 100
    return {name: paths for name, paths in homes.items() if len(paths) > 1}


def test_no_two_files_share_a_name():
    assert namesakes(lambda path: [path.name]) == {}


def test_no_two_types_or_constants_share_a_name():
    assert namesakes(lambda path: capitalised_names(path.read_text(encoding="utf-8"))) == {}
