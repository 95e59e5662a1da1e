"""What keeps this machine from running a valid project."""

from collections.abc import Iterable

from metachaos.engine.feasible import require_an_end, threads_that_fit
from metachaos.errors import ScenarioError
from metachaos.project.contents import Project
from metachaos.reading.document import Key
from metachaos.scenario.scenario import Scenario


def simulations(project: Project, scenarios: Iterable[str], studies: Iterable[str]) -> dict[Key, Scenario]:
    """What some entries simulate, each by the key under which to change it. A study stores no trajectories."""
    found: dict[Key, Scenario] = {("scenarios", name): project.scenarios[name] for name in scenarios}
    for name in studies:
        found["studies", name, "changes"] = project.studied(name).replace(store={"generations": 0})
    return found


def obstacles(simulated: dict[Key, Scenario], threads: int) -> list[ScenarioError]:
    """An error for each simulation that needs too much memory, and for each that needs too much time."""
    found = []
    for key, scenario in simulated.items():
        try:
            threads_that_fit(scenario, scenario.runs, 1)
        except ScenarioError as error:
            found.append(error.under(*key))
        try:
            require_an_end(scenario, threads)
        except ScenarioError as error:
            found.append(error.under(*key))
    return found
