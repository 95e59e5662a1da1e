"""Lay changes over settings. One rule serves mutants, sweeps, `--configfile` and `Scenario.replace`."""

from collections.abc import Mapping, Sequence
from typing import Any

from metachaos.errors import ScenarioError
from metachaos.reading import limits
from metachaos.reading.document import Key
from metachaos.reading.forms import ANYTHING, UNDECLARED, Form
from metachaos.reading.places import Place

Data = dict[str, Any]


def merged(base: Any, changes: Any, form: Form = ANYTHING) -> Any:
    """`base` with `changes` laid over it. Mappings merge, anything else replaces, and None removes.

    A part that names its kind needs no form.
    """
    return _merged(Place(form, base, changes))


def _merged(place: Place) -> object:
    changes = place.changes
    if not isinstance(changes, dict) or place.is_replaced:
        return changes
    result = _making_room(place, [key for key, value in changes.items() if value is not None])
    for key, value in changes.items():
        if value is None and key in result:
            del result[key]
        else:
            result[key] = _merged(place.below(key)) if key in result and isinstance(value, dict) else value
    return result


def _making_room(place: Place, given: Sequence[str]) -> Data:
    """A copy of a part without the keys that the given ones take the place of."""
    result = dict(place.node) if isinstance(place.node, dict) else {}
    for key in sorted(place.shorthands_among(result)):
        separate = place.spelt_out(key)
        if any(name in separate for name in given):
            result |= dict.fromkeys(separate, result.pop(key))
    for key in given:
        for rival in place.withdrawn_by(key, among=result):
            del result[rival]
    return result


def assigned(node: Any, keys: Sequence[str], value: object, form: Form) -> Any:
    """A copy of `node` in which the value under `keys` is replaced. A number among the keys indexes a list."""
    if len(keys) > limits.NESTING:
        raise ScenarioError(f"has more parts than the limit of {limits.NESTING}; write a name such as growth.r")
    return _assigned(Place(form, node), keys, value)


def _assigned(place: Place, keys: Sequence[str], value: object) -> object:
    if not keys:
        return value
    node, key, rest = place.node, keys[0], keys[1:]
    if isinstance(node, list):
        if not is_index(key, node):
            raise ScenarioError(f"'{key}' is not an index of this list; count from 0 to {len(node) - 1}")
        items = list(node)
        items[int(key)] = _assigned(Place(UNDECLARED, node[int(key)]), rest, value)
        return items
    if key.isdecimal() and not (isinstance(node, dict) and key in node):
        raise ScenarioError("has an index but no list; write the value as a list, with one entry per patch")
    is_for_all = isinstance(node, float | int | str) and (place.is_in_a_kind or place.is_in_one_value)
    if is_for_all and key not in place.form.keys:
        raise ScenarioError(f"is a part of one value for all; first write that value by variable, as {{{key}: ...}}")
    part = node if isinstance(node, dict) else {}
    replacement = _assigned(place.below(key), rest, value) if rest else value
    if replacement is None:
        return {name: item for name, item in part.items() if name != key}
    kept = part if rest else _making_room(place, [key])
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


def nested(values: Mapping[Key, object]) -> Data:
    """The mappings that have each value under its keys. Of a value and a mapping in one place, the later stays."""
    data: Data = {}
    for keys, value in values.items():
        node = data
        for key in keys[:-1]:
            if not isinstance(node.get(key), dict):
                node[key] = {}
            node = node[key]
        node[keys[-1]] = value
    return data
