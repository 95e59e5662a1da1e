"""Checks of the arguments that several analyses take."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real

import numpy as np

from metachaos.errors import MetachaosError, ScenarioError, quoted, suggest
from metachaos.model.system import System
from metachaos.model.traits import READERS
from metachaos.reading import limits
from metachaos.reading.document import Key
from metachaos.scenario.problem import problem_of
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.marks import SEGMENTS

#: The columns of a summary that hold the generation of an event.
TIMES = ("capture_time", "extinction_time", "diverged_at")


def whole_number(value: object, name: str, least: int = 0) -> int:
    """A count as an int. It may come as a float, which is how a row of a table holds it."""
    if not (isinstance(value, Real) and float(value).is_integer() and float(value) >= least):
        raise MetachaosError(f"{name} cannot be {value}; give a whole number, {least} or more")
    return int(float(value))


def run_number(scenario: Scenario, run: int) -> int:
    """The number of one of a scenario's runs."""
    scenario.require_run(run)
    return whole_number(run, "the run")


def patch_number(scenario: Scenario, patch: int) -> int:
    """The number of one of a scenario's patches."""
    if not 0 <= patch < scenario.model.patches:
        raise MetachaosError(f"there is no patch {patch}; count from 0 to {scenario.model.patches - 1}")
    return whole_number(patch, "the patch")


def require_one_density(scenario: Scenario) -> None:
    """Refuse a model of several variables."""
    if scenario.model.state.named_variables:
        fix = "find_cycle and measure.invader give equilibria and invasion fitness there"
        raise MetachaosError(f"this analysis is written for one density, and not for a model with 'next'; {fix}")


def require_few_densities(scenario: Scenario) -> None:
    """Refuse a state whose whole Jacobian would take too long."""
    if scenario.slots > limits.JACOBIAN:
        problem = f"this needs the whole Jacobian, which has a limit of {limits.JACOBIAN:,} densities"
        fix = "use fewer patches, or take the largest exponent from the summary"
        raise MetachaosError(f"{problem}, and the model has {scenario.slots:,}; {fix}")


def is_start(name: str) -> bool:
    """Whether a dotted name is that of a starting density."""
    return name.split(".")[0] == "initial"


def require_smooth(scenario: Scenario, name: str) -> None:
    """Refuse a parameter along which a cycle cannot be followed."""
    if is_start(name) or isinstance(scenario.get(name), int):
        raise ScenarioError(f"a cycle does not change smoothly with {name}; vary a rate or the like", ["scenario"])


def require_plane(scenario: Scenario) -> None:
    """Refuse a scenario that does not sweep a rectangle of two parameters."""
    if scenario.cases or len(scenario.sweep) != 2:
        varying = ", ".join(scenario.swept) or "nothing"
        fix = "sweep two parameters, and give any other one value"
        raise ScenarioError(f"curves need a plane of parameters, but this varies {varying}; {fix}", ["scenario"])
    require_no_chance(scenario)
    for name, axis in scenario.sweep.items():
        require_smooth(scenario, name)
        if len(set(axis.ends)) < 2:
            raise ScenarioError(f"{name} has only one value; sweep it over a range", ["scenario"])


def require_carried(scenario: Scenario, parameter: str, values: list[float]) -> Scenario:
    """The scenario at the first of some values of a parameter, all of which must be valid."""
    if is_start(parameter):
        raise ScenarioError("is a start, and each run starts where the last ended; name a parameter", ["parameter"])
    if not values:
        raise ScenarioError("is empty; give the values in the order in which to visit them", ["values"])
    try:
        first = scenario.replace({parameter: values[0]}, store={"generations": 0})
        first.replace(sweep={**first.get("sweep"), parameter: values})
    except ScenarioError as error:
        raise ScenarioError(f"{parameter}: {error.problem}", ["parameter"]) from None
    try:
        first.replace(transient=len(values) * (first.end + 1) - 1 - first.generations)
    except ScenarioError as error:  # such as a series that runs out
        raise ScenarioError(f"time goes on through all of them, and {error}", ["values"]) from None
    return first


def require_time(time: str) -> None:
    """Refuse a column that is not the generation of an event."""
    if time not in TIMES:
        raise ScenarioError(f"{quoted(time)} is not the time of an event; {suggest(time, TIMES)}", ["time"])


def require_slope(system: System) -> None:
    """Refuse a map that has no Jacobian."""
    if system.has_steps:
        raise MetachaosError(
            "the state is rounded or counted, so the map has no slope; leave rounding, poisson and binomial out here"
        )


