"""The default panels for one run of a model with `next`."""

from metachaos.figures.panels.cobweb import Cobweb, without_curve
from metachaos.figures.panels.panel import Panel
from metachaos.figures.panels.phase import Phase
from metachaos.figures.panels.snapshot import Snapshot
from metachaos.figures.panels.space_time import SpaceTime
from metachaos.figures.panels.time_series import TimeSeries
from metachaos.figures.quantities import quantities_of
from metachaos.scenario.scenario import Scenario

_DISTINCT_GENERATIONS = 100  # that can be told apart on half a page
_IN_SPACE = 4  # variables


def portrait(name: str, scenario: Scenario) -> list[Panel]:
    """The variables against time and against each other, and then each of the first few in space.

    After a transient the last generations stand for the rest. Without one, how the run began is of interest too.
    """
    window = None
    if scenario.transient and scenario.stored.generations > _DISTINCT_GENERATIONS:
        window = [scenario.end - _DISTINCT_GENERATIONS, scenario.end - 1]
    panels: list[Panel] = [TimeSeries(scenario=name, generations=window)]
    panels.append(Phase(scenario=name) if without_curve(scenario) else Cobweb(scenario=name))
    if scenario.model.patches > 2 and scenario.stored.densities:
        kind = Snapshot if scenario.get("dispersal.shape") else SpaceTime
        panels += [kind(scenario=name, variable=variable) for variable in quantities_of(scenario).variables[:_IN_SPACE]]
    return panels
