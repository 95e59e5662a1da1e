"""Section 4, eq 29: the evolution of dispersal between cycling and chaotic patches."""

from itertools import product

import numpy as np
import pandas as pd

from metachaos import Scenario, simulate
from metachaos.analysis import evolve, generation_map, inflection_rule, invasion_fitness
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim, evidence

from .._guards import having, number, some
from .variants import D1, D2, OWN_RATES, TO_STANDARD, WIDENED, D, densities, isolated, span, two_stages, varied


def _invades(table: pd.DataFrame) -> pd.Series:
    """Whether a mutant's growth is clear of both sampling and rounding error."""
    return table["invasion_fitness"] > 4 * table["invasion_fitness_se"] + 1e-9


def _late(walks: pd.DataFrame) -> pd.DataFrame:
    """The mean rates over the second half of each walk. A walk never rests, since mutations overshoot the optimum."""
    late = some(walks[walks["step"] > walks["step"].max() / 2], "the walks have no steps")
    return late.groupby("walk")[[D1, D2]].mean()


@claim(
    "Section 4",
    "Between identical patches that cycle or are chaotic, every symmetric pair of rates is evolutionarily stable.",
    kind="supporting",
    uses=["fig2a"],
    finding="Mutants can invade {together_invaded:.0f} of {together:.0f} residents whose patches move in step, and "
    "{apart_invaded:.0f} of {apart:.0f} whose patches do not. Of the latter, {cycling_invaded:.0f} are invaded while "
    "on a stable cycle. At d = 0.14, in the out-of-phase window of Fig 2a, a rare mutant with both rates at 0.15 has a "
    "logarithmic growth rate of {near:+.2f} per generation, and one with 0.9 has {far:+.2f}.",
    holds="together_invaded + apart_invaded == 0",
    conditionally=(
        "together_invaded == 0 < together",
        "It depends on whether the patches move in step. If they do, {together_invaded:.0f} of {together:.0f} "
        "residents can be invaded, and otherwise {apart_invaded:.0f} of {apart:.0f}.",
    ),
    revised=TO_STANDARD + WIDENED,
    in_errata=True,
)
def symmetric_ess(paper: Paper) -> Measurements:
    """The patches of Fig 2, and the same with b = 2.6 (a 2-cycle), for d from 0.02 to 0.98 against 25 mutants each."""
    sweep = {D: span(0.02, 0.98, 49), "growth.b": [2.6, number(paper["fig2a"], "growth.b")]}
    result = simulate(varied(paper["fig2a"], sweep=sweep))
    gaps = pd.Series(np.ptp(densities(result.trajectory), axis=1)).groupby(result.trajectory["run"])
    mutants = pd.DataFrame(product([0.1, 0.3, 0.5, 0.7, 0.9], repeat=2), columns=[D1, D2])
    pairs = result.summary.merge(mutants, how="cross")
    table = invasion_fitness(result.scenario, pairs[[*sweep]].to_dict("list"), pairs[[D1, D2]].to_dict("list"))
    invaded = _invades(table).groupby(pairs["run"]).any()
    together = gaps.max() < 1e-6
    apart_invaded = ~together & invaded
    near, far = invasion_fitness(varied(paper["fig2a"], {D: 0.14}), {}, {D: [0.15, 0.9]})["invasion_fitness"]
    return {
        "together": together.sum(),
        "apart": (~together).sum(),
        "together_invaded": (together & invaded).sum(),
        "apart_invaded": apart_invaded.sum(),
        "cycling_invaded": (apart_invaded & (result.summary["regime"] == "cycle")).sum(),
        "near": near,
        "far": far,
    }


