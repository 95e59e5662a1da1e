"""Where the runs of a scenario start."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import numpy as np

from metachaos.errors import ScenarioError, errors_under, quoted, suggest
from metachaos.model.bound import grid
from metachaos.model.draws import Purpose
from metachaos.model.kind import check_length
from metachaos.model.starts import START_FORMS, At, Uniform
from metachaos.model.state import State
from metachaos.reading.document import Key
from metachaos.reading.expression import number
from metachaos.reading.fields import NUMBERS, between, patch_indices, per_patch, plain, reads
from metachaos.tracer import random

Start = float | list[float] | Uniform | At  # of one field


def _read_start(given: object) -> Start:
    if not isinstance(given, dict):
        return per_patch(number)(given)
    return At.read(given) if "at" in given else Uniform.read(given)


def _is_by_variable(initial: object) -> bool:
    return isinstance(initial, Mapping) and not any(form in initial for form in START_FORMS)


def _read_initial(given: object) -> Start | dict[str, Start]:
    if isinstance(given, dict) and _is_by_variable(given):
        by_variable = {}
        for name, start in given.items():
            if start is not None:
                with errors_under(name):
                    by_variable[name] = _read_start(start)
        return by_variable
    return _read_start(given)


_TYPED = NUMBERS | Uniform | At
Initial = Annotated[Start | dict[str, Start], reads(_read_initial, _TYPED | dict[str, _TYPED])]


def check_initial(initial: Start | dict[str, Start], state: State) -> None:
    """Refuse a start that does not fit the state."""
    if not isinstance(initial, dict):
        _check_start(initial, state)
        return
    known = state.named_variables or START_FORMS
    if unknown := [name for name in initial if name not in known]:
        problem = f"{quoted(unknown[0])} is not a variable" if state.named_variables else "unknown key"
        raise ScenarioError(f"{problem}; {suggest(unknown[0], known)}", unknown[:1])
    if missing := [name for name in known if name not in initial]:
        raise ScenarioError("is missing; add it, or give one number for all", missing[:1])
    for name, start in initial.items():
        with errors_under(name):
            _check_start(start, state)


def _check_start(start: Start, state: State) -> None:
    if isinstance(start, list) and len(start) == len(state.named_variables) != state.patches:
        example = ", ".join(f"{name}: {value:g}" for name, value in zip(state.named_variables[:3], start, strict=False))
        raise ScenarioError(f"a list is by patch; give the variables by name, as in {{{example}}}")
    if isinstance(start, list):
        check_length(start, state.patches)
    if isinstance(start, At):
        _check_patches(start, state.patches)
    if not state.signed:
        for key, value in _numbers(plain(start), ()):
            if value < 0 and state.named_variables:
                raise ScenarioError(f"{value:.12g} is negative; raise it, or set 'signed: true' beside 'next'", key)
            with errors_under(*key):
                between(0)(value)


def _check_patches(start: At, patches: int) -> None:
    filled: set[int] = set()
    for where in start.at:
        with errors_under("at", where):
            listed = patch_indices(where)
        if listed[-1] >= patches:
            raise ScenarioError(f"patch {listed[-1]} is past the end; count from 0 to {patches - 1}", ["at", where])
        if twice := filled.intersection(listed):
            raise ScenarioError(f"patch {min(twice)} is listed twice; keep one", ["at", where])
        filled.update(listed)


def _numbers(node: Any, key: Key) -> Iterator[tuple[Key, float]]:
    if isinstance(node, dict | list):
        for name, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _numbers(child, (*key, str(name)))
    else:
        yield key, node


def first_state(initial: Any, state: State, seed: int, runs: np.ndarray) -> np.ndarray:
    """The state [slot, run] in generation 0, from the data of `initial` with any swept values in place.

    A mutant has not arrived.
    """
    fields = np.zeros((state.fields, state.patches, len(runs)))
    starts = [initial[name] if _is_by_variable(initial) else initial for name in state.variables]
    if any(isinstance(start, Mapping) and "uniform" in start for start in starts):
        draws = random.uniform(random.keys(seed, Purpose.INITIAL, runs, state.resident_slots.stop))
    for k, start in enumerate(starts):
        if not isinstance(start, Mapping):
            fields[k] = grid(start)
        elif "uniform" in start:
            low, high = start["uniform"]
            fields[k] = low + (high - low) * draws[state.slots_of(k)]
        else:
            for where, density in start["at"].items():
                fields[k, patch_indices(where)] = density
    return fields.reshape(state.slots, len(runs))
