"""`binomial` in models."""

import numpy as np
from models import same_bits, scenario, states
from scipy import stats

from metachaos import analysis, simulate

REED_FROST = {"let": {"cases": "binomial(S, 1 - 0.6^I)"}, "next": {"S": "S - cases", "I": "cases"}}


def test_a_chain_binomial_epidemic_has_the_final_sizes_of_reed_and_frost():
    """In a household of one case and two susceptibles, with q the chance to escape one case."""
    of = scenario({"growth": REED_FROST}, {"S": 2, "I": 1}, 1, transient=3, replicates=20_000)
    escaped = np.bincount(simulate(of).trajectory["S"].astype(int))
    p, q = 0.4, 0.6
    assert stats.chisquare(escaped, 20_000 * np.array([p * p * (1 + 2 * q), 2 * p * q * q, q * q])).pvalue > 1e-3


def test_compiled_draws_have_the_bits_of_arrays():
    of = scenario({"patches": 3, "growth": {"next": {"N": "binomial(2 * N, 0.49)"}}}, [9, 1000, 1e9], 6)
    orbit = states(of)
    assert same_bits(analysis.generation_map(of)(orbit[4], 4), orbit[5]) and (orbit[5] != orbit[4]).any()


def test_each_phenotype_has_its_own_luck():
    model = {"growth": {"formula": "binomial(2000, 0.5) / 1000"}, "mutant": {"density": 1}}
    resident, mutant = np.diff(np.log(states(scenario(model, 1, 2000))), axis=0).T
    assert abs(np.corrcoef(resident, mutant)[0, 1]) < 4 / np.sqrt(2000)
