"""Change a scenario's data so that every change has its effect: a value that is given ends its sweep."""

from collections.abc import Iterator, Mapping, Sequence

from metachaos.errors import ScenarioError
from metachaos.reading.document import Key
from metachaos.reading.merge import Data, assigned, kind_at, merged, spelt_out, withdrawn_by
from metachaos.scenario.names import VARYING, full_key


def overridden(base: Data, changes: Data) -> Data:
    """A scenario with another file's changes merged in. A changed value no longer has the provenance that it had."""
    result: Data = merged(_without_ended_sweeps(base, dict(_leaves(changes))), changes)
    provenance = result.get("provenance")
    if isinstance(provenance, dict) and "provenance" not in changes:
        earlier = provenance.get("edited") or []
        if isinstance(earlier, list):
            edited = {*map(str, earlier), *(name for name, _ in leaves(changes))}
            result["provenance"] = provenance | {"edited": sorted(edited)}
    return result


def replaced(base: Data, changes: Mapping[str, object]) -> Data:
    """A scenario with the values of some dotted names replaced."""
    given: dict[Key, object] = {(section,): changes[section] for section in VARYING if section in changes}
    for name, value in changes.items():
        given.update(_leaves_under(tuple(full_key(name)), value))
    result = _without_ended_sweeps(base, given)
    result = with_values(result, changes)
    refuse_overwritten([name for name, value in changes.items() if value is not None], result)
    return result


def with_values(data: Data, values: Mapping[str, object]) -> Data:
    """A scenario with values put in place by dotted name, and nothing else changed."""
    for name, value in values.items():
        try:
            data = assigned(data, full_key(name), value)
        except ScenarioError as error:
            raise error.under(name) from None
    return data


def overwrites(later: Sequence[str], earlier: Sequence[str], data: Data) -> bool:
    """Whether a value under the keys `later` leaves nothing of one under the keys `earlier`."""
    *part, key = later
    if list(earlier[: len(part)]) != part or len(earlier) < len(later):
        return False
    other = earlier[len(part)]
    return other == key or other in withdrawn_by(key, kind_at(data, part))


def refuse_overwritten(names: Sequence[str], data: Data) -> None:
    """Of dotted names that are given values in this order, none may undo an earlier one."""
    keys = [full_key(name) for name in names]
    for index, later in enumerate(keys):
        for name, earlier in zip(names[:index], keys, strict=False):
            if overwrites(later, earlier, data):
                raise ScenarioError(f"also sets {name}, which would be ignored; keep one of them", [names[index]])


def leaves(scenario: Mapping[str, object]) -> Iterator[tuple[str, object]]:
    """The values in a scenario's data by dotted name. A sweep's axis and a random start count as one value each."""
    for keys, value in _leaves(scenario):
        yield _dotted(keys), value


def _dotted(keys: Key) -> str:
    return ".".join(keys[1:] if keys[0] == "model" else keys)


def _leaves(scenario: Mapping[str, object]) -> Iterator[tuple[Key, object]]:
    for key, node in scenario.items():
        if key not in ("title", "provenance", "like"):
            yield from _leaves_under((str(key),), node)


def _leaves_under(keys: Key, node: object) -> Iterator[tuple[Key, object]]:
    is_one_value = keys[0] == "initial" or keys[-1] == "patches" or (keys[0] in VARYING and len(keys) > 1)
    if is_one_value or not isinstance(node, dict):
        yield keys, node
    else:
        for key, child in node.items():
            yield from _leaves_under((*keys, str(key)), child)


def _without_ended_sweeps(base: Data, given: Mapping[Key, object]) -> Data:
    """A scenario without the axes and the columns of cases that some changes take the place of."""
    result = dict(base)
    for section in VARYING:
        if isinstance(axes := base.get(section), dict) and (section,) not in given:
            result[section] = {name: axis for name, axis in axes.items() if not _ends(section, str(name), given, base)}
    return result


def _ends(section: str, name: str, given: Mapping[Key, object], base: Data) -> bool:
    """Whether some changes end the variation of a parameter."""
    if any(keys[:2] == (section, name) for keys in given):  # they change the axis itself
        return False
    swept = tuple(full_key(name))
    for keys, value in given.items():
        if value is None:
            if swept[: len(keys)] == keys:
                return True
        elif overwrites(full_key(keys[1]) if keys[0] in VARYING and keys[1:] else keys, swept, base):
            return True
    shares = [(*swept[:-1], key) for key in spelt_out(swept[-1], kind_at(base, swept[:-1]))]
    if shares and all(given.get(share) is not None for share in shares):
        return True
    for keys, value in given.items():
        if value is not None and (keys in shares or keys[: len(swept)] == swept):
            fix = f"give all of {name} a value, or set {section}.{name} to null"
            raise ScenarioError(f"is a part of {name}, which is swept; {fix}", keys)
    return False
