"""Change a scenario's data so that every change has its effect: a value that is given ends its sweep."""

from collections.abc import Iterator, Mapping, Sequence

from metachaos.errors import ScenarioError, errors_under
from metachaos.reading.document import Key
from metachaos.reading.merge import Data, assigned, merged
from metachaos.reading.places import Place
from metachaos.scenario.names import VARYING, full_key, place_in, scenario_form


def overridden(base: Data, changes: Data) -> Data:
    """A scenario with another file's changes merged in. A changed value no longer has the provenance that it had."""
    result: Data = merged(_without_ended_sweeps(base, changes, dict(_leaves(changes))), changes, scenario_form())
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
        keys = tuple(full_key(name, base))
        given.update(_leaves_under(keys, value, place_in(base, keys)))
    result = with_values(base, changes)
    if any(base.get(section) for section in VARYING):
        result = with_values(_without_ended_sweeps(base, result, given), changes)
    refuse_overwritten([name for name, value in changes.items() if value is not None], result)
    return result


def with_values(data: Data, values: Mapping[str, object]) -> Data:
    """A scenario with values put in place by dotted name, and nothing else changed."""
    for name, value in values.items():
        with errors_under(name):
            data = assigned(data, full_key(name, data), value, scenario_form())
    return data


def overwrites(later: Sequence[str], earlier: Sequence[str], data: Data, changed: Data | None = None) -> bool:
    """Whether a value under the keys `later` leaves nothing of one under the keys `earlier`.

    `changed` may name other kinds than the scenario's data does.
    """
    *part, key = later
    if list(earlier[: len(part)]) != part or len(earlier) < len(later):
        return False
    other = earlier[len(part)]
    return other == key or bool(place_in(data, part, changed).withdrawn_by(key, among=[other]))


def refuse_overwritten(names: Sequence[str], data: Data) -> None:
    """Of dotted names that are given values in this order, none may undo an earlier one."""
    keys = [full_key(name, data) for name in names]
    for index, later in enumerate(keys):
        for name, earlier in zip(names[:index], keys, strict=False):
            if overwrites(later, earlier, data):
                raise ScenarioError(f"also sets {name}, which would be ignored; keep one of them", [names[index]])


def leaves(scenario: Mapping[str, object]) -> Iterator[tuple[str, object]]:
    """The values in a scenario's data by dotted name. A sweep's axis and a random start count as one value each."""
    for keys, value in _leaves(scenario):
        yield ".".join(keys[1:] if keys[0] == "model" else keys), value


def _leaves(scenario: Mapping[str, object]) -> Iterator[tuple[Key, object]]:
    for key, node in scenario.items():
        if key not in ("title", "provenance", "like"):
            yield from _leaves_under((str(key),), node, place_in(scenario, [key]))


def _leaves_under(keys: Key, node: object, place: Place) -> Iterator[tuple[Key, object]]:
    if not isinstance(node, dict) or place.is_in_one_value:
        yield keys, node
    else:
        for key, child in node.items():
            if isinstance(child, dict):
                yield from _leaves_under((*keys, str(key)), child, place.below(key))
            else:
                yield (*keys, str(key)), child


def _without_ended_sweeps(base: Data, changed: Data, given: Mapping[Key, object]) -> Data:
    """A scenario without the axes and the columns of cases that some changes take the place of."""
    result = dict(base)
    for section in VARYING:
        if isinstance(axes := base.get(section), dict) and (section,) not in given:
            ended = [name for name in axes if _ends(section, str(name), given, base, changed)]
            result[section] = {name: axis for name, axis in axes.items() if name not in ended}
    return result


def _ends(section: str, name: str, given: Mapping[Key, object], base: Data, changed: Data) -> bool:
    """Whether some changes end the variation of a parameter."""
    if any(keys[:2] == (section, name) for keys in given):  # they change the axis itself
        return False
    swept = tuple(full_key(name))
    for keys, value in given.items():
        if value is None:
            if swept[: len(keys)] == keys:
                return True
        elif overwrites(full_key(keys[1]) if keys[0] in VARYING and keys[1:] else keys, swept, base, changed):
            return True
    shares = [(*swept[:-1], key) for key in place_in(base, swept[:-1], changed).spelt_out(swept[-1])]
    if shares and all(given.get(share) is not None for share in shares):
        return True
    for keys, value in given.items():
        if value is not None and (keys in shares or keys[: len(swept)] == swept):
            fix = f"give all of {name} a value, or set {section}.{name} to null"
            raise ScenarioError(f"is a part of {name}, which is swept; {fix}", keys)
    return False
