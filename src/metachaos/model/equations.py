"""The formulas of a model of several variables: their values, and what can be told from reading them."""

import ast
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from graphlib import TopologicalSorter

import numpy as np

from metachaos.reading.expression import CHANCE, DRAWS, calls, evaluate, names, parse
from metachaos.tracer.arithmetic import FUNCTIONS
from metachaos.tracer.number import Number

TIME = "t"
_KINKED = {"min", "max", "abs", "where"}
_STEPPED = {"round", "floor", "poisson"}

#: About how long a function takes, with its derivative, for one run of a full block.
NANOSECONDS = {
    **dict.fromkeys(("/", "uniform"), 0.5),
    **dict.fromkeys(("exp", "log", "log1p", "sqrt"), 1.0),
    **dict.fromkeys(("**", "sin", "cos", "tanh", "expm1"), 1.7),
    **dict.fromkeys(("normal", "shared_normal"), 2.5),
    "poisson": 10.0,
}
_ANY_OTHER_OPERATION = 0.15

Named = tuple[tuple[str, str], ...]  # formulas, each with its name


@dataclass(frozen=True)
class Equations:
    """The next value of each variable, in the order of the state, with the named parts that they use."""

    next: Named
    let: Named = ()  # in alphabetical order, so that the order in a file moves no draw
    total: str | None = None
    signed: bool = False

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables."""
        return tuple(name for name, _ in self.next)

    def step(self, values: Mapping[str, Number], chance: Callable[[int], object]) -> list[Number]:
        """The next values in one patch, from its variables, parameters and `t`. `chance(i)` draws for formula i."""
        known: dict[str, object] = dict(values)
        numbers = {name: number for number, (name, _) in enumerate(self.next + self.let)}

        def value(name: str, formula: str) -> Number:
            return evaluate(parse(formula), known | {CHANCE: chance(numbers[name])}, FUNCTIONS)

        for name in self._parts_of_next:
            known[name] = value(name, self._parts[name])
        return [value(name, formula) for name, formula in self.next]

    def total_of(self, values: Mapping[str, Number]) -> Number:
        """The formula `total` in one patch."""
        assert self.total is not None
        known = dict(values)
        for name in self.parts_of([self.total]):
            known[name] = evaluate(parse(self._parts[name]), known, FUNCTIONS)
        return evaluate(parse(self.total), known, FUNCTIONS)

    def parts_of(self, formulas: Iterable[str]) -> list[str]:
        """The named parts that some formulas need, each after those that it uses. A circle raises a CycleError."""
        uses: dict[str, list[str]] = {}
        waiting = [name for formula in formulas for name in self._parts_in(formula)]
        while waiting:
            if (name := waiting.pop()) not in uses:
                uses[name] = self._parts_in(self._parts[name])
                waiting += uses[name]
        return list(TopologicalSorter(uses).static_order())

    def functions_of(self, formulas: Collection[str]) -> set[str]:
        """The functions and draws that some formulas call, themselves or through their parts."""
        whole = [*formulas, *(self._parts[name] for name in self.parts_of(formulas))]
        return {name for formula in whole for name, _ in calls(parse(formula))}

    @cached_property
    def has_draws(self) -> bool:
        """Whether a step needs random numbers."""
        return not self._functions.isdisjoint(DRAWS)

    @cached_property
    def has_kinks(self) -> bool:
        """Whether a slope can jump."""
        compares = any(isinstance(node, ast.Compare) for tree in self._trees for node in ast.walk(tree))
        return compares or not self._functions.isdisjoint(_KINKED)

    @cached_property
    def has_steps(self) -> bool:
        """Whether the state is rounded or counted, so that the map has no slope."""
        return self.has_steps_in(self.variables)

    @cached_property
    def nanoseconds(self) -> float:
        """About how long a step and the total take in one patch, for one run of a full block."""
        trees = list(self._trees)
        if self.total is not None:
            trees += [parse(self.total), *(parse(self._parts[name]) for name in self.parts_of([self.total]))]
        return sum(_nanoseconds(node) for tree in trees for node in ast.walk(tree))

    def has_steps_in(self, variables: Collection[str]) -> bool:
        """Whether the formulas of some variables round or count anything that depends on these variables."""
        formulas = [formula for name, formula in self.next if name in variables]
        trees, dependent = list(map(parse, formulas)), set(variables)
        for name in self.parts_of(formulas):
            trees.append(parse(self._parts[name]))
            if names(trees[-1]) & dependent:
                dependent.add(name)
        return any(name in _STEPPED and names(call) & dependent for tree in trees for name, call in calls(tree))

    def has_time(self, parameters: Collection[str]) -> bool:
        """Whether a step depends on the generation. A parameter named t is a parameter."""
        return TIME in self._names and TIME not in parameters

    def is_random(self, parameters: Mapping[str, np.ndarray]) -> np.ndarray:
        """Whether the draws of each run matter. Those that are multiplied by a parameter of 0 do not."""
        zero = {name: np.asarray(~values.any(axis=0)) for name, values in parameters.items()}
        by_chance: dict[str, np.ndarray] = {}

        def vanishes(node: ast.expr) -> np.ndarray:
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
                return vanishes(node.left) | vanishes(node.right)
            return zero.get(node.id, np.array(False)) if isinstance(node, ast.Name) else np.array(False)

        def varies(node: ast.AST) -> np.ndarray:
            match node:
                case ast.Name(id=name):
                    return by_chance.get(name, np.array(False))
                case ast.Call(func=ast.Name(id=name)) if name in DRAWS:
                    return np.array(True)
            found = _any(map(varies, ast.iter_child_nodes(node)))
            return found & ~vanishes(node) if isinstance(node, ast.BinOp) else found

        for name in self._parts_of_next:
            by_chance[name] = varies(parse(self._parts[name]))
        return _any(varies(parse(formula)) for _, formula in self.next)

    @cached_property
    def _parts(self) -> dict[str, str]:
        return dict(self.let)

    def _parts_in(self, formula: str) -> list[str]:
        return sorted(names(parse(formula)) & self._parts.keys())

    @cached_property
    def _parts_of_next(self) -> list[str]:
        return self.parts_of(formula for _, formula in self.next)

    @cached_property
    def _trees(self) -> list[ast.expr]:
        """All that a step evaluates."""
        formulas = [*(self._parts[name] for name in self._parts_of_next), *(formula for _, formula in self.next)]
        return [parse(formula) for formula in formulas]

    @cached_property
    def _names(self) -> set[str]:
        return set().union(*map(names, self._trees))

    @cached_property
    def _functions(self) -> set[str]:
        return self.functions_of([formula for _, formula in self.next])


#: What a growth law is bound to: the formula of the per-capita fitness, or the equations of several variables.
Law = str | Equations


@lru_cache(maxsize=256)
def equations_of(law: Law) -> Equations:
    """Either kind of law in the form that can be asked about its draws, kinks, steps and time."""
    return law if isinstance(law, Equations) else Equations((("N", law),))


def _nanoseconds(node: ast.AST) -> float:
    match node:
        case ast.Call(func=ast.Name(id=name)):
            return NANOSECONDS.get(name, _ANY_OTHER_OPERATION)
        case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=float() as exponent)) if exponent in (2, 3, 4):
            return 2 * _ANY_OTHER_OPERATION  # it is multiplied out
        case ast.BinOp(op=ast.Pow()):
            return NANOSECONDS["**"]
        case ast.BinOp(op=ast.Div()):
            return NANOSECONDS["/"]
        case ast.BinOp() | ast.Compare():
            return _ANY_OTHER_OPERATION
    return 0


def _any(conditions: Iterable[np.ndarray]) -> np.ndarray:
    found = np.array(False)
    for condition in conditions:
        found = found | condition
    return found
