"""The model. One generation is forcing, then growth, then dispersal; a control adjusts one of them.

Every equation of the four papers is here once, except the growth laws, which are formulas in `scenario/growth.py`.
The same lines are compiled for simulation, differentiated for Lyapunov exponents, and run on NumPy arrays and in
arbitrary precision.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from operator import add
from typing import Any, NamedTuple, Protocol

from metachaos.reading.expression import evaluate, parse
from metachaos.tracer import random
from metachaos.tracer.arithmetic import (
    FUNCTIONS,
    Number,
    clip,
    cos_turns,
    excess,
    exp,
    floor,
    maximum,
    minimum,
    value_of,
    where,
)
from metachaos.tracer.number import Same

# Too small to change a density, but it keeps a formula with log(N) or 1 / N finite in an empty patch.
_TRACE = 1e-130

Field = Any  # one phenotype's densities, indexed by patch


class Part(NamedTuple):
    """A growth law (whose kind is its formula), a dispersal, a control or noise. Its values are indexed by patch."""

    kind: str
    values: Mapping[str, Any]

    def at(self, patch: Any) -> dict[str, Number]:
        """The parameters in one patch."""
        return {name: value[patch] for name, value in self.values.items()}


class Phenotype(NamedTuple):
    """The resident or the mutant."""

    growth: Part
    dispersal: Part
    control: Part
    noise: Part


class Habitat(Protocol):
    """What differs between compiled and interpreted runs."""

    def patches(self) -> Iterable[Any]:
        """The indices to loop over."""

    def fitness(self, phenotype: int, formula: str, values: Mapping[str, Number]) -> Number:
        """The value of a growth formula."""

    def spread(self, phenotype: int, young: Field, settled: Field) -> None:
        """Multiply by the phenotype's dispersal matrix (Doebeli & Ruxton 1997, eq 5)."""


def fitness(formula: str, values: Mapping[str, Number], outermost: Any = None) -> Number:
    """The per-capita fitness w(N), with N among the values."""
    return evaluate(parse(formula), values, FUNCTIONS, outermost)


def total(numbers: Iterable[Same]) -> Same:
    """A sum from left to right."""
    return reduce(add, numbers)


# Forcing: the factor on a density at the start of generation t.


def _phase(t: Number, period: Number) -> Number:
    return (t - period * floor(t / period)) / period


def pulse(t: Number, period: Number) -> Number:
    """Doebeli & Ruxton 1997, eq 6 and eq 7: the control acts when the period divides t."""
    return where(_phase(t, period) == 0.0, 1.0, 0.0)


def wave(t: Number, period: Number) -> Number:
    """Doebeli & Ruxton 1997, eq 8."""
    return cos_turns(_phase(t, period))


FORCING = {"pulse": pulse, "wave": wave}


# Fecundity control: lambda_t / lambda_0. Doebeli 1993, eq 6, with gain = -c / lambda_0.


def window_rule(N: Number, target: Number, gain: Number, window: Number) -> Number:
    """The adjustment is made near the equilibrium only."""
    return where(abs(value_of(N) - target) < window, 1.0 + gain * (N - target), 1.0)


def two_sided_rule(N: Number, target: Number, gain: Number, cap: Number) -> Number:
    """The adjustment is always made, up to a cap."""
    return 1.0 + clip(gain * (N - target), cap)


def one_sided_rule(N: Number, target: Number, gain: Number, cap: Number) -> Number:
    """The adjustment is made above the equilibrium only, up to a cap."""
    return 1.0 + clip(gain * excess(N, target), cap)


FECUNDITY: dict[str, Callable[..., Number]] = {
    "window": window_rule,
    "two_sided": two_sided_rule,
    "one_sided": one_sided_rule,
}


# Movement into and out of a single patch. Where a number leaves, a phenotype gives its `share` of that number.


def emigration_control(young: Number, share: Number, N: Number, target: Number, gain: Number, most: Number) -> Number:
    """Doebeli 1995, eq 7, with most = d x_min."""
    return maximum(young - share * minimum(gain * excess(target, N), most), 0.0)


def emigration(young: Number, share: Number, d: Number) -> Number:
    """Doebeli 1995, eq 2."""
    return (1.0 - d) * young


def immigration(young: Number, share: Number, c: Number) -> Number:
    """Doebeli 1995, eq 3."""
    return young + c


def constant_emigration(young: Number, share: Number, c: Number, cap: Number) -> Number:
    """Doebeli 1995, section 2: a constant number leaves, but no more than a fraction of those present."""
    return young - minimum(cap * young, share * c)


LOCAL: dict[str, Callable[..., Number]] = {
    "emigration": emigration,
    "immigration": immigration,
    "constant_emigration": constant_emigration,
}


# Movement between two patches.


