"""Well-known maps of several variables, against closed forms and against values from separate NumPy code."""

import math

import numpy as np
import pytest
from models import BEDDINGTON, COMPETITION, DELAYED, FLOUR_BEETLE, HENON, host_and_parasitoid, only_run, scenario

from metachaos import analysis, simulate, summarise

DELAYED_RICKER = {"next": {"N": "N * exp(r * (1 - N1))", "N1": "N"}}
MEMORY = {"let": {"kept": "max(B, c * B1)"}, "next": {"B": "kept * exp(3 * (1 - kept))", "B1": "B"}}
LIMITER = {"next": {"N": "min(4 * N * (1 - N), h)"}}
BEETLES, HOSTS, RIVALS = {"L": 250, "P": 5, "A": 100}, {"H": 0.45, "P": 0.2}, {"X": 0.3, "Y": 0.6}


def long_run(growth, initial, generations=100_000):
    return scenario({"growth": growth}, initial, generations, transient=10_000)


@pytest.mark.parametrize(
    ("growth", "initial", "period", "spectrum", "state"),
    [
        (DELAYED | {"r": 1.9}, 0.3, 1, [math.log(0.9) / 2] * 2, [0.9 / 1.9] * 2),
        (DELAYED | {"r": 2.19}, 0.3, 7, [-0.1680236] * 2, [0.9005418, 0.6366347]),
        (DELAYED_RICKER | {"r": 0.8}, 0.5, 1, [math.log(0.8) / 2] * 2, [1, 1]),
        (HENON | {"a": 1}, 0.1, 4, [-0.1611779, -1.042795], [1.274976, -0.03078862]),
        (MEMORY | {"c": 0.1}, 0.3, 2, [-0.5976964], [2.324716, 0.04369371]),
        (
            FLOUR_BEETLE | {"mu_a": 0.007629, "c_pa": 0.0047},
            BEETLES,
            1,
            [-0.04480974, -1.098206, -2.494745],
            [22.60809, 17.96213, 385.181],
        ),
        (FLOUR_BEETLE | {"c_pa": 0}, BEETLES, 1, [-0.2988575, -0.2988575, -0.8275428], [78.41285, 62.29901, 64.8948]),
        (
            FLOUR_BEETLE | {"c_pa": 0.05},
            BEETLES,
            8,
            [-0.0257065, -0.3520409, -1.210625],
            [183.9377, 5.458337, 4.768307],
        ),
        (FLOUR_BEETLE | {"c_pa": 1}, BEETLES, 3, [-0.1870775, -1.691511], [192.1357, 1.038507, 4.969656]),
        (BEDDINGTON | {"r": 0.5}, HOSTS, 1, [-0.007054016] * 2, [0.4, 0.1036727]),
        (BEDDINGTON | {"r": 2.2}, HOSTS, 5, [-0.02124795, -0.1790716], [1.110402, 0.1348086]),
        (COMPETITION | {"r1": 1.5}, RIVALS, 1, [-0.3364722, -0.6931472], [5 / 7, 4 / 7]),
        (COMPETITION | {"r1": 2.5}, RIVALS, 2, [-0.8382243, -1.796605], [1.167542, 0.8633348]),
        (LIMITER | {"h": 0.8}, 0.3, 2, [-math.inf], [0.8]),
        (LIMITER | {"h": 0.984}, 0.3, 32, [-math.inf], [0.984]),
    ],
)
def test_cycles(growth, initial, period, spectrum, state):
    of, names = long_run(growth, initial, 1680), list(growth["next"])
    result = simulate(of)
    run = result.summary.iloc[0]
    assert (run["regime"], run["period"]) == ("equilibrium" if period == 1 else "cycle", period)
    assert run["lyapunov"] == pytest.approx(spectrum[0], abs=1e-6)
    assert analysis.lyapunov_spectrum(of)[: len(spectrum)] == pytest.approx(spectrum, abs=1e-3)
    assert np.isclose(result.trajectory[names].tail(period), state, rtol=1e-5).all(axis=1).sum() == 1
    cycle = analysis.find_cycle(of, dict(zip(names, state, strict=True)), period)
    assert cycle.states[0] == pytest.approx(state, rel=1e-5)
    assert cycle.radius == pytest.approx(math.exp(period * spectrum[0]), rel=1e-5)


