"""The files of a build as they are on disk, compared with their recipes."""

from contextlib import suppress
from pathlib import Path

from metachaos.errors import MetachaosError
from metachaos.fingerprint import data_digest
from metachaos.results.stamps import Stamp, file_stamp, identity, table_stamp
from metachaos.workflow.recipes import Recipe

# Many jobs read the same table, and its stamp takes a checksum of all of it.
_TABLES: dict[Path, tuple[list[int], Stamp | None]] = {}


def stamp_of(path: Path, recipe: Recipe) -> Stamp | None:
    """What an output of a recipe was made from, or None if it is missing, unstamped, or has changed since."""
    if "stamp" in recipe.rule.output:
        return file_stamp(path, recipe.rule.output["stamp"])
    with suppress(OSError):
        now = identity(path)
        if path not in _TABLES or _TABLES[path][0] != now:
            _TABLES[path] = now, table_stamp(path)
        return _TABLES[path][1]
    return None


def is_current(path: Path, recipe: Recipe) -> bool:
    """Whether a file is intact, and was made by this recipe."""
    return data_digest(stamp_of(path, recipe)) == recipe.id


def fault(path: Path, recipe: Recipe) -> str | None:
    """Why a file is not current, or None if it is."""
    if is_current(path, recipe):
        return None
    if not path.exists():
        return f"{path} is missing"
    if (found := stamp_of(path, recipe)) is None:
        return f"{path} is damaged, unreadable, or not from this workflow"
    if data_digest(found["settings"]) != data_digest(recipe.stamp["settings"]):
        return f"{path} was built with other settings than the config has"
    return f"{path} is older than its code or its inputs"


def require_inputs(recipe: Recipe) -> None:
    """Refuse to read a file that is not what the recipe calls for."""
    for path, maker in recipe.makers.items():
        if found := fault(path, maker):
            raise MetachaosError(f"{found}; run again to rebuild it")