def exchange(f: Number, g: Number, d1: Number, d2: Number) -> tuple[Number, Number]:
    """Doebeli 1995, eq 8, from the offspring f(x) and g(y)."""
    return (1.0 - d1) * f + d2 * g, (1.0 - d2) * g + d1 * f


def controlled_rate(rule: str, d: Number, x: Number, target: Number, k: Number, cap: Number) -> Number:
    """Doebeli 1995, eq 20. An adjustment past cap * d is clipped, or by the window rule not made at all."""
    change = -k * (x - target)
    limited = clip(change, cap * d) if rule == "clip_rates" else where(abs(value_of(change)) <= cap * d, change, 0.0)
    return minimum(maximum(d + limited, 0.0), 1.0)


def _rates(phenotype: Phenotype, state: Sequence[Field]) -> list[Number]:
    """The fractions that leave patches 0 and 1 in this generation."""
    rates, control = [phenotype.dispersal.at(patch)["d"] for patch in (0, 1)], phenotype.control
    if control.kind in ("clip_rates", "window_rates"):
        crowds = [total(field[patch] for field in state) for patch in (0, 1)]
        return [controlled_rate(control.kind, rates[i], crowds[i], **control.at(i)) for i in (0, 1)]
    return rates


def generation(
    phenotypes: Sequence[Phenotype],
    habitat: Habitat,
    t: Number,
    state: Sequence[Field],
    young: Sequence[Field],
) -> None:
    """Advance `state` from generation t to t + 1, in place. `young` is room for the offspring."""
    signals = [_signal(phenotype.control, t) for phenotype in phenotypes]

    def offspring(patch: Any, visitors: Sequence[Number] = ()) -> list[Number]:
        """All phenotypes feel the total density (Doebeli 1993, Fig 1; Doebeli 1994, eq 5)."""
        adults = [
            field[patch] if signal is None else field[patch] * (1.0 + phenotype.control.at(patch)["gamma"] * signal)
            for phenotype, field, signal in zip(phenotypes, state, signals, strict=True)
        ]
        N = total([*adults, *visitors])
        return [_reproduce(habitat, k, phenotype, patch, t, adults, N) for k, phenotype in enumerate(phenotypes)]

    kinds = [phenotype.dispersal.kind for phenotype in phenotypes]
    rates = {k: _rates(phenotypes[k], state) for k, kind in enumerate(kinds) if kind in ("exchange", "staggered")}

    if kinds[0] == "staggered":
        # Doebeli 1995, eq 17. The patches grow in turn, and migrants into the second compete but do not breed.
        f = offspring(0)
        g = offspring(1, visitors=[d1 * f[k] for k, (d1, _) in rates.items()])
        for k, (d1, d2) in rates.items():
            state[k][0], state[k][1] = (1.0 - d1) * f[k] + d2 * g[k], (1.0 - d2) * g[k]
        return

    for patch in habitat.patches():
        for k, born in enumerate(offspring(patch)):
            (young if kinds[k] in ("exchange", "matrix") else state)[k][patch] = born
    for k, kind in enumerate(kinds):
        if kind == "exchange":
            state[k][0], state[k][1] = exchange(young[k][0], young[k][1], *rates[k])
        elif kind == "matrix":
            habitat.spread(k, young[k], state[k])


def _signal(control: Part, t: Number) -> Number | None:
    """What gamma is multiplied by in generation t."""
    if control.kind not in FORCING:
        return None
    schedule = control.at(0)
    return where(t >= schedule["starts"], FORCING[control.kind](t, schedule["period"]), 0.0)


def _reproduce(
    habitat: Habitat, k: int, phenotype: Phenotype, patch: Any, t: Number, adults: list[Number], N: Number
) -> Number:
    """The offspring of phenotype k in one patch, after any movement to and from the outside."""
    growth, dispersal, control, noise = phenotype
    w = habitat.fitness(k, growth.kind, {"N": N + _TRACE, **growth.at(patch)})
    if control.kind in FECUNDITY:
        w = w * maximum(FECUNDITY[control.kind](N, **control.at(patch)), 0.0)
    if noise.kind != "none":
        w = w * exp(noise.at(patch)["sigma"] * random.normal(noise.at(patch)["key"], t))
    young = adults[k] * w
    young = where(value_of(young) < 0.0, math.nan, young)  # a negative density marks the run as diverged
    if control.kind == "emigration" or dispersal.kind in LOCAL:
        present = total(adults)
        share = 1.0 if len(adults) == 1 else adults[k] / where(value_of(present) == 0.0, 1.0, present)
        if control.kind == "emigration":
            young = emigration_control(young, share, N, **control.at(patch))
        if dispersal.kind in LOCAL:
            young = LOCAL[dispersal.kind](young, share, **dispersal.at(patch))
    return young
