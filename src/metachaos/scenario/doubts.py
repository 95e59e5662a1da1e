"""The warnings about a valid scenario."""

import ast
import math
import re
from collections.abc import Collection, Iterator

from metachaos.errors import quoted
from metachaos.model.network import Network
from metachaos.model.own_growth import OwnLaw, as_next_density
from metachaos.reading.document import Key
from metachaos.reading.expression import parse, power_of
from metachaos.reading.fields import patch_ranges
from metachaos.reading.grammar import DECIMAL_COMMA, NAME
from metachaos.reading.merge import value_at
from metachaos.scenario.definition import Definition
from metachaos.scenario.twins import case_twins
from metachaos.scenario.whole_animals import whole_animals

_GROWTH_KEYS = (("growth",), ("mutant", "growth"))


def doubts(scenario: Definition) -> Iterator[tuple[Key, str]]:
    """What is valid but is often a slip, with its key."""
    model = scenario.model.data()
    for above, (growth, _, _) in zip(_GROWTH_KEYS, scenario.model.traits, strict=False):
        if isinstance(growth, OwnLaw):
            for key, formula in growth.texts.items():
                if value_at(model, (*above, *key)) is not None:  # a mutant may only inherit it
                    yield from ((("model", *above, *key), doubt) for doubt in _of_formula(key, formula, growth.defined))
    yield from _of_dispersal(scenario)
    yield from _of_network(scenario)
    yield from case_twins(scenario.model.state, scenario.cases, scenario.sweep)


def _of_formula(key: Key, formula: str, defined: Collection[str]) -> Iterator[str]:
    tree, shown = parse(formula), quoted(formula)
    if key == ("formula",) and power_of("N", tree) >= 1:
        meaning = "but a formula is the growth per capita, and is multiplied by N to give the next density"
        yield f"{shown} has the factor N, {meaning}; leave it out unless you mean both"
    sides = re.fullmatch(rf"\s*({NAME})\s*(<-|==)\s*(.+?)\s*", formula, re.DOTALL)
    if sides and (sides[2] == "<-" or sides[1] == key[-1]):
        fix = as_next_density(sides[3]) if key == ("formula",) else f"write {sides[3]!r}"
        yield f"{shown} is a comparison, which gives 0 or 1; put brackets round it if you mean that, or else {fix}"
    if "e" not in defined and _has_plain_e(tree):
        fix = "add 'e: ...' if it is a parameter, and otherwise write exp(1)"
        yield f"{shown} has e, which is given no value and so is {math.e:.4g}; {fix}"
    for values in re.findall(r"(?:min|max)(?:imum)? ?(\([^(),]*,[^(),]*,[^()]*\))", formula):
        if (digits := re.search(DECIMAL_COMMA, values)) and re.search(NAME, values):
            fix = "put a space after each comma, and write decimals with a point"
            yield f"{shown} has {digits[0]} as two values; {fix}"


def _has_plain_e(tree: ast.expr) -> bool:
    """Whether e stands anywhere but as the base of a power."""
    bases = [node.left for node in ast.walk(tree) if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)]
    return any(isinstance(node, ast.Name) and node.id == "e" and node not in bases for node in ast.walk(tree))


def _of_network(scenario: Definition) -> Iterator[tuple[Key, str]]:
    network = scenario.model.dispersal
    if isinstance(network, Network) and len(isolated := network.isolated(scenario.model.patches)):
        fix = "check the kernel's units" if network.kernel else "column j holds the weights of the links from patch j"
        patches = quoted(patch_ranges(isolated.tolist()))
        yield ("model", "dispersal"), f"no link leads from the patches {patches}, so all stay there; {fix}"


def _of_dispersal(scenario: Definition) -> Iterator[tuple[Key, str]]:
    """Dispersal moves fractions, unless its rate is 0 or a whole number arrives."""
    is_swept = any(name.startswith("dispersal.") for name in scenario.swept)
    moved = []
    for variable in whole_animals(scenario.model.growth):
        rates = scenario.model.dispersal.of_variable(variable).data()
        arrive_whole = rates["kind"] == "immigration" and isinstance(rates["c"], float) and rates["c"].is_integer()
        if rates["kind"] != "none" and (is_swept or not (rates.get("d") == 0 or arrive_whole)):
            moved.append(variable)
    if moved:
        problem = f"dispersal moves fractions of {', '.join(moved)}, which the formulas keep in whole animals"
        fix = "round(x) or floor(x + uniform()) makes them whole again, and the second keeps their mean"
        yield ("model", "dispersal"), f"{problem}. A fraction counts as present, but binomial drops it; {fix}"