@claim(
    "Section 4, after eq 29",
    "A mutant invades if the dominant eigenvalue of its matrix in each generation is, on average, larger than 1 in "
    "modulus.",
    kind="misprint",
    uses=["fig5"],
    finding="The criterion that the paper cites (Metz et al. 1992) is the long-run growth rate of the product of these "
    "matrices, and we do not question it. The verdict concerns only the shorthand, taken literally as an average of "
    "each generation's eigenvalue. We use the geometric mean, as the author's papers of 1993 and 1994 do. For the "
    "resident of Fig 5 against itself, which neither grows nor declines, that mean is {geometric:.3f}. It exceeds 1 "
    "for {wrong:.0f} of {losers:.0f} mutants that decline.",
    holds="wrong == 0",
    revised="At first an arithmetic mean was tried beside the geometric one. It was dropped, since the author's other "
    "papers average logarithms. The verdict stayed the same.",
)
def mean_eigenvalue(paper: Paper) -> Measurements:
    """The matrices of eq 29 along 5000 generations of the resident of Fig 5, for 25 mutants, beside the growth rate
    of the product of those matrices.
    """
    resident = two_stages(varied(paper["fig5"], mutant=None, initial=[7, 11], generations=5000))
    orbit = densities(simulate(resident).trajectory).T
    if not (np.isfinite(orbit) & (orbit > 0)).all():
        raise NothingToMeasure("the resident dies out in a patch, or diverges")
    fitnesses = (generation_map(resident.replace(dispersal=None))(orbit) / orbit).T[:, None, :]
    rates = np.array([(resident[D1], resident[D2]), *product([0.05, 0.15, 0.25, 0.35, 0.45], repeat=2)])
    moves = (generation_map(resident.replace({D1: d1, D2: d2}, growth={"formula": "1"}))(np.eye(2)) for d1, d2 in rates)
    radii = np.array([abs(np.linalg.eigvals(move * fitnesses)).max(axis=1) for move in moves])
    table = invasion_fitness(resident, {}, {D1: rates[:, 0], D2: rates[:, 1]})
    losers = table["invasion_fitness"] < -4 * table["invasion_fitness_se"] - 1e-9
    means = np.exp(np.log(radii).mean(axis=1))
    return {"geometric": means[0], "wrong": (losers & (means > 1)).sum(), "losers": losers.sum()}


@claim(
    "Sections 4 and 5",
    "Between identical chaotic patches, evolution leads to equal rates.",
    kind="supporting",
    figure="evolution",
    uses=["walks_chaotic"],
    finding="In {walks:.0f} walks the two rates start at least {first:.2f} apart. Their means over the second half of "
    "a walk are at most {last:.3f} apart, with d₁ between {lowest:.2f} and {highest:.2f}.",
    holds="equal >= 0.95 * walks",
    conditionally=("equal > 0.5 * walks", "In {equal:.0f} of {walks:.0f} walks."),
    revised="At first the test took the end point of each walk, and failed. A walk never rests, so the mean over its "
    "second half is now taken. Later the thresholds were set to the common standard of 95% and one half.",
    earlier_verdicts=["fails as printed"],
)
def evolves_symmetric(paper: Paper) -> Measurements:
    """Mutation-substitution walks of both rates between the patches of Fig 2. Equal is taken as within 0.03."""
    walks = having(paper.table("walks_chaotic"), "walk", "step", D1, D2)
    starts, ends = walks.groupby("walk").first(), _late(walks)
    gaps = {"first": abs(starts[D1] - starts[D2]).min(), "last": abs(ends[D1] - ends[D2]).max()}
    equal = (abs(ends[D1] - ends[D2]) < 0.03).sum()
    return {"walks": len(ends), "equal": equal, **gaps, "lowest": ends[D1].min(), "highest": ends[D1].max()}


def _walks(paper: Paper, second: pd.DataFrame, traits: list[str]) -> pd.DataFrame:
    """Walks from three symmetric residents, for each row of growth parameters of the second patch.

    The label of that row is the `second_patch` of the walk.
    """
    cases = second.rename(columns=lambda name: f"growth.{name}.1").merge(pd.Series([0.3, 0.45, 0.6], name=D1), "cross")
    lists = {f"growth.{name}": [paper["fig2b"][f"growth.{name}"]] * 2 for name in second}
    scenario = varied(paper["fig2b"], lists, transient=300, cases=cases.assign(**{D2: cases[D1]}).to_dict("list"))
    walks = evolve(scenario, traits, steps=100, step_sd=0.03, seed=paper.seed)
    fixed = cases.drop(columns=traits, errors="ignore").assign(second_patch=second.index.repeat(3))
    return walks.join(fixed, on="walk")


def _ends(walks: pd.DataFrame) -> pd.DataFrame:
    """The late rates of some `_walks`, by the label of their second patch."""
    return _late(walks).set_axis(walks.groupby("walk")["second_patch"].first())


@evidence(uses=["fig2b"], changes={"fig2b": OWN_RATES})
def walks_unequal_density(paper: Paper) -> pd.DataFrame:
    """Walks of both rates between the patches of Fig 2b, if the second holds twice as many, or a quarter more."""
    a = number(paper["fig2b"], "growth.a")
    return _walks(paper, pd.DataFrame({"a": [a / 2, a / 1.25]}, ["twice", "quarter"]), [D1, D2])


