"""Carry out the studies of a scenario file."""

import pandas as pd

from metachaos.analysis.evolution import evolve
from metachaos.analysis.precision import laminar_by_precision
from metachaos.analysis.study_kinds import Precision, Study, Walks
from metachaos.results.simulate import summarise
from metachaos.scenario.scenario import Scenario


def study_table(study: Study, scenario: Scenario) -> pd.DataFrame:
    """The table of a study, given its scenario with the study's changes made."""
    if isinstance(study, Precision):
        return laminar_by_precision(scenario, study.digits, phases=study.phases)
    if isinstance(study, Walks):
        return evolve(scenario, study.traits, steps=study.steps, step_sd=study.step_sd, seed=study.seed)
    return summarise(scenario)
