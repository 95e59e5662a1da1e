"""Each example shows what its caption says, and draws the picture in the gallery."""

import numpy as np
import pytest
from projects import ROOT

from metachaos import read
from metachaos.analysis import find_attractors, singular_strategies
from metachaos.cli import main
from metachaos.project.project import published, read_file
from metachaos.results.digests import pixel_digest

EXAMPLES = sorted(path.stem for path in (ROOT / "examples").glob("*.yaml"))


def along(result, parameter):
    summary = result.summary
    return summary.set_index(summary[parameter].round(6))


def only(result):
    (run,) = result.summary.itertuples()
    return run


def share_extinct(result, parameter):
    return (along(result, parameter)["regime"] == "extinct").groupby(level=0).mean()


def flour_beetle(results):
    runs = along(results["flour_beetle"], "growth.c_pa")
    assert runs.loc[[0, 0.05, 1], "period"].tolist() == [1, 8, 3]
    assert runs.loc[[0.1, 0.35], "regime"].tolist() == ["quasiperiodic", "chaos"]
    assert only(results["flour_beetle_chaos"]).lyapunov == pytest.approx(0.103, abs=0.008)


def host_parasitoid(results):
    assert only(results["parasitoid_circle"]).regime == "quasiperiodic"
    assert only(results["parasitoid_cycle"]).period == 5
    assert only(results["parasitoid_long_cycle"]).period == 5 * 2**3
    assert only(results["parasitoid_chaos"]).lyapunov == pytest.approx(0.127, abs=0.006)


def spirals(results):
    likeness = {}  # of the hosts in neighbouring patches
    for name, result in results.items():
        orbit = result.orbit(0)
        assert orbit[["H", "P"]].to_numpy().min() > 1000
        hosts = orbit[[f"H_{patch}" for patch in range(3600)]].to_numpy().reshape(-1, 60, 60)
        likeness[name] = np.corrcoef(hosts[:, 1:].ravel(), hosts[:, :-1].ravel())[0, 1]
    assert likeness["spirals"] > likeness["spatial_chaos"] > 0.5


def delayed_logistic(results):
    runs = along(results["delayed_logistic"], "growth.r")
    assert runs.index[runs["regime"] == "equilibrium"].max() == pytest.approx(2, abs=0.005)
    assert runs.loc[2.19, "period"] == 7
    assert only(results["delayed_circle"]).regime == "quasiperiodic"
    assert only(results["delayed_chaos"]).lyapunov == pytest.approx(0.183, abs=0.012)


def census(results):
    """Its study is tested with the page that explains it, in tests/analysis/test_fitting.py."""
    assert only(results["moth"]).regime == "equilibrium"  # the guess, which the fit then refutes


def competition(results):
    fitness = along(results["rare_competitor"], "growth.a21")["invasion_fitness"]
    assert fitness.to_numpy() == pytest.approx(1.5 * (1 - fitness.index.to_numpy()), abs=0.002)
    assert results["invasion"].orbit(0)["Y"].iloc[-1] > 0.1
    assert results["exclusion"].orbit(0)["Y"].iloc[-1] < 1e-6


def poisson_extinction(results):
    times = results["poisson_ricker"].summary["extinction_time"]
    assert (times <= 100).sum() / 1000 == pytest.approx(0.620, abs=0.062)  # the exact Markov chain, ± 4 errors
    risk = share_extinct(results["poisson_risk"], "growth.R")
    assert min(risk.iloc[0], risk.iloc[-1]) > 0.7
    assert risk.loc[2:7].max() < 0.01


def whole_animals(results):
    assert [only(results[f"habitat_{size}"]).period for size in (3, 5, 35)] == [4, 1, 9]
    assert set(results["habitat_3"].orbit(0)["N"]) == {1, 12, 4, 18}
    assert only(results["continuous"]).regime == "chaos"


def chaos_and_extinction(results):
    risk = share_extinct(results["global_risk"], "growth.r")
    assert 2 < risk.idxmax() < 2.69
    assert risk[2.5] > 0.12 > 0.06 > risk[3.4]


