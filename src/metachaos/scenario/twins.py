"""Columns whose names differ only in letter case. SQL ignores case, so DuckDB gives one of them for the other."""

from collections.abc import Iterable, Iterator

from metachaos.model.state import State
from metachaos.reading.document import Key

_IN_EVERY_TRAJECTORY = ("run", "generation", "total")


def case_twins(state: State, cases: Iterable[str], sweep: Iterable[str]) -> Iterator[tuple[Key, str]]:
    """A warning for each such pair among the columns that a user names, with the key that names the second."""
    named: dict[str, Key] = {name: ("model", "growth", "next", name) for name in state.named_variables}
    named |= {name: ("cases", name) for name in cases}
    named |= {name: ("sweep", name) for name in sweep}
    seen = {column.lower(): column for column in (*_IN_EVERY_TRAJECTORY, *_like_a_variable(state))}
    for name, key in named.items():
        twin = seen.setdefault(name.lower(), name)
        if twin != name:
            problem = f"the columns '{twin}' and '{name}' differ only in letter case"
            yield key, f"{problem}, so DuckDB and other SQL programs take one for the other; rename '{name}'"


def _like_a_variable(state: State) -> list[str]:
    """The columns of single patches, such as `H_3`, whose number is the ending of some variable's name."""
    endings = [name.rpartition("_")[2] for name in state.named_variables]
    patches = [int(ending) for ending in endings if ending.isdecimal() and int(ending) < state.patches]
    return [f"{name}_{patch}" for name in state.named_variables for patch in patches] if state.patches > 1 else []
