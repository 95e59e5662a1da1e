"""Summaries that the claims of several jobs rest on, simulated once in a build."""

import json
import os
import pickle
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import pandas as pd

from metachaos.claims import SHARED_FOLDER
from metachaos.results.simulate import summarise
from metachaos.scenario.scenario import Scenario, validated
from metachaos.tracer.cache import fetch_from


def remembered_summary(scenario: Scenario, runs: Iterable[int] | None = None) -> pd.DataFrame:
    """What `summarise` gives, unless this process or another worker of the same build already has it."""
    return _summary(json.dumps(scenario.settings(), sort_keys=True), None if runs is None else tuple(runs)).copy()


@lru_cache(maxsize=256)
def _summary(settings: str, runs: tuple[int, ...] | None) -> pd.DataFrame:
    def simulated() -> pd.DataFrame:
        return summarise(validated(json.loads(settings)), runs=runs)

    folder = _shared_folder()
    if folder is None:
        return simulated()
    return pickle.loads(fetch_from(folder, (settings, runs), lambda: pickle.dumps(simulated())))


def _shared_folder() -> Path | None:
    """It is private, since it holds pickles, and it is made only now, since a dry run writes nothing."""
    if name := os.environ.get(SHARED_FOLDER):
        with suppress(OSError):
            Path(name).mkdir(mode=0o700, exist_ok=True)
            return Path(name)
    return None