@claim(
    "Section 4",
    "Between chaotic patches too, the one with the larger equilibrium evolves the lower emigration rate.",
    kind="supporting",
    uses=["walks_unequal_density"],
    finding="It does in {lower:.0f} of {walks:.0f} walks. On average d₂ / d₁ settles at {twice:.2f} when the second "
    "equilibrium is twice the first, and at {quarter:.2f} when it is a quarter larger; eq 28 gives 0.5 and 0.8.",
    holds="lower >= 0.95 * walks",
    conditionally=("lower > 0.5 * walks", "In {lower:.0f} of {walks:.0f} walks."),
    revised=TO_STANDARD,
)
def shift_density(paper: Paper) -> Measurements:
    """The second half of 100-step walks of both rates, from symmetric residents. The patches are those of Fig 2, with a
    lower a in the second.
    """
    ends = _ends(paper.table("walks_unequal_density"))
    ratios = ends[D2] / ends[D1]
    return {"lower": (ratios < 1).sum(), "walks": len(ends), **ratios.groupby(level=0).mean()}


def _same_equilibrium(panel: Scenario, patches: pd.DataFrame) -> pd.DataFrame:
    """Rows of lambda and b, with the a that keeps the equilibrium of the panel's patches."""
    changed = inflection_rule(isolated(panel, cases=patches.add_prefix("growth.").to_dict("list")))["equilibrium"]
    return patches.assign(a=panel["growth.a"] * changed.to_numpy() / inflection_rule(isolated(panel))["equilibrium"][0])


@evidence(uses=["fig2b"], changes={"fig2b": OWN_RATES})
def walks_unequal_complexity(paper: Paper) -> pd.DataFrame:
    """Walks between a patch of Fig 2b and one with the same equilibrium but another b or λ.

    The rates that are `evolving` are both, or d₂ alone. The walks of each kind are numbered from 0.
    """
    panel = paper["fig2b"]
    growth_rate, b = number(panel, "growth.lambda"), number(panel, "growth.b")
    patches = pd.DataFrame(
        {"lambda": [growth_rate, growth_rate, 2, 4], "b": [2.6, 5, b, b]}, ["low_b", "high_b", "lambda_2", "lambda_4"]
    )
    second = _same_equilibrium(panel, patches)
    kinds = {"both": [D1, D2], "d2": [D2]}
    return pd.concat(_walks(paper, second, traits).assign(evolving=kind) for kind, traits in kinds.items())


@claim(
    "Sections 4 and 5",
    "Of two unlike patches, the one with the more complex dynamics tends to evolve the higher emigration rate.",
    kind="supporting",
    uses=["walks_unequal_complexity"],
    finding="The paper reports this from numerical work, and does not give the patches that it tried. Section 2 ties "
    "complexity to the slope at equilibrium, which both b and λ steepen, so we vary each, at equal equilibria. Over "
    "{walks:.0f} simulated histories of evolution in {pairs:.0f} pairs of patches, the more complex patch's rate "
    "minus the other's averages {b_excess:+.2f} where they differ in b, and {lambda_excess:+.2f} where they differ in "
    "λ.",
    holds="min(by_b, by_lambda) > 0.5 * each",
    conditionally=(
        "by_b > 0.5 * each",
        "If the patches differ in b, where it is true in {by_b:.0f} of {each:.0f} histories. If they differ in λ it "
        "is true in {by_lambda:.0f}.",
    ),
    revised="At first one of three pairs of patches was enough for “holds with conditions”. Then most cases were "
    "asked for, and it failed; a fourth pair, and histories in which only one rate evolves, had been added after "
    "trial runs. A share of cases that we chose is no verdict, so the claim now says where the statement is true.",
    earlier_verdicts=["holds with conditions", "fails as printed"],
    in_errata=True,
)
def shift_complexity(paper: Paper) -> Measurements:
    """The second half of 100-step walks from three symmetric residents, once of both rates and once of d₂ alone. The
    first patch is that of Fig 2. The second has the same equilibrium, with b = 2.6 (a 2-cycle), b = 5 (stronger chaos),
    λ = 2 (stable) or λ = 4 (an 8-cycle).
    """
    walks = paper.table("walks_unequal_complexity")
    both, only_d2 = walks[walks["evolving"] == "both"], walks[walks["evolving"] == "d2"]
    fixed_d1 = only_d2.groupby("walk")[D1].first().to_numpy()  # which a mean would round
    ends = pd.concat([_ends(both), _ends(only_d2).assign(**{D1: fixed_d1})])
    excess = (ends[D1] - ends[D2]) * np.where(ends.index == "high_b", -1, 1)
    by_b, by_lambda = excess.loc[["low_b", "high_b"]], excess.loc[["lambda_2", "lambda_4"]]
    counts = {"higher": excess, "by_b": by_b, "by_lambda": by_lambda}
    sizes = {"walks": len(excess), "each": len(by_b), "pairs": excess.index.nunique()}
    means = {"b_excess": by_b.mean(), "lambda_excess": by_lambda.mean()}
    return {name: (values > 0).sum() for name, values in counts.items()} | sizes | means
