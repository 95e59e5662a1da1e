"""What a fit needs to know of a scenario: its observed variables, its skeleton, and the ranges of its parameters."""

import ast
import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from metachaos.analysis.checks import accepts
from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.model.own_growth import OwnLaw
from metachaos.reading.expression import DRAWS, calls, parse
from metachaos.scenario.changes import leaves
from metachaos.scenario.scenario import Scenario

_MOST_PARAMETERS = 30


def sources(scenario: Scenario) -> dict[str, tuple[str, int]]:
    """For each variable, the observed one whose values it holds, and how many generations late."""
    variables, delayed = scenario.model.state.variables, {}
    for name, formula in (scenario.get("growth.next") or {}).items():
        if isinstance(tree := parse(formula), ast.Name) and tree.id in variables:
            delayed[name] = tree.id
    found = {}
    for name in variables:
        source, lag = name, 0
        while source in delayed:
            source, lag = delayed[source], lag + 1
            if lag > len(variables):
                problem = "only ever copies a value, so there is nothing to fit"
                raise ScenarioError(f"{quoted(name)} {problem}; make it a parameter", ["scenario"])
        found[name] = source, lag
    return found


def require_fittable(scenario: Scenario, parameters: Sequence[str]) -> None:
    """Refuse a model that has no one-step likelihood, or names that are not its parameters."""
    if scenario.model.patches > 1 or scenario.model.mutant:
        fix = "write each patch or type as a variable under 'next'"
        raise ScenarioError(f"a fit is for one patch without a mutant; {fix}", ["scenario"])
    if scenario.swept:
        raise ScenarioError(f"{scenario.swept[0]} is swept, but a fit starts from one value; give it one", ["scenario"])
    if not 0 < len(parameters) <= _MOST_PARAMETERS or len(set(parameters)) < len(parameters):
        raise ScenarioError(f"list from 1 to {_MOST_PARAMETERS}, each once, as in [growth.r, growth.K]", ["parameters"])
    growth = skeleton(scenario).model.growth
    if isinstance(growth, OwnLaw) and growth.dynamics.formulas.has_steps:
        raise ScenarioError("the state is rounded, so the map has no slope; leave the rounding out", ["scenario"])
    numbers = [name for name, value in leaves({"model": scenario.model.data()}) if isinstance(value, float)]
    for name in parameters:
        if name in ("sigma", "noise.sigma"):
            raise ScenarioError(f"the noise is always estimated; remove {quoted(name)}", ["parameters"])
        if name.startswith(("initial", "measure")) or not isinstance(scenario.get(name), float):
            fix = suggest(name if "." in name else f"growth.{name}", numbers)
            raise ScenarioError(f"{quoted(name)} is not one number of the model; {fix}", ["parameters"])


def changed(scenario: Scenario, changes: Mapping[str, object]) -> Scenario:
    """A copy for the fit's own use, about which the user needs no warning."""
    with warnings.catch_warnings(action="ignore"):
        return scenario.replace(changes)


def uncontrolled(scenario: Scenario) -> Scenario:
    """The resident's law, as an ecologist who knows of no control and no mutant would fit it."""
    return changed(scenario, {"sweep": {}, "cases": {}, "control": None, "mutant": None})


def skeleton(scenario: Scenario) -> Scenario:
    """One run of the model without noise, and with each draw at its mean."""
    changes: dict[str, Any] = {"replicates": 1, "start_at_stable_equilibrium": False, "noise": None, "measure": {}}
    for key, formula in getattr(scenario.model.growth, "texts", {}).items():
        if any(name in DRAWS for name, _ in calls(parse(formula))):
            changes[".".join(("growth", *key))] = ast.unparse(_at_the_mean(parse(formula)))
    return changed(scenario, changes)


def _at_the_mean(node: Any) -> Any:
    """A copy of a formula's tree, with the means of `AtTheMean` in place of its draws."""
    if isinstance(node, list):
        return [_at_the_mean(item) for item in node]
    if not isinstance(node, ast.AST):
        return node
    copy = type(node)(**{field: _at_the_mean(value) for field, value in ast.iter_fields(node)})
    match copy:  # in a tree, the first argument of a draw is its number
        case ast.Call(func=ast.Name(id="binomial"), args=[_, trials, chance]):
            return ast.BinOp(trials, ast.Mult(), chance)
        case ast.Call(func=ast.Name(id="poisson"), args=[_, mean]):
            return mean
        case ast.Call(func=ast.Name(id=name)) if name in DRAWS:
            return ast.Constant(0.5 if name == "uniform" else 0.0)
    return copy


def with_noise(skeleton: Scenario, sigma: Mapping[str, float]) -> Scenario:
    """A skeleton with lognormal noise on each observed variable, and none on a delay."""
    if not (formulas := skeleton.get("growth.next")):
        (own,) = sigma.values()
        return changed(skeleton, {"noise": {"sigma": own}})
    noisy = {f"growth.next.{name}": f"({formulas[name]}) * exp({own!r} * normal())" for name, own in sigma.items()}
    return changed(skeleton, noisy)


def allowed_range(scenario: Scenario, name: str) -> tuple[float, float]:
    """The range of a parameter, by what validation accepts: any number, a positive one, or a fraction."""
    if accepts(scenario, name, -1.0):
        return -math.inf, math.inf
    is_fraction = scenario[name] <= 1 and accepts(scenario, name, 1.0) and not accepts(scenario, name, 1.001)
    return 0.0, 1.0 if is_fraction else math.inf
