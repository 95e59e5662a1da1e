"""How long a scenario takes. The constants are measured with AVX-512, and no result depends on them."""

import math

from metachaos.model.formulas import NANOSECONDS
from metachaos.scenario.definition import Definition

# Nanoseconds, for one run of a full block.
_PER_DENSITY = 3  # in each generation, besides its growth
_PER_SOURCE = 0.15  # of a density, in each generation
_PER_VERIFIED_DENSITY = 10_000  # once, since any run may end on a cycle; with few densities it is a tenth of this
_PER_STORED_NUMBER = 50
_PER_STORED_COLUMN = 7000  # of each block
_WITHOUT_EXPONENT = 0.7  # the share of the time that is left if no perturbation is followed


def widest_block(scenario: Definition) -> int:
    """How many runs go through the vector registers together, on the processors with the most room."""
    if scenario.slots > 20_000:
        return 1
    if scenario.runs <= 2:
        return 2  # faster than 1, for which choices become branches
    if scenario.slots > 512 or scenario.model.state.fields > 8 or (scenario.model.patches > 2 and scenario.runs <= 16):
        return 8
    if scenario.model.patches == 1 and scenario.slots > 2:
        return 16  # several formulas keep the processor busy, and more lanes would not fit its registers
    return 32


def stored_columns(scenario: Definition) -> int:
    """The columns of the trajectory table."""
    state = scenario.model.state
    of_phenotypes = 4 if scenario.model.mutant else 0
    return 3 + len(state.named_variables) + (state.slots + of_phenotypes if scenario.stored.densities else 0)


def seconds_of(scenario: Definition, runs: int) -> float:
    """A rough estimate of the CPU time to simulate and write so many of a scenario's runs."""
    model, width = scenario.model, widest_block(scenario)
    blocks = math.ceil(runs / width)
    growth = sum(traits.growth.nanoseconds for traits in model.traits)
    if model.noise:
        growth += NANOSECONDS["normal"] + NANOSECONDS["exp"]
    moving = sum(_PER_DENSITY + _PER_SOURCE * dispersal.sources(model.patches) for dispersal in model.dispersals)
    # Each operation of a formula waits for the one before, so a narrow block takes half as long as one of 32 runs.
    as_if_runs = blocks * (16 + width / 2)
    simulating = (as_if_runs * growth + runs * moving) * model.patches * scenario.end * scenario.passes
    if scenario.measure.lyapunov:
        simulating += runs * scenario.slots * _PER_VERIFIED_DENSITY * (1 if scenario.slots > 12 else 0.1)
    else:
        simulating *= _WITHOUT_EXPONENT
    per_column = runs * scenario.stored.generations * _PER_STORED_NUMBER + blocks * _PER_STORED_COLUMN
    return (simulating + per_column * stored_columns(scenario)) * 1e-9
