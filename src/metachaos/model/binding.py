"""From a model to the equations of some runs, with their numbers."""

from functools import partial

import numpy as np

from metachaos.errors import ScenarioError, errors_under
from metachaos.model import roots
from metachaos.model.bound import Bound, Parameters
from metachaos.model.control import UNCONTROLLED, Control, Situation
from metachaos.model.dispersal import STAYING, Dispersal
from metachaos.model.draws import NO_DRAWS, bound_draws
from metachaos.model.dynamics import Dynamics
from metachaos.model.model import Model
from metachaos.model.mutant import data_by_phenotype
from metachaos.model.stages import Stages
from metachaos.model.state import MUTANT, RESIDENT
from metachaos.model.system import System
from metachaos.model.weights import Weights
from metachaos.reading.merge import Data

_PHENOTYPE_KEYS = {RESIDENT: ("model",), MUTANT: ("model", "mutant")}


def bind(model: Model, data: Data, seed: int, runs: np.ndarray) -> System:
    """The map of some runs. `data` is the model's, in which a swept value is an array over those runs."""
    state = model.state
    growths: list[Bound[Dynamics]] = []
    controls, dispersals, weights = [], [], []
    for phenotype, (traits, own) in enumerate(zip(model.traits, data_by_phenotype(data), strict=True)):
        with errors_under(*_PHENOTYPE_KEYS[phenotype], "growth"):
            growth = traits.growth.bind(Parameters(own["growth"]), growths[RESIDENT] if growths else None)
            _require_finite(growth)
        growths.append(growth)
        for variable in state.variables:
            dispersal, matrix = _dispersal(traits.dispersal, own["dispersal"], variable, model.patches)
            free = System.free(model.patches, growth, dispersal, matrix)
            situation = Situation(growth, model.patches, seed, runs, partial(_coupled_equilibrium, free))
            with errors_under(*_PHENOTYPE_KEYS[phenotype], "control"):
                controls.append(_control(traits.control, own["control"], variable, situation))
            dispersals.append(dispersal)
            weights.append(matrix)
    draws = [bound_draws(seed, runs, model.patches) if one.equation.formulas.has_draws else NO_DRAWS for one in growths]
    noise = model.noise.bind(Parameters(data["noise"]), state, seed, runs) if model.noise else ()
    stages = Stages(tuple(controls), tuple(growths), tuple(draws), noise, tuple(dispersals))
    return System(model.patches, stages, tuple(weights))


def _dispersal(
    kind: Dispersal, data: Data, variable: str, patches: int
) -> tuple[Bound[type[Dispersal]], list[Weights]]:
    own = kind.data_for(variable, data)
    if own is None:
        return STAYING, []
    return kind.bind(Parameters(own)), kind.weights(Parameters(own), patches)


def _control(kind: Control, data: Data, variable: str, situation: Situation) -> Bound[type[Control]]:
    own = kind.data_for(variable, data)
    if own is None:
        return UNCONTROLLED
    control = kind.bind(Parameters(own), situation)
    _require_finite(control)
    return control


def _require_finite(bound: Bound[object]) -> None:
    if not all(np.isfinite(value).all() for value in bound.values.values()):
        fix = "check the growth parameters, or give a control its 'target'"
        raise ScenarioError(f"needs a positive equilibrium, and none was found; {fix}")


def _coupled_equilibrium(free: System) -> np.ndarray:
    """An equilibrium of one density in one or two patches, near those that the patches have by themselves."""
    local = roots.equilibrium(free.growth)
    guess = np.where(np.isnan(local), np.nan_to_num(np.fmax.reduce(local), nan=1.0), local)
    runs = max((value.shape[1] for value in free.dispersal.values.values()), default=1)
    equilibrium, _ = roots.fixed_point(free, guess * np.ones((free.patches, runs)))
    return equilibrium
