"""Where pulses and waves act."""

import numpy as np

from metachaos.analysis.systems import system_of
from metachaos.errors import MetachaosError
from metachaos.model.control import Forcing
from metachaos.scenario.scenario import Scenario


def controlled_patches(scenario: Scenario, run: int = 0) -> list[int]:
    """The patches whose residents a pulse or wave changes in one run, in ascending order. With gamma = 0 it is none.

    Under `patches: {random: n}` each run draws its own set. Give this list as `control.patches` to study that set from
    other starts, or under another control.

    Args:
        scenario: Its control must be a `pulse` or a `wave`.
        run: The run whose draws and swept values are used.

    Example:
        >>> from metachaos import analysis, load
        >>> drawn = load("doebeli_ruxton1997_fig1b").replace({"control.patches": {"random": 4}})
        >>> analysis.controlled_patches(drawn, run=3)
        [0, 3, 54, 70]
    """
    if not isinstance(scenario.model.control, Forcing):
        kind = scenario["control.kind"]
        raise MetachaosError(f"a control of the kind '{kind}' has no set of patches; use a pulse or a wave")
    return np.flatnonzero(system_of(scenario, run).stages.control[0].values["gamma"]).tolist()
