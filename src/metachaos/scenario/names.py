"""Dotted names, such as `dispersal.d2`, which leave out `model`, and the places that they lead to."""

from collections.abc import Iterable
from functools import lru_cache

from metachaos.model.traits import READERS
from metachaos.reading.forms import UNDECLARED, Form
from metachaos.reading.merge import Data
from metachaos.reading.places import Place
from metachaos.reading.section import DEFINED
from metachaos.scenario.definition import MODEL_KEYS, Definition
from metachaos.scenario.sweep import Axis, Variation

VARYING = tuple(Variation.model_fields)
AXIS_KEYS = tuple(Form(Axis).keys)


def scenario_form() -> Form:
    """What a scenario's entry in a file may hold, with all kinds that are defined by now."""
    return _form_until(DEFINED[-1])


@lru_cache(maxsize=1)
def _form_until(newest: type) -> Form:
    form = Form(Definition)
    form.keys["like"] = UNDECLARED
    return form


def place_in(scenario: object, keys: Iterable[str] = (), changes: object = None) -> Place:
    """The place that some keys lead to in a scenario's data."""
    return Place(scenario_form(), scenario, changes).at(keys)


def full_key(name: str, scenario: Data | None = None) -> list[str]:
    """The keys, from the top of a scenario, of a dotted name such as `dispersal.d2` or `initial.0`.

    The keys of `sweep` and `cases` are dotted names themselves. The scenario's data tells whether the ending of
    `sweep.initial.to` is a variable, or the end of an axis.
    """
    root, *rest = name.split(".")
    if root not in VARYING or not rest:
        return ["model", root, *rest] if root in MODEL_KEYS else [root, *rest]
    parameter, last = ".".join(rest[:-1]), rest[-1]
    if parameter and last in AXIS_KEYS and not _holds_names(parameter, root, scenario or {}):
        return [root, parameter, last]
    return [root, ".".join(rest)]


def _holds_names(name: str, section: str, scenario: Data) -> bool:
    """Whether a dotted name leads to parameters or variables, and so is not itself what a section varies."""
    if name in MODEL_KEYS or name.removeprefix("mutant.") in READERS:
        return True
    axes = scenario.get(section)
    varied = [str(other) for other in axes] if isinstance(axes, dict) else []
    if name in varied:
        return False
    place = place_in(scenario, full_key(name))
    if isinstance(place.node, dict):
        return place.node.keys().isdisjoint(place.form.keys)
    return place.node is None and any(other.startswith(f"{name}.") for other in varied)
