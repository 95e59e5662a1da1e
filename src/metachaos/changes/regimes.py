"""The regime of each run in a few bytes, and where along a sweep two builds differ in it."""

import re
from collections import Counter
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.regime import REGIMES

#: A reference records no more runs of one scenario one by one.
MOST_RUNS = 2_000_000

_LETTERS = {
    **{"equilibrium": "e", "cycle": "p", "quasiperiodic": "q", "chaos": "c"},
    **{"intermittent": "i", "extinct": "x", "diverged": "d", "unresolved": "u"},
}
_REGIME_BY_LETTER = {letter: regime for regime, letter in _LETTERS.items()}


class Stretch(NamedTuple):
    """Neighbouring values of a parameter, at each of which most of the runs that changed did so in one way."""

    parameter: str
    first: float
    last: float
    old: str
    new: str
    runs: int  # that changed, in whatever way


def packed(regimes: list[str]) -> str:
    """Regimes as lengths and letters: `120e3c` is 120 equilibria and then 3 chaotic runs."""
    return "".join(f"{len(list(runs))}{_LETTERS[regime]}" for regime, runs in groupby(regimes))


def _stretches(text: str) -> list[tuple[int, str]]:
    stretches = re.findall(f"([0-9]+)([{''.join(_REGIME_BY_LETTER)}])", text)
    return [(int(length), _REGIME_BY_LETTER[letter]) for length, letter in stretches]


def shares(text: str) -> dict[str, float]:
    """The share of each regime among some packed runs."""
    counts: Counter[str] = Counter()
    for length, regime in _stretches(text):
        counts[regime] += length
    return {regime: counts[regime] / max(counts.total(), 1) for regime in REGIMES}


def runs_of(scenario: Scenario, text: str) -> pd.DataFrame:
    """The swept values and the `regime` of each packed run, with its `repeat` among those with the same values."""
    stretches = _stretches(text)
    regimes = np.repeat([regime for _, regime in stretches], [length for length, _ in stretches])
    runs = pd.DataFrame(swept_values(scenario, np.arange(scenario.runs)) | {"regime": regimes})
    return runs.assign(repeat=runs.groupby(scenario.swept).cumcount())


def changed_stretches(old: pd.DataFrame, new: pd.DataFrame, swept: list[str]) -> list[Stretch]:
    """Where the regime changed along each parameter, among the runs that two builds share."""
    both = old.merge(new, on=[*swept, "repeat"], suffixes=("_old", "_new"))
    changed = both[both["regime_old"] != both["regime_new"]]
    found = []
    for parameter in swept:
        ways: dict[float, Counter[tuple[str, str]]] = {value: Counter() for value in sorted(set(both[parameter]))}
        for value, was, now in changed[[parameter, "regime_old", "regime_new"]].itertuples(index=False):
            ways[value][was, now] += 1
        commonest = {value: max(sorted(counts), key=counts.__getitem__, default=None) for value, counts in ways.items()}
        for way, neighbours in groupby(ways, key=commonest.__getitem__):
            if way is not None:
                values = list(neighbours)
                found.append(Stretch(parameter, values[0], values[-1], *way, sum(ways[one].total() for one in values)))
    return found
