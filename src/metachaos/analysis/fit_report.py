"""A fit in words, and the rows that its figure is drawn from."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from metachaos.analysis.fit_likelihood import Likelihood

_SURE, _PROBABLE = 0.95, 0.75  # the shares of refits that must agree
_EXPONENTS = {
    "skeleton": "of the fitted model without noise (its skeleton)",
    "with_noise": "of the fitted model with its noise",
    "along_data": "along the data",
}
_REGIMES_IN_WORDS = {
    "equilibrium": "settles at an equilibrium",
    "cycle": "settles on a cycle of {period} generations",
    "quasiperiodic": "oscillates regularly without repeating",
    "chaos": "is chaotic",
    "intermittent": "is intermittent",
    "extinct": "dies out",
    "diverged": "diverges",
    "unresolved": "has dynamics that one run did not resolve",
}


def estimate_lines(estimates: pd.DataFrame) -> Iterator[str]:
    """Each estimate with its interval."""
    width = estimates["name"].str.len().max()
    for name, value, low, high in estimates.itertuples(index=False):
        yield f"  {name:<{width}}  {value:<10.4g}  95% interval {low:.4g} to {high:.4g}"


def verdict_lines(
    exponents: Mapping[str, float], run: pd.Series, refits: pd.DataFrame, doubtful: bool
) -> Iterator[str]:
    """The exponents, what the skeleton's run does, and how many refits agree."""
    yield "Lyapunov exponents (above 0, nearby populations drift apart)"
    for name, words in _EXPONENTS.items():
        if math.isnan(exponents[name]):
            yield f"  none    {words}: the densities or their slopes do not stay finite and positive"
        else:
            yield f"  {exponents[name]:<+6.3f}  {words}"
    chaotic, lost = refits["chaotic"].sum(), refits["regime"].isin(["diverged", "unresolved"]).sum()
    regular = len(refits) - chaotic - lost
    verdict, agreeing = "chaotic" if chaotic > regular else "not chaotic", max(chaotic, regular) / len(refits)
    if doubtful:
        verdict = "none, since the estimates are not settled (see the notes)"
    elif agreeing >= _SURE and run["chaotic"] == (chaotic > regular):
        verdict += ", with confidence, if the model is right"
    elif agreeing >= _PROBABLE:
        verdict = f"probably {verdict}, but the data leave room for doubt"
    else:
        verdict = "these data cannot tell whether the population is chaotic"
    yield f"Verdict: {verdict}."
    unjudged = f" Of the rest, {lost} cannot be judged." if lost else ""
    does = _REGIMES_IN_WORDS[run["regime"]].format(period=run["period"])
    found = f"Chaos is found in {chaotic} of {len(refits)} bootstrap refits."
    yield f"  The best-fitting skeleton {does}. {found}{unjudged}"


def data_rows(likelihood: Likelihood, point: np.ndarray) -> dict[str, pd.DataFrame]:
    """What was `observed`, what is `predicted` one step ahead, and the `map` if it is one curve."""
    census, spread = likelihood.census, np.exp(1.959964 * likelihood.sigma(point))
    observed, predicted = [], []
    for k, logs in enumerate(likelihood.predicted(point[:, None])[0]):
        name, counts = list(census.counts.items())[k]
        observed.append(pd.DataFrame({"name": name, "generation": np.arange(len(counts)), "value": counts}))
        predicted.append(_band(name, counts[census.t], np.exp(logs), spread[k]).assign(generation=census.t + 1))
    rows = {"observed": pd.concat(observed), "predicted": pd.concat(predicted)}
    system = likelihood.system(likelihood.values(point[:, None]))
    if len(census.before) == 1 and np.array_equal(system.step(census.before), system.step(census.before, census.t)):
        densities = np.linspace(0, 1.05 * census.before.max(), 301)[1:]
        rows["map"] = _band(name, densities, system.step(densities[None])[0], spread[0])
    return rows


def _band(name: str, density: np.ndarray, following: np.ndarray, spread: float) -> pd.DataFrame:
    """The next densities, and the range that holds 95% of them under the fitted noise."""
    band = {"value": following, "low": following / spread, "high": following * spread}
    return pd.DataFrame({"name": name, "density": density, **band})