def coherence(results):
    synchrony = along(results["coherence"], "dispersal.d")["synchrony"].groupby(level=0).median()
    assert synchrony.index[synchrony > 0.999].tolist() == pytest.approx(np.linspace(0.4, 0.8, 21))
    assert synchrony.loc[:0.3].max() < 0.4


def basins(results):
    cycles, chaotic = (find_attractors(results[name].scenario) for name in ("two_cycles", "mirrored_chaos"))
    assert cycles["period"].tolist() == [4, 2]
    assert chaotic["regime"].tolist() == ["chaos"] * 3
    assert chaotic["starts"][1] == chaotic["starts"][2]  # mirror images


def hysteresis(results):
    assert only(results["grazed"]).regime == "equilibrium"
    project = read_file(ROOT / "examples/hysteresis.yaml")
    loop = project.studies["grazed_faster_loop"].table(project.studied("grazed_faster_loop"))
    there, back = loop.loc[loop["growth.p"] == 5, "mean_total"]
    assert there > 10 * back
    assert loop["period"].iloc[[0, -1]].tolist() == [2, 2]


def stability_diagram(results):
    runs = results["hassell_plane"].summary.query("`growth.b` > 2")
    flip = (runs["growth.b"] / (runs["growth.b"] - 2)) ** runs["growth.b"]
    assert (runs.loc[runs["growth.R"] < 0.9 * flip, "period"] == 1).all()
    assert not (runs.loc[runs["growth.R"] > flip, "period"] == 1).any()
    assert {"equilibrium", "cycle", "quasiperiodic"} <= set(results["parasitoid_plane"].summary["regime"])


def branching(results):
    niche = results["niche"].scenario.replace(sweep={"growth.sa": [0.6, 1.5]})
    found = singular_strategies(niche, "growth.x", -2, 2, mutant_trait="growth.y")
    assert found["kind"].tolist() == ["branching", "continuously stable"]
    assert found["curvature"].tolist() == pytest.approx([1 / 0.6**2 - 1, 1 / 1.5**2 - 1], abs=1e-5)


def driven(results):
    assert set(along(results["repeated_climate"], "growth.r").loc[:2, "period"]) == {24}
    assert set(along(results["constant_climate"], "growth.r").loc[:1.9, "period"]) == {1}


def network(results):
    regimes = along(results["network"], "dispersal.d")["regime"]
    assert set(regimes[0]) == {"chaos"}
    assert "chaos" not in set(regimes.loc[0.5:])


def limiter(results):
    assert only(results["no_limit"]).lyapunov == pytest.approx(np.log(2), abs=0.01)
    assert [only(results[name]).period for name in ("high_limit", "low_limit")] == [6, 2]


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_shows_what_it_says(name, tmp_path):
    file = ROOT / f"examples/{name}.yaml"
    assert main(["run", str(file), "--out", str(tmp_path)]) == 0
    check = globals()[name]
    check({scenario: read(tmp_path / scenario) for scenario in read_file(file).scenarios})
    drawn, shown = tmp_path / f"figures/{name}.png", ROOT / f"figures/examples/{name}.png"
    assert pixel_digest(drawn.read_bytes()) == pixel_digest(shown.read_bytes()), "docs/gallery.md says how to redraw it"


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_cited_and_in_the_gallery_but_not_in_the_default_target(name):
    file = ROOT / f"examples/{name}.yaml"
    assert "\n# After " in file.read_text(encoding="utf-8")
    assert f"figures/examples/{name}.png" in (ROOT / "docs/gallery.md").read_text(encoding="utf-8")
    assert not read_file(file).scenarios.keys() & published().scenarios.keys()


def test_init_writes_the_examples(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    assert sorted(path.stem for path in (tmp_path / "examples").glob("*.yaml")) == EXAMPLES
    assert (
        read_file(tmp_path / "examples/network.yaml").scenarios == read_file(ROOT / "examples/network.yaml").scenarios
    )