@pytest.mark.parametrize(
    ("growth", "initial", "regime", "exponent", "tolerance", "means"),
    [
        (DELAYED | {"r": 2.1}, 0.3, "quasiperiodic", 0, 0.002, [0.4715, 0.4715]),
        (DELAYED | {"r": 2.27}, 0.3, "chaos", 0.18349, 0.0052, [0.3483, 0.3483]),
        (DELAYED_RICKER | {"r": 1.2}, 0.5, "quasiperiodic", 0, 0.002, [1, 1]),
        (DELAYED_RICKER | {"r": 1.5}, 0.5, "quasiperiodic", 0, 0.002, [1, 1]),
        (HENON | {"a": 1.4}, 0.1, "chaos", 0.41919, 0.006, [0.2569, 0.07706]),
        (MEMORY | {"c": 0.5}, 0.3, "chaos", 0.22708, 0.0039, [0.9465, 0.9465]),
        (FLOUR_BEETLE | {"c_pa": 0.1}, BEETLES, "quasiperiodic", 0, 0.002, [62.42, 49.59, 26.13]),
        (FLOUR_BEETLE | {"c_pa": 0.25}, BEETLES, "chaos", 0.02459, 0.002, [56.81, 45.15, 19.70]),
        (FLOUR_BEETLE | {"c_pa": 0.35}, BEETLES, "chaos", 0.10286, 0.0034, [50.69, 40.27, 14.81]),
        (FLOUR_BEETLE | {"c_pa": 0.5}, BEETLES, "chaos", 0.06752, 0.0086, [40.55, 32.21, 9.803]),
        (BEDDINGTON | {"r": 2}, HOSTS, "quasiperiodic", 0, 0.002, [0.4702, 0.2469]),
        (BEDDINGTON | {"r": 2.65}, HOSTS, "chaos", 0.12736, 0.0034, [0.4792, 0.2764]),
        (COMPETITION | {"r1": 3.2}, RIVALS, "chaos", 0.18541, 0.005, [5 / 7, 4 / 7]),
    ],
)
def test_tori_and_chaos(growth, initial, regime, exponent, tolerance, means):
    run = summarise(long_run(growth, initial)).iloc[0]
    assert run["regime"] == regime
    assert run["lyapunov"] == pytest.approx(exponent, abs=tolerance)
    assert [run[f"mean_{name}"] for name in growth["next"]] == pytest.approx(means, rel=0.02)


def test_the_exponents_of_the_henon_map_add_up_to_the_logarithm_of_b():
    spectrum = analysis.lyapunov_spectrum(long_run(HENON | {"a": 1.4}, 0.1, 2000))
    assert spectrum.sum() == pytest.approx(math.log(0.3), abs=1e-12)
    assert spectrum[0] > 0.35


@pytest.mark.parametrize(
    ("growth", "name", "values", "guess", "period", "kind", "value"),
    [
        (DELAYED, "r", [1.8, 2.1], 0.45, 1, "torus", 2),
        (DELAYED_RICKER, "r", [0.8, 1.3], 1, 1, "torus", 1),
        (HENON, "a", [0.15, 0.6], [1.1, 0.3], 1, "flip", 3 * 0.7**2 / 4),
        (HENON, "a", [0.7, 1.1], {"x": -0.2, "y": 0.4}, 2, "flip", 0.7**2 + 1.3**2 / 4),
        (HENON, "a", [0.15, -0.3], [1.1, 0.3], 1, "fold", -(0.7**2) / 4),
        (FLOUR_BEETLE | {"c_pa": 0.0047}, "mu_a", [0.007629, 0.3], [23, 18, 385], 1, "flip", 0.2528488),
        (BEDDINGTON, "r", [0.5, 2], [0.4, 0.1], 1, "torus", 0.7069519),
        (COMPETITION, "r1", [1.2, 3], [0.7, 0.6], 1, "flip", 2),
        ({"next": {"x": "r * x - x**3"}, "signed": True}, "r", [0.5, 1.5], 0.01, 1, "pitchfork", 1),
        ({"next": {"x": "r * x - x**2"}, "signed": True}, "r", [0.5, 1.5], 0.01, 1, "transcritical", 1),
    ],
)
def test_bifurcations(growth, name, values, guess, period, kind, value):
    of = scenario({"growth": growth | {name: values[0]}})
    [found] = analysis.find_bifurcations(of, f"growth.{name}", values, guess, period)
    assert found == (kind, pytest.approx(value, abs=1e-5))


