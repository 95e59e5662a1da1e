import math

import pytest
import sympy

from metachaos import MetachaosError, Scenario, simulate
from metachaos.analysis import control_band

RICKER = {"law": "ricker", "r": 3.1, "q": 5}
N, LAMBDA = sympy.symbols("N lambda", positive=True)
LAWS = {  # the growth section, F(N, lambda), lambda_0 and a guess at the equilibrium
    "ricker": (RICKER, LAMBDA * N * sympy.exp(-5 * N), math.exp(3.1), 0.6),
    "hassell": ({"law": "hassell", "lambda": 90, "a": 0.1, "b": 9}, LAMBDA * N * (1 + N / 10) ** -9, 90, 6),
    "slatkin": (
        {"law": "maynard_smith_slatkin", "lambda": 8, "a": 0.1, "b": 5},
        LAMBDA * N / (1 + (N / 10) ** 5),
        8,
        15,
    ),
    "logistic": ({"law": "logistic", "r": 3.8}, LAMBDA * N * (1 - N), 3.8, 0.7),
    "formula": ({"formula": "exp(r * (1 - N**2))", "r": 1.5}, LAMBDA * N * sympy.exp(-1.5 * N**2), math.exp(1.5), 1),
}


def population(growth, **model):
    return Scenario.from_dict({"model": {"growth": growth, **model}, "initial": 0.5, "generations": 200})


def deviation_growth(growth, rule, c):
    """The factor by which a tiny deviation from the equilibrium has grown after 200 generations."""
    equilibrium = control_band(population(growth)).equilibrium
    scenario = population(growth, control={"kind": "fecundity", "rule": rule, "c": c})
    totals = simulate(scenario.replace(initial=equilibrium * (1 + 1e-8))).orbit()["total"]
    return abs(totals.iloc[-1] / equilibrium - 1) / 1e-8


def test_ricker_band_is_eq_5():
    band, r, q = control_band(population(RICKER)), 3.1, 5
    for c, multiplier in (
        (band.lowest, 1),
        (band.optimal, 0),
        (band.highest, -1),
        (band.highest_one_sided, 1 / (1 - r)),
    ):
        assert 1 - r - c * r / (q * math.exp(r)) == pytest.approx(multiplier, abs=1e-12)


@pytest.mark.parametrize("law", LAWS)
def test_constant_matches_symbolic_derivative(law):
    growth, F, fecundity, guess = LAWS[law]
    band = control_band(population(growth))
    equilibrium = sympy.nsolve(F.subs(LAMBDA, fecundity) - N, N, guess)
    controlled = F.subs(LAMBDA, fecundity - band.constant(0.3) * (N - equilibrium))
    assert (band.fecundity, band.equilibrium) == pytest.approx((fecundity, float(equilibrium)), rel=1e-12)
    assert float(controlled.diff(N).subs(N, equilibrium)) == pytest.approx(0.3, abs=1e-10)


@pytest.mark.parametrize("law", ["ricker", "hassell"])
def test_simulated_stability_changes_at_the_ends_of_the_band(law):
    growth = LAWS[law][0]
    band = control_band(population(growth))
    step = (band.highest - band.lowest) / 100
    for rule, end, inward in (
        ("two_sided", band.lowest, step),
        ("two_sided", band.highest, -step),
        ("one_sided", band.highest_one_sided, -step),
    ):
        assert deviation_growth(growth, rule, end + inward) < 0.5
        assert deviation_growth(growth, rule, end - inward) > 2


def test_one_sided_band_is_open_without_overcompensation():
    assert control_band(population(RICKER | {"r": 0.5})).highest_one_sided == math.inf


def test_mutant_patch_and_run_select_their_own_parameters():
    scenario = population(RICKER | {"q": [5, 2]}, patches=2, mutant={"density": 0.1, "growth": {"q": 4}})
    scenario = scenario.replace(sweep={"growth.r": [2, 3]})
    assert control_band(scenario, patch=1, run=1).equilibrium == pytest.approx(3 / 2)
    assert control_band(scenario, mutant=True, patch=1).equilibrium == pytest.approx(2 / 4)


@pytest.mark.parametrize(
    ("growth", "options", "message"),
    [
        (RICKER, {"mutant": True}, "no mutant"),
        (RICKER, {"patch": 1}, "no patch 1"),
        (RICKER, {"run": -1}, "no run -1"),
        (RICKER | {"r": -1}, {}, "no positive equilibrium"),
        ({"formula": "k * N * exp(-N)", "k": 9}, {}, "fitness at zero density"),
    ],
)
def test_requests_without_an_answer_are_refused(growth, options, message):
    with pytest.raises(MetachaosError, match=message):
        control_band(population(growth), **options)
