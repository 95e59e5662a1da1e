"""Who can invade whom, and where a series of invasions leads."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from metachaos.analysis.checks import accepts, mutant_traits, require_one_density, require_within, whole_number
from metachaos.analysis.contests import ERRORS, FITNESS_ROUNDING, ByPair, by_segment, contest, invades, list_of, paired
from metachaos.errors import MetachaosError
from metachaos.model.draws import Purpose
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.statistics import invasion
from metachaos.tracer import random

_BETWEEN = np.linspace(0, 1, 9)[1:-1]  # where the types between two others are tried


def _table(scenario: Scenario, section: str, varied: Mapping[str, Iterable[float]]) -> pd.DataFrame:
    """The invasion fitness of a mutant that differs only in what varies. A `sweep` has the draws of run 0 all over."""
    pairs = paired(scenario, section, varied)
    _warn_of_fixed(scenario, pairs)
    runs = np.arange(pairs.runs)
    values = swept_values(pairs, runs)
    found = contest(pairs, values, runs if section == "cases" else np.zeros_like(runs), invasion.invasion_fitness)
    return pd.DataFrame(values | found)[[*varied, "invasion_fitness", "invasion_fitness_se"]]


def _of_pairs(residents: ByPair, mutants: ByPair) -> ByPair:
    """Both under their own names. A `mutant` with a list of its own is given the resident's other entries of it."""
    lists = {list_of(name) for name in mutants} - {None}
    inherited = {f"mutant.{name}": values for name, values in residents.items() if f"mutant.{list_of(name)}" in lists}
    return residents | inherited | mutants


def _warn_of_fixed(scenario: Scenario, pairs: Scenario) -> None:
    """Say which value is taken of each of the resident's parameters that was swept, and no longer is."""
    for name in scenario.swept:
        if name not in pairs.swept and not name.startswith("mutant.") and (value := pairs.get(name)) is not None:
            fix = "give it a value with replace(), or list it among the residents of invasion_fitness()"
            warnings.warn(f"{name} is swept, but only {value} is taken; {fix}", stacklevel=4)


