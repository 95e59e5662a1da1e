"""Which variables count whole animals, as far as their formulas show."""

import ast
from collections.abc import Collection

import numpy as np

from metachaos.model.feedback import COUNTS, ROUNDINGS
from metachaos.model.formulas import TIME
from metachaos.model.growth import Growth
from metachaos.model.own_growth import Formula, Variables
from metachaos.model.per_capita import DENSITY
from metachaos.reading.expression import calls, names, parse

_COUNTING = ROUNDINGS | COUNTS


def whole_animals(growth: Growth) -> list[str]:
    """The variables that are counted or rounded, or are made of such numbers alone."""
    if isinstance(growth, Formula):
        match parse(growth.formula):
            case ast.BinOp(left=ast.Call(func=ast.Name(id=name)), op=ast.Div(), right=ast.Name(id=divisor)):
                return [DENSITY] if name in _COUNTING and divisor == DENSITY else []
    if not isinstance(growth, Variables):
        return []
    trees = {name: parse(formula) for name, formula in (growth.next | growth.let).items()}
    values = growth.__pydantic_extra__ | {name: series.by_generation for name, series in growth.series.items()}
    given = {name for name, value in values.items() if not np.any(np.asarray(value) % 1)} | {TIME}
    whole = set(trees)
    while fractional := {name for name in whole if not _is_whole(trees[name], whole | given)}:
        whole -= fractional
    counted = {name for name in whole if any(function in _COUNTING for function, _ in calls(trees[name]))}
    while following := {name for name in whole - counted if names(trees[name]) & counted}:
        counted |= following
    return [name for name in growth.next if name in counted]


def _is_whole(node: ast.expr, whole: Collection[str]) -> bool:
    match node:
        case ast.Constant(value=float() as value):
            return value.is_integer()
        case ast.Name():
            return node.id in whole
        case ast.UnaryOp():
            return _is_whole(node.operand, whole)
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult()):
            return _is_whole(node.left, whole) and _is_whole(node.right, whole)
        case ast.Call(func=ast.Name(id="min" | "max" | "abs" | "mod" | "where")):
            return all(_is_whole(value, whole) for value in node.args[-2:])
        case ast.Call(func=ast.Name(id=name)):
            return name in _COUNTING
    return isinstance(node, ast.Compare)
