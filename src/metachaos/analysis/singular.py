"""The singular strategies of a trait, with the attractors that their residents are on."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from metachaos.analysis.attractors import find_attractors
from metachaos.analysis.checks import chance_in, is_start, mutant_traits, require_range, require_slope
from metachaos.analysis.contests import paired
from metachaos.analysis.gradients import Landscape
from metachaos.analysis.sign_changes import Strategy, scan, strategies
from metachaos.analysis.systems import run_table, system_of
from metachaos.errors import MetachaosError
from metachaos.results.simulate import summarise
from metachaos.scenario.scenario import Scenario

_OF_RESIDENT = {"regime": "str", "period": "Int64", "lyapunov": "float"}
_LOOKS = 9  # residents across the range whose starts are compared, beside the singular ones


def singular_strategies(
    scenario: Scenario, trait: str, low: float, high: float, *, mutant_trait: str | None = None
) -> pd.DataFrame:
    """Each place in a range where the selection gradient of a trait changes its sign, and what evolution does there.

    With s(x, y) the invasion fitness of a mutant y against a resident x, the gradient is ds/dy at y = x. Evolution
    leads towards a `value` if the `gradient_slope` along x is negative, and nearby mutants cannot invade it if the
    `curvature` d²s/dy² is negative (Geritz et al. 1998). Each has an `_se`. The `kind` is `continuously stable`,
    `branching`, `repeller`, `garden of eden`, `neutral`, `jump` or `unresolved`; see docs/evolution.md. `invadable`
    says whether any mutant in the range was found to invade, and `regime`, `period` and `lyapunov` are the resident's.

    Args:
        scenario: The resident, which may be at rest, cycling, chaotic or noisy. More `generations` give smaller errors.
            The first of its starts is used, and a warning says if the others reach other attractors. Any other swept
            parameter gets a column, and rows for each of its values.
        trait: A dotted name such as `dispersal.d`.
        low: The least value of the trait, for residents and mutants.
        high: The greatest.
        mutant_trait: In a model with `next`, the parameter that holds the trait of the variables in `measure.invader`.

    Example:
        Two patches at rest, of which the second holds twice as many, have d2 = d1 / 2 (Doebeli 1995, eq 28).

        >>> from metachaos import analysis, load
        >>> patches = load("doebeli1995_invasibility_stable")
        >>> found = analysis.singular_strategies(patches, "dispersal.d2", 0, 1)
        >>> found[["value", "kind", "invadable", "regime"]].round(6)
           value     kind  invadable       regime
        0   0.25  neutral      False  equilibrium
    """
    (mutant_trait,) = mutant_traits(scenario, [trait], mutant_trait)
    require_range(scenario, trait, low, high)
    if not scenario.model.state.named_variables:
        require_slope(system_of(scenario))
    varying = [name for name in scenario.swept if name not in (trait, mutant_trait) and not name.startswith("mutant.")]
    others = [name for name in varying if not is_start(name)]
    rows = []
    for point, starts in _points(scenario, varying, others):
        first = starts.replace({name: values[0] for name, values in starts.cases.items()})
        ends = [low, low + (high - low) / np.pi, high]  # with a fraction, which a trait of whole numbers refuses
        pairs = paired(first, "sweep", {trait: ends, mutant_trait: ends})
        landscape = Landscape(pairs, trait, mutant_trait, float(low), float(high))
        residents, gradient = scan(landscape)
        where = "".join(f"at {name} = {value:g}, " for name, value in point.items())
        _report_lost(trait, residents, np.isnan(gradient.value), where)
        found = list(strategies(landscape, residents, gradient))
        alone = _alone(starts, pairs, trait)
        _warn_of_attractors(alone, trait, [*np.linspace(low, high, _LOOKS), *(one.value for one in found)], where)
        for one in found:
            rows.append(point | one._asdict() | _resident(alone, landscape, one))
    types = dict.fromkeys(others, float) | Strategy.__annotations__ | _OF_RESIDENT
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _points(scenario: Scenario, varying: list[str], others: list[str]) -> Iterator[tuple[dict[str, float], Scenario]]:
    """Each set of values of the other parameters, and its scenario, in which only the start varies."""
    runs = run_table(scenario)
    for _, group in runs.groupby(others, sort=False) if others else [((), runs)]:
        point = {name: float(group[name].iloc[0]) for name in others}
        starts = group[[name for name in varying if name not in others]].drop_duplicates()
        yield point, scenario.replace({"sweep": None, "cases": starts.to_dict("list") or None, **point})


def _alone(starts: Scenario, pairs: Scenario, trait: str) -> Scenario:
    """The resident from all of its starts. The mutant cannot grow, so it has no say in what is stable."""
    absent: dict[str, object] = {"mutant": None}
    if invaders := starts.measure.invader:
        variables, initial = starts.model.state.named_variables, starts["initial"]
        if not (isinstance(initial, dict) and variables[0] in initial):
            starts = starts.replace(initial=dict.fromkeys(variables, initial))
        absent = {"measure.invader": None} | {f"initial.{name}": 0 for name in invaders}
        absent |= {f"growth.next.{name}": f"0 * ({starts['growth.next'][name]})" for name in invaders}
    section = trait.split(".")[0]  # which has any list that the trait is an entry of
    with warnings.catch_warnings(action="ignore"):  # doubts about formulas that are not the user's
        return starts.replace({section: pairs[section], "measure.lyapunov": True}).replace(absent)


def _resident(alone: Scenario, landscape: Landscape, found: Strategy) -> dict[str, object]:
    """The attractor from the first start, just below a jump, or else the commonest within the value's error.

    The value itself may by chance lie in a periodic window that is far narrower than its error.
    """
    values = found.value + found.value_se * np.array([0, -0.5, 0.5, -1, 1])
    if found.kind == "jump":
        values = np.array([found.value - found.value_se - landscape.step(found.value)])
    near = alone.replace(sweep={landscape.trait: np.clip(values, landscape.low, landscape.high)})
    runs = summarise(near, runs=np.arange(len(values)) * near.replicates)
    commonest = runs.groupby("regime")["run"].transform("size").idxmax()
    return {name: runs.loc[commonest, name] for name in _OF_RESIDENT}


def _report_lost(trait: str, residents: np.ndarray, lost: np.ndarray, where: str) -> None:
    why = "the resident dies out or diverges, or a mutant just like it is not neutral"
    if lost.all() and not where:
        fix = "check the start, the range, and that a mutant differs from the resident in nothing but the trait"
        raise MetachaosError(f"at every value of {trait} {why}; {fix}")
    if lost.any():
        edges = np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2)
        stretches = ", ".join(f"{residents[first]:.4g} to {residents[stop - 1]:.4g}" for first, stop in edges[:4])
        warnings.warn(f"{where}{trait} from {stretches} is left out, since there {why}", stacklevel=3)


def _warn_of_attractors(alone: Scenario, trait: str, values: list[float], where: str) -> None:
    """Fitness belongs to an attractor, so another start may have other strategies. Noise leaves only regimes."""
    if alone.runs == 1:
        return
    residents = alone.replace(sweep={trait: sorted(set(values))})
    if chance_in(residents):
        counts = summarise(residents).groupby(trait)["regime"].nunique()
    else:
        counts = find_attractors(residents).groupby(trait)["attractor"].nunique()
    if (counts > 1).any():
        problem = f"the starts reach several attractors at {trait} = {counts.idxmax():.4g}"
        fix = "the table is for the first start, so give each of the others in turn"
        warnings.warn(f"{where}{problem}; {fix}", stacklevel=3)
