"""Refuse work that cannot fit in this machine's memory, or that it would never finish."""

import math

from metachaos.engine.capacity import free_bytes
from metachaos.engine.footprint import footprint, longest_forcing, table_bytes
from metachaos.errors import ScenarioError
from metachaos.reading import limits
from metachaos.reading.amounts import duration, size
from metachaos.scenario.effort import seconds_of, widest_block
from metachaos.scenario.scenario import Scenario

_FEW_BYTES = 50_000_000  # bytes that are not worth asking the system about
_ELSEWHERE = "or use a machine with more memory"


def threads_that_fit(scenario: Scenario, runs: int, threads: int, width: int | None = None) -> int:
    """As many of some threads as there is memory for. If there is none for one, an error names the key to change."""
    if footprint(scenario, runs, threads, width).most < _FEW_BYTES:
        return threads
    free = free_bytes()
    while threads > 1 and footprint(scenario, runs, threads, width).most > free:
        threads -= 1
    need = footprint(scenario, runs, threads, width)
    if need.least <= free:
        return threads
    if need.trajectory == max(need):
        key, fix = "store", "lower store.generations, set store.densities to 0"
    elif need.state == max(need):
        key, fix = "model.patches", "use fewer patches"
    elif 2 * longest_forcing(scenario) > scenario.measure.max_period:
        is_scheduled = any(traits.control.schedule for traits in scenario.model.traits)
        key, fix = "model.control.period" if is_scheduled else "model.growth", "shorten the period, use fewer patches"
    else:
        key, fix = "measure.max_period", "lower it, use fewer patches"
    raise ScenarioError(f"simulating needs {_shortfall(need.most, free)}; {fix}, {_ELSEWHERE}", key.split("."))


def require_room_for_tables(scenario: Scenario, runs: int) -> None:
    """Refuse to keep tables in memory that are larger than it."""
    need = table_bytes(scenario, runs)
    if need >= _FEW_BYTES and need > (free := free_bytes()):
        fix = "store less, choose some runs with `runs=`, or write the tables to disk with `metachaos run`"
        raise ScenarioError(f"the tables need {_shortfall(need, free)}; {fix}", ["store"])


def _shortfall(need: int, free: int) -> str:
    return f"about {size(need)} of memory, and there is room for {size(free)} here"


def require_an_end(scenario: Scenario, threads: int) -> None:
    """Refuse a scenario that would keep these threads busy past the limit."""
    one_run = seconds_of(scenario, 1)
    if one_run > limits.SECONDS:
        problem = f"one run would take about {duration(one_run)}, past the limit of {duration(limits.SECONDS)}"
        key = "transient" if scenario.transient > scenario.generations else "generations"
        raise ScenarioError(f"{problem}; shorten it or use fewer patches, since shards do not split a run", [key])
    seconds = scenario.seconds / min(threads, math.ceil(scenario.runs / widest_block(scenario)))
    if seconds > limits.SECONDS:
        problem = f"{scenario.runs:,} runs would take about {duration(seconds)} here"
        fix = "use fewer or shorter runs, or let the workflow split them into shards on a cluster"
        key = "sweep" if scenario.sweep else "cases" if scenario.cases else "replicates"
        raise ScenarioError(f"{problem}, past the limit of {duration(limits.SECONDS)}; {fix}", [key])
