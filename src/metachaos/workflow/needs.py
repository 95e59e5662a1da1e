"""What jobs ask a cluster for. Each retry doubles the memory and the time."""

import math
from collections.abc import Iterable

from metachaos.engine.footprint import footprint
from metachaos.project.project import Project
from metachaos.scenario.effort import seconds_of
from metachaos.scenario.scenario import Scenario

_LIBRARIES_MB = 1000
_BESIDE_A_SIMULATION_MB = 700  # Snakemake and its worker, with room to spare


def threads(scenario: Scenario, shards: int = 1) -> int:
    """Threads for one job that simulates a scenario. The engine never starts more than there are CPUs."""
    return max(1, min(8, int(scenario.seconds / shards / 5), scenario.runs // shards))


def minutes(seconds: float, attempt: int) -> int:
    """Ten minutes, and four times an estimate."""
    return (10 + math.ceil(4 * seconds / 60)) * 2 ** (attempt - 1)


def simulation_minutes(scenario: Scenario, shards: int, attempt: int) -> int:
    """Time for one job that simulates a scenario."""
    return minutes(seconds_of(scenario, math.ceil(scenario.runs / shards)), attempt)


def study_minutes(project: Project, name: str, attempt: int) -> int:
    """Time for a study."""
    return minutes(project.studies[name].seconds(project.studied(name)), attempt)


def table_minutes(scenarios: Iterable[Scenario], attempt: int) -> int:
    """Time to go through the tables of some scenarios."""
    rows = sum(scenario.runs * (1 + scenario.stored.generations) for scenario in scenarios)
    return minutes(rows * 2e-6, attempt)


def simulation_mb(scenario: Scenario, attempt: int) -> int:
    """Memory to simulate a scenario, or any shard of it."""
    held = math.ceil(footprint(scenario, scenario.runs, threads(scenario)).most / 1e6)
    return max(_LIBRARIES_MB, _BESIDE_A_SIMULATION_MB + held) * 2 ** (attempt - 1)


def drawing_mb(scenarios: Iterable[Scenario], attempt: int) -> int:
    """Memory to draw. A figure holds some columns of all runs, and the stored generations of one."""
    held = sum(scenario.runs // 2000 + scenario.stored.generations // 20_000 for scenario in scenarios)
    return (_LIBRARIES_MB + held) * 2 ** (attempt - 1)


def plain_mb(attempt: int) -> int:
    """Memory for any other job."""
    return _LIBRARIES_MB * 2 ** (attempt - 1)
