"""Section 3: the two fecundities vary while both b-tilde stay fixed."""

import numpy as np
import pandas as pd

from metachaos import summarise
from metachaos.analysis import control_band
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim, evidence

from .._guards import number, runs_with
from .runs import B_M, B_R, OUTCOMES, fecundity, mutant_alone, outcomes

_SEQUENCE_REVISED = (
    "The criterion first looked only at the order of intermittency, period 2 and the loss of the resident. It now also "
    "looks for the longer cycles, and for the chaos that follows them."
)


@evidence(uses=["fig1c"], changes={"fig1c": OUTCOMES})
def fecundity_scans(paper: Paper) -> pd.DataFrame:
    """Fig 1c along the b that is `varied`, in the order of rising λ, with b̃ / b from 0.002 to 0.95."""
    scenario, scans = paper["fig1c"], []
    for b in (B_R, B_M):
        values = number(scenario, f"{b}_tilde") * 500 / np.arange(1, 476)
        scans.append(outcomes(scenario, {b: values}).assign(varied=b))
    return pd.concat(scans, ignore_index=True)


def _scan(paper: Paper, b: str) -> pd.DataFrame:
    """The runs along one type's b."""
    runs = paper.table("fecundity_scans")
    return runs[runs["varied"] == b]


def _sequence(paper: Paper, b: str) -> dict[str, float]:
    """The lambda at the borders of the outcomes from the intermittent end of a scan, and what follows period 2."""
    runs = _scan(paper, b)[:: 1 if b == B_M else -1].reset_index(drop=True)
    of = {name: runs_with(runs, "outcome", name)[b] for name in ("intermittent", "period 2", "resident lost")}
    beyond = runs.loc[of["period 2"].index[-1] + 1 :]
    borders = {
        "intermittent": of["intermittent"].iloc[-1],
        "cycle_from": of["period 2"].iloc[0],
        "cycle_to": of["period 2"].iloc[-1],
        "chaos_from": runs_with(beyond, "regime", "chaos")[b].iloc[0],
        "lost": of["resident lost"].iloc[0],
    }
    between = outcomes(paper["fig1c"], {b: np.linspace(borders["cycle_to"], borders["chaos_from"], 64)})
    return {
        **{name: fecundity(paper["fig1c"], {b: value}, mutant=b == B_M) for name, value in borders.items()},
        "longer": between["outcome"].isin(["cycle", "quasiperiodic"]).sum(),
        "chaotic": (beyond["regime"] == "chaos").mean(),
    }


def _irregular_above(scan: pd.DataFrame) -> float:
    """The share of the pairs of an irregular and a regular run in which the former has the higher lambda."""
    irregular = np.flatnonzero(scan["regime"].isin(["chaos", "intermittent"]))
    regular = np.flatnonzero(scan["regime"].isin(["equilibrium", "cycle", "quasiperiodic"]))
    if not irregular.size or not regular.size:
        raise NothingToMeasure("a scan lacks either regular or irregular runs")
    return int((irregular[:, None] > regular).sum()) / (len(irregular) * len(regular))


@claim(
    "Section 3",
    "As the resident's λ falls, intermittency gives way to a wide range of period 2, then to a narrow range of longer "
    "cycles or quasiperiodic motion, and then to the mutant's chaos.",
    kind="supporting",
    uses=["fig1c", "fecundity_scans"],
    finding="Intermittency is found down to λ = {intermittent:.1f}, and period 2 from {cycle_from:.1f} to "
    "{cycle_to:.2f}. Between there and the first chaos, at {chaos_from:.2f}, {longer:.0f} of 64 further runs have a "
    "longer cycle or are quasiperiodic. Of all runs beyond period 2, {chaotic:.0%} are chaotic. The resident is first "
    "lost at {lost:.2f}.",
    holds="intermittent > cycle_from > cycle_to > chaos_from and cycle_from / cycle_to > cycle_to / chaos_from "
    "and longer > 1 and chaotic > 0.5",
    revised=_SEQUENCE_REVISED,
    earlier_statement="As the resident's λ falls, intermittency gives way to a wide range of period 2, then to a "
    "narrow range of other motion, and then the mutant takes over.",
)
def lambda_r_threshold(paper: Paper) -> Measurements:
    """Fig 1c with 475 values of the resident's b, which sets λ at a fixed b̃, for 40,000 generations each.

    The ratio of the equilibria stays fixed. The paper calls this sequence a route to chaos in which the mutant's
    dynamics come to dominate, so we take it to end where chaos begins, even if the resident is still present there.
    """
    return _sequence(paper, B_R)


