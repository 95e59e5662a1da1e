"""Validate a scenario for all values of its sweep and its cases."""

import re
from typing import TypeVar

from metachaos.errors import ScenarioError, errors_under, suggest
from metachaos.model.traits import READERS
from metachaos.reading.fields import NotSwept
from metachaos.reading.forms import UNDECLARED, Form
from metachaos.reading.frozen import freeze
from metachaos.reading.merge import Data, assigned, value_at
from metachaos.scenario.changes import refuse_overwritten, with_values
from metachaos.scenario.definition import MODEL_KEYS, Definition
from metachaos.scenario.names import VARYING, full_key, place_in
from metachaos.scenario.sweep import Variation

Defined = TypeVar("Defined", bound=Definition)

_ROOTS = (*MODEL_KEYS, "initial")  # of the names that can vary


def read_with_variation(cls: type[Defined], data: Data) -> Defined:
    """The frozen scenario of some data. The ends of each axis stand for all its values."""
    variation = Variation.read({key: data.get(key) for key in VARYING})
    fixed = {key: value for key, value in data.items() if key not in VARYING}
    _check_names(variation, fixed)
    corners = [corner for case in variation.extreme_cases() for corner in variation.corners(case)]
    for corner in corners:
        if corner:
            _read_with(cls, fixed, corner, variation)
    absent = {name: value for name, value in corners[0].items() if value_at(fixed, full_key(name)) is None}
    varying = {"sweep": dict(sorted(variation.sweep.items())), "cases": dict(sorted(variation.cases.items()))}
    scenario = _read_with(cls, fixed, absent, variation).model_copy(update=varying)
    try:
        refuse_overwritten(scenario.swept, fixed)
    except ScenarioError as error:
        raise ScenarioError(error.problem, variation.key_of(error.key[0])) from None
    scenario.check_size()
    _check_every_case(scenario, fixed, variation)
    freeze(scenario)
    return scenario


def _check_names(variation: Variation, fixed: Data) -> None:
    for section in VARYING:
        for name in getattr(variation, section):
            with errors_under(section, name):
                _check_can_vary(name, variation, fixed)
    if twice := sorted(variation.cases.keys() & variation.sweep.keys()):
        raise ScenarioError("is also in the sweep; keep one of them", ["cases", twice[0]])


def _check_can_vary(name: str, variation: Variation, fixed: Data) -> None:
    """Refuse a parameter whose declaration does not let it take its values."""
    root = name.split(".")[0]
    if root == "model":
        raise ScenarioError(f"has a prefix too many; did you mean '{name.removeprefix('model.')}'?")
    if re.match(r"(mutant\.)?growth\.[^.]+\.by_generation\b", name):
        raise ScenarioError("is an entry of a series, which all runs share; sweep a factor of it in the formula")
    declared = _declaration(name, fixed)
    if problem := _why_not_swept(declared):
        raise ScenarioError(problem)
    if root not in _ROOTS:
        roots = [key for key in _ROOTS if not _why_not_swept(_declaration(key, fixed))]
        raise ScenarioError(f"is not a dotted name such as 'growth.r'; {suggest(root, roots)}")
    if declared.scalars and declared.scalars.isdisjoint({float, int}):
        raise ScenarioError("is not a number; write one scenario for each value")
    is_whole = int in declared.scalars and float not in declared.scalars
    if is_whole and not all(value.is_integer() for value in variation.values_of(name)):
        raise ScenarioError("takes whole numbers only; list them, or change the points")


def _declaration(name: str, fixed: Data) -> Form:
    """The form of the last field on the way to a dotted name, which may go on to an index or a name of the user's."""
    place = place_in(fixed)
    for key in full_key(name):
        below = place.below(key)
        if below.form is UNDECLARED:
            break
        place = below
    return place.form


def _why_not_swept(form: Form) -> str | None:
    return next((mark.problem for mark in form.marks if isinstance(mark, NotSwept)), None)


def _read_with(cls: type[Defined], fixed: Data, values: dict[str, float], variation: Variation) -> Defined:
    """Validate with swept values in place. A fault at a swept value is reported where the user typed it."""
    try:
        return cls.read(with_values(fixed, values))
    except ScenarioError as error:
        for name in values:
            key = tuple(full_key(name))
            is_unknown = error.problem.startswith("unknown key") and key[: len(error.key)] == error.key
            if is_unknown or error.key in (key, (name,)):
                raise ScenarioError(error.problem, variation.key_of(name)) from None
            if error.key == (*key[:-1], "kind") and value_at(fixed, key[:-1]) is None:
                raise ScenarioError(
                    f"the model has no {key[-2]}; add one to sweep it", variation.key_of(name)
                ) from None
        raise


def _check_every_case(scenario: Definition, fixed: Data, variation: Variation) -> None:
    """Values that are each in range may not fit together, such as two rates that add up to more than 1."""
    by_part: dict[str, list[str]] = {}
    for name in variation.cases:
        by_part.setdefault(name.removeprefix("mutant.").split(".")[0], []).append(name)
    for part, names in by_part.items():
        independent = part in READERS and all(getattr(traits, part).independent for traits in scenario.model.traits)
        if len(names) > 1 and not independent:
            _check_cases_of(part, names, scenario, fixed, variation)


def _check_cases_of(part: str, names: list[str], scenario: Definition, fixed: Data, variation: Variation) -> None:
    """Read each distinct case of a part's parameters. A part that stands alone is read without the rest."""
    may_be_by_variable = part != "growth" and scenario.model.state.named_variables
    stands_alone = part in MODEL_KEYS and scenario.model.mutant is None and not may_be_by_variable
    section = getattr(scenario.model, part) if stands_alone else scenario
    start = section.data() if stands_alone else fixed
    above = ["model", part] if stands_alone else []
    form = place_in(fixed, above).form
    keys = {name: full_key(name) for name in (*variation.cases, *variation.sweep)}
    inside = {name: key[len(above) :] for name, key in keys.items() if key[: len(above)] == above}
    first_case: dict[tuple[float, ...], int] = {}
    for case, row in enumerate(zip(*(variation.cases[name] for name in names), strict=True)):
        first_case.setdefault(row, case)
    for case in first_case.values():
        for corner in variation.corners(case):
            data = start
            for name, key in inside.items():
                data = assigned(data, key, corner[name], form)
            try:
                type(section).read(data)
            except ScenarioError as error:
                values = ", ".join(f"{name} = {corner[name]:g}" for name in names)
                raise ScenarioError(f"in case {case} ({values}), {error}", ["cases"]) from None
