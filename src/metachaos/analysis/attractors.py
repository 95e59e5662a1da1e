"""The attractors that the starts of a scenario lead to, and their basins. docs/attractors.md states the rules."""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from metachaos.analysis.checks import require_no_chance, swept_besides_starts, swept_starts
from metachaos.analysis.ensembles import share_of
from metachaos.analysis.going_on import from_the_start, storing_latest
from metachaos.analysis.outlines import Sighting, inherited, reach
from metachaos.analysis.placing import LATEST, Attractor, Placed, place, units_of
from metachaos.engine.feasible import require_room_for_tables
from metachaos.model.state import State
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import from_initial, swept_values
from metachaos.scenario.scenario import Scenario, require_scenario

_MISSED = 0.05  # the chance with which a basin of the share `missed_below` gets none of the starts


class _AtValues(NamedTuple):
    """The runs with one value of each swept parameter that is no start."""

    values: dict[str, float]
    runs: np.ndarray
    placed: Placed
    numbers: list[int]  # of its attractors


def find_attractors(scenario: Scenario) -> pd.DataFrame:
    """One row for each attractor, at each value of the swept parameters that are not starts.

    The columns are those parameters; `attractor`, a number that is kept along the sweep; its `regime`, `period` and
    `lyapunov`; the `share` of the starts that end on it, with the `low` and `high` end of its 95% interval; the number
    of those `starts`; `missed_below`, the share below which a basin may well have been missed; and a `state` on it,
    which serves as a `guess` or an `initial`. Extinction is an attractor. The starts that diverged, and those that
    could not be placed, have a row each, with the regime `diverged` or `unresolved` and no `attractor`.

    Args:
        scenario: One without noise or draws. Its starts are its replicates, and any sweep over `initial`. A start that
            has not settled by the end is followed further.

    Example:
        Two logistic patches settle either on a 4-cycle, or on a 2-cycle in which they take turns (Hastings 1993).

        >>> from metachaos import Scenario, analysis
        >>> exchange = {"kind": "exchange", "d1": 0.15, "d2": 0.15}
        >>> model = {"patches": 2, "growth": {"law": "logistic", "r": 3.8}, "dispersal": exchange}
        >>> starts = {"initial": {"uniform": [0, 1]}, "replicates": 1000}
        >>> table = analysis.find_attractors(Scenario.from_dict({"model": model, **starts, "generations": 1000}))
        >>> table[["attractor", "regime", "period", "share"]].round(1)
           attractor regime  period  share
        0          0  cycle       4    0.7
        1          1  cycle       2    0.3
    """
    models, _ = _survey(scenario, with_summary=False)
    table = pd.DataFrame([row for model in models for row in _rows(model, scenario.model.state)])
    return table.astype({"attractor": "Int64", "period": "Int64", "lyapunov": float})


def basins(scenario: Scenario) -> pd.DataFrame:
    """The summary, with the number of each run's `attractor` as in `find_attractors`, or null.

    For each swept start such as `initial.0`, the column `attractor.0` has that density in some state on the attractor,
    so that a figure can mark it. The other columns are of the scenario's own generations, by the end of which a run
    need not have arrived.

    Args:
        scenario: As for `find_attractors`.

    Example:
        Under an Allee effect, a population dies out from below 1 and persists from above.

        >>> from metachaos import Scenario, analysis
        >>> allee = {"model": {"growth": {"formula": "2.5 * N / (1.5 + N**2)"}}, "initial": 1, "generations": 300}
        >>> table = analysis.basins(Scenario.from_dict({**allee, "sweep": {"initial": [0.5, 1.2, 3]}}))
        >>> table[["initial", "regime", "attractor"]]
           initial       regime  attractor
        0      0.5      extinct          1
        1      1.2  equilibrium          0
        2      3.0  equilibrium          0
    """
    models, summary = _survey(scenario, with_summary=True)
    slots = _slots_of_starts(scenario)
    numbers, marks = np.full(scenario.runs, -1), np.full((scenario.runs, len(slots)), np.nan)
    for model in models:
        for number, attractor in zip(model.numbers, model.placed.attractors, strict=True):
            runs = np.sort(attractor.runs)
            numbers[runs] = number
            marks[runs] = attractor.states[:, list(slots.values())][np.arange(len(runs)) % len(attractor.states)]
    table = summary.to_pandas()
    table["attractor"] = pd.arrays.IntegerArray(numbers, numbers < 0)
    return table.assign(**{mark_of(name): column for name, column in zip(slots, marks.T, strict=True)})


