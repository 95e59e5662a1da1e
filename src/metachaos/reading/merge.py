"""Lay changes over settings. One rule serves mutants, sweeps, `--configfile` and `Scenario.replace`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from metachaos.errors import ScenarioError
from metachaos.reading import limits

Data = dict[str, Any]

# Kinds of mapping whose keys the user has named, so that none of them has a meaning of ours.
_FORMULA, _NEXT, _BY_NAME, _START = _USER_NAMED = ("formula", "next", "(by name)", "(start)")
START_FORMS = ("uniform", "at")

# The classes of the schema fill these in, as they are defined.
_WITHDRAWS: dict[str, set[str]] = {}
_SHORTHANDS: dict[str, Sequence[str]] = {}
_KEYS_OF_KIND: dict[str, str] = {}


def declare_alternatives(key: str, others: Iterable[str]) -> None:
    """Giving `key` withdraws some others, which say the same in another way, and giving one of them withdraws it."""
    for other in others:
        _WITHDRAWS.setdefault(key, set()).add(other)
        _WITHDRAWS.setdefault(other, set()).add(key)


def declare_shorthand(key: str, others: Sequence[str]) -> None:
    """`key` sets some others to one value. Giving one of them leaves that value to the rest."""
    _WITHDRAWS.setdefault(key, set()).update(others)
    _SHORTHANDS[key] = others


def declare_kind(name: str, keys: Iterable[str]) -> None:
    """Kinds with the same keys count as one, so that naming the other keeps the values."""
    _KEYS_OF_KIND[name] = " ".join(sorted(keys))


def _kind(part: object) -> str | None:
    """What a part is, if it says so."""
    if not isinstance(part, dict):
        return None
    if _FORMULA in part:
        return _FORMULA
    if isinstance(part.get(_NEXT), dict):
        return _NEXT
    tag = part.get("law", part.get("kind"))
    return None if tag is None else _KEYS_OF_KIND.get(str(tag), str(tag))


def _kinds_in(node: Data, outer: Mapping[str, str]) -> Mapping[str, str]:
    """The kind of each part. One that names none, such as a mutant's growth, has that of its namesake further out."""
    own = {key: kind for key, part in node.items() if (kind := _kind(part)) is not None}
    return {**outer, **own}


def _kind_of(key: str, parent: str | None, kinds: Mapping[str, str]) -> str | None:
    """The kind of what stands under a key. A mapping inside a part, such as a rate by variable, has the user's keys."""
    if parent == _START or (parent is None and key == "initial"):
        return _START
    return kinds.get(key) if parent is None else _BY_NAME


def withdrawn_by(key: str, kind: str | None) -> Collection[str]:
    """The keys that say the same as `key` in another way. The parameters of a formula have no such meaning."""
    return () if kind in _USER_NAMED else _WITHDRAWS.get(key, ())


def spelt_out(key: str, kind: str | None) -> Sequence[str]:
    """The keys that `key` sets all at once, if it is a shorthand."""
    return () if kind in _USER_NAMED else _SHORTHANDS.get(key, ())


def kind_at(data: Data, keys: Sequence[str]) -> str | None:
    """The kind of the part that some keys lead to."""
    kinds: Mapping[str, str] = {}
    node: object = data
    kind = None
    for key in keys:
        if isinstance(node, dict):
            kinds, node = _kinds_in(node, kinds), node.get(key)
        kind = _kind_of(key, kind, kinds)
    return kind


def _making_room(part: Data, given: Sequence[str], kind: str | None) -> Data:
    """A copy of a part without the keys that the given ones take the place of."""
    result = dict(part)
    for key in part:
        separate = spelt_out(key, kind)
        if any(name in separate for name in given):
            result |= dict.fromkeys(separate, result.pop(key))
    for key in given:
        for rival in withdrawn_by(key, kind):
            result.pop(rival, None)
    return result


def merged(base: Any, changes: Any) -> Any:
    """`base` with `changes` laid over it. Mappings merge, anything else replaces, and None removes."""
    return _merged(base, changes, _kind(base), {})


def _merged(base: object, changes: object, kind: str | None, outer: Mapping[str, str]) -> object:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    if _kind(base) is not None and _kind(changes) not in (None, _kind(base)):
        return changes
    if kind == _START and any(form in base or form in changes for form in START_FORMS):  # it is one value
        return changes
    result = _making_room(base, [key for key, value in changes.items() if value is not None], kind)
    kinds = _kinds_in(base, outer)
    for key, value in changes.items():
        if value is None and key in result:
            del result[key]
        else:
            result[key] = _merged(result.get(key), value, _kind_of(key, kind, kinds), kinds)
    return result


def assigned(node: Any, keys: Sequence[str], value: object) -> Any:
    """A copy of `node` in which the value under `keys` is replaced. A number among the keys indexes a list."""
    if len(keys) > limits.NESTING:
        raise ScenarioError(f"has more parts than the limit of {limits.NESTING}; write a name such as growth.r")
    return _assigned(node, keys, value, _kind(node), {})


def _assigned(node: object, keys: Sequence[str], value: object, kind: str | None, outer: Mapping[str, str]) -> object:
    if not keys:
        return value
    key, rest = keys[0], keys[1:]
    if isinstance(node, list):
        if not is_index(key, node):
            raise ScenarioError(f"'{key}' is not an index of this list; count from 0 to {len(node) - 1}")
        items = list(node)
        items[int(key)] = _assigned(node[int(key)], rest, value, None, {})
        return items
    if key.isdecimal() and not (isinstance(node, dict) and key in node):
        raise ScenarioError("has an index but no list; write the value as a list, with one entry per patch")
    if kind in (_START, _BY_NAME) and isinstance(node, float | int | str) and key not in (*START_FORMS, "random"):
        raise ScenarioError(f"is a part of one value for all; first write that value by variable, as {{{key}: ...}}")
    part = node if isinstance(node, dict) else {}
    kinds = _kinds_in(part, outer) if rest else outer
    replacement = _assigned(part.get(key), rest, value, _kind_of(key, kind, kinds), kinds)
    if replacement is None:
        return {name: item for name, item in part.items() if name != key}
    kept = part if rest else _making_room(part, [key], kind)
    return kept | {key: replacement}


def is_index(key: str, items: Sequence[object]) -> bool:
    """Whether part of a dotted name picks one of some items."""
    return key.isdecimal() and len(key) < 10 and int(key) < len(items)


def value_at(data: object, keys: Sequence[str]) -> Any:
    """The value under some keys, or None."""
    for key in keys:
        if isinstance(data, list) and is_index(key, data):
            data = data[int(key)]
        else:
            data = data.get(key) if isinstance(data, dict) else None
    return data
