"""A model: one or two phenotypes, or several variables, in one or more patches."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.model.control import UNCONTROLLED, AnyControl, Control, NoControl, Setting, read_control
from metachaos.model.dispersal import AnyDispersal, Dispersal, NoDispersal, read_dispersal
from metachaos.model.draws import draw_keys
from metachaos.model.equations import Law, equations_of
from metachaos.model.growth import Growth
from metachaos.model.noise import NOISELESS, Noise
from metachaos.model.part import Kind, Part, Phenotype, check_length, holding
from metachaos.model.roots import steady_formula
from metachaos.model.state import State
from metachaos.model.system import System
from metachaos.model.variables import AnyGrowth, Variables, read_growth
from metachaos.reading.fields import CHANGES_TO_NAMESAKE, Generation, NonNegatives, Patches, Section, within
from metachaos.reading.merge import merged

PARTS: dict[str, Callable[[object], Any]] = {
    "growth": read_growth,
    "dispersal": read_dispersal,
    "control": read_control,
}


class Traits(NamedTuple):
    """All that one phenotype does."""

    growth: Growth
    dispersal: Dispersal
    control: Control

    @property
    def variables(self) -> tuple[str, ...]:
        """Those under `next`, if there are any."""
        return tuple(self.growth.next) if isinstance(self.growth, Variables) else ()

    def check(self, patches: int) -> None:
        """Refuse the combinations that have no meaning."""
        part: Kind
        for name, part in zip(self._fields, self, strict=True):
            within(name, read=part.check_lengths, given=patches)
        within("dispersal", read=self.dispersal.check, given=patches)
        within("dispersal", read=self.dispersal.check_variables, given=self.variables)
        if self.control.has_target and not self.growth.is_steady:
            problem = "aims at an equilibrium, which a formula with t or a random draw does not have"
            raise ScenarioError(f"{problem}; write the control into the formula", ["control"])
        within("control", read=lambda control: control.check(self.growth, self.dispersal, patches), given=self.control)


class Mutant(Section):
    """A second phenotype, like the resident except for what is listed."""

    arrives: Generation = 0
    density: NonNegatives
    growth: Annotated[dict[str, Any], CHANGES_TO_NAMESAKE] = Field(default_factory=dict)
    dispersal: Annotated[dict[str, Any], CHANGES_TO_NAMESAKE] = Field(default_factory=dict)
    control: Annotated[dict[str, Any], CHANGES_TO_NAMESAKE] = Field(default_factory=dict)

    def traits(self, resident: Traits) -> Traits:
        """The resident's traits, with what is listed laid over them."""
        parts = []
        for (name, read), inherited in zip(PARTS.items(), resident, strict=True):
            parts.append(within(name, read=read, given=merged(inherited.data(), getattr(self, name))))
        return Traits(*parts)

    def complete(self, resident: Traits, patches: int) -> None:
        """Validate the mutant as a whole phenotype, and keep what is listed in its validated form."""
        traits = self.traits(resident)
        if traits.variables:
            raise ScenarioError("a mutant has one density; give it a law or a formula", ["growth", "next"])
        for name, theirs, whole in zip(PARTS, resident, traits, strict=True):
            listed = getattr(self, name)
            inherited = merged(theirs.data(), listed).keys() - listed.keys()
            own = {key: value for key, value in whole.data().items() if key not in inherited}
            own |= {key: None for key, value in listed.items() if value is None and key not in own}
            listed.clear()
            listed.update(own)
        traits.check(patches)
        check_length(self.density, patches, "density")
        within("dispersal", read=type(traits.dispersal).check_as_mutant, given=traits.dispersal)
        if traits.dispersal.in_turns != resident.dispersal.in_turns:
            problem = "staggered timing belongs to the patches, not to a phenotype"
            raise ScenarioError(f"{problem}; make both staggered or neither", ["dispersal"])


