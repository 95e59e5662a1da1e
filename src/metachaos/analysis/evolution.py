"""Who can invade whom, and where a series of invasions leads."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from metachaos.analysis.checks import require_one_density, require_rates, whole_number
from metachaos.analysis.systems import invasion_table
from metachaos.errors import MetachaosError
from metachaos.model.draws import Purpose
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.tracer import random

_TraitValues = dict[str, np.ndarray]  # values by dotted name

_FITNESS_ROUNDING = 1e-9  # invasion fitness that is rounding error


def _list_of(name: str) -> str | None:
    """The list that a name such as `growth.a.1` or `dispersal.matrix.0.1` is an entry of."""
    listed = re.sub(r"(\.\d+)+$", "", name)
    return listed if listed != name else None


def _with_mutant(scenario: Scenario, section: str, varied: Mapping[str, Iterable[float]]) -> pd.DataFrame:
    """The invasion fitness of a mutant that differs only in what varies, in the `sweep` or the `cases`."""
    require_one_density(scenario)
    changes: dict[str, object] = {"mutant": {"density": 0}, "measure.lyapunov": False, "sweep": None, "cases": None}
    for name in varied:
        listed = _list_of(name)
        if listed and listed != "initial":  # an entry needs a list to go into
            changes[listed] = _as_list(scenario, listed.removeprefix("mutant."))
    changes[section] = {name: list(values) for name, values in varied.items()}
    pairs = scenario.replace(changes, replicates=1)
    _warn_of_fixed(scenario, pairs)
    return invasion_table(pairs)[[*varied, "invasion_fitness", "invasion_fitness_se"]]


def _as_list(scenario: Scenario, name: str) -> list[object]:
    value = scenario.get(name)
    if value is None:
        raise MetachaosError(f"the scenario does not give {name}, so it has no entries to vary; give it a value first")
    return value if isinstance(value, list) else [value] * scenario.model.patches


def _warn_of_fixed(scenario: Scenario, pairs: Scenario) -> None:
    """Say which value is taken of each of the resident's parameters that was swept, and no longer is."""
    for name in scenario.swept:
        if name not in pairs.swept and not name.startswith("mutant.") and (value := pairs.get(name)) is not None:
            fix = "give it a value with replace(), or list it among the residents of invasion_fitness()"
            warnings.warn(f"{name} is swept, but only {value} is taken; {fix}", stacklevel=4)


def invasibility(scenario: Scenario, trait: str, values: Iterable[float]) -> pd.DataFrame:
    """A pairwise invasibility table: the `invasion_fitness` of each value of a trait against each other.

    The columns `<trait>` and `mutant.<trait>` hold the resident's and the mutant's value.

    Args:
        scenario: The resident. If it sweeps another parameter, a warning says which one value is taken.
        trait: A dotted name such as `growth.q`, `growth.a.1` or `dispersal.matrix.0.1`.
        values: The values that resident and mutant each take.

    Example:
        Against Ricker's map, a mutant with q' has the fitness r (1 - q' / q).

        >>> from metachaos import Scenario, analysis
        >>> growth = {"law": "ricker", "r": 1, "q": 5}
        >>> ricker = Scenario.from_dict({"model": {"growth": growth}, "initial": 0.3, "generations": 100})
        >>> table = analysis.invasibility(ricker.replace(transient=100), "growth.q", [4, 5])
        >>> table["invasion_fitness"].round(6).tolist()[1:3]
        [-0.25, 0.2]
    """
    values = list(values)
    return _with_mutant(scenario, "sweep", {trait: values, f"mutant.{trait}": values})


def invasion_fitness(
    scenario: Scenario, residents: Mapping[str, Iterable[float]], mutants: Mapping[str, Iterable[float]]
) -> pd.DataFrame:
    """The `invasion_fitness` of some mutants, each against its own resident.

    It is the mean logarithm of the factor by which a rare mutant grows in a generation, on the resident's orbit.
    One row for each pair, with the values, `invasion_fitness` and its standard error `invasion_fitness_se`.

    Args:
        scenario: What all residents share. Its own mutant is left out, and each pair is run once. If it sweeps a
            parameter that `residents` lacks, a warning says which one value is taken.
        residents: Lists of one length, by dotted name. Empty, if the scenario is the resident of all.
        mutants: Lists of that length. In everything else a mutant is like its resident.

    Example:
        >>> from metachaos import Scenario, analysis
        >>> growth = {"law": "ricker", "r": 1, "q": 5}
        >>> ricker = Scenario.from_dict({"model": {"growth": growth}, "initial": 0.3, "generations": 100})
        >>> table = analysis.invasion_fitness(ricker.replace(transient=100), {}, {"growth.r": [0.9, 1.2]})
        >>> table["invasion_fitness"].round(6).tolist()
        [-0.1, 0.2]
    """
    if not (isinstance(residents, Mapping) and isinstance(mutants, Mapping)):
        raise MetachaosError('residents and mutants are lists by dotted name; write {"growth.q": [5, 6]}')
    residents = {name: list(values) for name, values in residents.items()}
    # A mutant with a list of its own no longer inherits the resident's other entries of that list.
    lists = {_list_of(name) for name in mutants} - {None}
    inherited = {name: values for name, values in residents.items() if _list_of(name) in lists}
    own = {f"mutant.{trait}": values for trait, values in {**inherited, **mutants}.items()}
    return _with_mutant(scenario, "cases", {**residents, **own})


