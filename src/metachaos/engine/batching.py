"""How many runs make a block, and how many a batch. This affects speed and memory only."""

import math

from metachaos.scenario.effort import widest_block
from metachaos.scenario.scenario import Scenario
from metachaos.tracer.cpu import target

BRIEF = 0.02  # seconds of work that are not worth a thread
_BATCH_NUMBERS = 4_000_000  # about what one batch may hold
_BATCH_SECONDS = 1.0  # about how long it may take, so that threads finish together


def block_width(scenario: Scenario) -> int:
    """How many runs go through this processor's vector registers together."""
    return min(widest_block(scenario), 32 if target().has_avx512 else 16)


def batch_size(scenario: Scenario, runs: int, threads: int, width: int) -> int:
    """Whole blocks, in as few equal batches as memory and time allow, and as many for each thread."""
    numbers = working_numbers(scenario) + stored_numbers(scenario)
    blocks, seconds = math.ceil(runs / width), scenario.seconds / scenario.runs
    most = max(1, int(min(_BATCH_NUMBERS / numbers, _BATCH_SECONDS / seconds) / width))
    batches = math.ceil(blocks / most)
    if runs * seconds > BRIEF:
        batches = threads * math.ceil(batches / threads)
    return width * math.ceil(blocks / batches)


def working_numbers(scenario: Scenario) -> int:
    """About how many numbers a batch holds for the state, the parameters and the statistics of each run."""
    numbers = 600 + 50 * scenario.slots
    if any(".dispersal." in f".{name}" for name in scenario.swept):
        numbers += sum(dispersal.numbers_per_run(scenario.model.patches) for dispersal in scenario.model.dispersals)
    return numbers


def stored_numbers(scenario: Scenario) -> int:
    """About how many it holds for the trajectory of each run, which is copied on its way into columns."""
    stored = scenario.stored
    return stored.generations * (
        3 + 3 * (scenario.slots if stored.densities else len(scenario.model.state.named_variables))
    )