def require_within(scenario: Scenario, traits: Iterable[str], bounds: Mapping[str, Sequence[float]]) -> None:
    """Refuse traits that the scenario does not give as one number within their bounds, which are 0 and 1 by default."""
    if not isinstance(bounds, Mapping):
        raise ScenarioError('are pairs by dotted name; write {"growth.r": [1, 4]}', ["bounds"])
    for name, ends in bounds.items():
        if name not in traits:
            raise ScenarioError(f"{quoted(name)} is not among the traits; {suggest(name, traits)}", ["bounds"])
        if np.shape(ends) != (2,) or not ends[0] < ends[1]:
            raise ScenarioError("needs a lower and then a higher bound, as in [1, 4]", ["bounds", name])
    for trait in traits:
        low, high = bounds.get(trait, (0, 1))
        values = scenario.variation.values_of(trait) if trait in scenario.swept else [scenario.get(trait)]
        if all(isinstance(value, float) and low <= value <= high for value in values):
            continue
        if trait in bounds:
            raise ScenarioError(f"{quoted(trait)} must start as a number from {low:g} to {high:g}; set it", ["traits"])
        fix = "name one like dispersal.d1, or give it bounds"
        raise ScenarioError(f"{quoted(trait)} is not a rate of the model; {fix}", ["traits"])


def require_range(scenario: Scenario, trait: str, low: float, high: float) -> None:
    """Refuse a range of a trait that is empty or endless, and runs that are too short to have an error."""
    if not (isinstance(low, Real) and isinstance(high, Real) and -math.inf < low < high < math.inf):
        raise ScenarioError(f"{low} to {high} is no range of {trait}; give a lower and then a higher number", ["low"])
    if scenario.generations < SEGMENTS:
        raise ScenarioError(f"errors of fitness need at least {SEGMENTS} generations; measure more", ["scenario"])


def mutant_traits(scenario: Scenario, traits: Sequence[str], given: str | Sequence[str] | None) -> list[str]:
    """The dotted names that hold the mutant's value of each trait. A model with `next` has to give them."""
    for trait in traits:
        if not isinstance(trait, str) or trait.split(".")[0] not in READERS:
            raise ScenarioError(f"{quoted(trait)} is not a trait; give a dotted name such as growth.r or dispersal.d")
    if not scenario.model.state.named_variables:
        if given is not None:
            raise ScenarioError("is for a model with 'next', and this one has one density; remove it", ["mutant_trait"])
        return [f"mutant.{trait}" for trait in traits]
    if given is None or not scenario.measure.invader:
        fix = "list its variables in measure.invader, and name the parameter that holds its trait as mutant_trait"
        raise ScenarioError(f"in a model with 'next' the mutant is part of the formulas; {fix}")
    names = [name if "." in name else f"growth.{name}" for name in ([given] if isinstance(given, str) else given)]
    if len(names) != len(traits) or len({*names, *traits}) < 2 * len(traits):
        raise ScenarioError("needs a parameter of its own for each trait; list them in their order", ["mutant_trait"])
    known = [f"growth.{name}" for name, value in scenario["growth"].items() if isinstance(value, float)]
    for name in (*traits, *names):
        if scenario.get(name) is None:
            raise ScenarioError(f"{quoted(name)} is not a parameter of the model; {suggest(name, known)}")
    return names


def swept_starts(scenario: Scenario) -> list[str]:
    """The swept parameters that are part of the start."""
    return [name for name in scenario.swept if is_start(name)]


def swept_besides_starts(scenario: Scenario) -> list[str]:
    """The other swept parameters, each of whose values makes another model."""
    return [name for name in scenario.swept if not is_start(name)]


def accepts(scenario: Scenario, name: str, value: float) -> bool:
    """Whether a parameter may have a value. Since that is only tried, it gives no warning."""
    try:
        with warnings.catch_warnings(action="ignore"):
            scenario.replace({name: value})
    except MetachaosError:
        return False
    return True


def chance_in(scenario: Scenario) -> Key | None:
    """The key that makes the runs of a scenario differ by more than their parameters and starts, if any."""
    one_of_each = np.arange(0, scenario.runs, scenario.replicates)
    if (scenario.model.noise or not scenario.model.growth.is_steady) and problem_of(scenario, one_of_each).noisy.any():
        return ("model", "noise" if scenario.model.noise else "growth")
    for key in ("control", "mutant.control"):
        if scenario.get(f"{key}.patches.random") is not None:
            return ("model", *key.split("."), "patches")
    return None


def require_no_chance(scenario: Scenario) -> None:
    """Refuse a model with noise or draws."""
    if key := chance_in(scenario):
        problem = "has noise" if key[-1] == "noise" else "has a random draw"
        fix = "list the patches" if key[-1] == "patches" else "remove it, or multiply it by 0"
        raise ScenarioError(f"{problem}, and only a deterministic model has attractors; {fix}", key)