def evolve(
    scenario: Scenario, traits: Sequence[str], *, steps: int, step_sd: float, seed: int = 0, trials: int = 4
) -> pd.DataFrame:
    """A mutation-substitution walk of some rates, which stay within [0, 1], from each run of a scenario.

    In each step `trials` mutants differ from the resident by normal steps. The first whose invasion fitness exceeds
    twice its standard error replaces it. Every resident starts afresh from the scenario's initial densities.
    One row per `walk` and `step`, with the traits.

    Args:
        scenario: Each of its runs is the first resident of a walk.
        traits: The dotted names of the rates that mutate.
        steps: The number of steps of each walk.
        step_sd: The standard deviation of a mutation, in each trait.
        seed: The seed of the mutations.
        trials: The number of mutants in each step.

    Example:
        At an equilibrium of equal patches, the rates draw together (Doebeli 1995, section 4).

        >>> from metachaos import analysis, load
        >>> start = load("doebeli1995_fig2c").replace({"dispersal.d2": 0.9})
        >>> walk = analysis.evolve(start, ["dispersal.d2"], steps=3, step_sd=0.02)
        >>> walk["dispersal.d2"].round(3).tolist()
        [0.9, 0.888, 0.87, 0.85]
    """
    traits = [traits] if isinstance(traits, str) else traits
    require_one_density(scenario)
    require_rates(scenario, traits)
    steps = whole_number(steps, "the number of steps")
    trials = whole_number(trials, "the number of trials", 1)
    walks = np.arange(scenario.runs)
    residents = swept_values(scenario, walks)
    for trait in traits:
        residents.setdefault(trait, np.full(len(walks), scenario[trait]))
    keys = random.keys(seed, Purpose.MUTATION, np.arange(len(walks) * trials), len(traits))

    path = [residents]
    for step in range(steps):
        mutations = step_sd * random.normal(keys, float(step))
        path.append(_substituted(scenario, path[-1], dict(zip(traits, mutations, strict=True)), trials))

    _warn_of_bounds(scenario, {trait: path[-1][trait] for trait in traits})
    columns = {"walk": np.repeat(walks, steps + 1), "step": np.tile(np.arange(steps + 1), len(walks))}
    for trait in traits:
        columns[trait] = np.column_stack([residents[trait] for residents in path]).ravel()
    return pd.DataFrame(columns)


def _warn_of_bounds(scenario: Scenario, ends: _TraitValues) -> None:
    """Say if a walk has stopped at 0 or 1 although its trait may go further, since that looks like an optimum."""
    for trait, values in ends.items():
        for bound, beyond in ((0, -0.01), (1, 1.01)):
            if (values == bound).any() and _is_allowed(scenario, trait, beyond):
                problem = f"a walk stopped at {trait} = {bound}, which is the bound of a rate and need be no optimum"
                warnings.warn(f"{problem}; use invasibility() beyond it", stacklevel=3)


def _is_allowed(scenario: Scenario, trait: str, value: float) -> bool:
    try:
        scenario.replace({trait: value})
    except MetachaosError:
        return False
    return True


def _substituted(scenario: Scenario, residents: _TraitValues, mutations: _TraitValues, trials: int) -> _TraitValues:
    """Each walk's next resident: the first of its mutants that invades, or else the present one."""
    repeated = {name: np.repeat(values, trials) for name, values in residents.items()}
    mutants = {trait: np.clip(repeated[trait] + change, 0, 1) for trait, change in mutations.items()}
    tried = invasion_fitness(scenario, repeated, mutants)
    significant = tried["invasion_fitness"] > 2 * tried["invasion_fitness_se"] + _FITNESS_ROUNDING
    invades = significant.to_numpy().reshape(-1, trials)
    first = np.arange(len(invades)) * trials + invades.argmax(axis=1)
    replaced = invades.any(axis=1)
    return residents | {trait: np.where(replaced, values[first], residents[trait]) for trait, values in mutants.items()}