class Model(Section):
    """What happens in one generation."""

    patches: Patches = 1
    growth: AnyGrowth
    dispersal: AnyDispersal = Field(default_factory=NoDispersal)
    control: AnyControl = Field(default_factory=NoControl)
    mutant: Mutant | None = None
    noise: Noise | None = None

    @model_validator(mode="after")
    def _meaningful(self) -> Self:
        if self.resident.variables:
            self._refuse_parts_for_one_density()
        self.resident.check(self.patches)
        within("growth", read=type(self.growth).check_as_resident, given=self.growth)
        if self.mutant:
            within("mutant", read=lambda mutant: mutant.complete(self.resident, self.patches), given=self.mutant)
        return self

    def _refuse_parts_for_one_density(self) -> None:
        problem = "is written for one density, and not for a model with 'next'"
        if not isinstance(self.control, NoControl):
            fix = "write it into the formulas, with min, max, where and t"
            raise ScenarioError(f"{self.control.data()['kind']} control {problem}; {fix}", ["control"])
        if self.mutant:
            fix = "make it another variable, and name that in measure.invader"
            raise ScenarioError(f"a mutant {problem}; {fix}", ["mutant"])
        if self.noise:
            fix = "put a factor such as exp(sigma * normal()) into the formulas"
            raise ScenarioError(f"noise {problem}; {fix}", ["noise"])

    @property
    def state(self) -> State:
        """The layout of its densities."""
        if isinstance(self.growth, Variables):
            return State(self.patches, 1, tuple(self.growth.next), self.growth.signed)
        return State(self.patches, 2 if self.mutant else 1)

    @property
    def dispersals(self) -> list[Dispersal]:
        """How each field of the state moves."""
        if variables := self.state.named_variables:
            return [self.dispersal.of_variable(name, self.dispersal.data()) for name in variables]
        return [traits.dispersal for traits in self.traits]

    @property
    def resident(self) -> Traits:
        """The resident's growth, dispersal and control."""
        return Traits(self.growth, self.dispersal, self.control)

    @property
    def traits(self) -> list[Traits]:
        """Those of the resident, and then of any mutant."""
        return [self.resident, self.mutant.traits(self.resident)] if self.mutant else [self.resident]

    def bind(self, values: Mapping[str, Any], seed: int, runs: np.ndarray) -> System:
        """The map of some runs. `values` is this model's data, in which a swept value is an array over those runs."""
        if self.state.named_variables:
            return self._bind_variables(values, seed, runs)
        noise = holding(self.noise, values["noise"]).bind(self.patches, seed, runs) if self.noise else NOISELESS
        bound: list[Phenotype] = []
        weights = []
        for traits, own, key in zip(self.traits, phenotypes(values), (["model"], ["model", "mutant"]), strict=False):
            growth = holding(traits.growth, own["growth"]).bind(bound[0].growth if bound else None)
            dispersal = holding(traits.dispersal, own["dispersal"])
            weights.append(dispersal.weights(self.patches))
            free = Phenotype(growth, dispersal.bind(), UNCONTROLLED, NOISELESS)
            setting = Setting(System(self.patches, [free], weights[-1:]), seed, runs)
            control = holding(traits.control, own["control"]).bind(setting)
            for name, parameters in (("growth", growth.values), ("control", control.values)):
                if not all(np.isfinite(value).all() for value in parameters.values()):
                    fix = "check the growth parameters, or give a control its 'target'"
                    raise ScenarioError(f"needs a positive equilibrium, and none was found; {fix}", [*key, name])
            bound.append(free._replace(control=control, noise=self._with_keys(noise, growth, seed, runs)))
        return System(self.patches, bound, weights)

    def _bind_variables(self, values: Mapping[str, Any], seed: int, runs: np.ndarray) -> System:
        growth = holding(self.growth, values["growth"]).bind(None)
        dispersals = [self.dispersal.of_variable(name, values["dispersal"]) for name in self.state.named_variables]
        fields = [Phenotype(Part("", {}), dispersal.bind(), UNCONTROLLED, NOISELESS) for dispersal in dispersals]
        fields[0] = fields[0]._replace(growth=growth, noise=self._with_keys(NOISELESS, growth, seed, runs))
        return System(self.patches, fields, [dispersal.weights(self.patches) for dispersal in dispersals])

    def _with_keys(self, noise: Part[bool], growth: Part[Law], seed: int, runs: np.ndarray) -> Part[bool]:
        """The noise, with the keys of the draws in a law's formulas."""
        if not equations_of(growth.kind).has_draws:
            return noise
        return noise.with_values(**draw_keys(seed, runs, self.patches))


def phenotypes(model: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The growth, dispersal and control of the resident and then of the mutant, from a model's data."""
    resident = {name: model[name] for name in PARTS}
    if "mutant" not in model:
        return [resident]
    return [resident, {name: merged(resident[name], model["mutant"].get(name, {})) for name in PARTS}]


def free_resident(system: System) -> System:
    """A map of one density without its mutant, control and noise."""
    steady_formula(system.phenotypes[0].growth)
    resident = system.phenotypes[0]._replace(control=UNCONTROLLED, noise=NOISELESS)
    return System(system.patches, [resident], system.weights[:1])
