"""The requirements of a project: metachaos and all that it needs, as they are installed."""

import json
import re
import sys
from importlib.metadata import PackageNotFoundError, distribution
from urllib.parse import urlsplit

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"

_REQUIREMENTS_TEXT = """\
# Install with `pip install -r requirements.txt`. Add what your claims import, each with its version.
-r requirements.lock

# metachaos is not on PyPI. Never ask for it by its name alone, which would fetch a stranger's package.
"""
_TO_FILL_IN = """\
# FILL IN: complete the next line and remove its `#`, or put the path of a committed wheel there. CI fails until then.
# metachaos @ git+URL@COMMIT"""
_LOCK = f"""\
# All that metachaos needs, as it was installed with Python {PYTHON}. The check compares pixels, which other
# versions may change. `metachaos init --upgrade` writes this file anew, unless you have edited it.
"""

_PUBLIC_HOST = re.compile(r"([a-z0-9-]+\.)+(?!(local|localhost|localdomain|internal|lan|home|corp|arpa)$)[a-z]{2,}")


def requirements() -> str:
    """The text of `requirements.txt`, which says where metachaos comes from."""
    source = public_source(distribution("metachaos").read_text("direct_url.json"))
    return _REQUIREMENTS_TEXT + (f"metachaos @ {source}" if source else _TO_FILL_IN) + "\n"


def lacks_source(text: bytes) -> bool:
    """Whether the line for metachaos in a `requirements.txt` is still to be filled in."""
    return text.endswith(f"{_TO_FILL_IN}\n".encode())


def public_source(direct_url: str | None) -> str | None:
    """The repository and commit in a `direct_url.json`, unless its address is local or may hold a credential."""
    try:
        origin = json.loads(direct_url or "")
        url, vcs = urlsplit(origin["url"]), origin["vcs_info"]
        source = f"{vcs['vcs']}+{origin['url']}@{vcs['commit_id']}"
    except (ValueError, LookupError, TypeError):
        return None
    has_secret = "@" in url.netloc or url.query or url.fragment
    if url.scheme != "https" or has_secret or not _PUBLIC_HOST.fullmatch(url.hostname or ""):
        return None
    return f"{source}#subdirectory={origin['subdirectory']}" if origin.get("subdirectory") else source


def lock() -> str:
    """The text of `requirements.lock`."""
    versions = _closure("metachaos")
    del versions["metachaos"]
    return _LOCK + "".join(f"{name}=={versions[name]}\n" for name in sorted(versions))


def _closure(package: str) -> dict[str, str]:
    """The versions of a package and of all that it requires, as far as they are installed."""
    versions = {}
    waiting, seen = [(package, "")], set()
    while waiting:
        name, extra = waiting.pop()
        if (name, extra) in seen:
            continue
        seen.add((name, extra))
        try:
            installed = distribution(name)
        except PackageNotFoundError:
            continue
        versions[name] = Version(installed.version).public
        for needed in map(Requirement, installed.requires or ()):
            if needed.marker is None or needed.marker.evaluate({"extra": extra}):
                waiting += [(canonicalize_name(needed.name), its_extra) for its_extra in ("", *needed.extras)]
    return versions
