import ast
import io
import tokenize

import pytest

from metachaos import fingerprint

SOURCE = 'def f():\n    text = """a\n\n# b\n"""\n    return text + "#" + \'"\'\n'


@pytest.fixture
def digest(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path)

    def of(source, name="a.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(source.encode())
        fingerprint._file_digests.cache_clear()
        return fingerprint.source_digest.__wrapped__(without=("later",))

    yield of
    fingerprint._file_digests.cache_clear()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("():", "():  # it's"),
        ("    return", "\n    # c\n    return"),
        ("():\n", '():\n    """A docstring."""\n'),
        ("def", '"""Another."""\n\ndef'),
    ],
)
def test_comments_docstrings_and_line_ends_do_not_count(digest, old, new):
    assert digest(SOURCE) == digest(SOURCE.replace(old, new))


@pytest.mark.parametrize(("old", "new"), [("# b", "# c"), ("a\n\n", "a\n"), ('"#"', '"#d"'), ("    return", "return")])
def test_text_and_indentation_count(digest, old, new):
    assert digest(SOURCE) != digest(SOURCE.replace(old, new))


def test_any_new_file_counts_unless_its_folder_is_left_out(digest):
    assert digest(SOURCE) == digest("x", "later/b.py") != digest("x", "later_still/data.csv")


def test_what_is_left_of_the_package_is_what_pythons_own_parser_leaves():
    for name in (name for name in fingerprint.source_files() if name.endswith(".py")):
        source = (fingerprint.PACKAGE / name).read_bytes()
        scopes = [
            node
            for node in ast.walk(ast.parse(source))
            if isinstance(node, ast.Module | ast.FunctionDef | ast.ClassDef)
        ]
        docstrings = {scope.body[0].lineno for scope in scopes if ast.get_docstring(scope) is not None}
        lines = source.decode().splitlines()
        for token in tokenize.tokenize(io.BytesIO(source).readline):
            if token.type == tokenize.COMMENT:
                lines[token.start[0] - 1] = lines[token.start[0] - 1][: token.start[1]]
            elif token.type == tokenize.STRING and token.start[0] in docstrings:
                lines[token.start[0] - 1 : token.end[0]] = [""] * (token.end[0] - token.start[0] + 1)
        assert fingerprint.without_remarks(source).decode().split() == " ".join(lines).split(), name
