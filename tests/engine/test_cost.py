"""Estimates of time and memory, and what is refused by them."""

import tracemalloc

import pytest
from models import RICKER, logistic, scenario

from metachaos import MetachaosError, simulate, summarise
from metachaos.engine import capacity, feasible
from metachaos.engine.footprint import footprint
from metachaos.engine.threads import simulate_batches
from metachaos.project.project import published
from metachaos.workflow import needs
from metachaos.workflow.plan import SHARD_SECONDS

UNSTORED = {"generations": 0}
TEN = {"next": {f"X{k}": f"3.9 * X{k} * (1 - X{k})" for k in range(10)}}
COUPLED = {"patches": 2000, **logistic(2.8), "dispersal": {"kind": "neighbours", "d": 0.1}}


def pulsed(patches, period):
    return {"patches": patches, "growth": RICKER, "control": {"kind": "pulse", "gamma": 0.1, "period": period}}


def chained(formula, parts, **settings):
    let = {"p0": "X"} | {f"p{k + 1}": formula.replace("@", f"p{k}") for k in range(parts - 1)}
    growth = {"let": let, "next": {"X": f"p{parts - 1}"}}
    return scenario({"growth": growth}, **{"generations": 10**6, "replicates": 64, "store": UNSTORED} | settings)


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        ({"patches": 2100, "growth": TEN}, {"generations": 200}),
        ({"patches": 600, "growth": RICKER}, {"generations": 800, "measure": {"max_period": 256}}),
        (pulsed(600, 2), {"generations": 800, "sweep": {"control.period": [2, 120, 7]}}),
        (COUPLED, {"replicates": 8, "generations": 100, "measure": {"max_period": 4}}),
        (logistic(3.9), {"generations": 500_000, "store": {}}),
    ],
    ids=["variables", "long period", "swept pulse", "verified cycle", "trajectory"],
)
def test_the_footprint_brackets_what_the_engine_allocates(model, settings):
    of = scenario(model, **{"initial": {"uniform": [0.1, 0.9]}, "transient": 0, "store": UNSTORED} | settings)
    summarise(of.replace(generations=2))  # compiling is no part of it
    tracemalloc.start()
    try:
        for _ in simulate_batches(of, threads=1):
            pass
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    estimate = footprint(of, of.runs, 1)
    assert estimate.least <= peak <= estimate.most <= 3 * peak


def test_a_job_asks_for_more_than_these_were_measured_to_take():
    long = {"generations": 4000, "store": UNSTORED}
    assert needs.simulation_mb(scenario({"growth": RICKER}), 1) == 1000
    assert 1810 < needs.simulation_mb(scenario({"patches": 100_000, "growth": TEN}, generations=200), 1) < 3600
    lattice = scenario({"patches": 316**2, "growth": RICKER}, measure={"max_period": 1024}, **long)
    assert 2640 < needs.simulation_mb(lattice, 1) < 3600
    assert 2940 < needs.simulation_mb(scenario(pulsed(140**2, 365), replicates=8, **long), 1) < 3700


def test_the_time_follows_the_formulas_the_exponent_and_the_block():
    cheap, with_exp, with_draws = (chained(one, 128).seconds for one in ("@ + 1", "exp(-@)", "poisson(@)"))
    assert 4 * chained("@ + 1", 2).seconds < cheap < with_exp / 4 < with_draws / 16
    assert chained("exp(-@)", 128, measure={"lyapunov": False}).seconds < with_exp
    assert chained("exp(-@)", 128, replicates=1).seconds > with_exp / 8


def test_no_published_scenario_is_near_being_sharded():
    assert max(one.seconds for one in published().scenarios.values()) < SHARD_SECONDS / 10


@pytest.mark.parametrize(
    ("model", "settings", "key"),
    [
        ({"patches": 30_000, "growth": RICKER}, {"measure": {"max_period": 1024}}, "measure.max_period"),
        (pulsed(30_000, 500), {}, "model.control.period"),
        ({"growth": RICKER}, {"generations": 2 * 10**7, "store": {"generations": 2 * 10**7}}, "store"),
    ],
)
def test_what_cannot_fit_is_refused_by_its_key(model, settings, key, monkeypatch):
    monkeypatch.setattr(feasible, "free_bytes", lambda: 300e6)
    of = scenario(model, **{"generations": 4000, "store": UNSTORED} | settings)
    with pytest.raises(MetachaosError, match=rf"^{key}: simulating needs about .* room for 300 MB here; "):
        next(simulate_batches(of))


def test_tables_that_could_be_streamed_but_not_kept_are_refused(monkeypatch):
    monkeypatch.setattr(feasible, "free_bytes", lambda: 300e6)
    of = scenario({"growth": RICKER}, replicates=20_000, generations=1000, store={"generations": 1000})
    assert feasible.threads_that_fit(of, of.runs, 1) == 1
    with pytest.raises(MetachaosError, match=r"store: the tables need about 640 MB.*metachaos run"):
        simulate(of)


def test_fewer_threads_are_used_if_not_all_fit(monkeypatch):
    of = scenario({"patches": 100_000, "growth": RICKER}, replicates=8, store=UNSTORED)
    monkeypatch.setattr(feasible, "free_bytes", lambda: 3.5 * footprint(of, 8, 1).most)
    assert feasible.threads_that_fit(of, 8, 8) == 3


def test_the_limits_of_control_groups_are_found_in_both_versions(tmp_path):
    assert capacity.cgroup_limits(tmp_path) == []
    for name, content in {
        "proc/self/cgroup": "4:memory:/old\n1:cpu:/other\n0::/job/step\n",
        "sys/fs/cgroup/memory/old/memory.limit_in_bytes": "2000\n",
        "sys/fs/cgroup/job/memory.max": "1000\n",
        "sys/fs/cgroup/job/step/memory.max": "max\n",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    assert capacity.cgroup_limits(tmp_path) == [2000, 1000]