def invasibility(
    scenario: Scenario, trait: str, values: Iterable[float], *, mutant_trait: str | None = None
) -> pd.DataFrame:
    """A pairwise invasibility table: the `invasion_fitness` of each value of a trait against each other.

    The columns `<trait>` and `mutant.<trait>` hold the resident's and the mutant's value. All pairs have the random
    start and draws of run 0, so the mutants of one resident share its orbit. `metachaos.plot` draws the table.

    Args:
        scenario: The resident. If it sweeps another parameter, a warning says which one value is taken.
        trait: A dotted name such as `growth.q`, `growth.a.1` or `dispersal.matrix.0.1`.
        values: The values that resident and mutant each take.
        mutant_trait: In a model with `next`, the parameter that holds the trait of the variables in `measure.invader`.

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
    (own,) = mutant_traits(scenario, [trait], mutant_trait)
    table = _table(scenario, "sweep", {trait: values, own: values})
    return table.rename(columns={own: f"mutant.{trait}"})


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
    require_one_density(scenario)
    theirs = {name: np.array(list(values)) for name, values in residents.items()}
    own = {f"mutant.{trait}": np.array(list(values)) for trait, values in mutants.items()}
    return _table(scenario, "cases", _of_pairs(theirs, own))


def evolve(
    scenario: Scenario,
    traits: Sequence[str],
    *,
    steps: int,
    step_sd: float,
    seed: int = 0,
    trials: int = 4,
    bounds: Mapping[str, Sequence[float]] | None = None,
    mutant_trait: str | Sequence[str] | None = None,
) -> pd.DataFrame:
    """A mutation-substitution walk of some traits, from each run of a scenario.

    In each step `trials` mutants differ from the resident by normal steps. The first whose invasion fitness exceeds
    twice its standard error replaces it. Every resident starts afresh, with the start and the draws of the walk's run.

    One row per `walk` and `step`, with the traits. `branching` is true, with a warning, where the new resident and the
    last could coexist and diverge: each invades the other, and both invade a type between them. The walk goes on with
    one of them.

    Args:
        scenario: Each of its runs is the first resident of a walk.
        traits: The dotted names of the traits that mutate.
        steps: The number of steps of each walk.
        step_sd: The standard deviation of a mutation, in each trait.
        seed: The seed of the mutations.
        trials: The number of mutants in each step.
        bounds: The least and the greatest value of a trait, by dotted name. They are 0 and 1 by default.
        mutant_trait: In a model with `next`, the parameter that holds each trait of the variables in `measure.invader`.

    Example:
        At an equilibrium of equal patches, the rates draw together (Doebeli 1995, section 4).

        >>> from metachaos import analysis, load
        >>> start = load("doebeli1995_fig2c").replace({"dispersal.d2": 0.9})
        >>> walk = analysis.evolve(start, ["dispersal.d2"], steps=3, step_sd=0.02)
        >>> walk["dispersal.d2"].round(3).tolist()
        [0.9, 0.888, 0.87, 0.85]
    """
    traits, bounds = [traits] if isinstance(traits, str) else traits, bounds or {}
    walker = _Walker(scenario, dict(zip(traits, mutant_traits(scenario, traits, mutant_trait), strict=True)))
    require_within(scenario, traits, bounds)
    steps = whole_number(steps, "the number of steps")
    trials = whole_number(trials, "the number of trials", 1)
    walks = np.arange(scenario.runs)
    swept = swept_values(scenario, walks)
    residents = {name: values for name, values in swept.items() if name not in walker.mutant_traits.values()}
    for trait in traits:
        residents.setdefault(trait, np.full(len(walks), scenario[trait]))
    keys = random.keys(seed, Purpose.MUTATION, np.arange(len(walks) * trials), len(traits))

    path = [residents]
    for step in range(steps):
        mutants = {}
        for trait, change in zip(traits, step_sd * random.normal(keys, float(step)), strict=True):
            low, high = bounds.get(trait, (0, 1))
            mutants[trait] = np.clip(np.repeat(path[-1][trait], trials) + change, low, high)
        path.append(walker.substituted(path[-1], mutants, trials))

    _warn_of_bounds(scenario, {trait: path[-1][trait] for trait in traits if trait not in bounds})
    rows = {name: np.column_stack([residents[name] for residents in path]).ravel() for name in residents}
    table = pd.DataFrame({"walk": np.repeat(walks, steps + 1), "step": np.tile(np.arange(steps + 1), len(walks))})
    table = table.assign(**{trait: rows[trait] for trait in traits})
    table["branching"] = walker.branching(rows, table["walk"].to_numpy())
    _warn_of_branching(table[table["branching"]], traits)
    return table


class _Walker(NamedTuple):
    """The contests of some walks. `mutant_traits` has the name of the mutant's value of each trait."""

    scenario: Scenario
    mutant_traits: dict[str, str]

    def wins(self, residents: ByPair, mutants: ByPair, walks: np.ndarray, errors: float = ERRORS) -> np.ndarray:
        """Whether the fitness of each mutant exceeds some standard errors.

        A `mutant` is measured against its resident already. Variables are measured here against the resident's copy.
        """
        values = _of_pairs(residents, {name: mutants[trait] for trait, name in self.mutant_traits.items()})
        pairs = paired(self.scenario, "cases", values)
        if pairs.model.mutant:
            found = contest(pairs, values, walks, invasion.invasion_fitness)
            return found["invasion_fitness"] > errors * found["invasion_fitness_se"] + FITNESS_ROUNDING
        copies = values | {name: residents[trait] for trait, name in self.mutant_traits.items()}
        mutant, copy = (contest(pairs, each, walks, by_segment) for each in (values, copies))
        return invades(mutant["rates"] - np.where(copy["lives"][:, None], copy["rates"], 0), errors)

    def substituted(self, residents: ByPair, mutants: ByPair, trials: int) -> ByPair:
        """Each walk's next resident: the first of its mutants that invades, or else the present one."""
        walks = np.repeat(np.arange(self.scenario.runs), trials)
        wins = self.wins(_rows(residents, walks), mutants, walks, errors=2).reshape(-1, trials)
        first = _rows(mutants, np.arange(len(wins)) * trials + wins.argmax(axis=1))
        return residents | {trait: np.where(wins.any(axis=1), first[trait], residents[trait]) for trait in mutants}

    def branching(self, path: ByPair, walks: np.ndarray) -> np.ndarray:
        """Whether the resident of each row and the one before invade each other, and a type between them."""
        moved = np.any([np.diff(path[trait]) != 0 for trait in self.mutant_traits], axis=0)
        rows = 1 + np.flatnonzero(moved & (np.diff(walks) == 0))
        if rows.size:
            rows = rows[self.wins(_rows(path, rows), _rows(path, rows - 1), walks[rows])]
        if rows.size:
            each, share = np.repeat(rows, len(_BETWEEN)), np.tile(_BETWEEN, len(rows))
            old, new = _rows(path, each - 1), _rows(path, each)
            between = {name: old[name] + share * (new[name] - old[name]) for name in path}
            by_old, by_new = (self.wins(between, mutants, walks[each]) for mutants in (old, new))
            rows = each[by_old & by_new]
        return np.isin(np.arange(len(walks)), rows)


def _rows(values: ByPair, rows: np.ndarray) -> ByPair:
    return {name: column[rows] for name, column in values.items()}


def _warn_of_branching(rows: pd.DataFrame, traits: Sequence[str]) -> None:
    if len(rows):
        first = rows.iloc[0]
        place = ", ".join(f"{trait} = {first[trait]:.3g}" for trait in traits)
        problem = f"walk {first['walk']} reached a branching point in step {first['step']}, near {place}"
        fix = "two types could coexist there, but a walk follows only one; see the column 'branching'"
        warnings.warn(f"{problem}: {fix}", stacklevel=3)


def _warn_of_bounds(scenario: Scenario, ends: ByPair) -> None:
    """Say if a walk has stopped at 0 or 1 although its trait may go further, since that looks like an optimum."""
    for trait, values in ends.items():
        for bound, beyond in ((0, -0.01), (1, 1.01)):
            if (values == bound).any() and accepts(scenario, trait, beyond):
                problem = f"a walk stopped at {trait} = {bound}, which is the bound of a rate and need be no optimum"
                warnings.warn(f"{problem}; give the trait wider bounds", stacklevel=3)
