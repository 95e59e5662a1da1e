"""A scenario's values, grouped by where they come from."""

from typing import Any, NamedTuple

from metachaos.reading.fields import Provenance, patch_ranges
from metachaos.scenario.changes import leaves
from metachaos.scenario.scenario import validated

_ORDER = ("edited", "corrected", "published", "chosen", "unmarked")
_LONGEST_LIST = 12
_BARE = {"model": {"growth": {"law": "logistic", "r": 1}}, "initial": 1, "generations": 1}


class Group(NamedTuple):
    """Values that share a mark and a reason."""

    mark: str
    reason: str
    values: list[str]


def _shown(name: str, value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_nested(key, item)}" for key, item in value.items())
    if isinstance(value, list):
        if name.endswith("control.patches"):
            return patch_ranges(value)
        items = [_shown("", item) for item in value[:_LONGEST_LIST]]
        if len(value) > _LONGEST_LIST:
            items.append("…")
        return f"[{', '.join(items)}]"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, bool):
        return str(value).lower()
    return str(value)


def _nested(name: str, value: object) -> str:
    if name == "at" and isinstance(value, dict):
        return "{" + ", ".join(f"{patches}: {_shown('', item)}" for patches, item in value.items()) + "}"
    return _shown(name, value)


def _grouped(values: dict[str, Any], provenance: Provenance, prefix: str = "") -> list[Group]:
    by_origin: dict[tuple[str, str], list[str]] = {}
    for name, value in values.items():
        origin = provenance.of(prefix + name) or ("unmarked", "")
        by_origin.setdefault(origin, []).append(f"{name} = {_shown(name, value)}")
    groups = [Group(mark, reason, shown) for (mark, reason), shown in by_origin.items()]
    return sorted(groups, key=lambda group: _ORDER.index(group.mark))


def _is_default(value: object, default: object) -> bool:
    """A parameter of 0 is not a switch that is off."""
    return value == default and isinstance(value, bool) == isinstance(default, bool)


def scenario_groups(data: dict[str, Any]) -> list[Group]:
    """A scenario's values, without the settings that are at their defaults and the values that a sweep replaces."""
    scenario = validated(data)
    filled_in = {key: value for key, value in validated(_BARE).data().items() if key not in _BARE}
    defaults = dict(leaves(filled_in))
    defaults |= {"patches": 1, "dispersal.kind": "none", "control.kind": "none", "growth.signed": False}
    settings = scenario.settings()
    if isinstance(start := settings["initial"], dict):
        settings["initial"] = {key: value for key, value in start.items() if f"initial.{key}" not in scenario.swept}
    values = {
        name: value
        for name, value in leaves(settings)
        if name not in scenario.swept and value != {} and not _is_default(value, defaults.get(name))
    }
    return _grouped(values, scenario.provenance)


def study_groups(data: dict[str, Any]) -> list[Group]:
    """A study's settings, and its changes to its scenario."""
    provenance = Provenance.read(data["provenance"])
    own = {key: value for key, value in data.items() if key not in ("kind", "scenario", "changes", "provenance")}
    return _grouped(data["changes"], provenance, "changes.") + _grouped(own, provenance)
