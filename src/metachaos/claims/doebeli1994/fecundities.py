"""Section 3: the two fecundities vary while both b-tilde stay fixed."""

import numpy as np
import pandas as pd

from metachaos.analysis import control_band
from metachaos.claims.claim import Measurements, Paper, claim, shared
from metachaos.claims.doebeli1994.runs import B_M, B_R, fecundity, outcomes


@shared
def _scan(paper: Paper, b: str) -> pd.DataFrame:
    """Fig 1c along one type's b, in the order of rising lambda, with b-tilde / b from 0.002 to 0.95."""
    return outcomes(paper["fig1c"], {b: paper["fig1c"][f"{b}_tilde"] * 500 / np.arange(1, 476)})


def _thresholds(paper: Paper, b: str) -> dict[str, float]:
    """The lambda at the borders of the outcomes, starting from the intermittent end of a scan."""
    runs = _scan(paper, b)[:: 1 if b == B_M else -1]
    of = {name: runs.loc[runs["outcome"] == name, b] for name in ("intermittent", "period 2", "resident lost")}
    borders = {
        "intermittent": of["intermittent"].iloc[-1],
        "cycle_from": of["period 2"].iloc[0],
        "cycle_to": of["period 2"].iloc[-1],
        "lost": of["resident lost"].iloc[0],
    }
    return {name: fecundity(paper["fig1c"], {b: value}, mutant=b == B_M) for name, value in borders.items()}


@claim(
    "Section 3",
    "As the resident's λ falls, intermittency gives way to a wide range of period 2, then to a narrow range of other "
    "motion, and then the mutant takes over.",
    uses=["fig1c"],
    finding="Intermittency is found down to λ = {intermittent:.1f}, and period 2 from {cycle_from:.1f} to "
    "{cycle_to:.2f}. The resident is lost from {lost:.2f} down.",
    holds="intermittent > cycle_from > cycle_to > lost and cycle_from / cycle_to > cycle_to / lost",
)
def lambda_r_threshold(paper: Paper) -> Measurements:
    """Fig 1c with 475 values of the resident's b, which sets λ at a fixed b-tilde, for 40,000 generations each."""
    return _thresholds(paper, B_R)


@claim(
    "Section 3",
    "The mutant takes over because a low λ makes the resident's equilibrium small.",
    uses=["fig1c"],
    finding="Where the resident is first lost, its equilibrium is down to {small:.1f}. With that equilibrium but the "
    "λ of Fig 1c, the resident's final share is {kept:.0%} and the Lyapunov exponent {scaled:.3f}, against "
    "{original:.3f} in Fig 1c. With the low λ but the equilibrium of Fig 1c, its share is {left:.0%}.",
    holds="kept < 0.001 and left > 0.001",
)
def small_equilibrium(paper: Paper) -> Measurements:
    """We lower the equilibrium and λ of the resident of Fig 1c one at a time. Its a sets the former alone."""
    scenario, scan = paper["fig1c"], _scan(paper, B_R)
    lost = scan[scan["outcome"] == "resident lost"].iloc[-1]
    small = control_band(scenario.replace({B_R: lost[B_R]})).equilibrium
    inoculum = scenario["mutant.density"] * small / scenario["initial"]
    shrunk = scenario.replace({"mutant.density": inoculum}, initial=small)
    original, scaled = (outcomes(each, {B_R: [each[B_R]]}, 100_000).iloc[0] for each in (scenario, shrunk))
    shares = {"kept": 1 - scaled["mutant_share"], "left": 1 - lost["mutant_share"]}
    return {"small": small, "original": original["lyapunov"], "scaled": scaled["lyapunov"], **shares}


@claim(
    "Section 3",
    "As the mutant's λ rises, intermittency ends and a similar sequence follows.",
    uses=["fig1c"],
    finding="Intermittency is found up to λ = {intermittent:,.0f}, and period 2 from {cycle_from:,.0f} to "
    "{cycle_to:,.0f}. The resident is lost from {lost:,.0f} up.",
    holds="intermittent < cycle_from < cycle_to < lost and cycle_to / cycle_from > lost / cycle_to",
)
def lambda_m_threshold(paper: Paper) -> Measurements:
    """Fig 1c with 475 values of the mutant's b, which sets λ at a fixed b-tilde, for 40,000 generations each."""
    return _thresholds(paper, B_M)


@claim(
    "Section 3",
    "The dynamics tend to be more complex for a low λ of the mutant and a high λ of the resident.",
    uses=["fig1c"],
    finding="At the resident's lowest λ, on the 2-cycle and at its highest λ, the Lyapunov exponent is {r_low:+.3f}, "
    "{r_cycle:+.3f} and {r_high:+.3f}. Along the mutant's λ it is {m_low:+.3f}, {m_cycle:+.3f} and {m_high:+.3f}.",
    holds="r_high > max(r_cycle, r_low) and m_low > max(m_cycle, m_high)",
    conditionally=(
        "r_high > max(r_cycle, 0) and m_low > max(m_cycle, 0)",
        "Only between period 2 and intermittency. At the opposite extremes the mutant's stronger chaos takes over.",
    ),
)
def lambda_complexity(paper: Paper) -> Measurements:
    """Fig 1c with 475 values of each type's b. The Lyapunov exponent stands for complexity.

    We take its median over the 20 runs at each end, and over the runs with period 2.
    """
    medians: dict[str, float] = {}
    for name, b in (("r", B_R), ("m", B_M)):
        runs = _scan(paper, b)
        parts = {"low": runs[:20], "cycle": runs[runs["outcome"] == "period 2"], "high": runs[-20:]}
        medians |= {f"{name}_{part}": rows["lyapunov"].median() for part, rows in parts.items()}
    return medians
