"""Who can invade whom, and where a series of invasions leads."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from metachaos.errors import MetachaosError
from metachaos.model.draws import Purpose
from metachaos.results.simulate import summarise
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.tracer import random

_NEUTRAL = 1e-9  # invasion fitness that is rounding error


def _with_mutant(scenario: Scenario, section: str, varied: Mapping[str, Iterable[float]]) -> pd.DataFrame:
    """The invasion fitness of a mutant that differs only in what varies, in the `sweep` or the `cases`."""
    changes: dict[str, Any] = {"mutant": {"density": 0}, "measure.lyapunov": False, "sweep": None, "cases": None}
    for name in varied:
        listed, _, patch = name.rpartition(".")
        if patch.isdecimal() and listed != "initial":  # a value for one patch needs a list to go into
            changes[listed] = np.broadcast_to(scenario[listed.removeprefix("mutant.")], scenario.model.patches)
    runs = summarise(scenario.replace(changes | {section: {name: list(varied[name]) for name in varied}}, replicates=1))
    return runs[[*varied, "invasion_fitness", "invasion_fitness_se"]]


def invasibility(scenario: Scenario, trait: str, values: Iterable[float]) -> pd.DataFrame:
    """A pairwise invasibility table: the `invasion_fitness` of each value of a trait against each other.

    The columns `<trait>` and `mutant.<trait>` hold the resident's and the mutant's value.
    """
    values = list(values)
    return _with_mutant(scenario, "sweep", {trait: values, f"mutant.{trait}": values})


def invasion_fitness(
    scenario: Scenario, residents: Mapping[str, Iterable[float]], mutants: Mapping[str, Iterable[float]]
) -> pd.DataFrame:
    """The `invasion_fitness` of some mutants, each against its own resident. Both are lists by dotted name."""
    if not (isinstance(residents, Mapping) and isinstance(mutants, Mapping)):
        raise MetachaosError('residents and mutants are lists by dotted name; write {"growth.q": [5, 6]}')
    residents = {name: list(values) for name, values in residents.items()}
    # A mutant with a list of its own no longer inherits the resident's other entries of that list.
    lists = {name.rpartition(".")[0] for name in mutants if name.rpartition(".")[2].isdecimal()}
    inherited = {name: values for name, values in residents.items() if name.rpartition(".")[0] in lists}
    own = {f"mutant.{trait}": values for trait, values in {**inherited, **mutants}.items()}
    return _with_mutant(scenario, "cases", {**residents, **own})


def evolve(
    scenario: Scenario, traits: Sequence[str], *, steps: int, step_sd: float, seed: int = 0, trials: int = 4
) -> pd.DataFrame:
    """A mutation-substitution walk of some rates, which stay within [0, 1], from each run of a scenario.

    In each step `trials` mutants differ from the resident by normal steps. The first whose invasion fitness exceeds
    twice its standard error replaces it. Every resident starts afresh from the scenario's initial densities.
    One row per `walk` and `step`, with the traits.
    """
    traits = [traits] if isinstance(traits, str) else traits
    for trait in traits:
        if not isinstance(value := scenario.get(trait), float) or not 0 <= value <= 1:
            raise MetachaosError(f"{trait} is not a rate of the scenario; name one that it gives, like dispersal.d1")
    walks = np.arange(scenario.runs)
    swept = swept_values(scenario, walks)
    current = np.array([swept[trait] if trait in swept else np.full(len(walks), scenario[trait]) for trait in traits])
    keys = random.keys(seed, Purpose.MUTATION, np.arange(len(walks) * trials), len(traits))
    path = [current]
    for step in range(steps):
        residents = {
            name: np.repeat(values, trials)
            for name, values in (swept | dict(zip(traits, current, strict=True))).items()
        }
        mutants = np.clip(np.repeat(current, trials, axis=1) + step_sd * random.normal(keys, float(step)), 0, 1)
        tried = invasion_fitness(scenario, residents, dict(zip(traits, mutants, strict=True)))
        invades = (
            (tried["invasion_fitness"] > 2 * tried["invasion_fitness_se"] + _NEUTRAL).to_numpy().reshape(-1, trials)
        )
        current = np.where(invades.any(axis=1), mutants[:, walks * trials + invades.argmax(axis=1)], current)
        path.append(current)
    columns = {"walk": np.repeat(walks, steps + 1), "step": np.tile(np.arange(steps + 1), len(walks))}
    return pd.DataFrame(
        columns | dict(zip(traits, np.transpose(path, (1, 2, 0)).reshape(len(traits), -1), strict=True))
    )
