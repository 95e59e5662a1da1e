"""No state of the cache gives an error or a wrong answer."""

import codecs
import os
import pwd
import resource
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from metachaos import fingerprint
from metachaos.tracer import cache

CODE = bytes(range(256)) * 4


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    with tempfile.TemporaryDirectory() as name:  # unlike tmp_path, another user can reach it
        monkeypatch.setenv("METACHAOS_CACHE", name)
        yield Path(name)


def builds(identity="code", fetches=2):
    """How many of some fetches have to build."""
    built = []
    for _ in range(fetches):
        assert cache.fetch(identity, lambda: built.append(identity) or CODE) == CODE
    return len(built)


def entries(folder):
    return [path for path in folder.iterdir() if path.suffix != ".lock"]


def test_an_entry_is_built_once_for_each_identity_and_source(monkeypatch):
    assert [builds("one"), builds("two"), builds("one")] == [1, 1, 0]
    monkeypatch.setattr(cache, "source_digest", lambda *parts, **options: "edited")
    assert builds("one") == 1


def test_an_edit_under_the_process_ends_reading_and_a_new_file_ends_writing(monkeypatch):
    builds("old")
    monkeypatch.setattr(fingerprint, "_FILES_AT_IMPORT", fingerprint.source_files()[1:])
    assert [builds("old"), builds("new")] == [0, 2]
    monkeypatch.setitem(fingerprint._DATES_AT_IMPORT, fingerprint.PACKAGE / "errors.py", 0)
    assert builds("old") == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: b"",
        lambda stored: stored[:10],
        lambda stored: stored[:-1],
        lambda stored: bytes(len(stored)),
        lambda stored: stored[:500] + bytes(8) + stored[508:],
    ],
)
def test_a_damaged_entry_is_mended(folder, damage):
    builds()
    for path in folder.iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert builds() == 1


def test_an_entry_under_the_name_of_another_is_not_used(folder):
    builds()
    [ours] = entries(folder)
    cache.fetch("other", lambda: b"other code")
    [other] = set(entries(folder)) - {ours}
    other.replace(ours)
    assert builds() == 1


def test_a_folder_that_cannot_be_made(folder, monkeypatch):
    (folder / "file").touch()
    monkeypatch.setenv("METACHAOS_CACHE", str(folder / "file" / "cache"))
    assert builds() == 2


def test_a_write_that_runs_out_of_room_leaves_nothing(folder):
    builds("loads the lock's modules")
    before, limits = entries(folder), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        count = builds()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert count == 2
    assert entries(folder) == before


def test_no_home_and_no_entry_among_the_users(folder, monkeypatch):
    for name in ("METACHAOS_CACHE", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(pwd, "getpwuid", lambda uid: {}[uid])
    monkeypatch.chdir(folder)
    assert builds() == 2
    assert not list(folder.iterdir())


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two users")
@pytest.mark.parametrize(
    ("folder_mode", "file_mode", "expected"),
    [(0o2777, 0o644, [0, 1]), (0o2777, 0o600, [1, 1]), (0o1777, 0o600, [2, 1]), (0o755, 0o644, [0, 2])],
    ids=["shared", "private files", "sticky", "read-only"],
)
def test_the_files_of_another_user(folder, folder_mode, file_mode, expected, monkeypatch):
    builds("theirs")
    for path in folder.iterdir():
        path.chmod(file_mode)
    folder.chmod(folder_mode)
    codecs.lookup("ascii")  # the lock needs it, and the other user may be unable to read this Python
    monkeypatch.setattr(cache, "source_changed", lambda **options: False)  # or this checkout
    os.seteuid(54321)
    try:
        counts = [builds("theirs"), builds("new")]
    finally:
        os.seteuid(0)
    assert counts == expected


def test_different_entries_are_built_at_once():
    both_building = threading.Barrier(2, timeout=30)

    def fetch(content):
        def build():
            both_building.wait()
            return content

        return cache.fetch(content, build)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(fetch, [b"one", b"two"])) == [b"one", b"two"]


def test_one_entry_is_built_by_one_of_those_who_want_it():
    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(builds, ["code"] * 4)) == 1
