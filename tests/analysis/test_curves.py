"""Bifurcation curves against closed forms, and against `find_bifurcations`, which has a method of its own."""

import numpy as np
import pytest
from models import logistic, scenario

from metachaos import MetachaosError
from metachaos.analysis import bifurcation_curves, find_bifurcations
from metachaos.analysis.curves_walking import distances

HASSELL = {"growth": {"next": {"N": "lam*N*(1 + a*N)**(-b)"}, "lam": 20, "a": 1, "b": 5}}
HENON = {"growth": {"next": {"x": "1 - a*x*x + y", "y": "b*x"}, "signed": True, "a": 1, "b": 0.3}}
GRAZED = {"growth": {"next": {"N": "N*exp(r*(1 - N/K) - p*N/(1 + N*N))"}, "r": 1.2, "K": 10, "p": 2}}
PAIR = logistic(3) | {"patches": 2, "dispersal": {"kind": "exchange", "d": 0.1}}
PARASITOID = {"growth": {"next": {"H": "H*exp(r*(1 - H) - a*P)", "P": "H*(1 - exp(-a*P))"}, "r": 1, "a": 2}}
PULSED = {"growth": {"law": "ricker", "r": 2, "q": 1}, "control": {"kind": "pulse", "period": 2, "gamma": 0.1}}
YEARS = {"by_generation": [-1, 1], "then": "repeat"}
DRIVEN = {"growth": {"formula": "exp(r * (1 - N) + e * T)", "r": 2, "e": 0.1, "T": YEARS}}
SEASONAL = {"growth": {"formula": "exp(r * (1 - N) + e * (2 * mod(t, 2) - 1))", "r": 2, "e": 0.1}}


def plane(model, ranges, **axis):
    names = [name if "." in name else f"growth.{name}" for name in ranges]
    axes = [{"from": low, "to": high, "points": 40, **axis} for low, high in ranges.values()]
    return scenario(model, sweep=dict(zip(names, axes, strict=True)))


def curves_of(*arguments):
    """Each curve's kind and points, with short names for the parameters."""
    table = bifurcation_curves(*arguments).rename(columns=lambda name: name.rpartition(".")[2])
    return [(rows["kind"].iloc[0], rows) for _, rows in table.groupby("curve")]


def passes_through(curve, columns, points):
    size = np.ptp(curve[columns].to_numpy(), axis=0)
    return distances(np.array(points) / size, curve[columns].to_numpy() / size).max() < 1e-4


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_the_first_flip_of_hassells_map_from_edge_to_edge(scale):
    [(kind, flip)] = curves_of(plane(HASSELL, {"b": (1, 10), "lam": (1, 60)}, scale=scale), 1)
    assert kind == "flip"
    assert flip["lam"].to_numpy() == pytest.approx((flip["b"] / (flip["b"] - 2)) ** flip["b"], rel=1e-9)
    assert (flip["b"].max(), flip["lam"].max()) == pytest.approx((10, 60))
    assert flip["b"].is_monotonic_increasing or flip["b"].is_monotonic_decreasing


def test_a_cycle_that_the_first_run_lacks_is_found_and_its_birth_is_no_fold():
    [(kind, flip)] = curves_of(plane(HASSELL, {"b": (1, 10), "lam": (2, 100)}), 0.3, 2)
    assert kind == "flip"
    assert passes_through(flip, ["b", "lam"], [[4, 64], [6, 28.3403038], [10, 18.9119455]])


@pytest.mark.parametrize(
    ("period", "count", "kind", "a_of"),
    [
        (1, 2, "fold", lambda b: -((1 - b) ** 2) / 4),
        (1, 2, "flip", lambda b: 3 * (1 - b) ** 2 / 4),
        (2, 1, "flip", lambda b: (5 - 6 * b + 5 * b * b) / 4),
        (3, 2, "fold", lambda b: (7 + 10 * b + 7 * b * b) / 4),
    ],
)
def test_henons_map(period, count, kind, a_of):
    curves = curves_of(plane(HENON, {"a": (-0.5, 4), "b": (-0.3, 0.6)}), [1, 0], period)
    curve = dict(curves)[kind]
    assert len(curves) == count
    assert curve["a"].to_numpy() == pytest.approx(a_of(curve["b"]), abs=1e-9)
    assert (curve["b"].min(), curve["b"].max()) == pytest.approx((-0.3, 0.6))


