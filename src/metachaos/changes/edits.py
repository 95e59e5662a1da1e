"""The settings that differ between two versions of a scenario, study or figure."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from metachaos.errors import quoted
from metachaos.fingerprint import keeps_order

_MOST_ITEMS = 6  # of a list whose length stays the same, that are shown one by one


class Setting(NamedTuple):
    """A value by its dotted name, as it was and as it is."""

    name: str
    old: str
    new: str


def changed_settings(old: object, new: object, key: tuple[str, ...] = ()) -> Iterator[Setting]:
    """Each value that differs between two nests of plain data."""
    if isinstance(old, dict) and isinstance(new, dict):
        if keeps_order(key) and old.keys() == new.keys() and list(old) != list(new):
            yield Setting("the order of the variables", ", ".join(old), ", ".join(new))
        for name in sorted(old.keys() | new.keys()):
            yield from changed_settings(old.get(name), new.get(name), (*key, name))
    elif isinstance(old, list) and isinstance(new, list) and _differ_in_a_few_items(old, new):
        for index, (was, now) in enumerate(zip(old, new, strict=True)):
            yield from changed_settings(was, now, (*key, str(index)))
    elif json.dumps(old, sort_keys=True) != json.dumps(new, sort_keys=True):
        yield Setting(".".join(key).removeprefix("model."), _shown(old), _shown(new))


def _differ_in_a_few_items(old: list[object], new: list[object]) -> bool:
    return len(old) == len(new) and sum(was != now for was, now in zip(old, new, strict=True)) <= _MOST_ITEMS


def _shown(value: object) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else quoted(value)
