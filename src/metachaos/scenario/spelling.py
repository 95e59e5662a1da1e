"""Respell a scenario's data and its dotted names. Which keys are words depends on whether its growth is a formula."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from metachaos.errors import ScenarioError, quoted
from metachaos.reading import limits
from metachaos.reading.fields import Section
from metachaos.reading.merge import Data, assigned, merged, value_at
from metachaos.reading.spelling import Form, chosen_keys, renamed
from metachaos.reading.words import spelt_as
from metachaos.scenario.names import AXIS_KEYS, MODEL_KEYS, VARYING, full_key

_INHERITED = ("growth", "dispersal", "control")  # by a mutant


class Spelling:
    """The spelling of scenarios. In each method, `beneath` is the respelt scenario that the input refers to."""

    def __init__(self, scenario: type[Section]) -> None:
        self._scenario = scenario

    @cached_property
    def form(self) -> Form:
        """The words of a scenario's entry in a file."""
        form = Form().admit(self._scenario)
        form.keys["like"] = Form()
        form.keys["model"].keys["mutant"].keys |= {part: Form() for part in _INHERITED}  # see `_respell_mutant`
        return form

    @cached_property
    def keys(self) -> set[str]:
        """Every key of a scenario, at any depth."""
        return self.form.all_keys()

    def data(self, given: Data, beneath: Data) -> Data:
        """A scenario, or some changes to one."""
        result: Data = self.form.respelt_mapping(given, beneath)
        self._respell_mutant(result, beneath)
        whole = {"model": merged(beneath.get("model"), result.get("model") or {})}
        for section in VARYING:
            if isinstance(result.get(section), dict):
                try:
                    result[section] = renamed(result[section], lambda name: self.name(name, whole))
                except ScenarioError as error:
                    raise error.under(section) from None
        if isinstance(result.get("provenance"), dict):
            result["provenance"] = respelt_provenance(result["provenance"], lambda name: self.name(name, whole))
        return result

    def _respell_mutant(self, result: Data, beneath: Data) -> None:
        """A mutant's parts are changes to the resident's."""
        mutant = value_at(result, ["model", "mutant"])
        if not isinstance(mutant, dict):
            return
        for part in _INHERITED:
            if part in mutant:
                resident = merged(value_at(beneath, ["model", part]), result["model"].get(part) or {})
                inherited = merged(resident, value_at(beneath, ["model", "mutant", part]) or {})
                try:
                    mutant[part] = self.form.keys["model"].keys[part].respelt(mutant[part], inherited)
                except ScenarioError as error:
                    raise error.under("model", "mutant", part) from None

    def name(self, name: str, beneath: Data) -> str:
        """A dotted name."""
        parts = [part.strip() for part in name.split(".")]
        has_parameters = any(value_at(beneath, ["model", "growth", key]) is not None for key in ("formula", "next"))
        if len(parts) > limits.NESTING or (self.keys.issuperset(parts) and not has_parameters):
            return ".".join(parts)
        return self._change(parts, None, beneath)[0]

    def changes(self, given: Mapping[str, object], beneath: Data) -> Data:
        """Values by dotted name. Each is read in the light of those before it."""
        spelt: dict[str, tuple[str, object]] = {}
        for typed, value in given.items():
            if not isinstance(typed, str) or typed.count(".") >= limits.NESTING:
                raise ScenarioError(f"{quoted(typed)} is not a dotted name; write one such as 'growth.r'")
            name, value = spelt[typed] = self._change([part.strip() for part in typed.split(".")], value, beneath)
            try:
                beneath = assigned(beneath, full_key(name), value)
            except ScenarioError as error:
                raise error.under(name) from None
        return dict(spelt[typed] for typed in chosen_keys(given, lambda typed: spelt[typed][0]).values())

    def _change(self, parts: list[str], value: object, beneath: Data) -> tuple[str, object]:
        """A name and its value, respelt as the nested mappings that they stand for."""
        parts[0] = spelt_as(parts[0], [*MODEL_KEYS, *self.form.keys])
        keys = full_key(".".join(parts))
        if parts[0] in VARYING and len(keys) == 2:
            with_setting = full_key(".".join([*parts[:-1], spelt_as(parts[-1], AXIS_KEYS)]))
            keys = with_setting if len(with_setting) == 3 else keys
        node: Any = value
        for key in reversed(keys):
            node = {key: node}
        node = self.data(node, beneath)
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
            try:
                result[mark] = renamed(entries, rename)
            except ScenarioError as error:
                raise error.under("provenance", mark) from None
    return result
