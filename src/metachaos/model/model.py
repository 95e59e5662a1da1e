"""A model: one or two phenotypes in one or more patches, and the combinations that have no meaning."""

import math
from typing import Any, Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.model.control import Control, read_control
from metachaos.model.dispersal import Dispersal, Nothing, read_dispersal
from metachaos.model.growth import Growth, read_growth
from metachaos.reading import limits
from metachaos.reading.fields import Generation, NonNegative, NonNegatives, Patches, Section, within
from metachaos.reading.merge import merged

PARTS = {"growth": read_growth, "dispersal": read_dispersal, "control": read_control}


class Mutant(Section):
    """A second phenotype, like the resident except for what is listed."""

    arrives: Generation = 0
    density: NonNegatives
    growth: dict[str, Any] = Field(default_factory=dict)
    dispersal: dict[str, Any] = Field(default_factory=dict)
    control: dict[str, Any] = Field(default_factory=dict)


class Noise(Section):
    """Fitness is multiplied by exp(sigma z), with a standard normal z for each generation and patch."""

    sigma: NonNegative
    shared: bool = False


class Model(Section):
    """What happens in one generation."""

    patches: Patches = 1
    growth: Growth
    dispersal: Dispersal = Field(default_factory=Nothing)
    control: Control = Field(default_factory=Nothing)
    mutant: Mutant | None = None
    noise: Noise | None = None

    @model_validator(mode="after")
    def _meaningful(self) -> Self:
        resident = {name: getattr(self, name).data() for name in PARTS}
        _check_phenotype(resident, self.patches)
        if "ratio" in resident["growth"] and "law" in resident["growth"]:
            raise ScenarioError("is for mutants; give the resident's a", ["growth", "ratio"])
        if self.mutant:
            within("mutant", read=lambda mutant: _complete(mutant, resident, self.patches), given=self.mutant)
        return self


def phenotypes(model: dict[str, Any]) -> list[dict[str, Any]]:
    """The growth, dispersal and control of the resident and then of the mutant, from a model's data."""
    resident = {name: model[name] for name in PARTS}
    if "mutant" not in model:
        return [resident]
    return [resident, {name: merged(resident[name], model["mutant"].get(name, {})) for name in PARTS}]


def check_length(value: Any, patches: int, *key: str) -> None:
    """A list must have one value for each patch."""
    if isinstance(value, list) and len(value) != patches:
        fix = "give one number, or one for each patch (decimals take a point, not a decimal comma)"
        raise ScenarioError(f"has {len(value)} values for {patches} patch(es); {fix}", key)


def _complete(mutant: Mutant, resident: dict[str, Any], patches: int) -> None:
    """Validate the mutant as a whole phenotype, and keep of it what it does not inherit."""
    whole = {}
    for name, read in PARTS.items():
        listed = getattr(mutant, name)
        whole[name] = within(name, read=read, given=merged(resident[name], listed)).data()
        inherited = merged(resident[name], listed).keys() - listed.keys()
        own = {key: value for key, value in whole[name].items() if key not in inherited}
        own |= {key: None for key, value in listed.items() if value is None and key not in own}
        listed.clear()
        listed.update(own)
    _check_phenotype(whole, patches)
    check_length(mutant.density, patches, "density")
    kinds = resident["dispersal"]["kind"], whole["dispersal"]["kind"]
    if kinds[1] == "immigration":
        fix = "give it 'dispersal: {kind: none}', so that only residents immigrate"
        raise ScenarioError(f"a mutant with constant immigration is never rare; {fix}", ["dispersal"])
    if kinds.count("staggered") == 1:
        fix = "make both staggered or neither"
        raise ScenarioError(f"staggered timing belongs to the patches, not to a phenotype; {fix}", ["dispersal"])


def _check_phenotype(phenotype: dict[str, Any], patches: int) -> None:
    for name, part in phenotype.items():
        for key, value in part.items():
            if name == "growth" or key not in ("patches", "matrix", "shape"):
                check_length(value, patches, name, key)
    _check_dispersal(phenotype["dispersal"], patches)
    _check_control(phenotype, patches)


def _check_dispersal(dispersal: dict[str, Any], patches: int) -> None:
    kind = dispersal["kind"]
    needed = patches
    if kind in ("exchange", "staggered"):
        needed = 2
    elif kind == "matrix":
        needed = len(dispersal["matrix"])
    elif "shape" in dispersal:
        needed = math.prod(dispersal["shape"])
    if needed != patches:
        fix = f"set 'patches: {needed}' or change the dispersal"
        raise ScenarioError(f"this {kind} dispersal needs {needed} patches, not {patches}; {fix}", ["dispersal"])
    if kind in ("gaussian", "neighbours") and patches < 2:
        raise ScenarioError(f"{kind} dispersal needs at least 2 patches; set 'patches'", ["dispersal"])
    if kind in ("matrix", "neighbours") and patches > limits.MATRIX_PATCHES:
        fix = "use a gaussian kernel for more"
        raise ScenarioError(f"{kind} dispersal has a limit of {limits.MATRIX_PATCHES} patches; {fix}", ["dispersal"])


def _check_control(phenotype: dict[str, Any], patches: int) -> None:
    control, growth = phenotype["control"], phenotype["growth"]
    if control["kind"] == "dispersal_rate" and phenotype["dispersal"]["kind"] != "exchange":
        fix = "set 'dispersal: {kind: exchange, ...}' or choose another control"
        raise ScenarioError(f"dispersal_rate control adjusts the rates of an exchange; {fix}", ["control"])
    chosen = control.get("patches")
    if isinstance(chosen, list) and chosen and chosen[-1] >= patches:
        raise ScenarioError(
            f"patch {chosen[-1]} is past the end; count from 0 to {patches - 1}", ["control", "patches"]
        )
    if isinstance(chosen, dict) and chosen["random"] > patches:
        raise ScenarioError(f"cannot draw {chosen['random']} of {patches} patches; draw fewer", ["control", "patches"])
    if control["kind"] in ("fecundity", "emigration") and "law" in growth and "target" not in control:
        rate = growth.get("lambda", growth.get("r", math.inf))
        replacement = 0 if growth["law"] == "ricker" and "r" in growth else 1
        if min(rate if isinstance(rate, list) else [rate]) <= replacement:
            fix = "raise the growth rate or remove the control"
            raise ScenarioError(f"a population that cannot grow has no equilibrium to aim at; {fix}", ["control"])
