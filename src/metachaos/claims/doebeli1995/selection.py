"""Section 4, eq 29: the evolution of dispersal between cycling and chaotic patches."""

from itertools import product

import numpy as np
import pandas as pd

from metachaos.analysis import evolve, generation_map, inflection_rule, invasion_fitness
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1995.variants import D1, D2, D, isolated, span, varied
from metachaos.results.simulate import simulate
from metachaos.scenario.scenario import Scenario


def _invades(table: pd.DataFrame) -> pd.Series:
    """Whether a mutant's growth is clear of both sampling and rounding error."""
    return table["invasion_fitness"] > 4 * table["invasion_fitness_se"] + 1e-9


def _late(walks: pd.DataFrame) -> pd.DataFrame:
    """The mean rates over the second half of each walk. A walk never rests, since mutations overshoot the optimum."""
    return walks[walks["step"] > walks["step"].max() / 2].groupby("walk").mean()


@claim(
    "Section 4",
    "Between identical patches that cycle or are chaotic, every symmetric pair of rates is evolutionarily stable.",
    uses=["fig2a"],
    finding="Of {together:.0f} residents whose patches move in step, {together_invaded:.0f} can be invaded. Of "
    "{apart:.0f} whose patches do not, {apart_invaded:.0f} can, with an invasion fitness of up to {best:.2f}.",
    holds="together_invaded + apart_invaded == 0",
    conditionally=("together > 0 and together_invaded == 0", "If the resident's two patches move in step."),
)
def symmetric_ess(paper: Paper) -> Measurements:
    """The patches of Fig 2, and the same with b = 2.6 (a 2-cycle), for d from 0.02 to 0.5 against 25 mutants each."""
    sweep = {D: span(0.02, 0.5, 25), "growth.b": [2.6, paper["fig2a"]["growth.b"]]}
    result = simulate(varied(paper["fig2a"], sweep=sweep))
    gaps = (result.trajectory["resident_0"] - result.trajectory["resident_1"]).abs().groupby(result.trajectory["run"])
    mutants = pd.DataFrame(product([0.1, 0.3, 0.5, 0.7, 0.9], repeat=2), columns=[D1, D2])
    pairs = result.summary.merge(mutants, how="cross")
    table = invasion_fitness(result.scenario, pairs[[*sweep]].to_dict("list"), pairs[[D1, D2]].to_dict("list"))
    invaded, together = _invades(table).groupby(pairs["run"]).any(), gaps.max() < 1e-6
    counts = {"together": together, "apart": ~together}
    counts |= {f"{name}_invaded": group & invaded for name, group in counts.items()}
    return {name: flags.sum() for name, flags in counts.items()} | {"best": table["invasion_fitness"].max()}


@claim(
    "Section 4, after eq 29",
    "A mutant invades if the dominant eigenvalue of its matrix is larger than 1 on average.",
    uses=["fig5"],
    finding="For the resident against itself, which neither grows nor declines, the eigenvalue has an arithmetic mean "
    "of {arithmetic:.3f} and a geometric mean of {geometric:.3f}. Of {losers:.0f} mutants that decline, "
    "{wrong_arithmetic:.0f} pass the test by the first mean and {wrong_geometric:.0f} by the second.",
    holds="min(wrong_arithmetic, wrong_geometric) == 0",
)
def mean_eigenvalue(paper: Paper) -> Measurements:
    """The matrices of eq 29 along 5000 generations of the resident of Fig 5, for 25 mutants, beside the growth rate
    of the product of those matrices.
    """
    resident = varied(paper["fig5"], mutant=None, initial=[7, 11], generations=5000)
    orbit = simulate(resident).trajectory[["resident_0", "resident_1"]].to_numpy().T
    fitnesses = (generation_map(resident.replace(dispersal=None))(orbit) / orbit).T[:, None, :]
    rates = np.array([(resident[D1], resident[D2]), *product([0.05, 0.15, 0.25, 0.35, 0.45], repeat=2)])
    moves = (generation_map(resident.replace({D1: d1, D2: d2}, growth={"formula": "1"}))(np.eye(2)) for d1, d2 in rates)
    radii = np.array([abs(np.linalg.eigvals(move * fitnesses)).max(axis=1) for move in moves])
    table = invasion_fitness(resident, {}, {D1: rates[:, 0], D2: rates[:, 1]})
    losers = table["invasion_fitness"] < -4 * table["invasion_fitness_se"] - 1e-9
    means = {"arithmetic": radii.mean(axis=1), "geometric": np.exp(np.log(radii).mean(axis=1))}
    wrong = {f"wrong_{name}": (losers & (mean > 1)).sum() for name, mean in means.items()}
    return {name: mean[0] for name, mean in means.items()} | wrong | {"losers": losers.sum()}


