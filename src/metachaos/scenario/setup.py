"""From a scenario to the numbers in the equations, for any set of its runs."""

from typing import Any, NamedTuple

import numpy as np

from metachaos.errors import ScenarioError
from metachaos.model import roots
from metachaos.model.draws import Purpose
from metachaos.model.generation import Part, Phenotype
from metachaos.model.growth import FITNESS
from metachaos.model.model import phenotypes
from metachaos.model.system import System
from metachaos.model.weights import dispersal_weights
from metachaos.reading.expression import ROUNDED
from metachaos.reading.merge import assigned, full_key
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.tracer import random
from metachaos.tracer.arithmetic import power

Data = dict[str, Any]
NOTHING = Part("none", {})


class Setup(NamedTuple):
    """Some runs of a scenario, ready to simulate. Arrays have the run as their last axis."""

    system: System
    initial: np.ndarray  # [slots, runs], before the mutant arrives
    arrival: Part  # the mutant's `density`, and the generation in which it `arrives`


def setup(scenario: Scenario, runs: np.ndarray) -> Setup:
    """Put each run's swept values in place, and derive what follows from them."""
    data = scenario.settings()
    for name, values in swept_values(scenario, runs).items():
        data = assigned(data, full_key(name), values)
    model, patches = data["model"], scenario.model.patches
    noise = _noise(model, scenario.seed, runs)
    built: list[Phenotype] = []
    weights = []
    with np.errstate(all="ignore"):
        for parts, key in zip(phenotypes(model), (["model"], ["model", "mutant"]), strict=False):
            growth = _growth(parts["growth"], built[0].growth if built else None)
            weights.append(dispersal_weights(parts["dispersal"], patches))
            dispersal = Part("matrix", {}) if weights[-1] else _dispersal(parts["dispersal"])
            uncontrolled = System(patches, [Phenotype(growth, dispersal, NOTHING, NOTHING)], weights[-1:])
            control = _control(parts["control"], uncontrolled, scenario.seed, runs)
            for name, part in (("growth", growth), ("control", control)):
                if not all(np.isfinite(value).all() for value in part.values.values()):
                    fix = "check the growth parameters, or give a control its 'target'"
                    raise ScenarioError(f"needs a positive equilibrium, and none was found; {fix}", [*key, name])
            built.append(Phenotype(growth, dispersal, control, noise))
        initial = _initial(data, patches, runs)
        if scenario.start_at_stable_equilibrium:
            resident = System(patches, [built[0]._replace(control=NOTHING, noise=NOTHING)], weights[:1])
            equilibrium, stable = roots.fixed_point(resident, initial)
            initial = np.where(stable, equilibrium, initial)
    system = System(patches, built, weights)
    if "mutant" not in model:
        return Setup(system, initial, NOTHING)
    arrival = Part("mutant", _grids(model["mutant"], "arrives", "density"))
    return Setup(system, np.vstack([initial, np.zeros_like(initial)]), arrival)


def _grid(value: Any) -> np.ndarray:
    """A number, a swept array or a list of either, as [patches or 1, runs or 1]."""
    entries = value if isinstance(value, list) else [value]
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, entries)), float)


def _grids(data: Data, *names: str) -> dict[str, np.ndarray]:
    return {name: _grid(data[name]) for name in names}


def _growth(growth: Data, resident: Part | None) -> Part:
    if "formula" in growth:
        return Part(growth["formula"], _grids(growth, *sorted(growth.keys() - {"formula"})))
    values = _grids(growth, *sorted(growth.keys() - {"law"}))
    if growth["law"] == "ricker" and "r" in values:  # rounded as the text `exp(r)` is, so that both agree
        distinct, places = np.unique(values.pop("r"), return_inverse=True)
        values["lambda"] = np.array([ROUNDED["exp"](r) for r in distinct])[places]
    if "b_tilde" in values:  # Doebeli 1994, section 1
        values["lambda"] = power(1 - values.pop("b_tilde") / values["b"], -values["b"])
    if resident and "ratio" in values:
        wanted = values.pop("ratio") * roots.equilibrium(resident)
        a = (power(values["lambda"], 1 / values["b"]) - 1) / wanted
        values["a"] = np.where(a > 0, a, np.nan)
    return Part(FITNESS[growth["law"]], dict(sorted(values.items())))


def _dispersal(dispersal: Data) -> Part:
    if "d1" in dispersal:
        return Part(dispersal["kind"], {"d": _grid([dispersal["d1"], dispersal["d2"]])})
    return Part(dispersal["kind"], _grids(dispersal, *sorted(dispersal.keys() - {"kind"})))


def _control(control: Data, uncontrolled: System, seed: int, runs: np.ndarray) -> Part:
    growth, patches = uncontrolled.phenotypes[0].growth, uncontrolled.patches
    match control["kind"]:
        case "fecundity":
            target = _grid(control["target"]) if "target" in control else roots.equilibrium(growth)
            if "c" in control:
                gain = -_grid(control["c"]) / roots.offspring(growth, np.zeros_like(target)).tangent
            else:  # Doebeli 1993, eq 4, solved for the control constant
                there = roots.offspring(growth, target)
                gain = (_grid(control["multiplier"]) - there.tangent) / there.value
            limit = _grids(control, "window" if control["rule"] == "window" else "cap")
            return Part(control["rule"], {"target": target, "gain": gain, **limit})
        case "emigration":
            most = _grid(control["d"]) * roots.lowest_density(growth)
            return Part("emigration", {"target": roots.equilibrium(growth), "most": most, **_grids(control, "gain")})
        case "dispersal_rate":
            target = _grid(control["target"]) if "target" in control else _coupled_equilibrium(uncontrolled)
            gains = _grid([control["k1"], control["k2"]])
            return Part(f"{control['rule']}_rates", {"target": target, "k": gains, **_grids(control, "cap")})
        case "pulse" | "wave":
            gamma = _grid(control["gamma"]) * _controlled(control["patches"], patches, seed, runs)
            return Part(control["kind"], {"gamma": gamma, **_grids(control, "period", "starts")})
    return NOTHING


def _coupled_equilibrium(system: System) -> np.ndarray:
    growth, dispersal, *_ = system.phenotypes[0]
    local = roots.equilibrium(growth)
    guess = np.where(np.isnan(local), np.nan_to_num(np.fmax.reduce(local), nan=1.0), local)
    return roots.fixed_point(system, guess * np.ones((2, dispersal.values["d"].shape[1])))[0]


def _controlled(chosen: Any, patches: int, seed: int, runs: np.ndarray) -> np.ndarray:
    """Whether each patch is in the controlled set."""
    if isinstance(chosen, dict):
        order = np.argsort(random.keys(seed, Purpose.PATCHES, runs, patches), axis=0, kind="stable")
        return np.argsort(order, axis=0) < _grid(chosen["random"])
    return np.isin(np.arange(patches), range(patches) if chosen == "all" else chosen)[:, None]


def _noise(model: Data, seed: int, runs: np.ndarray) -> Part:
    if "noise" not in model:
        return NOTHING
    keys = random.keys(seed, Purpose.NOISE, runs, 1 if model["noise"]["shared"] else model["patches"])
    return Part("lognormal", {"key": keys, **_grids(model["noise"], "sigma")})


def _initial(data: Data, patches: int, runs: np.ndarray) -> np.ndarray:
    if not isinstance(data["initial"], dict):
        return np.broadcast_to(_grid(data["initial"]), (patches, len(runs))).copy()
    low, high = data["initial"]["uniform"]
    return low + (high - low) * random.uniform(random.keys(data["seed"], Purpose.INITIAL, runs, patches))