@claim(
    "Section 3",
    "At a low enough λ of the resident, which also makes its equilibrium small, the system behaves as the mutant does "
    "alone.",
    kind="example",
    uses=["fig1c", "fecundity_scans"],
    finding="At λ = {fecundity:.2f} the resident's equilibrium is {small:.1f}, and its final share {left:.0%}. The "
    "Lyapunov exponent is {exponent:+.3f}, against {alone:+.3f} for the mutant alone.",
    holds="left < 0.001 and abs(exponent - alone) < 0.05",
    revised="It first failed, when a passing remark was read as saying that the small equilibrium is the cause. "
    "That test could not pass, because at a fixed ratio of the equilibria their size is only a unit, so it now tests "
    "what the paper describes.",
    earlier_verdicts=["fails as printed"],
    earlier_statement="The mutant takes over because a low λ makes the resident's equilibrium small.",
)
def small_equilibrium(paper: Paper) -> Measurements:
    """Fig 1c at the lowest of the resident's 475 values of λ, and its mutant as the only type.

    The equilibrium is given for the resident's a of Fig 1, and the ratio of the equilibria stays fixed.
    """
    lowest = _scan(paper, B_R).iloc[0]
    resident = control_band(paper["fig1c"].replace({B_R: lowest[B_R]}))
    return {
        "fecundity": resident.fecundity,
        "small": resident.equilibrium,
        "left": 1 - lowest["mutant_share"],
        "exponent": lowest["lyapunov"],
        "alone": summarise(mutant_alone(paper["fig1c"]))["lyapunov"].iloc[0],
    }


@claim(
    "Section 3",
    "As the mutant's λ rises, intermittency ends, and a similar route leads through period 2 to chaos.",
    kind="supporting",
    uses=["fig1c", "fecundity_scans"],
    finding="Intermittency is found up to λ = {intermittent:,.0f}, and period 2 from {cycle_from:,.0f} to "
    "{cycle_to:,.0f}. Between there and the first chaos, at {chaos_from:,.0f}, {longer:.0f} of 64 further runs have a "
    "longer cycle or are quasiperiodic. Of all runs beyond period 2, {chaotic:.0%} are chaotic. The resident is first "
    "lost at {lost:,.0f}.",
    holds="intermittent < cycle_from < cycle_to < chaos_from and cycle_to / cycle_from > chaos_from / cycle_to "
    "and longer > 1 and chaotic > 0.5",
    revised=_SEQUENCE_REVISED,
)
def lambda_m_threshold(paper: Paper) -> Measurements:
    """Fig 1c with 475 values of the mutant's b, which sets λ at a fixed b̃, for 40,000 generations each."""
    return _sequence(paper, B_M)


def _exponents_along(runs: pd.DataFrame) -> tuple[float, float, float]:
    """The median exponent at the low end of a scan, on its 2-cycles, and at its high end."""
    exponents = runs["lyapunov"]
    return exponents[:20].median(), exponents[runs["outcome"] == "period 2"].median(), exponents[-20:].median()


@claim(
    "Section 3",
    "The dynamics tend to be more complex for a low λ of the mutant and a high λ of the resident.",
    kind="supporting",
    uses=["fecundity_scans"],
    finding="Of an irregular and a regular run, the irregular one has the resident's higher λ in {r_higher:.0%} of "
    "the pairs, and the mutant's lower λ in {m_lower:.0%}. At the resident's lowest λ, on the 2-cycle and at its "
    "highest λ, the Lyapunov exponent is {r_low:+.3f}, {r_cycle:+.3f} and {r_high:+.3f}. Along the mutant's λ it is "
    "{m_low:+.3f}, {m_cycle:+.3f} and {m_high:+.3f}.",
    holds="min(r_higher, m_lower) >= 0.95",
    conditionally=(
        "r_high > max(r_cycle, 0) and m_low > max(m_cycle, 0)",
        "Between the range of period 2 and the side of Fig 1c. At the other end of each scan the mutant's own chaos "
        "takes over, with exponents of {r_low:+.2f} and {m_high:+.2f}.",
    ),
    revised="It first held only with conditions, because the criterion asked for the largest exponent at the named "
    "end of each scan. It held when more than half of the pairs of runs were enough, but that share depends on how we "
    "space the scans. A share of cases that we chose is no verdict, so the claim now says where the statement is "
    "true.",
    earlier_verdicts=["holds with conditions", "holds"],
)
def lambda_complexity(paper: Paper) -> Measurements:
    """Fig 1c with 475 values of each type's b, in even steps of 1 / b. A chaotic or intermittent run is irregular.

    The exponents are medians over the 20 runs at each end, and over the runs with period 2.
    """
    residents, mutants = _scan(paper, B_R), _scan(paper, B_M)
    r_low, r_cycle, r_high = _exponents_along(residents)
    m_low, m_cycle, m_high = _exponents_along(mutants)
    return {
        "r_higher": _irregular_above(residents),
        "m_lower": 1 - _irregular_above(mutants),
        "r_low": r_low,
        "r_cycle": r_cycle,
        "r_high": r_high,
        "m_low": m_low,
        "m_cycle": m_cycle,
        "m_high": m_high,
    }