def distance_from_a_fold(curve):
    """At a fold, 2 n^3 - K n^2 + K = 0 and p = r (1 - n / K) (1 + n^2) / n."""
    for K, p in zip(curve["K"], curve["p"], strict=True):
        n = np.roots([2, -K, 0, K]).real
        yield abs(1.2 * (1 - n / K) * (1 + n * n) / n - p).min()


def test_a_fold_is_one_curve_round_its_cusp():
    [(kind, fold)] = curves_of(plane(GRAZED, {"K": (3, 13), "p": (1, 4.5)}), 5)
    assert kind == "fold"
    assert max(distance_from_a_fold(fold)) < 1e-7
    assert passes_through(fold, ["K", "p"], [[12.6761905, 2.201698], [5.4, 1.8777778], [10.4166667, 3.2448]])
    tip = fold["K"].argmin()
    assert fold[["K", "p"]].iloc[tip].tolist() == pytest.approx([3 * 3**0.5, 9.6 / 3**1.5], abs=1e-3)
    assert fold["K"].iloc[: tip + 1].is_monotonic_decreasing
    assert fold["K"].iloc[tip:].is_monotonic_increasing


def test_both_folds_are_found_if_the_cusp_is_outside():
    curves = curves_of(plane(GRAZED, {"K": (7, 13), "p": (1, 4.5)}), 5)
    assert [kind for kind, _ in curves] == ["fold", "fold"]
    assert max(max(distance_from_a_fold(fold)) for _, fold in curves) < 1e-9


def test_a_torus_ends_where_it_would_become_a_neutral_saddle():
    """The fixed point 0 has the trace T and the determinant D. On D = 1 its multipliers are complex for |T| < 2."""
    model = {"growth": {"next": {"x": "T * x - D * y + x * x", "y": "x"}, "signed": True, "T": 0, "D": 0}}
    curves = curves_of(plane(model, {"T": (-3, 1.2), "D": (0.4, 1.7)}), 0)
    assert [kind for kind, _ in curves] == ["flip", "torus"]
    flip, torus = (rows for _, rows in curves)
    assert torus["D"].to_numpy() == pytest.approx(1, abs=1e-9)
    assert -2 < torus["T"].min() < -1.99
    assert flip["T"].to_numpy() == pytest.approx(-1 - flip["D"], abs=1e-9)
    assert (flip["D"].min(), flip["D"].max()) == pytest.approx((0.4, 1.7))  # through the double multiplier -1
    assert curves_of(plane(model, {"T": (-4, -3), "D": (0.4, 1.7)}), 0) == []


def test_pulses_of_either_sign_unfold_a_flip_into_a_cusp():
    curves = curves_of(plane(PULSED, {"control.gamma": (-0.3, 0.3), "r": (1, 2.4)}), 1, 2)
    (fold,) = (rows for kind, rows in curves if kind == "fold")
    assert fold[["gamma", "r"]].iloc[fold["r"].argmin()].tolist() == pytest.approx([0, 2], abs=1e-3)


def test_the_edges_of_a_tongue_are_drawn_once_though_the_cycle_has_four_phases():
    """The equilibrium has the multipliers ±i at r = 2 and c = 1/2."""
    model = {"growth": {"next": {"N": "N * exp(r * (1 - (1 - c) * N - c * M))", "M": "N"}, "r": 1, "c": 0.5}}
    folds = [
        rows for kind, rows in curves_of(plane(model, {"c": (0.3, 1), "r": (1, 3)}), [0.5, 1], 4) if kind == "fold"
    ]
    assert sum(fold["r"].diff().abs().sum() for fold in folds) == pytest.approx(2, abs=0.02)
    assert min(fold["r"].min() for fold in folds) == pytest.approx(2, abs=0.01)


def test_an_absent_mutant_may_be_neutral():
    model = {"growth": {"law": "ricker", "r": 2, "q": 1}, "mutant": {"arrives": 0, "density": 0.1}}
    [(_, flip)] = curves_of(plane(model, {"q": (1, 2), "r": (1, 3)}), [1, 0])
    assert flip["r"].to_numpy() == pytest.approx(2)


def test_a_closed_curve_is_followed_once():
    model = {"growth": {"formula": "exp((3 - u * u - v * v) * (1 - N))", "u": 0, "v": 0}}
    [(_, flip)] = curves_of(plane(model, {"u": (-1.2, 1.2), "v": (-1.2, 1.2)}), 1)
    assert np.hypot(flip["u"], flip["v"]).to_numpy() == pytest.approx(1)
    assert np.ptp(np.unwrap(np.arctan2(flip["u"], flip["v"]))) == pytest.approx(2 * np.pi)


