"""The formulas of a growth law, and what can be told from reading them."""

import ast
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np

from metachaos.reading.expression import DRAWS, calls, names, parse

TIME = "t"
_KINKED = {"min", "max", "abs", "where", "mod", "sign", "ceil"}
_STEPPED = {"round", "floor", "ceil", "poisson", "binomial"}

#: About how long a function takes, with its derivative, for one run of a full block.
NANOSECONDS = {
    **dict.fromkeys(("/", "uniform"), 0.5),
    **dict.fromkeys(("exp", "log", "log10", "log1p", "sqrt", "mod"), 1.0),
    **dict.fromkeys(("**", "sin", "cos", "tan", "atan", "tanh", "expm1"), 1.7),
    **dict.fromkeys(("normal", "shared_normal"), 2.5),
    "poisson": 10.0,
    "binomial": 25.0,
}
_ANY_OTHER_OPERATION = 0.15

Named = tuple[tuple[str, str], ...]  # formulas, each with its name


@dataclass(frozen=True)
class Formulas:
    """The formula of each variable, the named parts that they use, and any formula of the total."""

    of_variables: Named
    named_parts: Named = ()
    total: str | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables."""
        return tuple(name for name, _ in self.of_variables)

    def parts_of(self, formulas: Iterable[str]) -> list[str]:
        """The named parts that some formulas need, each after those that it uses. A circle raises a CycleError."""
        uses: dict[str, list[str]] = {}
        waiting = [name for formula in formulas for name in self._parts_in(formula)]
        while waiting:
            if (name := waiting.pop()) not in uses:
                uses[name] = self._parts_in(self.parts[name])
                waiting += uses[name]
        return list(TopologicalSorter(uses).static_order())

    def functions_of(self, formulas: Collection[str]) -> set[str]:
        """The functions and draws that some formulas call, themselves or through their parts."""
        whole = [*formulas, *(self.parts[name] for name in self.parts_of(formulas))]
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
            trees += [parse(self.total), *(parse(self.parts[name]) for name in self.parts_of([self.total]))]
        return sum(_nanoseconds(node) for tree in trees for node in ast.walk(tree))

    def has_steps_in(self, variables: Collection[str]) -> bool:
        """Whether the formulas of some variables round or count anything that depends on these variables."""
        formulas = [formula for name, formula in self.of_variables if name in variables]
        trees, dependent = list(map(parse, formulas)), set(variables)
        for name in self.parts_of(formulas):
            trees.append(parse(self.parts[name]))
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

        for name in self.parts_of_step:
            by_chance[name] = varies(parse(self.parts[name]))
        return _any(varies(parse(formula)) for _, formula in self.of_variables)

    @cached_property
    def parts(self) -> dict[str, str]:
        """The formulas of the named parts."""
        return dict(self.named_parts)

    def _parts_in(self, formula: str) -> list[str]:
        return sorted(names(parse(formula)) & self.parts.keys())

    @cached_property
    def parts_of_step(self) -> list[str]:
        """The named parts that the variables need, each after those that it uses."""
        return self.parts_of(formula for _, formula in self.of_variables)

    @cached_property
    def _trees(self) -> list[ast.expr]:
        """All that a step evaluates."""
        formulas = [*(self.parts[name] for name in self.parts_of_step), *(formula for _, formula in self.of_variables)]
        return [parse(formula) for formula in formulas]

    @cached_property
    def _names(self) -> set[str]:
        return set().union(*map(names, self._trees))

    @cached_property
    def _functions(self) -> set[str]:
        return self.functions_of([formula for _, formula in self.of_variables])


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
