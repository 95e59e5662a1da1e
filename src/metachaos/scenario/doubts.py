"""The warnings about a valid scenario."""

from collections.abc import Iterator

from metachaos.errors import quoted
from metachaos.reading.document import Key
from metachaos.reading.expression import parse, power_of
from metachaos.reading.merge import value_at
from metachaos.scenario.definition import Definition
from metachaos.scenario.twins import case_twins


def doubts(scenario: Definition) -> Iterator[tuple[Key, str]]:
    """What is valid but is often a slip, with its key."""
    model = scenario.model.data()
    for keys in (("growth", "formula"), ("mutant", "growth", "formula")):
        formula = value_at(model, keys)
        if formula is not None and power_of("N", parse(formula)) >= 1:
            meaning = "but a formula is the growth per capita, and is multiplied by N to give the next density"
            yield ("model", *keys), f"{quoted(formula)} has the factor N, {meaning}; leave it out unless you mean both"
    yield from case_twins(scenario.model.state, scenario.cases, scenario.sweep)
