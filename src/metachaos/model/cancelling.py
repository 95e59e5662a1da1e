"""Evaluate the formulas under `next` so that a difference such as 1 - exp(-a P) keeps its digits where P is rare.

Each difference whose terms cancel as some variables go to 0 becomes a step of its own. Where its plain result has lost
digits, it is worked out again with those variables as offsets from 0. Everywhere else the bits are the plain ones.
"""

import ast
import copy
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from metachaos.model.dynamics import Surroundings
from metachaos.model.formulas import Formulas
from metachaos.reading.expression import CHANCE, evaluate, names
from metachaos.tracer.arithmetic import FUNCTIONS, value_of
from metachaos.tracer.number import Number
from metachaos.tracer.offset import LOST, OFFSET_FUNCTIONS, Offset, repaired

_TINY = 1e-40


class _Piece(NamedTuple):
    """A formula, or a piece of one."""

    tree: ast.expr
    formula: int  # the number that keys its draws
    rare: frozenset[str] = frozenset()  # the variables in whose absence its terms cancel


class CarefulFormulas:
    """The steps that give the next value of each variable, by name and in order."""

    def __init__(self, formulas: Formulas) -> None:
        self.variables = formulas.variables
        self.steps: dict[str, _Piece] = {}
        numbers = {name: number for number, (name, _) in enumerate(formulas.of_variables + formulas.named_parts)}
        for name, tree in formulas.trees_of_step.items():
            step = _Piece(self._split(tree, numbers[name]), numbers[name])
            self.steps[f"next {name}" if name in self.variables else name] = step

    def next_values(self, given: Mapping[str, Number], around: Surroundings) -> list[Number]:
        """From the parameters, the generation and the variables."""
        known: dict[str, Any] = dict(given)
        for name, step in self.steps.items():
            known[name] = self._value(step, known, around)
        return [known[f"next {name}"] for name in self.variables]

    def _value(self, step: _Piece, known: dict[str, Any], around: Surroundings) -> Number:
        values = known | {CHANCE: around.chance(step.formula)}
        plain = evaluate(step.tree, values, around.factors or FUNCTIONS)
        if not step.rare:
            return plain
        lost = abs(value_of(plain)) < LOST * _size_of_terms(step.tree, values)
        return repaired(plain, lost, lambda: self._from_zero(step, known, around).whole)

    def _from_zero(self, step: _Piece, known: Mapping[str, Any], around: Surroundings) -> Offset:
        """A step's value without its rare variables, and apart from that what they add."""
        values = dict(known)
        for name in self.variables:
            values[name] = Offset(0.0, known[name]) if name in step.rare else Offset(known[name], 0.0)
        for name, earlier in [*self._before(step.tree).items(), ("result", step)]:
            value = evaluate(earlier.tree, values | {CHANCE: around.chance(earlier.formula)}, OFFSET_FUNCTIONS)
            values[name] = value
        return Offset.of(value)

    def _before(self, tree: ast.expr) -> dict[str, _Piece]:
        """The steps that a formula needs, in order."""
        needed = names(tree)
        for name, step in reversed(self.steps.items()):
            if name in needed:
                needed |= names(step.tree)
        return {name: step for name, step in self.steps.items() if name in needed}

    def _split(self, node: Any, formula: int) -> ast.expr:
        """A formula in which each difference that can cancel has become the name of a new step."""
        node = copy.copy(node)
        for field, child in ast.iter_fields(node):
            if isinstance(child, ast.expr):
                setattr(node, field, self._split(child, formula))
            elif field in ("args", "comparators"):
                setattr(node, field, [self._split(one, formula) for one in child])
        match node:
            case ast.BinOp(op=ast.Add() | ast.Sub()) | ast.Call(func=ast.Name(id="log" | "log10")):
                if rare := self._cancels_without(_Piece(node, formula)):
                    name = f"difference {len(self.steps)}"
                    self.steps[name] = _Piece(node, formula, rare)
                    return ast.Name(name)
        return node

    def _cancels_without(self, step: _Piece) -> frozenset[str]:
        """The variables in whose absence the terms of a step cancel, whatever the other numbers are."""
        before = self._before(step.tree)
        inputs = sorted(names(step.tree).union(*(names(one.tree) for one in before.values())) - before.keys())
        used = {name for name in self.variables if name in inputs}
        # One variable may be enough, or it may take all but one, as in H - H exp(-P - Q), or all.
        candidates = [*({name} for name in sorted(used)), *(used - {name} for name in sorted(used)), used]
        values: dict[str, Any] = {CHANCE: lambda *draw: np.float64(0.7071067812)}
        for index, name in enumerate(inputs, 1):
            unrelated = 0.1 + 0.8 * (0.6180339887 * index * index % 1)
            values[name] = np.where([name in rare for rare in candidates], _TINY, unrelated)
        with np.errstate(all="ignore"):
            for name, earlier in before.items():
                values[name] = evaluate(earlier.tree, values, FUNCTIONS)
            cancels = abs(evaluate(step.tree, values, FUNCTIONS)) < LOST**2 * _size_of_terms(step.tree, values)
        return frozenset(candidates[np.argmax(cancels)] if np.any(cancels) else ())


def _size_of_terms(tree: ast.expr, values: Mapping[str, Any]) -> Number:
    """A difference is as large as its first term unless it cancels. A logarithm cancels near 1."""
    return abs(value_of(evaluate(tree.left, values, FUNCTIONS))) if isinstance(tree, ast.BinOp) else 1.0