@pytest.mark.parametrize(("invader", "fitness"), [("Y", 2 * (1 - 0.6)), ("X", 3.2 * (1 - 0.5))])
def test_a_competitor_invades_at_the_mean_density_of_the_other(invader, fitness):
    of = long_run(COMPETITION | {"r1": 3.2}, RIVALS)
    run = summarise(of.replace({"measure.invader": [invader]})).iloc[0]
    assert run["invasion_fitness"] == pytest.approx(fitness, abs=0.002)
    assert run["mean_Y"] == summarise(of)["mean_Y"][0]


def test_a_poor_invader_is_not_taken_for_the_chaos_of_the_resident():
    growth = COMPETITION | {"r1": 3.2, "a21": 1.5}
    run = only_run({"growth": growth}, RIVALS, 20_000, measure={"invader": "Y", "lyapunov": False})
    assert run["invasion_fitness"] == pytest.approx(2 * (1 - 1.5), abs=0.002)


def test_a_parasitoid_invades_although_its_formula_cancels():
    growth = {"next": {"H": "H * exp(2.2 * (1 - H) - a * P)", "P": "H * (1 - exp(-a * P))"}, "a": 3}
    result = simulate(scenario({"growth": growth}, {"H": 0.5, "P": 0}, transient=500, measure={"invader": ["P"]}))
    expected = np.log(3 * result.trajectory["H"]).mean()
    assert result.summary["invasion_fitness"][0] == pytest.approx(expected, abs=1e-12)


def test_an_invader_with_stages_grows_as_its_matrix_does():
    growth = {"next": {"X": "X * exp(1 - X - A)", "J": "4 * A / (1 + X)", "A": "0.3 * J + 0.5 * A"}}
    run = only_run({"growth": growth}, 0.5, transient=200, measure={"invader": ["J", "A"]})
    assert run["invasion_fitness"] == pytest.approx(math.log(max(np.linalg.eigvals([[0, 2], [0.3, 0.5]]))), abs=1e-9)


@pytest.mark.parametrize(
    ("side", "hosts_leaving", "totals"),
    [
        (30, 0.8, [[0.8491429, 0.2621489], [140.7673, 5.92096e-05], [298.1984, 101.6416]]),
        (30, 0.2, [[1.122082, 0.2621489], [325.9793, 2.746628], [108.4752, 21.12338]]),
        (4, 0.2, [[1.122082, 0.2621489], [291.364, 2.420263], [104.8564, 7.720456e-09]]),
    ],
)
def test_hosts_and_parasitoids_persist_on_a_large_lattice_only(side, hosts_leaving, totals):
    initial = {"H": {"at": {2 * side: 1}}, "P": {"at": {2 * side: 0.5}}}
    orbit = simulate(scenario(host_and_parasitoid(side, hosts_leaving), initial, 1500, store={"densities": 0})).orbit()
    assert orbit.loc[[1, 10, 25], ["H", "P"]].to_numpy() == pytest.approx(np.array(totals), rel=1e-6)
    assert (orbit.loc[1499, ["H", "P"]] > 1e-8).all() == (side == 30)
    if side == 30:
        means = {0.8: [1.843489, 0.8660043], 0.2: [1.748952, 0.8122894]}[hosts_leaving]
        assert (orbit.loc[500:, ["H", "P"]].mean() / 900).tolist() == pytest.approx(means, rel=0.06)


@pytest.mark.parametrize(("V", "period", "first"), [(3, 4, 4), (5, 1, 5), (35, 9, 14), (100, 32, 10), (1000, 20, 16)])
def test_whole_animals_end_on_an_exact_cycle(V, period, first):
    counts = [2 * V]
    for _ in range(999):
        counts.append(round(17 * counts[-1] * math.exp(-counts[-1] / V)))
    growth = {"next": {"N": "round(17 * N * exp(-N / V))"}, "V": V}
    result = simulate(scenario({"growth": growth}, 2 * V, measure={"capture_tolerance": 1e-9}))
    assert result.trajectory["N"].tolist() == counts
    assert result.summary.loc[0, ["period", "capture_time"]].tolist() == [period, first]
    assert result.summary["lyapunov"].isna().all()


