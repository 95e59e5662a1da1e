"""Fits, against regressions that NumPy solves in closed form."""

import math
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from projects import ROOT

from metachaos import MetachaosError, Scenario, plot
from metachaos.analysis import fit
from metachaos.analysis.studies import STUDIES
from metachaos.cli import main

CHI_SQUARE = 3.841458820694124
RICKER = {"law": "ricker", "r": 1, "K": 1}
R_AND_K = ["growth.r", "growth.K"]


def scenario(growth, **model):
    return Scenario.from_dict({"model": {"growth": growth, **model}, "initial": 1, "generations": 10})


def ricker(r, length=50, sigma=0.1, drive=None):
    counts = [50.0]
    for t, noise in enumerate(np.random.default_rng(1).normal(0, sigma, length - 1)):
        counts.append(counts[-1] * math.exp(r * (1 - counts[-1] / 100) + noise + (0 if drive is None else drive[t])))
    return np.array(counts)


def regression(y, *columns):
    """The coefficients, the half-widths of their profile intervals, and sigma."""
    design = np.column_stack([np.ones(len(y)), *columns])
    coefficients, (squares,), *_ = np.linalg.lstsq(design, y)
    reach = np.sqrt(squares * math.expm1(CHI_SQUARE / len(y)) * np.diag(np.linalg.inv(design.T @ design)))
    return coefficients, reach, math.sqrt(squares / len(y))


COUNTS = ricker(3)
GROWTH = np.diff(np.log(COUNTS))
(R, SLOPE), (R_REACH, _), SIGMA = regression(GROWTH, COUNTS[:-1])


@pytest.mark.parametrize("unit", [1, 1e12, 1e-14])
@pytest.mark.parametrize(
    "growth",
    [
        RICKER,
        {"formula": "exp(r * (1 - N / K))", "r": -50, "K": -1e-5},
        {"next": {"N": "N * exp(r - r * N / K)"}, "r": 0, "K": 1e6},
    ],
)
def test_the_ricker_law_is_a_regression_in_any_unit_and_from_any_start(growth, unit):
    found = fit(scenario(growth), COUNTS * unit, R_AND_K)
    assert found.values == pytest.approx({"growth.r": R, "growth.K": -R / SLOPE * unit}, rel=1e-7, abs=0)
    assert found.intervals["growth.r"] == pytest.approx((R - R_REACH, R + R_REACH), rel=1e-6)
    assert found.sigma == pytest.approx({"N": SIGMA})
    assert found.log_likelihood == pytest.approx(-49 / 2 * (math.log(2 * math.pi * SIGMA**2) + 1))
    assert (found.scenario["growth.r"], found.notes) == (found.values["growth.r"], [])


def test_the_exponents_and_the_verdict_of_a_chaotic_census():
    found = fit(scenario(RICKER), COUNTS, R_AND_K)

    def mean_log_slope(densities):
        return np.mean(R + SLOPE * densities + np.log(abs(1 + SLOPE * densities)))

    def simulated(sigma):
        densities, generator, exponents = np.linspace(20, 200, 2000), np.random.default_rng(0), []
        for _ in range(400):
            exponents.append(mean_log_slope(densities))
            densities = densities * np.exp(R + SLOPE * densities + generator.normal(0, sigma, 2000))
        return np.mean(exponents[100:])

    assert found.exponents["along_data"] == pytest.approx(mean_log_slope(COUNTS[:-1]), abs=1e-6)
    assert found.exponents["skeleton"] == pytest.approx(simulated(0), abs=0.005)
    assert found.exponents["with_noise"] == pytest.approx(simulated(SIGMA), abs=0.005)
    assert found.chaotic.value > 0.8
    assert re.search(r"Verdict: (probably )?chaotic", str(found))
    assert [axes.get_xlabel() for axes in plot(found).axes] == ["Density", "Lyapunov exponent", "Generation"]


@pytest.mark.slow
def test_a_delay_needs_no_column_and_gets_no_noise():
    logs = [0.0, 0.0]
    for noise in np.random.default_rng(2).normal(0, 0.3, 300):
        logs.append(0.5 + 1.2 * logs[-1] - 0.7 * logs[-2] + noise)
    logs = np.array(logs)
    model = scenario({"next": {"M": "N", "N": "exp(a + b * log(N) + c * log(M))"}, "a": 0, "b": 0, "c": 0})
    found = fit(model, np.exp(logs), ["growth.a", "growth.b", "growth.c"])
    coefficients, _, sigma = regression(logs[2:], logs[1:-1], logs[:-2])
    assert list(found.values.values()) == pytest.approx(coefficients, rel=1e-6)
    assert (found.steps, found.sigma) == (300, pytest.approx({"N": sigma}))
    assert list(found.exponents.values()) == pytest.approx([math.log(-coefficients[2]) / 2] * 3, abs=0.02)
    assert found.chaotic.hits == 0
    assert "Verdict: not chaotic, with confidence" in str(found)


def test_each_observed_variable_has_its_own_noise():
    other = ricker(1.5, sigma=0.4)
    model = scenario({"next": {"X": "X * exp(r - X / 33)", "Y": "Y * exp(s - Y / 66)"}, "r": 1, "s": 1})
    found = fit(model, pd.DataFrame({"year": range(50), "y": other, "X": COUNTS}), ["growth.r", "growth.s"])
    rates = [GROWTH + COUNTS[:-1] / 33, np.diff(np.log(other)) + other[:-1] / 66]
    assert list(found.values.values()) == pytest.approx(np.mean(rates, axis=1))
    assert list(found.sigma.values()) == pytest.approx(np.std(rates, axis=1))
    (mean,), (reach,), _ = regression(rates[1])
    assert found.intervals["growth.s"] == pytest.approx((mean - reach, mean + reach), rel=1e-5)


