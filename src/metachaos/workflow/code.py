"""The code that each kind of job runs, for its rule's `params`: the source that it can reach, and its libraries."""

from functools import cache
from importlib.metadata import PackageNotFoundError, version

from metachaos.fingerprint import AFTER_SIMULATION, source_digest

Code = dict[str, str]

_STEPS = "workflow/steps.py"  # the rest of this folder decides what runs, and not what comes of it
_SIMULATING = ("metachaos", "numpy", "numba", "llvmlite", "pyarrow")
_ANALYSING = (*_SIMULATING, "pandas", "scipy", "mpmath", "gmpy2")
_DRAWING = (*_SIMULATING, "pandas", "matplotlib", "pillow")

_version = cache(version)


def _code(libraries: tuple[str, ...], *folders: str, without: tuple[str, ...] = ()) -> Code:
    """The source of a simulation and of some later folders, and the versions of some libraries."""
    left_out = (*(folder for folder in AFTER_SIMULATION if folder not in folders), *without)
    return {"source": source_digest(without=left_out, but=(_STEPS,))} | {name: _version(name) for name in libraries}


def simulating() -> Code:
    """Of simulations and their summaries."""
    return _code(_SIMULATING)


def analysing() -> Code:
    """Of studies."""
    return _code(_ANALYSING, "analysis")


def drawing() -> Code:
    """Of figures and their statistics."""
    return _code(_DRAWING, "analysis", "figures")


def gathering_evidence() -> Code:
    """Of evidence, which no verdict has a part in."""
    return _code(_ANALYSING, "analysis", "project", "claims", without=("claims/criteria.py", "claims/verdicts.py"))


def judging() -> Code:
    """Of claims."""
    return _code(_ANALYSING, "analysis", "project", "claims")


def reporting() -> Code:
    """Of the report and the page of changes."""
    libraries = (*_DRAWING, "jinja2", "markdown-it-py", "mdit-py-plugins", "latex2mathml")
    return _code(libraries, "analysis", "figures", "project", "claims", "report", "changes")


def typesetting() -> Code:
    """Of the article's PDF, which needs an extra."""
    try:
        return reporting() | {"typst": _version("typst")}
    except PackageNotFoundError:
        fix = "run `pip install typst`, or install metachaos with its extra `article`"
        raise SystemExit(f"Error: the target `article` needs Typst; {fix}") from None