def mark_of(start: str) -> str:
    """The column of `basins` that has a swept start's density on the attractor."""
    return "attractor." + (start.partition(".")[2] or "density")


def _survey(scenario: Scenario, with_summary: bool) -> tuple[list[_AtValues], pa.Table]:
    require_scenario(scenario)
    require_no_chance(scenario)
    require_room_for_tables(storing_latest(scenario, LATEST), scenario.runs)
    scenario = scenario.model_copy(update={"measure": scenario.measure.model_copy(update={"lyapunov": True})})
    standing, summary = from_the_start(scenario, LATEST, with_summary)
    models = [_AtValues(values, runs, place(scenario, standing.some(runs)), []) for values, runs in _models(scenario)]
    _number(scenario, models)
    return models, summary


def _models(scenario: Scenario) -> Iterator[tuple[dict[str, float], np.ndarray]]:
    swept = swept_values(scenario, np.arange(scenario.runs))
    others = {name: swept[name] for name in swept_besides_starts(scenario)}
    if not others:
        yield {}, np.arange(scenario.runs)
        return
    for runs in sorted(pd.DataFrame(others).groupby(list(others)).indices.values(), key=min):
        yield {name: values[runs[0]] for name, values in others.items()}, runs


def _number(scenario: Scenario, models: list[_AtValues]) -> None:
    """Each attractor takes the number of the one that it continues at the nearest earlier values, or else a new one."""
    seen = [one.states.T for model in models for one in model.placed.attractors]
    if not seen:
        return
    units = units_of(scenario.model.state, np.hstack(seen), scenario)[:, None]
    ranks = pd.DataFrame([model.values for model in models]).rank(method="dense").to_numpy()
    known: list[dict[int, Sighting]] = []  # by model, and then by number
    unused = itertools.count()
    of_extinction = cache(lambda: next(unused))
    for index, model in enumerate(models):
        steps = abs(ranks[:index] - ranks[index]).sum(axis=1)
        earlier = known[index - 1 - steps[::-1].argmin()] if index else {}
        found = {
            k: Sighting(reach(one.states.T / units).max(axis=1), one.period)
            for k, one in enumerate(model.placed.attractors)
            if one.regime != "extinct"
        }
        heirs = inherited(found, earlier)
        for k in range(len(model.placed.attractors)):
            if k in found:
                model.numbers.append(heirs[k] if k in heirs else next(unused))
            else:
                model.numbers.append(of_extinction())
        lost = {number: sighting._replace(is_lost=True) for number, sighting in earlier.items()}
        known.append(lost | {model.numbers[k]: sighting for k, sighting in found.items()})


def _rows(model: _AtValues, layout: State) -> Iterator[dict[str, Any]]:
    def row(number: int | None, regime: str, starts: int, attractor: Attractor | None = None) -> dict[str, Any]:
        share = share_of(starts, len(model.runs))
        return {
            **model.values,
            "attractor": number,
            "regime": regime,
            "period": attractor and (attractor.period or None),
            "lyapunov": attractor and attractor.lyapunov,
            "share": share.value,
            "low": share.low,
            "high": share.high,
            "starts": starts,
            "missed_below": 1 - _MISSED ** (1 / len(model.runs)),
            "state": attractor and _as_start(attractor.states[0], layout),
        }

    attractors, diverged = model.placed
    for number in sorted(model.numbers):
        attractor = attractors[model.numbers.index(number)]
        yield row(number, attractor.regime, len(attractor.runs), attractor)
    unplaced = len(model.runs) - len(diverged) - sum(len(attractor.runs) for attractor in attractors)
    for regime, starts in (("diverged", len(diverged)), ("unresolved", unplaced)):
        if starts:
            yield row(None, regime, starts)


def _as_start(state: np.ndarray, layout: State) -> list[float] | dict[str, Any]:
    if not layout.variables_are_named:
        return list(state.tolist())
    by_variable = state.tolist() if layout.patches == 1 else layout.split(state).tolist()
    return dict(zip(layout.variables, by_variable, strict=True))


def _slots_of_starts(scenario: Scenario) -> dict[str, int]:
    """The first slot that each swept start sets."""
    plain, run = from_initial(scenario), np.array([0])
    values = swept_values(scenario, run)
    first = problem_of(plain, run).initial
    return {
        name: int((problem_of(plain, run, values | {name: 2 * abs(values[name]) + 1}).initial != first).argmax())
        for name in swept_starts(scenario)
    }