def test_two_patches_flip_in_step_and_out_of_step():
    curves = curves_of(plane(PAIR, {"dispersal.d": (0, 0.5), "r": (2.5, 4)}), 0.6)
    together, apart = sorted((rows for _, rows in curves), key=lambda rows: rows["r"].max())
    assert together["r"].to_numpy() == pytest.approx(3)
    assert ((apart["r"] - 2) * (1 - 2 * apart["d"])).to_numpy() == pytest.approx(1)


def test_the_pitchfork_of_two_patches_is_no_fold():
    curves = curves_of(plane(PAIR, {"dispersal.d": (0, 0.5), "r": (2.5, 4)}), [0.5, 0.85], 2)
    assert [kind for kind, _ in curves] == ["torus"]


def test_the_double_multipliers_of_a_ring_give_one_curve_each():
    """Mode k of five patches has the multiplier (1 - r) (1 - d + d cos(2 pi k / 5))."""
    ring = {"kind": "neighbours", "boundary": "periodic", "d": 0.1}
    model = {"patches": 5, "growth": {"law": "ricker", "r": 2, "q": 1}, "dispersal": ring}
    curves = curves_of(plane(model, {"dispersal.d": (0.01, 0.3), "r": (1.5, 3.5)}), 1)
    cosines = [(1 / (rows["r"] - 1) - 1 + rows["d"]) / rows["d"] for _, rows in curves]
    assert sorted(cosine.mean() for cosine in cosines) == pytest.approx(np.cos(2 * np.pi * np.array([2, 1, 0]) / 5))
    assert max(cosine.std() for cosine in cosines) < 1e-6


@pytest.mark.parametrize(
    ("model", "ranges", "guess", "period", "kinds"),
    [
        (PARASITOID, {"a": (0.5, 5), "r": (0.5, 3)}, {"H": 0.5, "P": 0.3}, 1, {"flip", "torus"}),
        (PARASITOID, {"a": (0.5, 5), "r": (0.5, 3)}, {"H": 1, "P": 0}, 1, {"flip"}),
        (PULSED, {"control.gamma": (0.05, 0.5), "r": (1, 2.7)}, 1, 2, {"flip"}),
        (DRIVEN, {"e": (0.05, 0.4), "r": (1, 2.7)}, 1, 2, {"flip"}),
        (SEASONAL, {"e": (0.05, 0.4), "r": (1, 2.7)}, 1, 2, {"flip"}),
    ],
)
def test_the_first_bifurcation_along_a_line_is_on_a_curve(model, ranges, guess, period, kinds):
    swept = plane(model, ranges)
    table = bifurcation_curves(swept, guess, period)
    assert set(table["kind"]) == kinds
    (along, axis), (fixed, other) = swept.sweep.items() if period == 1 and guess["P"] else reversed(swept.sweep.items())
    start = 2.8 if along == "growth.a" else axis.from_
    line = swept.replace({fixed: (other.from_ + other.to) / 2 if period > 1 else 2.5, along: start})
    kind, value = find_bifurcations(line, along, [start, axis.to], guess, period)[0]
    points = np.array([[value, line[fixed]]])
    near = [
        distances(points, rows[[along, fixed]].to_numpy()) for _, rows in table[table["kind"] == kind].groupby("curve")
    ]
    assert min(near) < 1e-4


@pytest.mark.parametrize(
    ("swept", "period", "fix"),
    [
        (scenario(logistic(3), sweep={"growth.r": [2, 3]}), 1, "sweep two parameters"),
        (scenario(logistic(3), sweep={"growth.r": [2, 3], "initial": [0.1, 0.2]}), 1, "smoothly with initial"),
        (scenario(HASSELL, sweep={"growth.a": [2], "growth.b": [1, 2]}), 1, "growth.a has only one value"),
        (plane(HASSELL | {"noise": {"sigma": 0.1}}, {"a": (1, 2), "b": (1, 2)}), 1, "has noise"),
        (plane(PULSED, {"control.gamma": (0, 0.5), "r": (1, 2)}), 1, "give a multiple"),
        (plane(HASSELL, {"a": (1, 2), "b": (1, 1.5)}), 2, "no cycle of period 2 .* anywhere"),
        (plane(SEASONAL, {"e": (0, 0.2), "r": (1, 3)}), 1, "multiple of the period of the formulas' t"),
    ],
)
def test_a_refusal_has_its_fix(swept, period, fix):
    with pytest.raises(MetachaosError, match=fix):
        bifurcation_curves(swept, 1, period)
