"""The formulas of a growth law, and what can be told from reading them."""

import ast
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

from metachaos.model.feedback import COUNTS, ROUNDINGS, Link, Way, links_of, whole_numbers
from metachaos.reading.expression import DRAWS, calls, names, parse, power_of
from metachaos.tracer.arithmetic import is_multiplied_out

TIME = "t"
_KINKED = {"min", "max", "abs", "where", "mod", "sign", *ROUNDINGS}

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
    per_capita: bool = False  # whether the formula of a variable is multiplied by it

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
        compares = any(isinstance(node, ast.Compare) for tree in self.trees_of_step.values() for node in ast.walk(tree))
        return compares or not self._functions.isdisjoint(_KINKED)

    @cached_property
    def has_steps(self) -> bool:
        """Whether the state is rounded or counted in such a way that the map has no slope."""
        return whole_numbers(self.links)[1]

    @cached_property
    def rounded_variables(self) -> set[str]:
        """Those that act back on themselves through rounding or a count, and so may be whole animals."""
        return whole_numbers(self.links)[0] & set(self.variables)

    @cached_property
    def has_remainder(self) -> bool:
        """Whether a step may take one, with mod or as in x - floor(x)."""
        return "mod" in self._functions or (bool(self.rounded_variables) and not self.has_steps)

    @cached_property
    def has_counts(self) -> bool:
        """Whether a step draws whole numbers."""
        return not self._functions.isdisjoint(COUNTS)

    @cached_property
    def links(self) -> list[Link]:
        """How the variables and named parts act on each other."""
        links = links_of(self.trees_of_step)
        if not self.per_capita:
            return links
        ((name, tree),) = self.trees_of_step.items()
        itself = Link(name, name, Way.SMOOTHLY)
        if links.count(itself) == 1 and power_of(name, tree) == -1:  # the factor cancels, as in round(2 N) / N
            return [link for link in links if link != itself]
        return [*links, itself]

    @cached_property
    def nanoseconds(self) -> float:
        """About how long a step and the total take in one patch, for one run of a full block."""
        trees = list(self.trees_of_step.values())
        if self.total is not None:
            trees += [parse(self.total), *(parse(self.parts[name]) for name in self.parts_of([self.total]))]
        return sum(_nanoseconds(node) for tree in trees for node in ast.walk(tree))

    def has_steps_in(self, variables: Collection[str]) -> bool:
        """Whether some variables act back on themselves through rounding or a count."""
        among = {*variables, *self.parts}
        on_loops, _ = whole_numbers([link for link in self.links if {link.source, link.target} <= among])
        return bool(on_loops)

    def has_time(self, parameters: Collection[str]) -> bool:
        """Whether a step depends on the generation. A parameter named t is a parameter."""
        return TIME in self._names and TIME not in parameters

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
    def trees_of_step(self) -> dict[str, ast.expr]:
        """All that a step evaluates, in order: the named parts, and then the variables."""
        formulas = {name: self.parts[name] for name in self.parts_of_step} | dict(self.of_variables)
        return {name: parse(formula) for name, formula in formulas.items()}

    @cached_property
    def variables_of_total(self) -> set[str]:
        """Those that the total depends on."""
        if self.total is None:
            return set(self.variables)
        formulas = [self.total, *(self.parts[name] for name in self.parts_of([self.total]))]
        return {name for formula in formulas for name in names(parse(formula))} & set(self.variables)

    @cached_property
    def _names(self) -> set[str]:
        return set().union(*map(names, self.trees_of_step.values()))

    @cached_property
    def _functions(self) -> set[str]:
        return self.functions_of([formula for _, formula in self.of_variables])


def _nanoseconds(node: ast.AST) -> float:
    match node:
        case ast.Call(func=ast.Name(id=name)):
            return NANOSECONDS.get(name, _ANY_OTHER_OPERATION)
        case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=exponent)) if is_multiplied_out(exponent):
            return abs(exponent) * _ANY_OTHER_OPERATION
        case ast.BinOp(op=ast.Pow()):
            return NANOSECONDS["**"]
        case ast.BinOp(op=ast.Div()):
            return NANOSECONDS["/"]
        case ast.BinOp() | ast.Compare():
            return _ANY_OTHER_OPERATION
    return 0