def test_a_gap_or_a_zero_drops_the_steps_that_touch_it():
    counts = [*COUNTS[:10], None, *COUNTS[11:20], 0, *COUNTS[21:]]
    with pytest.warns(UserWarning, match="1 zero"):
        found = fit(scenario(RICKER), counts, R_AND_K)
    kept = np.delete(np.arange(49), [9, 10, 19, 20])
    assert (found.steps, found.values["growth.r"]) == (45, pytest.approx(regression(GROWTH[kept], COUNTS[kept])[0][0]))


@pytest.mark.parametrize(
    ("driver", "given"), [("sin(t)", {}), ("T", {"T": {"by_generation": np.sin(np.arange(49)).tolist()}})]
)
def test_the_generation_counts_the_rows_from_zero(driver, given):
    wave = np.sin(np.arange(49))
    counts = ricker(1.5, drive=0.3 * wave)
    model = scenario({"formula": f"exp(r - q * N + b * {driver})", "r": 1, "q": 1, "b": 0, **given})
    expected, _, _ = regression(np.diff(np.log(counts)), -counts[:-1], wave)
    assert list(fit(model, counts, ["growth.r", "growth.q", "growth.b"]).values.values()) == pytest.approx(expected)


def test_draws_are_taken_at_their_means():
    formula = "binomial(poisson(4 * N * exp(r * (1 - N / K) + normal())), 0.5) * uniform()"
    with pytest.warns(UserWarning, match="at its mean"):
        found = fit(scenario({"next": {"N": formula}, "r": 1, "K": 1}), COUNTS, R_AND_K)
    assert found.values["growth.r"] == pytest.approx(R)


def test_parameters_that_only_act_together_are_not_identified():
    model = scenario({"formula": "a * b * exp(-q * N)", "a": 1, "b": 2, "q": 1})
    with pytest.warns(UserWarning, match=r"Not identified: growth\.a, growth\.b\."):
        found = fit(model, COUNTS, ["growth.a", "growth.b", "growth.q"])
    with pytest.warns(UserWarning, match="is open"):
        assert math.inf in map(abs, found.intervals["growth.a"])
    assert found.values["growth.q"] == pytest.approx(-SLOPE)


def test_without_crowding_the_capacity_has_no_upper_limit():
    counts = 10 * np.exp(np.cumsum(0.2 + 0.1 * (-1.0) ** np.arange(30)))
    with pytest.warns(UserWarning, match="Not identified"):
        found = fit(scenario({"law": "beverton_holt", "lambda": 1.2, "K": 1e4}), counts, ["growth.K"])
    with pytest.warns(UserWarning, match=r"growth\.K is open above"):
        low, high = found.intervals["growth.K"]
    assert counts.max() < low < high == math.inf


def test_few_steps_give_a_warning():
    with pytest.warns(UserWarning, match="too few steps"):
        fit(scenario(RICKER), COUNTS[:8], R_AND_K)


@pytest.mark.parametrize(
    ("model", "data", "parameters", "message"),
    [
        (scenario(RICKER), COUNTS[:3], R_AND_K, "too few steps: 2"),
        (scenario(RICKER), [], R_AND_K, "too few steps: 0"),
        (scenario(RICKER), np.log(COUNTS / 100), R_AND_K, "not their logarithms"),
        (scenario(RICKER), ["many", "few"], R_AND_K, "not a series of numbers"),
        (scenario(RICKER), {"a": COUNTS, "b": COUNTS}, R_AND_K, "no column for the variable N"),
        (scenario(RICKER), {"Year": [1, 2, 4, 5, 6], "n": COUNTS[:5]}, R_AND_K, "goes from 2 to 4"),
        (scenario({"formula": "r * T", "r": 1, "T": {"by_generation": [1] * 10}}), COUNTS, ["growth.r"], "more steps"),
        (scenario(RICKER), COUNTS, ["r"], "did you mean 'growth.r'"),
        (scenario(RICKER), COUNTS, ["noise.sigma"], "always estimated"),
        (scenario(RICKER, patches=2), COUNTS, R_AND_K, "one patch"),
        (scenario({"next": {"N": "round(r * N)"}, "r": 1}), COUNTS, ["growth.r"], "leave the rounding out"),
        (scenario({"law": "logistic", "r": 3}), COUNTS, ["growth.r"], "has not converged"),
    ],
)
def test_what_cannot_be_fitted_is_refused(model, data, parameters, message):
    with pytest.raises(MetachaosError, match=message):
        fit(model, data, parameters)


def test_records_of_a_population_that_settles():
    """Its distance from the equilibrium halves in each generation, so only the first record is not flat."""
    model = scenario({"law": "beverton_holt", "lambda": 2, "K": 10}).replace(generations=200)
    keys = {"kind": "records", "scenario": "any", "lengths": [20, 50]}
    assert STUDIES.read(keys).table(model)["flat"].tolist() == [0.9, 0.75]
    keys |= {"lengths": [20], "starts": [0, 180], "parameters": ["growth.lambda", "growth.K"]}
    early, late = STUDIES.read(keys).table(model).to_dict("records")
    assert (early["growth.lambda"], early["growth.K"], early["fitted_chaotic"], late["unidentified"]) == (2, 10, 0, 1)


@pytest.mark.slow
def test_the_page_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs/data.md").read_text(encoding="utf-8")
    file, printed, script = (
        re.search(rf"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("yaml", "text", "python")
    )
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples/data/made_census.csv", "census.csv")
    (tmp_path / "moth.yaml").write_text(file)
    assert main(["run", "moth.yaml"]) == 0
    exec(script, {})
    assert capsys.readouterr().out.count(printed) == 2
    assert (tmp_path / "results/studies/moth_fit.png").exists()
