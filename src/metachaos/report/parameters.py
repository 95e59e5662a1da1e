"""A scenario's values, grouped by where they come from."""

from typing import Any, NamedTuple

from metachaos.analysis.studies import STUDIES, Study
from metachaos.model.model import Model
from metachaos.reading.fields import PATCH_INDICES, patch_indices, patch_ranges
from metachaos.reading.places import Place
from metachaos.reading.provenance import Provenance
from metachaos.scenario.changes import leaves
from metachaos.scenario.names import full_key, place_in
from metachaos.scenario.scenario import Scenario, validated

_ORDER = ("edited", "corrected", "published", "chosen", "unmarked")
_LONGEST_LIST = 12


class Group(NamedTuple):
    """Values that share a mark and a reason."""

    mark: str
    reason: str
    values: list[str]


def _shown(value: object, place: Place) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_nested(item, place.below(key))}" for key, item in value.items())
    if isinstance(value, list):
        if PATCH_INDICES in place.form.marks:
            return patch_ranges(patch_indices(value))
        items = [_shown(item, place) for item in value[:_LONGEST_LIST]]
        if len(value) > _LONGEST_LIST:
            items.append("…")
        return f"[{', '.join(items)}]"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, bool):
        return str(value).lower()
    return str(value)


def _nested(value: object, place: Place) -> str:
    """Braces keep apart the keys and values of a mapping such as that of patches to densities."""
    if isinstance(value, dict) and place.form.entries and not place.form.sections and place.is_in_one_value:
        return "{" + ", ".join(f"{key}: {_shown(item, place.below(key))}" for key, item in value.items()) + "}"
    return _shown(value, place)


def _grouped(values: dict[str, Any], provenance: Provenance, prefix: str = "") -> list[Group]:
    by_origin: dict[tuple[str, str], list[str]] = {}
    for name, value in values.items():
        origin = provenance.of(prefix + name) or ("unmarked", "")
        by_origin.setdefault(origin, []).append(f"{name} = {_shown(value, place_in({}, full_key(name)))}")
    groups = [Group(mark, reason, shown) for (mark, reason), shown in by_origin.items()]
    return sorted(groups, key=lambda group: _ORDER.index(group.mark))


def _defaults(scenario: Scenario) -> dict[str, object]:
    """The values that a scenario with this kind of growth has without saying so."""
    model = Model.model_construct(growth=type(scenario.model.growth).model_construct())
    return dict(leaves(Scenario.model_construct(model=model).data()))


def scenario_groups(data: dict[str, Any]) -> list[Group]:
    """A scenario's values, without the settings that are at their defaults and the values that a sweep replaces."""
    scenario = validated(data)
    defaults = _defaults(scenario)
    settings = scenario.settings()
    if isinstance(start := settings["initial"], dict):
        settings["initial"] = {key: value for key, value in start.items() if f"initial.{key}" not in scenario.swept}
    values = {
        name: value
        for name, value in leaves(settings)
        if name not in scenario.swept and value != {} and value != defaults.get(name)
    }
    return _grouped(values, scenario.provenance)


def study_groups(data: dict[str, Any]) -> list[Group]:
    """A study's settings, and its changes to its scenario."""
    provenance = Provenance.read(data["provenance"])
    own = {key: value for key, value in data.items() if key not in (STUDIES.tag, *Study.model_fields)}
    return _grouped(data["changes"], provenance, "changes.") + _grouped(own, provenance)
