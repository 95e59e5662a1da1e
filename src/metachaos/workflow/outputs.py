"""The files of a build as they are on disk, compared with their recipes."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path

from metachaos.errors import MetachaosError, quoted
from metachaos.fingerprint import data_digest
from metachaos.results.stamps import Stamp, file_stamp, table_stamp, write_stamp
from metachaos.workflow.recipes import Recipe


class Outputs:
    """Finds files by the names that the rules give them, and reads and writes their stamps."""

    def __init__(self, locate: Callable[[str], str]) -> None:
        self._locate = locate

    def path(self, name: str) -> Path:
        """Where a file is. A module's prefix moves it."""
        return Path(self._locate(name))

    def stamp_file(self, name: str) -> Path:
        """Always under `results/`, so that a committed figure changes only when its pixels do."""
        return self.path(f"results/{name.removeprefix('results/')}.stamp")

    def stamp(self, name: str) -> Stamp | None:
        """What a file was made from, or None if it is missing, unstamped, or has changed since."""
        if name.endswith(".parquet"):
            return table_stamp(self.path(name))
        return file_stamp(self.path(name), self.stamp_file(name))

    def is_current(self, name: str, recipe: Recipe) -> bool:
        """Whether a file is intact, and was made by this recipe."""
        return data_digest(self.stamp(name)) == recipe.id

    def fault(self, name: str, recipe: Recipe) -> str | None:
        """Why a file is not current, or None if it is."""
        path, found = self.path(name), self.stamp(name)
        if not path.exists():
            return f"{path} is missing"
        if found is None:
            return f"{path} is damaged, unreadable, or not from this workflow"
        if data_digest(found["settings"]) != data_digest(recipe.settings):
            return f"{path} was built with other settings than the config has"
        if data_digest(found) != recipe.id:
            return f"{path} is older than its code or its inputs"
        return None

    def require_inputs(self, recipe: Recipe) -> None:
        """Refuse to read a file that is not what the recipe calls for."""
        for name, maker in recipe.reads.items():
            if fault := self.fault(name, maker):
                raise MetachaosError(f"{fault}; run again to rebuild it")

    def stamp_pages(self, recipe: Recipe) -> None:
        """Stamp the outputs of a finished job. Tables got their stamps as they were written."""
        for name in recipe.outputs:
            if not name.endswith(".parquet"):
                write_stamp(self.path(name), self.stamp_file(name), recipe.stamp)


def changes(found: Stamp | None, recipe: Recipe) -> list[str]:
    """What has changed since a file was made, in words. A changed input is left to its own recipe to explain."""
    if found is None:
        return ["Some outputs have no stamp or were changed from outside, and are rebuilt."]
    lines = []
    if recipe.name:
        differences = list(_differences(found["settings"], recipe.settings, ()))
        lines += [f"{recipe.name}: {difference}" for difference in differences[:5]]
        if len(differences) > 5:
            lines.append(f"{recipe.name}: and {len(differences) - 5} more settings changed")
    for part, now in recipe.code.items():
        if found["code"].get(part) != now:
            lines.append("The source of metachaos changed." if part == "source" else f"{part} is now {now}.")
    return lines


def _differences(old: object, new: object, key: tuple[str, ...]) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        if key[-1:] == ("next",) and old.keys() == new.keys() and list(old) != list(new):
            yield f"the order of the variables changed to {', '.join(new)}"
        for name in sorted(old.keys() | new.keys()):
            yield from _differences(old.get(name), new.get(name), (*key, name))
    elif json.dumps(old, sort_keys=True) != json.dumps(new, sort_keys=True) and key != ("runs",):
        name = ".".join(key[1:] or key).removeprefix("model.")
        yield f"{name} changed from {_shown(old)} to {_shown(new)}"


def _shown(value: object) -> str:
    return "nothing" if value is None else quoted(value)
