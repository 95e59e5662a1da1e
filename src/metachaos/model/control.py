"""The ways in which a population is controlled, by itself or from outside."""

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from metachaos.errors import ScenarioError
from metachaos.model.dispersal import Nothing
from metachaos.reading import limits
from metachaos.reading.fields import (
    Fraction,
    Generation,
    NonNegative,
    Number,
    Period,
    Positive,
    Positives,
    Section,
    between,
    patch_indices,
    reads,
    tagged,
    whole,
)


class Fecundity(Section):
    """Fecundity follows the distance from equilibrium (Doebeli 1993, eq 3-6). Give the multiplier or c."""

    kind: Literal["fecundity"]
    rule: Literal["window", "two_sided", "one_sided"]
    multiplier: Number | None = None
    c: Number | None = None
    cap: NonNegative = 0.1
    window: Positive | None = None
    target: Positives | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("multiplier", "c")
        if self.rule == "window" and self.window is None:
            raise ScenarioError("is missing; give the distance within which the rule acts", ["window"])
        if self.rule != "window" and self.window is not None:
            raise ScenarioError(f"has no meaning for the {self.rule} rule; remove it", ["window"])
        return self


class EmigrationFeedback(Section):
    """Below equilibrium, gain times the shortfall leaves, up to d times the lowest density (Doebeli 1995, eq 7)."""

    kind: Literal["emigration"]
    gain: NonNegative
    d: Fraction


class DispersalRate(Section):
    """The two exchange rates follow the distance from equilibrium (Doebeli 1995, eq 20)."""

    kind: Literal["dispersal_rate"]
    k1: Number
    k2: Number
    cap: NonNegative
    rule: Literal["clip", "window"] = "clip"
    target: Positives | None = None


class RandomPatches(Section):
    """A set of this many patches, drawn anew for each run."""

    random: Annotated[int, reads(whole(0, limits.PATCHES), int | str)]


def _read_patches(given: Any) -> list[int] | RandomPatches | str:
    if isinstance(given, dict):
        return RandomPatches.read(given)
    return "all" if given == "all" else patch_indices(given)


class Forcing(Section):
    """Densities are multiplied by 1 + gamma on a schedule (Doebeli & Ruxton 1997; pulse, eq 7; wave, eq 8)."""

    kind: Literal["pulse", "wave"]
    gamma: Annotated[float, reads(between(-1, 1))]
    period: Period
    starts: Generation = 0
    patches: Annotated[list[int] | RandomPatches | str, reads(_read_patches, list[int | str] | RandomPatches | str)] = (
        "all"
    )


read_control = tagged(
    "kind",
    {
        "none": Nothing,
        "fecundity": Fecundity,
        "emigration": EmigrationFeedback,
        "dispersal_rate": DispersalRate,
        "pulse": Forcing,
        "wave": Forcing,
    },
)
Control = Annotated[Section, reads(read_control, Nothing | Fecundity | EmigrationFeedback | DispersalRate | Forcing)]