@claim(
    "Sections 4 and 5",
    "Between identical chaotic patches, evolution leads to equal rates.",
    uses=["walks_chaotic"],
    finding="In {walks:.0f} walks the two rates start at least {first:.2f} apart. Their means over the second half of "
    "a walk are at most {last:.3f} apart, with d1 between {lowest:.2f} and {highest:.2f}.",
    holds="last < 0.03",
)
def evolves_symmetric(paper: Paper) -> Measurements:
    """Mutation-substitution walks of both rates between the patches of Fig 2. Equal is taken as within 0.03."""
    walks = paper.study("walks_chaotic")
    starts, ends = walks.groupby("walk").first(), _late(walks)
    gaps = {"first": abs(starts[D1] - starts[D2]).min(), "last": abs(ends[D1] - ends[D2]).max()}
    return {"walks": len(ends), **gaps, "lowest": ends[D1].min(), "highest": ends[D1].max()}


def _evolved(paper: Paper, second: pd.DataFrame) -> pd.DataFrame:
    """The late rates of walks from three symmetric residents, for each row of growth parameters of the second patch."""
    cases = second.rename(columns=lambda name: f"growth.{name}.1").merge(pd.Series([0.3, 0.45, 0.6], name=D1), "cross")
    lists = {f"growth.{name}": [paper["fig2b"][f"growth.{name}"]] * 2 for name in second}
    scenario = varied(paper["fig2b"], lists, transient=300, cases=cases.assign(**{D2: cases[D1]}).to_dict("list"))
    ends = _late(evolve(scenario, [D1, D2], steps=100, step_sd=0.03, seed=1))
    return ends.set_axis(second.index.repeat(3))


@claim(
    "Section 4",
    "Between chaotic patches too, the one with the larger equilibrium evolves the lower emigration rate.",
    uses=["fig2b"],
    finding="It does in {lower:.0f} of {walks:.0f} walks. On average d2 / d1 settles at {twice:.2f} when the second "
    "equilibrium is twice the first, and at {quarter:.2f} when it is a quarter larger; eq 28 gives 0.5 and 0.8.",
    holds="lower == walks",
    conditionally=("lower > walks / 2", "In most walks."),
)
def shift_density(paper: Paper) -> Measurements:
    """The second half of 100-step walks of both rates, from symmetric residents. The patches are those of Fig 2, with a
    lower a in the second.
    """
    a = paper["fig2b"]["growth.a"]
    ends = _evolved(paper, pd.DataFrame({"a": [a / 2, a / 1.25]}, ["twice", "quarter"]))
    ratios = ends[D2] / ends[D1]
    return {"lower": (ratios < 1).sum(), "walks": len(ends), **ratios.groupby(level=0).mean()}


def _same_equilibrium(panel: Scenario, patches: pd.DataFrame) -> pd.DataFrame:
    """Rows of lambda and b, with the a that keeps the equilibrium of the panel's patches."""
    changed = inflection_rule(isolated(panel, cases=patches.add_prefix("growth.").to_dict("list")))["equilibrium"]
    return patches.assign(a=panel["growth.a"] * changed.to_numpy() / inflection_rule(isolated(panel))["equilibrium"][0])


@claim(
    "Sections 4 and 5",
    "The patch with the more complex dynamics tends to evolve the higher emigration rate.",
    uses=["fig2b"],
    finding="It does in {higher:.0f} of {walks:.0f} walks. Its rate exceeds the other's by {low_b:+.2f} on average "
    "against a patch with a lower b, by {high_b:+.2f} when it has the higher b, and by {low_lambda:+.2f} against a "
    "patch with a lower lambda.",
    holds="min(low_b, min(high_b, low_lambda)) > 0",
    conditionally=(
        "max(low_b, max(high_b, low_lambda)) > 0",
        "For some ways in which the patches differ, not for all.",
    ),
)
def shift_complexity(paper: Paper) -> Measurements:
    """The second half of 100-step walks of both rates, from symmetric residents. The first patch is that of Fig 2. The
    second has the same equilibrium, with b = 2.6 (a 2-cycle), b = 5 (stronger chaos) or lambda = 2 (stable).
    """
    panel = paper["fig2b"]
    patches = pd.DataFrame(
        {"lambda": [panel["growth.lambda"]] * 2 + [2], "b": [2.6, 5, panel["growth.b"]]},
        ["low_b", "high_b", "low_lambda"],
    )
    ends = _evolved(paper, _same_equilibrium(panel, patches))
    excess = (ends[D1] - ends[D2]) * np.where(ends.index == "high_b", -1, 1)
    return {"higher": (excess > 0).sum(), "walks": len(ends), **excess.groupby(level=0).mean()}
