"""Find the faults that only show once a scenario's numbers are worked out, before any job starts."""

import numpy as np

from metachaos.model.own_growth import Formula
from metachaos.scenario.problem import problem_of
from metachaos.scenario.scenario import Scenario

_DENSITIES_AT_ONCE = 200_000  # set up at once; a larger sweep is sampled evenly


def rehearse(scenario: Scenario) -> None:
    """Refuse a control that aims at the equilibrium of a formula that has none, and an invader that is never rare."""
    aims = any(isinstance(growth, Formula) and control.has_target for growth, _, control in scenario.model.traits)
    if not (aims or scenario.measure.invader):
        return
    points = scenario.runs // scenario.replicates
    sample = np.linspace(0, points - 1, min(points, max(_DENSITIES_AT_ONCE // scenario.slots, 2)))
    problem_of(scenario, sample.round().astype(np.int64) * scenario.replicates)
