import json
from importlib.metadata import version

import pytest

from metachaos.cli import pins


def origin(url, **more):
    return json.dumps({"url": url, "vcs_info": {"vcs": "git", "commit_id": "0a1b2c"}, **more})


def test_the_lock_has_what_is_needed_to_run_and_no_more():
    locked = dict(line.split("==") for line in pins.lock().splitlines() if not line.startswith("#"))
    for name in ("matplotlib", "kiwisolver", "pygments"):  # needed by us, by matplotlib, and by an extra
        assert locked[name] == version(name)
    assert not {"metachaos", "pytest", "ruff"} & locked.keys()


def test_a_public_repository_is_named_with_its_commit():
    url = "https://example.org/lab/metachaos.git"
    assert pins.public_source(origin(url)) == f"git+{url}@0a1b2c"
    assert pins.public_source(origin(url, subdirectory="python")) == f"git+{url}@0a1b2c#subdirectory=python"


@pytest.mark.parametrize(
    "direct_url",
    [
        None,
        "{",
        json.dumps({"url": "https://example.org/metachaos.whl", "archive_info": {}}),
        origin("file:///home/me/metachaos"),
        origin("ssh://git@example.org/metachaos"),
        origin("https://me:secret@example.org/metachaos"),
        origin("https://example.org/metachaos?token=secret"),
        origin("https://localhost/metachaos"),
        origin("https://git.lab.internal/metachaos"),
        origin("https://192.0.2.1/metachaos"),
    ],
)
def test_any_other_source_is_left_to_fill_in(direct_url):
    assert pins.public_source(direct_url) is None