def within_four_errors(sample, expected, its_error=0.0):
    return abs(sample.mean() - expected) < 4 * math.hypot(sample.astype(float).sem(), its_error)


@pytest.mark.parametrize(
    ("R", "K", "time", "share", "survivors"),
    [
        (1.2, 10, 51.5849, 0.8729157, 8.645669),
        (15, 30, 103.6714, 0.6202176, 29.88433),
        (20, 30, 19.42475, 0.9977879, 0),
    ],
)
def test_poisson_demography_follows_its_markov_chain(R, K, time, share, survivors):
    growth = {"next": {"N": "poisson(R * N * exp(-alpha * N))"}, "R": R, "alpha": math.log(R) / K}
    of = scenario({"growth": growth}, K, 2000, replicates=2000)
    times = summarise(of)["extinction_time"]
    assert times.notna().all() and within_four_errors(times, time)
    early = simulate(of.replace(generations=101))
    last = early.trajectory.query("generation == 100")["N"]
    assert ((early.summary["regime"] == "extinct") == (times <= 100)).all()
    assert abs((last == 0).mean() - share) < 4 * math.sqrt(share * (1 - share) / 2000)
    assert not survivors or within_four_errors(last[last > 0], survivors)


@pytest.mark.parametrize(("r", "share", "error"), [(1.8, 0.0015, 0.0009), (2.5, 0.204, 0.009), (3.4, 0.0235, 0.0034)])
def test_chaos_lowers_the_risk_of_global_extinction(r, share, error):
    parts = {"alive": "where(N < 0.01, 0, N)", "weather": "0.01 * normal() + 0.3 * shared_normal()"}
    growth = {"let": parts, "next": {"N": "alive * exp(r * (1 - alive) + weather)"}, "r": r}
    model = {"patches": 10, "growth": growth, "dispersal": {"kind": "neighbours", "d": 0.02, "boundary": "periodic"}}
    runs = summarise(scenario(model, {"uniform": [0.5, 1.5]}, 502, replicates=1000, measure={"lyapunov": False}))
    assert within_four_errors(runs["regime"] == "extinct", share, error)


@pytest.mark.parametrize(("patches", "d"), [(10, 0.2), (4, 0.3), (4, 0.5)])
def test_coherence_on_a_ring_follows_the_second_eigenvalue(patches, d):
    dispersal = {"kind": "neighbours", "d": d, "boundary": "periodic"}
    model = {"patches": patches, "growth": {"next": {"N": "3.9 * N * (1 - N)"}}, "dispersal": dispersal}
    coherent = scenario(model, 0.3, 100_000, transient=1000, measure={"synchrony": True})
    run = summarise(coherent).iloc[0]
    assert (run["lyapunov"], run["synchrony"]) == (pytest.approx(0.49654, abs=0.005), pytest.approx(1, abs=1e-9))
    along, across, *_ = analysis.lyapunov_spectrum(coherent.replace(generations=1000))
    assert across - along == pytest.approx(math.log(1 - d + d * math.cos(2 * math.pi / patches)), abs=1e-3)
    scattered = summarise(coherent.replace(initial={"uniform": [0.29, 0.31]}, generations=2000))
    assert (scattered["synchrony"][0] > 0.999) == (across < 0)


@pytest.mark.parametrize(("r", "mean", "sd"), [(4.3, 26.12, 19.41), (4.6, 10.24, 5.7)])
def test_the_time_to_essential_extinction(r, mean, sd):
    model = {"growth": {"formula": "exp(r * (1 - N)) * 2 * N / (1 + 2 * N)", "r": r}}
    runs = summarise(scenario(model, {"uniform": [0.3, 1]}, 600, replicates=1000, measure={"lyapunov": False}))
    assert runs["extinction_time"].notna().all()
    assert within_four_errors(runs["extinction_time"], mean, sd / math.sqrt(20_000))
