"""Make a scenario store the densities that a figure needs."""

from metachaos.errors import ScenarioError
from metachaos.reading import limits
from metachaos.scenario.scenario import Scenario


def storing(scenario: Scenario, name: str, densities: int) -> Scenario:
    """The scenario with so many last generations stored by patch. What its own `store` says stands.

    Each stored generation then has room for every patch, so fewer are stored if the limits require it.
    """
    for key, own in scenario.store:
        if own is not None and own < densities:
            fix = f"raise it to {densities}, or remove it"
            raise ScenarioError(f"is not stored, because {name} sets store.{key} to {own}; {fix}", ["generation"])
    most = min(
        limits.STORED_PER_RUN // (1 + scenario.slots), limits.STORED_DENSITIES // (scenario.runs * scenario.slots)
    )
    if not most:
        problem = (
            f"the patches of {scenario.runs:,} runs pass the limit of {limits.STORED_DENSITIES:,} stored densities"
        )
        raise ScenarioError(f"{problem}; show a scenario that is like {name}, with fewer runs", ["scenario"])
    if densities > most:
        problem = f"needs the last {densities:,} generations of {name} stored by patch, and the limits allow {most:,}"
        fix = f"choose generation {scenario.end - most} or later, or shorten the run"
        raise ScenarioError(f"{problem}; {fix}", ["generation"])
    generations = max(scenario.stored.generations, densities)
    if generations > most and scenario.store.generations is not None:
        problem = f"{name} stores {generations:,} generations, and with its patches the limits allow {most:,}"
        raise ScenarioError(f"{problem}; lower its store.generations, or remove that", ["scenario"])
    return scenario.replace(store={"generations": min(generations, most), "densities": densities})
