"""Respell a scenario's data and its dotted names. Which keys are words depends on whether its growth is a formula."""

from collections.abc import Callable, Mapping

from metachaos.errors import ScenarioError, errors_under, quoted
from metachaos.model.traits import READERS
from metachaos.reading import limits
from metachaos.reading.data_files import Header
from metachaos.reading.expression import names_in
from metachaos.reading.merge import Data, merged, nested, value_at
from metachaos.reading.section import keys_of
from metachaos.reading.spelling import chosen_keys, renamed, respelt, respelt_mapping
from metachaos.reading.words import spelt_as
from metachaos.scenario.changes import with_values
from metachaos.scenario.definition import MODEL_KEYS
from metachaos.scenario.names import AXIS_KEYS, VARYING, full_key, place_in, scenario_form


def respelt_scenario(given: Data, beneath: Data) -> Data:
    """A scenario, or some changes to one. `beneath` is always the respelt scenario that the input refers to."""
    form = scenario_form()
    result: Data = respelt_mapping(form, given, beneath)
    _respell_mutant(result, beneath)
    whole = {"model": merged(beneath.get("model"), result.get("model") or {}, form.keys["model"])}
    for section in VARYING:
        if isinstance(result.get(section), dict):
            with errors_under(section):
                result[section] = renamed(result[section], lambda name: _respelt_axis(name, whole))
    if isinstance(result.get("provenance"), dict):
        result["provenance"] = respelt_provenance(result["provenance"], lambda name: respelt_name(name, whole))
    return result


def _respelt_axis(name: str, beneath: Data) -> str:
    """A name that varies. In the header of a file, even a symbol may have another case if it can be only one."""
    *above, last = respelt_name(name, beneath).split(".")
    if isinstance(name, Header) and above:
        kind = place_in(beneath, ["model", above[-1]]).kind
        known = {*(keys_of(kind).values() if kind else ()), *names_in(value_at(beneath, ["model", "growth"]))}
        alike = [symbol for symbol in known if symbol.casefold() == last.casefold()]
        last = alike[0] if len(alike) == 1 else last
    return ".".join([*above, last])


def _respell_mutant(result: Data, beneath: Data) -> None:
    """A mutant's parts are changes to the resident's."""
    mutant = value_at(result, ["model", "mutant"])
    if not isinstance(mutant, dict):
        return
    for part in READERS:
        if part in mutant:
            form = scenario_form().keys["model"].keys[part]
            resident = merged(value_at(beneath, ["model", part]), result["model"].get(part) or {}, form)
            inherited = merged(resident, value_at(beneath, ["model", "mutant", part]) or {}, form)
            with errors_under("model", "mutant", part):
                mutant[part] = respelt(form, mutant[part], inherited)


def respelt_name(name: str, beneath: Data) -> str:
    """A dotted name."""
    parts = [part.strip() for part in name.split(".")]
    is_all_ours = scenario_form().all_keys.issuperset(parts)
    if len(parts) > limits.NESTING or (is_all_ours and not place_in(beneath, ["model", "growth"]).has_parameters):
        return ".".join(parts)
    return _respelt_change(parts, None, beneath)[0]


def respelt_changes(given: Mapping[str, object], beneath: Data) -> Data:
    """Values by dotted name. Each is read in the light of those before it."""
    names, values = {}, {}
    for typed, value in given.items():
        if not isinstance(typed, str) or typed.count(".") >= limits.NESTING:
            raise ScenarioError(f"{quoted(typed)} is not a dotted name; write one such as 'growth.r'")
        names[typed], values[typed] = _respelt_change([part.strip() for part in typed.split(".")], value, beneath)
        beneath = with_values(beneath, {names[typed]: values[typed]})
    return {name: values[typed] for name, typed in chosen_keys(given, names.__getitem__).items()}


def _respelt_change(parts: list[str], value: object, beneath: Data) -> tuple[str, object]:
    """A name and its value, respelt as the nested mappings that they stand for."""
    parts[0] = spelt_as(parts[0], [*MODEL_KEYS, *scenario_form().keys])
    keys = full_key(".".join(parts), beneath)
    if parts[0] in VARYING and len(keys) == 2:
        with_setting = full_key(".".join([*parts[:-1], spelt_as(parts[-1], AXIS_KEYS)]), beneath)
        keys = with_setting if len(with_setting) == 3 else keys
    node = respelt_scenario(nested({tuple(keys): value}), beneath)
    spelt = []
    for _ in keys:
        [(key, node)] = node.items()
        spelt.append(key)
    return ".".join(spelt[1:] if parts[0] in MODEL_KEYS else spelt), node


def respelt_provenance(provenance: Data, rename: Callable[[str], str]) -> Data:
    """Provenance with each dotted name respelt."""
    result = dict(provenance)
    for mark, entries in provenance.items():
        if isinstance(entries, list):
            result[mark] = [rename(name) if isinstance(name, str) else name for name in entries]
        elif isinstance(entries, dict):
            with errors_under("provenance", mark):
                result[mark] = renamed(entries, rename)
    return result
