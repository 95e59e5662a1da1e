"""How the variables of some formulas act back on themselves, which decides whether the map has a slope."""

import ast
from collections.abc import Iterator, Mapping
from enum import IntEnum
from typing import NamedTuple

ROUNDINGS = {"round", "floor", "ceil"}
COUNTS = {"poisson", "binomial"}


class Way(IntEnum):
    """How a name enters a formula. Of several that are nested, the last in this list counts."""

    SMOOTHLY = 0
    COMPARED = 1
    ROUNDED = 2
    COUNTED = 3


class Link(NamedTuple):
    """One place where a variable or named part enters the formula of another, or its own."""

    source: str
    target: str
    way: Way


def ways_in(node: ast.AST, way: Way = Way.SMOOTHLY) -> Iterator[tuple[str, Way]]:
    """Each use of a name in a formula."""
    children = list(ast.iter_child_nodes(node))
    match node:
        case ast.Name(id=name):
            yield name, way
        case ast.Compare():
            way = max(way, Way.COMPARED)
        case ast.Call(func=ast.Name(id=function), args=arguments):
            children = list(arguments)
            if function in ROUNDINGS | COUNTS:
                way = max(way, Way.COUNTED if function in COUNTS else Way.ROUNDED)
    for child in children:
        yield from ways_in(child, way)


def links_of(trees: Mapping[str, ast.expr]) -> list[Link]:
    """Those between some formulas, by name."""
    return [Link(name, target, way) for target, tree in trees.items() for name, way in ways_in(tree) if name in trees]


def whole_numbers(links: list[Link]) -> tuple[set[str], bool]:
    """The names on a loop that is rounded or counted, and whether such a loop has no slope.

    A count has none. Rounding leaves one if the loop also closes without it, as in 3 x - floor(3 x).
    """
    acts_on, smoothly = _reach(links), _reach([link for link in links if link.way == Way.SMOOTHLY])
    names: set[str] = set()
    flat = False
    for source, target, way in links:
        if way >= Way.ROUNDED and source in acts_on.get(target, ()):
            loop = {name for name in acts_on[source] if source in acts_on.get(name, ())}
            names |= loop
            flat |= way == Way.COUNTED or not any(name in smoothly.get(name, ()) for name in loop)
    return names, flat


def _reach(links: list[Link]) -> dict[str, set[str]]:
    """All that each name acts on, in one step or more (Warshall 1962)."""
    reach: dict[str, set[str]] = {}
    for link in links:
        reach.setdefault(link.source, set()).add(link.target)
    for middle, beyond in reach.items():
        for reached in reach.values():
            if middle in reached:
                reached |= beyond
    return reach
