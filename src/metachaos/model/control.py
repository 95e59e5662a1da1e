"""The ways in which a population is controlled, by itself or from outside."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

import numpy as np
import pydantic
from pydantic import model_validator

from metachaos.errors import ScenarioError
from metachaos.model import roots
from metachaos.model.bound import Bound, Everywhere, Parameters, Values, grid, total
from metachaos.model.by_variable import ByVariable, KindsByVariable
from metachaos.model.dispersal import Dispersal, Exchange
from metachaos.model.draws import Purpose
from metachaos.model.dynamics import Dynamics
from metachaos.model.growth import Growth
from metachaos.reading import fields, limits
from metachaos.reading.fields import (
    PATCH_INDICES,
    Fraction,
    GenerationCount,
    NonNegative,
    NotSwept,
    PeriodLength,
    Positive,
    Positives,
    Section,
    between,
    patch_indices,
    reads,
    whole,
)
from metachaos.reading.words import spelt_as
from metachaos.tracer import random
from metachaos.tracer.arithmetic import clip, cos_turns, excess, floor, maximum, minimum, value_of, where
from metachaos.tracer.number import Number

_STAGES = ("prepare", "adults", "fitness", "offspring")
_CYCLE_POINTS = 64  # each point of a cycle adds to the compiled code


PatchTotal = Callable[[int], Number]
Adjusted = tuple[Bound[type["Control"]], Bound[type[Dispersal]]]


class Situation(NamedTuple):
    """What a control is bound to."""

    growth: Bound[Dynamics]  # of its own phenotype
    patches: int
    seed: int
    runs: np.ndarray
    coupled_equilibrium: Callable[[], np.ndarray]  # of that phenotype with its dispersal, and without control


class Control(ByVariable):
    """A control acts at one or more stages of a generation. At the others it changes nothing."""

    suits_any_variable: ClassVar[bool] = False
    #: Its parameters that are generations, in each of which it starts to act otherwise.
    events: ClassVar[tuple[str, ...]] = ()
    #: Its key and parameter, if any, that is the period of a schedule.
    schedule: ClassVar[str | None] = None
    #: Whether the slope of its equation can jump. Saying no saves a little time.
    has_kinks: ClassVar[bool] = True
    #: Whether it aims at an equilibrium, which a formula may turn out not to have.
    has_target: ClassVar[bool] = True

    @classmethod
    def __pydantic_init_subclass__(cls, **options: object) -> None:
        if "kind" in cls.model_fields and all(getattr(cls, stage) is getattr(Control, stage) for stage in _STAGES):
            raise TypeError(f"{cls.__name__} acts at no stage; give it one of {', '.join(_STAGES)}")

    def check(self, growth: Growth, dispersal: Dispersal, patches: int) -> None:
        """Refuse a model that this cannot control."""

    def check_variables(self, named: tuple[str, ...]) -> None:
        if named and not self.suits_any_variable:
            problem = f"{self.data()['kind']} control is written for one density, and not for a model with 'next'"
            raise ScenarioError(f"{problem}; write it into the formulas, with min, max, where and t")
        super().check_variables(named)

    @abstractmethod
    def bind(self, given: Parameters, situation: Situation) -> Bound[type["Control"]]:
        """The equation with its parameters."""

    @staticmethod
    def prepare(
        control: Bound[type["Control"]], dispersal: Bound[type[Dispersal]], t: Number, patch_total: PatchTotal
    ) -> Adjusted:
        """This control and the dispersal beside it, with their parameters as they are in generation t."""
        return control, dispersal

    @staticmethod
    def adults(adults: Number, at: Values) -> Number:
        """The density that reproduces."""
        return adults

    @staticmethod
    def fitness(w: Number, N: Number, at: Values, variant: str) -> Number:
        """The per-capita fitness at the total density N."""
        return w

    @staticmethod
    def offspring(young: Number, share: Number, N: Number, at: Values) -> Number:
        """The offspring before they disperse. Where a number leaves, a phenotype gives its `share` of that number."""
        return young


class NoControl(Control):
    """The population is left alone."""

    kind: Literal["none"] = "none"

    suits_any_variable: ClassVar[bool] = True
    has_kinks: ClassVar[bool] = False
    has_target: ClassVar[bool] = False

    def bind(self, given: Parameters, situation: Situation) -> Bound[type[Control]]:
        return UNCONTROLLED

    @staticmethod
    def adults(adults: Number, at: Values) -> Number:
        return adults


UNCONTROLLED: Bound[type[Control]] = Bound(NoControl, {})


def _require_equilibrium(growth: Growth) -> None:
    if not growth.can_grow():
        fix = "raise the growth rate or remove the control"
        raise ScenarioError(f"a population that cannot grow has no equilibrium to aim at; {fix}")


class Fecundity(Control):
    """Fecundity follows the distance from equilibrium (Doebeli 1993, eq 3-6). Give the multiplier or c."""

    kind: Literal["fecundity"]
    rule: Literal["window", "two_sided", "one_sided"]
    multiplier: fields.Finite | None = None
    c: fields.Finite | None = None
    cap: NonNegative = 0.1
    window: Positive | None = None
    target: Positives | None = None

    alternatives: ClassVar = {"multiplier": ("c",)}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.rule == "window" and self.window is None:
            raise ScenarioError("is missing; give the distance within which the rule acts", ["window"])
        if self.rule != "window" and self.window is not None:
            raise ScenarioError(f"has no meaning for the {self.rule} rule; remove it", ["window"])
        return self

    def check(self, growth: Growth, dispersal: Dispersal, patches: int) -> None:
        if self.target is None:
            _require_equilibrium(growth)

    def bind(self, given: Parameters, situation: Situation) -> Bound[type[Control]]:
        target = given["target"] if "target" in given else roots.equilibrium(situation.growth)
        if "multiplier" in given:  # Doebeli 1993, eq 4, solved for the control constant
            there = roots.offspring(situation.growth, target)
            gain = (given["multiplier"] - there.tangent) / there.value
        else:
            gain = -given["c"] / roots.offspring(situation.growth, np.zeros_like(target)).tangent
        limit = given.of("window" if self.rule == "window" else "cap")
        return Bound(Fecundity, {"target": target, "gain": gain, **limit}, self.rule)

    @staticmethod
    def fitness(w: Number, N: Number, at: Values, variant: str) -> Number:
        """Doebeli 1993, eq 6, with gain = -c / lambda_0."""
        target, gain = at["target"], at["gain"]
        if variant == "window":  # near the equilibrium only
            factor = where(abs(value_of(N) - target) < at["window"], 1.0 + gain * (N - target), 1.0)
        elif variant == "two_sided":  # always, up to a cap
            factor = 1.0 + clip(gain * (N - target), at["cap"])
        else:  # above the equilibrium only, up to a cap
            factor = 1.0 + clip(gain * excess(N, target), at["cap"])
        return w * maximum(factor, 0.0)


class EmigrationFeedback(Control):
    """Below equilibrium, gain times the shortfall leaves, up to d times the lowest density (Doebeli 1995, eq 7)."""

    kind: Literal["emigration"]
    gain: NonNegative
    d: Fraction

    def check(self, growth: Growth, dispersal: Dispersal, patches: int) -> None:
        _require_equilibrium(growth)

    def bind(self, given: Parameters, situation: Situation) -> Bound[type[Control]]:
        most = given["d"] * roots.lowest_density(situation.growth)
        return Bound(type(self), {"target": roots.equilibrium(situation.growth), "most": most, "gain": given["gain"]})

    @staticmethod
    def offspring(young: Number, share: Number, N: Number, at: Values) -> Number:
        return maximum(young - share * minimum(at["gain"] * excess(at["target"], N), at["most"]), 0.0)


Point = Annotated[list[Positive], pydantic.Field(min_length=2, max_length=2)]


class DispersalRate(Control):
    """The two exchange rates follow the distance from equilibrium (Doebeli 1995, eq 20).

    Given a `cycle`, they follow the distance from its nearest point instead, and each point may have its own gains.
    """

    kind: Literal["dispersal_rate"]
    k1: fields.Numbers
    k2: fields.Numbers
    cap: NonNegative
    rule: Literal["clip", "window"] = "clip"
    target: Positives | None = None
    cycle: Annotated[list[Point], pydantic.Field(min_length=1, max_length=_CYCLE_POINTS)] | None = None

    other_lists: ClassVar[tuple[str, ...]] = ("k1", "k2", "cycle")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.cycle and self.target is not None:
            raise ScenarioError("has no meaning beside a cycle; keep one of them", ["target"])
        for name, gains in (("k1", self.k1), ("k2", self.k2)):
            if isinstance(gains, list) and not self.cycle:
                raise ScenarioError("is a list, but there is no cycle; give one number, or add the cycle", [name])
            if isinstance(gains, list) and self.cycle and len(gains) != len(self.cycle):
                problem = f"has {len(gains)} values for a cycle of {len(self.cycle)} point(s)"
                raise ScenarioError(f"{problem}; give one number, or one for each point", [name])
        return self

    def check(self, growth: Growth, dispersal: Dispersal, patches: int) -> None:
        if not isinstance(dispersal, Exchange):
            fix = "set 'dispersal: {kind: exchange, ...}' or choose another control"
            raise ScenarioError(f"dispersal_rate control adjusts the rates of an exchange; {fix}")

    def bind(self, given: Parameters, situation: Situation) -> Bound[type[Control]]:
        if self.cycle:
            targets = [grid(point) for point in given.data["cycle"]]
        else:
            targets = [given["target"] if "target" in given else situation.coupled_equilibrium()]
        values = {"cap": given["cap"]}
        for point, target in enumerate(targets):
            gains = [k[point] if isinstance(k, list) else k for k in (given.data["k1"], given.data["k2"])]
            values |= {f"target {point}": target, f"k {point}": grid(gains)}
        return Bound(type(self), values, self.rule)

    @staticmethod
    def prepare(
        control: Bound[type["Control"]], dispersal: Bound[type[Dispersal]], t: Number, patch_total: PatchTotal
    ) -> Adjusted:
        """An adjustment past cap times the rate is clipped, or by the window rule not made at all."""
        densities = [patch_total(0), patch_total(1)]
        rates = []
        for patch, change in enumerate(_adjustments(control, densities)):
            d = dispersal.at(patch)["d"]
            most = control.values["cap"][patch] * d
            if control.variant == "clip":
                allowed = clip(change, most)
            else:
                allowed = where(abs(value_of(change)) <= most, change, 0.0)
            rates.append(minimum(maximum(d + allowed, 0.0), 1.0))
        return control, dispersal.with_values(d=rates)


def _adjustments(control: Bound[type[Control]], densities: Sequence[Number]) -> list[Number]:
    """The changes of the two rates (Doebeli 1995, eq 20), for the nearest target. The first wins a tie."""

    def towards(point: int) -> tuple[Number, list[Number]]:
        target, k = control.values[f"target {point}"], control.values[f"k {point}"]
        gaps = [densities[patch] - target[patch] for patch in (0, 1)]
        squared_distance = total(value_of(gap) * value_of(gap) for gap in gaps)
        return squared_distance, [-k[patch] * gaps[patch] for patch in (0, 1)]

    points = sum(name.startswith("target") for name in control.values)
    least, changes = towards(0)
    for point in range(1, points):
        distance, others = towards(point)
        changes = [where(distance < least, other, change) for other, change in zip(others, changes, strict=True)]
        least = minimum(least, distance)
    return changes


class RandomPatches(Section):
    """A set of this many patches, drawn anew for each run."""

    random: Annotated[int, reads(whole(0, limits.PATCHES), int | str)]


def _read_patches(given: object) -> list[int] | RandomPatches | str:
    if isinstance(given, dict):
        return RandomPatches.read(given)
    return "all" if spelt_as(str(given), ["all"]) == "all" else patch_indices(given)


class Forcing(Control):
    """Densities are multiplied by 1 + gamma on a schedule (Doebeli & Ruxton 1997; pulse, eq 7; wave, eq 8)."""

    kind: Literal["pulse", "wave"]
    gamma: Annotated[float, reads(between(-1, 1))]
    period: PeriodLength
    starts: GenerationCount = 0
    patches: Annotated[
        list[int] | RandomPatches | str,
        reads(_read_patches, list[int | str] | RandomPatches | str),
        PATCH_INDICES,
        NotSwept("cannot be swept; sweep control.patches.random, the size of a set"),
    ] = "all"

    other_lists: ClassVar[tuple[str, ...]] = ("patches",)
    events: ClassVar[tuple[str, ...]] = ("starts",)
    schedule: ClassVar[str | None] = "period"
    suits_any_variable: ClassVar[bool] = True
    has_kinks: ClassVar[bool] = False
    has_target: ClassVar[bool] = False

    def check(self, growth: Growth, dispersal: Dispersal, patches: int) -> None:
        chosen = self.patches
        if isinstance(chosen, list) and chosen and chosen[-1] >= patches:
            raise ScenarioError(f"patch {chosen[-1]} is past the end; count from 0 to {patches - 1}", ["patches"])
        if isinstance(chosen, RandomPatches) and chosen.random > patches:
            raise ScenarioError(f"cannot draw {chosen.random} of {patches} patches; draw fewer", ["patches"])

    def bind(self, given: Parameters, situation: Situation) -> Bound[type[Control]]:
        gamma = given["gamma"] * self._controlled(given, situation)
        return Bound(Forcing, {"gamma": gamma, **given.of("period", "starts")}, self.kind)

    def _controlled(self, given: Parameters, situation: Situation) -> np.ndarray:
        """Whether each patch is in the controlled set."""
        patches = situation.patches
        if isinstance(self.patches, RandomPatches):
            draws = random.keys(situation.seed, Purpose.PATCHES, situation.runs, patches)
            ranks = np.argsort(np.argsort(draws, axis=0, kind="stable"), axis=0)
            return ranks < grid(given.data["patches"]["random"])
        return np.isin(np.arange(patches), range(patches) if self.patches == "all" else self.patches)[:, None]

    @staticmethod
    def prepare(
        control: Bound[type["Control"]], dispersal: Bound[type[Dispersal]], t: Number, patch_total: PatchTotal
    ) -> Adjusted:
        schedule = control.at(0)
        phase = (t - schedule["period"] * floor(t / schedule["period"])) / schedule["period"]
        if control.variant == "pulse":  # Doebeli & Ruxton 1997, eq 6; Doebeli & Ruxton 1997, eq 7
            signal = where(phase <= 0.0, 1.0, 0.0)
        else:  # Doebeli & Ruxton 1997, eq 8
            signal = cos_turns(phase)
        acting = where(t >= schedule["starts"], signal, 0.0)
        return control.with_values(signal=Everywhere(lambda: acting)), dispersal

    @staticmethod
    def adults(adults: Number, at: Values) -> Number:
        return adults * (1.0 + at["gamma"] * at["signal"])


CONTROLS = KindsByVariable(Control, "kind")
AnyControl = Annotated[Control, reads(CONTROLS.read, CONTROLS)]
