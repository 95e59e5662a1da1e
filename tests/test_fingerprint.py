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
    ("old", "new"), [("\n", "\r\n"), ("():", "():  # it's"), ("    return", "\n    # c\n    return")]
)
def test_comments_and_line_ends_do_not_count(digest, old, new):
    assert digest(SOURCE) == digest(SOURCE.replace(old, new))


@pytest.mark.parametrize(("old", "new"), [("# b", "# c"), ("a\n\n", "a\n"), ('"#"', '"#d"'), ("    return", "return")])
def test_text_and_indentation_count(digest, old, new):
    assert digest(SOURCE) != digest(SOURCE.replace(old, new))


def test_any_new_file_counts_unless_its_folder_is_left_out(digest):
    assert digest(SOURCE) == digest("x", "later/b.py") != digest("x", "later_still/data.csv")
