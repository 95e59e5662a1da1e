"""Find the faults that only show once a scenario's numbers are worked out, before any job starts."""

from metachaos.scenario.scenario import Scenario

_DENSITIES = 200_000  # set up at once; a larger sweep is sampled evenly
_WITHOUT_TARGET = ("none", "pulse", "wave")


def rehearse(scenario: Scenario) -> None:
    """Refuse a control that aims at the equilibrium of a formula that has none. The laws check this themselves."""
    if not any(_controls_a_formula(scenario, phenotype) for phenotype in ("", "mutant.")):
        return
    import numpy as np

    from metachaos.scenario.setup import setup

    points = scenario.runs // scenario.replicates
    sample = np.linspace(0, points - 1, min(points, max(_DENSITIES // scenario.slots, 2)))
    setup(scenario, sample.round().astype(np.int64) * scenario.replicates)


def _controls_a_formula(scenario: Scenario, phenotype: str) -> bool:
    if phenotype and scenario.model.mutant is None:
        return False
    return "formula" in scenario[f"{phenotype}growth"] and scenario[f"{phenotype}control.kind"] not in _WITHOUT_TARGET
